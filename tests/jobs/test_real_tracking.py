"""Real counts, against the figures of an independent prototype and against CNES's orbit."""

from dataclasses import replace
from functools import cache
from math import inf
from types import SimpleNamespace

import pytest
from support import real_orbit, shared
from support.estimators import batch_fit, builder_near

import orekit_doris as od
from orekit_doris.doris import beacons as beacon_heights

pytestmark = pytest.mark.filterwarnings("ignore:.*(does not have|no mass history|no site within)")


@cache
def beacons():
    return od.read_beacons(shared("data/beacons/assembled.snx"))


@cache
def tracking(name):
    return od.read_tracking(shared(f"data/tracking/{name}"))


def determine(name, satellite=None, counts=None, **options):
    counts = tracking(name) if counts is None else replace(tracking(name), _counts=counts)
    satellite = satellite or od.satellite(counts.satellite)
    return satellite.determine(counts, beacons(), jobs=1, progress=False, **options)


@pytest.mark.parametrize(
    ("name", "count", "rms"),
    [
        ("*.EN1", 7747, 0.419),
        ("*.JA2", 14063, 0.422),
        ("*.SP5", 11748, 0.458),
        ("DJ3*", 3806, 0.379),
        ("cs2rx*", 351, 0.404),
    ],
)
@pytest.mark.filterwarnings("ignore:cryosat-2.*orbit is weak")  # at the start of its 45 minutes
def test_residuals_and_the_antenna_check(name, count, rms):
    is_envisat = name == "*.EN1"
    satellite = is_envisat and od.satellite("en1", mass_file=shared("data/mass/EN1*"))
    (arc,) = determine(name, satellite).arcs.to_dict("records")
    assert (arc["status"], arc["counts_used"] >= 0.95 * count) == ("ok", True)
    assert arc["rms_mm_s"] <= 1.05 * rms
    assert name[0] != "*" or arc["antenna_rms_um_s"] < 5


def spot_4(counts=None, **overrides):
    """An arc that is flagged counts as infinitely far from CNES's."""
    satellite = od.satellite("spot-4", mass=2695, overrides=overrides)
    found = determine("*.SP4", satellite, counts)
    arc = found.arcs.iloc[0]
    return arc, od.compare(found, real_orbit("SP4_POR")) if arc[
        "status"
    ] == "ok" else SimpleNamespace(rms_3d_m=inf)


def test_spot_4_is_near_cnes():
    arc, apart = spot_4()
    assert arc["rms_mm_s"] <= 1.05 * 0.411
    assert arc["antenna_rms_um_s"] < 5
    assert apart.rms_radial_m < 0.03
    assert apart.rms_3d_m < 0.15


@pytest.mark.filterwarnings("ignore:.*arc from")
def test_wrong_variants_fail_those_bounds(monkeypatch):
    center = list(od.satellite("spot-4").phase_center())
    arc, apart = spot_4(**{"mass.center_of_gravity_m": center})
    assert (arc["antenna_rms_um_s"] > 100, apart.rms_3d_m > 0.5) == (True, True)
    counts = tracking("*.SP4")._counts
    arc, apart = spot_4(
        counts.assign(range_rate_m_s=counts.eval("range_rate_m_s - ionosphere_m_s"))
    )
    assert (arc["rms_mm_s"] > 1.05 * 0.411, apart.rms_3d_m > 0.15) == (True, True)
    monkeypatch.setattr(beacon_heights, "_HEIGHTS", dict.fromkeys(("Starec", "Alcatel"), (0, 0)))
    arc, _ = spot_4()
    assert arc["antenna_rms_um_s"] > 100
    assert len(determine("*.SP4").findings.query("action == 'mended'"))  # as a lever arm


def test_hy_2as_centre_of_gravity_and_an_overlap():
    with pytest.warns(od.OrekitDorisWarning, match="beacon (SANB|ARFB) is 0"):
        found = determine("h2a*", hours=48, overlap_hours=6)
    offsets = found.arcs.filter(like="arm_offset").iloc[0]
    assert list(offsets) == pytest.approx([-0.086, -0.007, -0.028], abs=0.002)
    assert found.overlaps["rms_radial_m"][0] < 0.015
    assert found.rms_mm_s <= 1.05 * 0.406


def test_the_real_phase_laws_lower_the_residuals_and_real_loading_is_read():
    files = {
        "phase_laws": str(shared("data/beacons") / "doris_phase*"),
        "ocean_loading": shared("data/beacons/*.BLQ"),
    }
    assert determine("*.JA2", **files).rms_mm_s < determine("*.JA2").rms_mm_s


def test_a_day_simulated_from_a_real_orbit():
    jason, precise = od.satellite("jason-3"), od.read_orbit(real_orbit("ssaja320.b19340"))
    counts = jason.simulate(precise, beacons(), start="2019-12-10", hours=24)
    apart = od.compare(jason.determine(counts, beacons(), progress=False).orbit, precise)
    assert apart.rms_radial_m < 0.02
    assert apart.rms_3d_m < 0.05


@pytest.mark.filterwarnings("ignore:cryosat-2.*orbit is weak")  # at the start of its 45 minutes
def test_orekits_batch_estimator_agrees_on_cryosat():
    satellite = od.satellite("cryosat-2", mass=720)
    found = determine("cs2rx*", satellite, dynamics="dynamic")
    fitted = batch_fit(
        builder_near(satellite, found, 30.0),
        satellite.measurements(tracking("cs2rx*"), beacons(), solution=found),
    )
    assert od.compare(found.orbit, fitted).rms_3d_m < 0.02
