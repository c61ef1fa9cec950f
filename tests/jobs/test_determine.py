"""Orbit determination, on counts simulated from an orbit that Orekit propagated."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.samples import manoeuvre, write
from support.simulation import JASON, QUICK, beacons, simulated, solution, tracking

import orekit_doris as od
from orekit_doris.estimation import estimator


def determine(counts=None, satellite=JASON, sites=None, **options):
    counts = tracking() if counts is None else replace(tracking(), _counts=counts)
    return satellite.determine(counts, sites or beacons(), **{"jobs": 1, **QUICK, **options})


def error(found, burn=0.0):
    return od.compare(found.orbit, simulated(burn)).rms_3d_m


def passes(*numbers):
    counts = tracking()._counts
    long = counts.groupby("pass").size().loc[lambda sizes: sizes > 40].index
    return counts[counts["pass"].isin(long[list(numbers)])]


def test_with_no_noise_the_orbit_and_its_scales_come_back():
    found = determine(tracking(noise=0.0)._counts, estimate="drag,srp")
    assert error(found) < 3e-3
    assert found.rms_mm_s < 0.005
    assert found.arcs["srp_scale"][0] == pytest.approx(1.1, abs=0.02)


def test_with_noise_the_residuals_are_the_noise_and_every_count_is_accounted_for():
    found = solution()
    assert found.rms_mm_s == pytest.approx(0.37, rel=0.03)
    assert error(found) < 3 * found.arcs["formal_3d_m"][0] < 0.1
    assert len(found.residuals) + len(found.unused) == len(tracking())
    assert found.passes["counts_used"].sum() == found.arcs["counts_used"][0]
    assert found.unused["elevation_deg"][found.unused["reason"] == "low elevation"].max() < 10


def test_wild_counts_and_a_wild_pass_are_edited():
    counts = tracking()._counts.copy()
    is_wild = (np.arange(len(counts)) % 50 == 0) | (counts["pass"] == passes(7)["pass"].iloc[0])
    counts.loc[is_wild, "range_rate_m_s"] += np.random.default_rng(1).normal(0, 3, is_wild.sum())
    found = determine(counts)
    assert found.rms_mm_s == pytest.approx(0.37, rel=0.03)
    assert od.compare(found.orbit, solution().orbit).rms_3d_m < 0.01


def test_ten_passes_after_a_gap_need_no_first_guess():
    with pytest.warns(od.OrekitDorisWarning, match="the orbit is weak"):
        assert error(determine(passes(0, *range(-27, 0, 3)))) < 0.5


def test_a_first_guess_and_a_held_orbit():
    assert od.compare(determine(orbit=simulated()).orbit, solution().orbit).rms_3d_m < 1e-3
    held = determine(orbit=simulated(), hold_orbit=True)
    assert error(held) < 1e-4
    assert held.rms_mm_s == pytest.approx(0.37, rel=0.03)
    assert held.parameters.empty


def test_overlapping_arcs_are_compared_and_joined():
    found = determine(arc_hours=3, overlap_hours=1, cpr_hours=2, cpr_sigma=5)
    assert list(found.overlaps["epochs"]) == [61]
    assert 0 < found.overlaps["rms_3d_m"][0] < 0.1
    assert set(np.diff(found.orbit.times)) == {np.timedelta64(60, "s")}
    assert (found.parameters["parameter"] == "along_1cpr_cos").sum() == 4
    assert "1 overlaps" in str(found)


def test_processes_and_checkpoints_give_the_serial_result():
    serial = determine(arc_hours=3)
    for _ in range(2):
        found = determine(arc_hours=3, jobs=2, checkpoint="kept")
        pd.testing.assert_frame_equal(found.residuals, serial.residuals, atol=1e-3)


def test_a_checkpoint_is_read_unless_the_code_has_changed(monkeypatch):
    first = determine(hours=2, checkpoint="kept")
    monkeypatch.setattr(estimator, "MAX_PROPAGATIONS", 0)  # with which no arc can be solved
    assert determine(hours=2, checkpoint="kept").rms_mm_s == first.rms_mm_s
    monkeypatch.setattr("orekit_doris.base.cache._code", lambda: b"edited")
    with pytest.raises(od.OrekitDorisError):
        determine(hours=2, checkpoint="kept")


def test_a_burn_is_estimated_whether_listed_or_not():
    counts = tracking(0.005)._counts
    with pytest.warns(od.OrekitDorisWarning, match="burn of 5.0 mm/s near 2014-03-01T0(1:59|2:00)"):
        assert error(determine(counts), 0.005) < 0.06
    listed = write("man", manoeuvre("2014 060 02 00", 0, (0, 0.0052, 0)))
    low = od.satellite("ja3", mass=509.6, overrides={"orbit.height_km": 800}, manoeuvre_file=listed)
    found = determine(counts, low)
    assert error(found, 0.005) < 0.06
    burn = found.parameters.set_index("parameter")["value"]["burn_along"]
    assert burn == pytest.approx(0.005, abs=5e-5)


def test_an_arc_that_does_not_converge_or_is_weak_is_flagged(monkeypatch):
    short = passes(0, 12, 24, 36, 54).groupby("pass").nth(slice(20, 26))
    with pytest.warns(od.OrekitDorisWarning, match="flagged .weak"):
        determine(short, orbit=simulated())
    monkeypatch.setattr(estimator, "_LINEAR", 0.0)
    with pytest.warns(od.OrekitDorisWarning, match="not converged"):
        assert np.isnan(determine(hours=2).rms_mm_s)


def test_an_unknown_beacon_and_no_mass_history_are_said():
    code = tracking().to_frame()["beacon"][0]
    fewer = od.read_beacons(beacons().to_frame().query("code != @code"))
    plain = od.satellite("jason-3", overrides={"orbit.height_km": 800})
    with pytest.warns(od.OrekitDorisWarning) as said:
        found = determine(satellite=plain, sites=fewer, hours=2)
    assert [code in str(said[0].message), "no mass history" in str(said[1].message)] == [True] * 2
    assert set(found.unused.query("reason == 'unknown beacon'")["beacon"]) == {code}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"satellite": od.satellite("saral")}, "is of jason-3, not of saral"),
        ({"cutoff": 85}, "too few passes"),
        ({"start": "2015-01-01"}, "has no count from"),
        ({"hold_orbit": True}, "needs an orbit"),
        ({"cpr_sigma": 0}, "cpr_sigma must be"),
        ({"overlap_hours": -1}, "overlap_hours must be"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(od.OrekitDorisError, match=message):
        determine(**options)


def test_a_saved_solution_opens_whole():
    solution().save("solution.json")
    opened = od.read_solution("solution.json")
    for table in ("arcs", "passes", "residuals", "unused", "parameters"):
        expected = getattr(solution(), table)
        pd.testing.assert_frame_equal(getattr(opened, table), expected, check_exact=True)
    assert np.array_equal(opened.orbit.states, solution().orbit.states)
