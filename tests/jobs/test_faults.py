"""Each check of an arc, on a fault that it must catch. `test_determine` has the clean cases."""

import json
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from real.faults import outcome, trial
from real.faulty_days import Day
from real.files import Files
from support import command, real_orbit, shared
from support.simulation import DEGREE, JASON, QUICK, beacons, simulated, solution, tracking

import orekit_doris as od

pytestmark = pytest.mark.filterwarnings("ignore::orekit_doris.errors.OrekitDorisWarning")

START = pd.Timestamp("2014-03-01")


def hours(h):
    return START + pd.Timedelta(hours=h)


def with_counts(**columns):
    return replace(tracking(), _counts=tracking()._counts.assign(**columns))


def worst(found, truth):
    return np.linalg.norm(od.compare(found, truth).to_frame().iloc[:, 1:], axis=1).max()


def said(found):
    return {(row.kind, row.action) for row in found.findings.itertuples()}


def test_a_clean_arc_has_no_finding_and_errors_that_cover_its_own():
    assert solution().findings.empty
    errors = solution().orbit.to_frame()["formal_3d_m"]
    assert worst(solution(), simulated()) < 3 * errors.max() < 0.3
    assert solution().beacons["offset_m"].median() < 0.15


@pytest.mark.parametrize(("metres", "action"), [(1, "freed"), (3, "freed"), (500, "left out")])
def test_a_beacon_that_is_off_is_named(metres, action):
    table, code = beacons().to_frame(), solution().beacons.set_index("beacon")["passes"].idxmax()
    table.loc[table["code"] == code, "x_m"] += metres
    found = JASON.determine(tracking(), table, **QUICK)
    row = found.beacons.set_index("beacon").loc[code]
    assert (said(found), row["action"]) == ({("beacon", action)}, action)
    assert found.findings["size"][0] == pytest.approx(metres, rel=0.1)
    assert od.compare(found, solution()).rms_3d_m < 0.02


def test_a_beacon_with_another_domes_number_is_not_used():
    table = beacons().to_frame().assign(domes="10003S005")
    code = (heard := tracking()._counts["beacon"])[1000]
    counts = with_counts(domes=np.where(heard == code, "10003S009", "10003S005"))
    with pytest.warns(od.OrekitDorisWarning, match=f"another DOMES number.*{code}"):
        found = JASON.determine(counts, table, **QUICK)
    assert set(found.unused.query("reason == 'other DOMES number'")["beacon"]) == {code}


@pytest.mark.parametrize("in_offsets", [True, False])
@pytest.mark.parametrize("seconds", [1e-4, 1e-3])
def test_a_step_of_the_dating_is_mended(seconds, in_offsets):
    counts = tracking()._counts
    step = seconds * (counts["time_tai"] > hours(3.5))
    offsets = counts["clock_offset_s"] + step if in_offsets else np.nan
    found = JASON.determine(
        with_counts(
            time_tai=counts["time_tai"] + pd.to_timedelta(step, "s"), clock_offset_s=offsets
        ),
        beacons(),
        **QUICK,
    )
    assert ("dating", "mended") in said(found)
    assert worst(found, simulated()) < 0.15


def test_a_gap_is_told_and_strict_fails_where_a_span_is_lost(capsys):
    counts = tracking()._counts
    gappy = replace(tracking(), _counts=counts[~counts["time_tai"].between(hours(1.4), hours(4.6))])
    found = JASON.determine(gappy, beacons(), **QUICK)
    (weak,) = found.findings.query("action == 'weak'").itertuples()
    assert (weak.start_tai <= hours(1.5), weak.end_tai >= hours(4.5)) == (True, True)
    gappy.save("counts")
    beacons().to_frame().to_csv("b.csv")
    words = (
        "determine",
        "counts",
        "--beacons",
        "b.csv",
        "--degree",
        DEGREE,
        "--set",
        "orbit.height_km=800",
        "-j",
        1,
        "--strict",
    )
    status, output, _ = command(capsys, *words, "--json")
    assert (status, json.loads(output)["findings"][0]["action"]) == (0, "weak")
    status, _, error = command(capsys, *words, "--arc-hours", 2, "-o", "ours.sp3")
    assert (status, "no good result from" in error, len(od.read_orbit("ours.sp3")) > 100) == (
        3,
        True,
        True,
    )


def test_an_attitude_that_is_not_the_models_is_found_with_its_times():
    events = pd.DataFrame(
        {
            "time_tai": [hours(2), hours(4)],
            "regime": ["fixed", "nominal"],
            "direction": ["backward", "nominal"],
        }
    )
    counts = od.satellite("jason-3", timeline=events).simulate(simulated(), beacons())
    found = JASON.determine(counts, beacons(), **QUICK)
    (row,) = found.findings.query("kind == 'attitude' and action == 'mended'").itertuples()
    assert max(abs(row.start_tai - hours(2)), abs(row.end_tai - hours(4))) < pd.Timedelta(
        minutes=10
    )
    assert "--timeline" in row.message
    assert worst(found, simulated()) < 0.3


def test_a_lever_arm_that_is_wrong_all_day_is_corrected_and_one_that_steps_is_unexplained():
    center = JASON.center_of_gravity() + (0, 0, 0.6)  # noqa: RUF005
    other = od.satellite("jason-3", overrides={"mass.center_of_gravity_m": list(center)}).simulate(
        simulated(), beacons()
    )
    found = JASON.determine(other, beacons(), **QUICK)
    assert ("arm", "mended") in said(found)
    assert found.findings["size"][0] == pytest.approx(0.6, abs=0.05)
    assert worst(found, simulated()) < 0.3
    is_late = tracking()._counts["time_tai"] > hours(4)
    rates = tracking()._counts["range_rate_m_s"]
    rates = rates + is_late * 3 * (other._counts["range_rate_m_s"] - rates)  # a step of 1.8 m
    found = JASON.determine(with_counts(range_rate_m_s=rates), beacons(), **QUICK)
    assert said(found) == {("unexplained", "kept out")}
    assert worst(found, simulated()) < 0.3


@pytest.mark.parametrize(
    ("degrees", "first", "last"),
    [
        (lambda _: 90, 8, 11),
        (lambda _: 20, -1, 25),
        (lambda h: 192 * h, 6, 11),
        (lambda _: 180, 11, 25),
    ],
    ids=["90 for 3 hours", "20 all day", "a turn a revolution", "180 for 13 hours"],
)
def test_any_yaw_is_measured_and_no_other_cause_is_named(degrees, first, last):
    day = Day(Files(shared("data")), "ssaja320.b24122*", "2024-05-02", 3)
    day.turn(day.nadir, degrees, first, last)
    result = outcome(day, 3)
    assert (result["found"], result["written"] > 0.99, result["worst"] < 0.3) == (
        "attitude mended",
        True,
        True,
    )


@pytest.mark.parametrize(
    ("name", "file", "law"),
    [
        (
            "hy-2a",
            "h2a*",
            {
                "attitude.law": "sun-yaw",
                "attitude.fixed_yaw_limit_deg": 15,
                "attitude.sun_side": "+X",
            },
        ),
        ("jason-1", "*.JA2", {"attitude.fixed_yaw_limit_deg": 79}),
    ],
)
def test_real_data_with_a_wrong_law_show_the_true_yaw(name, file, law):
    files = shared(f"data/tracking/{file}"), shared("data/beacons/assembled.snx")
    found = od.satellite(name, overrides=law).determine(*files, hours=24, progress=False)
    truth = od.satellite(name).evaluate(found.orbit)[["time_tai", "yaw_deg"]]
    both = found.yaw.merge(truth, on="time_tai", suffixes=("", "_true"))
    model, measured = (
        np.sqrt((((both[k] - both["yaw_deg_true"] + 180) % 360 - 180) ** 2).mean())
        for k in ("model_yaw_deg", "yaw_deg")
    )
    assert (model > 60, measured < 10) == (True, True)
    assert set(found.findings["kind"]) <= {"attitude", "beacon", "span"}
    assert len(od.plots.yaw(found).lines) > 1


def from_a_real_orbit(prefix, start, propagated=None):
    jason, truth = od.satellite("jason-3"), od.read_orbit(real_orbit(prefix))
    sites = od.read_beacons(shared("data/beacons/assembled.snx"))
    found = jason.determine(
        (propagated or jason).simulate(truth, sites, start=start, hours=24), sites, progress=False
    )
    return found, truth


@pytest.mark.parametrize("start", ["2019-12-03T15:15", "2019-12-02T15:40"])
def test_a_real_burn_at_an_end_of_the_arc(start):
    found, truth = from_a_real_orbit("ssaja320.b19330", start)
    assert {"burn", "unexplained"} & set(found.findings["kind"])  # too few passes may show it
    assert worst(found, truth) < 0.3


@pytest.mark.parametrize(
    ("fault", "seed", "written", "named"),
    [
        ("burn_at_an_end", 133, 0.95, ""),  # one pass shows it, and what follows is not written
        ("burn_at_an_end", 220, 0.95, ""),  # only a minute of counts follows it
        ("one_burn", 219, 0.95, "burn solved"),  # long, and between passes
        ("two_burns", 318, 0.95, "burn solved"),  # the first is too faint to name, and is warned of
        ("burn_in_a_gap", 493, 0.8, "burn solved"),  # it is found just after the gap
        ("dating", 906, 0.9, None),  # near the start, where the cause is in doubt
        ("other_attitude", 614, 0.95, "attitude mended"),
        ("slew", 1200, 0.85, ""),  # a time bias and small burns each explain a part of it
        ("sun_pointing", 1533, 0.9, ""),  # up to the end, where a burn would fit the last passes
        ("gap", 1010, 0.95, ""),  # after the first pass
        ("clean", 22, 0.98, ""),  # with plates that are not the satellite's own
    ],
)
def test_hard_days_of_the_campaign(fault, seed, written, named):
    result = trial(Files(shared("data")), fault, seed)
    causes = [
        each for each in result["found"].split("; ") if each.endswith(("solved", "mended", "freed"))
    ]
    assert named in (None, "; ".join(causes))
    assert (result["uncovered"], result["false"], result["written"] > written) == (0, 0, True)


@pytest.mark.parametrize("seed", [368, 365, 393, 307])
def test_two_burns_are_both_solved_whatever_the_rounding(seed):
    result = trial(Files(shared("data")), "two_burns", seed, is_repeated=seed == 365)
    assert result["found"].count("burn solved") == 2
    assert (result["written"] > 0.95, result["uncovered"]) == (True, 0)
    assert (result["rms"] < 0.08, result["worst"] < 0.3) == (True, True)
    assert result.get("moved", 0) < 1e-3


def test_a_real_storm():
    found, truth = from_a_real_orbit("ssaja320.b24122", "2024-05-10T06:00")
    assert said(found) == {("drag", "freed")}
    assert od.compare(found, truth).rms_3d_m < 0.06


def test_a_whole_day_of_the_wrong_direction_is_in_doubt():
    events = {
        "time_tai": pd.to_datetime(["2019-11-28", "2019-12-04"]),
        "direction": ["backward", "forward"],
    }
    with warnings.catch_warnings(action="ignore"):
        found, truth = from_a_real_orbit(
            "ssaja320.b19330",
            "2019-12-01T12:00",
            od.satellite("jason-3", timeline=pd.DataFrame(events)),
        )
    doubt = found.findings.query("kind == 'attitude'")
    assert len(doubt) and (
        worst(found, truth) < 0.3 or worst(found, truth) < 1.2 * doubt["size"].max()
    )
