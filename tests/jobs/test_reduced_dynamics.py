"""Process noise, weights, the joins of arcs and the covariance."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from org.orekit.data import DataSource
from org.orekit.files.ccsds.ndm import ParserBuilder
from real.accuracy import DESIGN_DAYS, errors
from real.files import Files
from real.unmodelled import nudged
from support import shared
from support.simulation import JASON, QUICK, beacons, simulated, solution, tracking

import orekit_doris as od


def determine(counts=None, **options):
    return JASON.determine(counts or tracking(), beacons(), jobs=1, **QUICK, **options)


@cache
def two_arcs():
    return determine(arc_hours=3)


def names(found):
    return set(found.parameters["parameter"]) - {"x", "y", "z", "vx", "vy", "vz"}


@pytest.mark.filterwarnings("ignore:.*orbit is weak")  # six hours leave the free 1/rev terms so
def test_the_process_noise_is_reported_and_only_what_was_asked_for_is_estimated():
    assert {"drag_change", "along_change", "along_1cpr_cos_change"} < names(solution())
    assert 0.3 < solution().arcs["along_1cpr_noise_nm_s2"][0] < 2
    assert names(determine(estimate="drag,srp")) == {
        "drag_scale",
        "srp_scale",
        "drag_change",
        "along_change",
    }
    given = determine(drag_hours=2, cpr_sigma=5)
    assert not any(name.endswith("_change") for name in names(given))
    assert (given.parameters["parameter"] == "drag_scale").sum() == 3
    assert given.arcs.filter(like="noise").empty
    assert names(determine(dynamics="dynamic")) == names(given)


def test_a_noisy_beacon_gets_less_weight_and_its_residuals_stay_whole():
    counts, code = tracking()._counts, solution().beacons.set_index("beacon")["counts"].idxmax()
    more = np.random.default_rng(0).normal(0, 3.7e-4, len(counts)) * (counts["beacon"] == code)
    found = determine(
        replace(tracking(), _counts=counts.assign(range_rate_m_s=counts["range_rate_m_s"] + more))
    )
    assert found.beacons.set_index("beacon")["rms_mm_s"][code] == pytest.approx(0.52, rel=0.12)
    sigmas = [
        each.passes.groupby("beacon")["wet_delay_sigma_m"].mean()[code]
        for each in (found, solution())
    ]
    assert 1.15 < sigmas[0] / sigmas[1] < 1.5
    assert found.rms_mm_s == pytest.approx(np.sqrt(np.mean(found.residuals["residual_mm_s"] ** 2)))


def test_the_orbit_does_not_jump_where_a_count_becomes_an_outlier():
    counts = tracking()._counts
    row = solution().residuals.query("elevation_deg > 30").iloc[100]
    is_it = (counts["time_tai"] == row["time_tai"]) & (counts["beacon"] == row["beacon"])

    @cache
    def solved(mm_s):
        rates = counts["range_rate_m_s"] + 1e-3 * (mm_s - row["residual_mm_s"]) * is_it
        return determine(
            replace(tracking(), _counts=counts.assign(range_rate_m_s=rates)),
            hours=1.5,
            checks="none",
        )

    def is_used(mm_s):
        return (
            (solved(mm_s).residuals[["time_tai", "beacon"]] == row[["time_tai", "beacon"]])
            .all(axis=1)
            .any()
        )

    low, high = 1.0, 2.0
    assert (is_used(low), is_used(high)) == (True, False)
    for _ in range(6):
        low, high = (middle, high) if is_used(middle := (low + high) / 2) else (low, middle)
    assert od.compare(solved(low), solved(high)).rms_3d_m < 1e-4


def test_two_arcs_join_with_no_step_and_count_each_measurement_once():
    apart = od.compare(two_arcs(), simulated()).to_frame().set_index("time_tai")
    assert len(apart) == len(solution().orbit)
    assert np.abs(np.diff(apart, 2, axis=0)).max() < 3e-4
    rows = pd.concat([two_arcs().residuals, two_arcs().unused])
    assert len(rows) == len(rows.drop_duplicates(["time_tai", "beacon"])) == len(tracking())
    overlapping = determine(arc_hours=3, overlap_hours=2)
    assert overlapping.arcs["counts"].sum() == len(tracking())


def test_a_span_is_solved_with_the_hours_around_it():
    span = {"start": "2014-03-01T02:00 TAI", "hours": 1}
    found, counts = determine(**span), tracking()._counts
    inside = counts[counts["time_tai"].between("2014-03-01T02:00", "2014-03-01T03:00", "left")]
    assert (len(found.orbit), found.arcs["counts"][0]) == (61, len(inside))
    alone = determine(replace(tracking(), _counts=inside))
    assert found.arcs["formal_3d_m"][0] < alone.arcs["formal_3d_m"][0] / 1.5


def test_the_covariance_at_any_date_and_from_a_saved_solution():
    two_arcs().save("solution.json")
    orbit, opened = two_arcs().orbit, od.read_solution("solution.json")
    assert np.array_equal(opened.covariance(f"{orbit.times[9]} TAI"), orbit.covariances[9])
    assert np.sqrt(orbit.covariances.diagonal(0, 1, 2)[:, :3]) == pytest.approx(orbit.errors)
    # A cubic through four epochs is a far better interpolation than the one under test.
    expected = np.tensordot([-1 / 16, 9 / 16, 9 / 16, -1 / 16], orbit.covariances[98:102], 1)
    between = opened.covariance(f"{orbit.times[99] + np.timedelta64(30, 's')} TAI")
    sigmas = np.sqrt(expected.diagonal())
    assert np.abs((between - expected) / np.outer(sigmas, sigmas)).max() < 0.01
    with pytest.raises(od.InputError, match="has no orbit at 2014-03-02"):
        opened.covariance("2014-03-02")


def test_the_covariance_covers_the_errors_of_position_and_of_velocity():
    orbit, truth = solution().orbit, simulated()
    apart = orbit.states - truth.states[np.isin(truth.times, orbit.times)]
    ratios = np.sqrt(np.mean(apart**2, axis=0) / orbit.covariances.diagonal(0, 1, 2).mean(axis=0))
    assert (ratios > 0.2).all() and (ratios < 1.5).all()


def test_orekit_reads_the_covariance_of_our_oem():
    solution().orbit.save("ours.oem")
    (segment,) = ParserBuilder().buildOemParser().parseMessage(DataSource("ours.oem")).getSegments()
    matrices = segment.getData().getCovarianceMatrices()
    assert matrices.size() == len(solution().orbit)
    theirs = np.array(matrices.get(7).getCovarianceMatrix().getData())
    assert theirs == pytest.approx(solution().orbit.covariances[7], rel=1e-8, abs=0)
    assert len(od.read_orbit("ours.oem")) == len(solution().orbit)


@pytest.mark.filterwarnings("ignore::orekit_doris.errors.OrekitDorisWarning")
@pytest.mark.parametrize("name", ["*.SP4", "DJ3*"])
def test_a_trace_of_noise_does_not_move_a_real_orbit(name):
    counts, sites = (
        od.read_tracking(shared(f"data/tracking/{name}")),
        shared("data/beacons/assembled.snx"),
    )
    first, second = (
        od.satellite(counts.satellite).determine(each, sites, progress=False)
        for each in (counts, nudged(counts))
    )
    assert np.abs(first.orbit.states - second.orbit.states)[:, :3].max() < 1e-4


def test_the_accuracy_and_the_covariance_on_days_from_real_orbits():
    table = pd.DataFrame([errors(Files(shared("data")), *day, 11) for day in DESIGN_DAYS]).mean()
    assert table["radial"] <= 0.62
    for axis in ("radial", "along", "cross"):
        assert 1 / 1.5 < table[axis] / table[f"stated_{axis}"] < 1.5
