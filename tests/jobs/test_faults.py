"""Each check of an arc, on a fault that it must catch. `test_determine` has the clean cases."""

import json
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from real.faults import trial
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


def test_an_arm_that_moves_is_mended():
    center = JASON.center_of_gravity() + (0, 0, 0.6)  # noqa: RUF005
    other = od.satellite("jason-3", overrides={"mass.center_of_gravity_m": list(center)}).simulate(
        simulated(), beacons()
    )
    is_late = tracking()._counts["time_tai"] > hours(3)
    rates = tracking()._counts["range_rate_m_s"].mask(is_late, other._counts["range_rate_m_s"])
    found = JASON.determine(with_counts(range_rate_m_s=rates), beacons(), **QUICK)
    assert ("arm", "mended") in said(found)
    assert worst(found, simulated()) < 0.3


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
    assert "burn" in set(found.findings["kind"])
    assert worst(found, truth) < 0.3


@pytest.mark.parametrize(
    ("fault", "seed", "found"),
    [
        ("burn_at_an_end", 133, ""),  # one pass shows it, and what follows is not written
        ("burn_at_an_end", 220, ""),  # only a minute of counts follows it
        ("one_burn", 219, "burn solved; span weak"),  # long, and between passes
        ("two_burns", 318, "burn solved; burn solved"),  # the first is faint
        ("burn_in_a_gap", 493, "burn solved; span kept out"),  # it is found just after the gap
        ("dating", 906, "dating mended; dating in doubt; outliers kept out"),  # near the start
        ("other_attitude", 614, "attitude mended"),  # a free arm scores more
        ("gap", 1010, "span weak"),  # after the first pass
        ("clean", 22, ""),  # with plates that are not the satellite's own
    ],
)
def test_hard_days_of_the_campaign(fault, seed, found):
    shared("data/orbits")
    result = trial(Files(shared("data")), fault, seed)
    assert (result["found"], result["uncovered"]) == (found, 0)


@pytest.mark.parametrize(
    "seed", [368, 365, 393, 307], ids=["to its limit", "too long", "to and fro", "in time"]
)
def test_a_burn_that_strays_before_a_second_is_found(seed):
    shared("data/orbits")
    result = trial(Files(shared("data")), "two_burns", seed)
    assert result["found"].count("burn solved") >= 2
    assert (result["written"] > 0.95, result["uncovered"]) == (True, 0)
    if seed in (368, 393):  # the way that the search takes on the others depends on rounding
        assert (result["rms"] < 0.08, result["worst"] < 0.3) == (True, True)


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
