import numpy as np
import pandas as pd
import pytest
from support import orbit
from support.samples import EVENTS, TIMELINE, write

import orekit_doris as od


def events(*rows, columns=("regime", "direction", "array_offset_deg")):
    times = [f"2019-12-10T00:{minute:02}" for minute, *_ in rows]
    return pd.DataFrame([row[1:] for row in rows], columns=list(columns)).assign(time_tai=times)


def test_commands_override_jasons_rules_until_they_are_lifted():
    timeline = events(
        (10, "ramp-down", None, None),
        (20, "fixed", "forward", None),
        (30, None, "flip", None),
        (40, "nominal", "nominal", None),
    )
    table = od.satellite("ja3", timeline=timeline).evaluate(orbit(), hours=1, step=600)
    nominal = od.satellite("ja3").evaluate(orbit(), hours=1, step=600)
    assert list(table["regime"][:5]) == ["steering", "ramp-down", "fixed", "fixed", "steering"]
    ramp = table["beta_deg"][1] * np.cos(np.radians(table["orbit_angle_deg"][1])) ** 2
    assert list(table["yaw_deg"][1:4]) == pytest.approx([ramp, 0, 180], abs=1e-9)
    assert list(table["yaw_deg"][[0, 4, 5]]) == list(nominal["yaw_deg"][[0, 4, 5]])


def test_sentinel_6_flies_backward():
    backward = od.satellite("s6a", timeline=events((30, "backward"), columns=["direction"]))
    ours, usual = (s.evaluate(orbit(), hours=1, step=600) for s in (backward, od.satellite("s6a")))
    assert list((ours["yaw_deg"] - usual["yaw_deg"]) % 360) == pytest.approx([0] * 3 + [180] * 4)


def test_topex_offsets_end_the_warning_from_their_first_date():
    satellite = od.satellite("topex", timeline=events((10, None, None, 50), (30, None, None, -20)))
    ours = satellite.evaluate(orbit(), start="2019-12-10T00:10 TAI", hours=0.5, step=600)
    best = od.satellite("topex", overrides={"array.offset_deg": 0})
    usual = best.evaluate(orbit(), start="2019-12-10T00:10 TAI", hours=0.5, step=600)
    change = (ours["array_angle_deg"] - usual["array_angle_deg"] + 180) % 360 - 180
    assert list(change) == pytest.approx([50, 50, -20, -20])
    with pytest.warns(od.OrekitDorisWarning, match="commanded offsets"):
        satellite.evaluate(orbit(), hours=1)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + TIMELINE.replace(",", ";").replace(".", ","),
        "Jason-3 events,,,,\n\n" + TIMELINE + ",,,,\n",
        TIMELINE.replace(",", "\t").upper(),
        TIMELINE.replace("12.5", '"12,5"').replace("array_offset_deg", "Array offset (deg)"),
        TIMELINE.replace("2019-12-10T", "10/12/2019 ").replace("2019-12-13T", "13/12/2019 "),
        TIMELINE.replace("2019-12-10T00", "12/10/2019 12")
        .replace("2019-12-13T00", "12/13/2019 12")
        .replace(":00,", ":00 AM,"),
        "\n".join([TIMELINE.splitlines()[0], *TIMELINE.splitlines()[:0:-1], ""]),
    ],
    ids=["semicolons", "title", "tabs", "quotes", "day first", "month first", "reversed"],
)
def test_as_spreadsheets_save_it(text):
    table = od.read_timeline(write("events.csv", text))
    assert [str(t) for t in table["time_tai"][::2]] == [
        "2019-12-10 00:10:37",
        "2019-12-13 00:30:37",
    ]
    assert list(table["direction"][:2]) == ["forward", "backward"]
    assert list(table["array_offset_deg"][1:]) == [12.5, -3.25]
    assert (
        od.satellite("ja3", timeline=table).evaluate(orbit(), hours=0.4)["yaw_deg"].iloc[-1] == 180
    )


def test_a_column_that_is_not_understood_is_named():
    with pytest.warns(od.OrekitDorisWarning, match="'yaw_deg' is ignored"):
        od.read_timeline(write("events.csv", TIMELINE.replace("note", "yaw_deg")))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("ja3", "time,regime\n01/02/2019 10:00,fixed\n", "line 2: .*day first or month first"),
        ("ja3", "time,regime\n43809.5,fixed\n", "line 2: .*not a date"),
        ("ja3", TIMELINE.replace("steering", "stearing"), "line 4: regime is 'stearing'"),
        ("ja3", TIMELINE.replace("forward", ""), "line 3: a flip needs an earlier row"),
        ("ja3", TIMELINE.replace("direction", "directoin"), "line 1: unknown column"),
        ("ja3", TIMELINE.replace("12.5,", "12,5,x"), "line 3: 6 cells"),
        ("ja3", TIMELINE[:-4], "line 4: truncated"),
        ("ja3", TIMELINE + "2019-12-13T00:30:00,fixed,,,\n", "line 5: .*another regime"),
        ("s6a", TIMELINE, "line 2: sentinel-6a has no regime 'fixed'"),
        ("s6a", "time,array_offset_deg\n2020-01-01,5\n", "line 2: .*no array"),
    ],
    ids=range(10),
)
def test_what_is_unclear_is_refused(name, text, message):
    with pytest.raises(od.InputError, match=f"events.csv, {message}"):
        od.satellite(name, timeline=write("events.csv", text))


def test_the_event_file_is_a_timeline():
    jason = od.satellite("jason-3", timeline=write("events.txt", EVENTS))
    table = jason.evaluate(orbit(), hours=3, step=1).set_index("time_tai").shift(-37, "s")
    yaw, regimes = table["yaw_deg"].abs(), table["regime"]
    assert list(regimes.drop_duplicates()) == ["steering", "ramp-down", "fixed"]
    assert (regimes == "ramp-down").sum() == 100
    flip = [yaw[f"2019-12-10 02:{time}"] for time in ("00:00", "04:50", "09:41")]
    assert flip == pytest.approx([0, 90, 180], abs=0.5)
    with pytest.raises(od.InputError, match="of jason-3, not of jason-2"):
        od.satellite("jason-2", timeline="events.txt")


def test_dates_with_the_name_of_the_month():
    events = od.read_timeline(write("t.csv", "time,regime\n9 Nov 1997 01:20,fixed\n"))
    assert str(events["time_tai"][0]) == "1997-11-09 01:20:31"
