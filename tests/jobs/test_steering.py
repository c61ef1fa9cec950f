"""What a user can decide about the quality control, and one verdict for every table."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from support import command, numerical_propagator, orbit
from support.estimators import batch_fit, builder_near
from support.samples import write
from support.simulation import DEGREE, JASON, QUICK, beacons, simulated, solution, tracking

import orekit_doris as od
from orekit_doris.jobs.determine.steering import edits_of

pytestmark = pytest.mark.filterwarnings("ignore::orekit_doris.errors.OrekitDorisWarning")


def busiest():
    return solution().beacons.set_index("beacon")["passes"].idxmax()


def moved():
    table = beacons().to_frame()
    table.loc[table["code"] == busiest(), "x_m"] += 2
    return table


def determine(counts=None, sites=None, **options):
    return JASON.determine(
        counts or tracking(), beacons() if sites is None else sites, jobs=1, **QUICK, **options
    )


@cache
def faulty():
    return determine(tracking(0.005), moved())


def test_the_cutoff():
    found = determine(cutoff=25)
    low = found.unused.query("reason == 'low elevation'")["elevation_deg"]
    assert 24.9 < low.max() < 25 <= found.residuals["elevation_deg"].min()


def test_a_beacon_is_excluded_always_or_for_a_span():
    code, noon = busiest(), pd.Timestamp("2014-03-01T03:00")
    assert code not in set(determine(exclude=[code]).residuals["beacon"])
    excluded = determine(exclude=[(code.lower(), f"{noon} TAI", None)]).unused.query(
        "reason == 'excluded'"
    )
    counts = tracking().to_frame().query("beacon == @code and time_tai >= @noon")
    assert (set(excluded["beacon"]), len(excluded)) == ({code}, len(counts))
    with pytest.warns(od.OrekitDorisWarning, match="names XXXB, but the data have no such site"):
        determine(exclude="XXXB", hours=1)


def test_only_the_chosen_checks_run():
    assert set(faulty().edits["kind"]) == {"burn", "beacon"}
    assert set(determine(tracking(0.005), moved(), checks=["burn"]).edits["kind"]) == {"burn"}
    assert determine(tracking(0.005), moved(), checks="none").edits.empty


def test_edits_are_applied_again_from_a_solution_its_file_or_a_table():
    faulty().save("faulty.json")
    faulty().edits.to_csv("edits.csv")
    for edits in (faulty(), "faulty.json", "edits.csv"):
        again = determine(tracking(0.005), moved(), checks="none", edits=edits)
        assert list(again.findings["kind"]) == list(faulty().findings["kind"])
        assert od.compare(again, faulty()).rms_3d_m < 2e-3  # the burn converges by another path


def test_a_users_own_table_of_edits():
    rows = [
        {"kind": "burn", "start_tai": "2014-03-01T02:02"},
        {"kind": "beacon", "subject": busiest(), "size": 100},
        {"kind": "unexplained", "start_tai": "2014-03-01T04:00", "end_tai": "2014-03-01T04:30"},
    ]
    found = determine(tracking(0.005), moved(), checks="none", edits=pd.DataFrame(rows))
    assert list(found.findings["action"][:3]) == ["solved", "left out", "kept out"]
    assert np.datetime64("2014-03-01T04:15") not in found.orbit.times
    assert od.compare(found, simulated(0.005)).rms_3d_m < 0.06


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cutoff": 90}, "cutoff must be"),
        ({"dynamics": "kinematic"}, "dynamics must be"),
        ({"checks": "storm"}, "cannot check 'storm'"),
        ({"exclude": ["S01B,2014-03-01"]}, "a start and an end"),
        ({"exclude": [("S01B", "2014-03-02", "2014-03-01")]}, "ends before it starts"),
        ({"edits": pd.DataFrame({"kind": ["leak"]})}, "row 0: the kind is 'leak'"),
        ({"edits": pd.DataFrame({"kind": ["burn"]})}, "needs its time"),
        ({"edits": pd.DataFrame({"kind": ["burn"], "start_tai": ["noon"]})}, "row 0"),
        ({"checks": "burn", "hold_orbit": True}, "takes no checks"),
        (
            {
                "exclude": [f"S{k:02}B" for k in range(50)],
            },
            "too few passes",
        ),
    ],
)
def test_bad_input_is_an_input_error_even_from_within_an_arc(options, message):
    with pytest.raises(od.InputError, match=message):
        determine(**options)


def test_solved_burns_are_orekit_manoeuvres():
    (burn,) = faulty().manoeuvres()
    propagator = numerical_propagator(start := orbit("2014-03-01T01:50:00"), max_step=10.0)
    propagator.addForceModel(burn)
    later = start.getDate().shiftedBy(1200.0)
    # A burn along track raises the semi-major axis by twice its delta-V over the mean motion.
    assert propagator.propagate(later).getOrbit().getA() - start.getA() == pytest.approx(
        0.01 / start.getKeplerianMeanMotion(), rel=0.03
    )


def test_measurements_carry_a_freed_beacon():
    short = replace(tracking(), _counts=tracking()._counts.query("time_tai < '2014-03-01T00:40'"))
    table, code = beacons().to_frame(), short._counts["beacon"].value_counts().idxmax()
    table.loc[table["code"] == code, "x_m"] += 3
    edits = pd.DataFrame({"kind": ["beacon"], "subject": [code], "size": [3.0]})
    found = determine(short, table, edits=edits, checks="none", estimate="none", dynamics="dynamic")
    fitted = batch_fit(
        builder_near(JASON, found, 1.0, DEGREE), JASON.measurements(short, table, solution=found)
    )
    assert od.compare(found.orbit, fitted).rms_3d_m < 0.02


def test_a_rejected_arc_is_in_no_summary():
    counts = tracking()._counts
    counts = counts[~counts["time_tai"].between("2014-03-01T01:30", "2014-03-01T04:40")]
    noise = np.random.default_rng(0).normal(0, 3e-3, len(counts)) * (
        counts["time_tai"] > "2014-03-01T03:00"
    )
    found = determine(
        replace(tracking(), _counts=counts.assign(range_rate_m_s=counts["range_rate_m_s"] + noise)),
        arc_hours=2,
    )
    assert list(found.arcs["status"]) == ["ok", "poor"]
    assert found.beacons["rms_mm_s"].max() < 0.6
    assert found.beacons["counts_used"].sum() == found.arcs["counts_used"][0]
    assert f"{found.arcs['counts_used'][0]} counts used" in str(found)


def test_the_command(capsys):
    tracking().save("counts")
    moved().to_csv("b.csv")
    words = (
        "determine",
        "counts",
        "--beacons",
        "b.csv",
        "--degree",
        DEGREE,
        "--set",
        "orbit.height_km=800",
        "--strict",
    )
    assert command(capsys, *words, "--save-edits", "edits.csv", "--yaw", "yaw.csv")[0] == 0
    assert np.abs(pd.read_csv("yaw.csv").eval("yaw_deg - model_yaw_deg")).median() < 3
    status, output, _ = command(
        capsys,
        *words,
        "--edits",
        "edits.csv",
        "--checks",
        "none",
        "--json",
        "--exclude",
        "S01B,,2014-03-01T02:00",
    )
    assert (status, json.loads(output)["findings"][0]["subject"]) == (0, busiest())
    status, _, error = command(capsys, *words, "--start", "2014-03-01T02:00", "--hours", 6.9)
    assert (status, "no good result from 2014-03-01T05:5" in error) == (3, True)
    status, _, error = command(capsys, *words, "--compare", "absent.sp3")
    assert (status, "absent.sp3: there is no such file" in error) == (1, True)


def test_a_file_of_edits_may_be_empty_and_its_dates_are_never_guessed():
    header = "kind,start_tai\n"
    assert edits_of(write("none.csv", header)) == ()
    iso, dotted = (
        edits_of(write("e.csv", f"{header}burn,{d} 02:00\n")) for d in ("2014-03-01", "01.03.2014")
    )
    assert iso[0].start == dotted[0].start
    with pytest.raises(od.InputError, match=r"line 2.*day first or month first"):
        edits_of(write("e.csv", f"{header}burn,01/03/2014 02:00\n"))
