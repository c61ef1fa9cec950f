from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from support import orbit, zonal_propagator
from support.samples import sp3, track, write

import orekit_doris as od


def precise():
    return od.read_orbit(write("a.sp3", sp3()))


def test_a_higher_orbit_differs_radially():
    states = precise().states
    higher = states * (1 + 0.25 / np.linalg.norm(states[:, :3], axis=1, keepdims=True))
    figures = od.compare(replace(precise(), states=higher), "a.sp3").figures
    assert [figures[f"mean_{a}_m"] for a in ("radial", "along", "cross")] == pytest.approx(
        [0.25, 0, 0], abs=1e-6
    )


def test_an_orbit_that_is_a_millisecond_early_leads_along_track():
    early = replace(precise(), times=precise().times - np.timedelta64(1, "ms"))
    apart = od.compare(early, precise())
    assert apart.figures["mean_along_m"] == pytest.approx(7.0, abs=0.2)
    assert apart.rms_radial_m < 0.02


def test_other_epochs_and_a_propagator():
    write("b.sp3", sp3(*track(60, 20.0, "2019-12-10T00:00:00")))
    assert od.compare("b.sp3", precise()).rms_3d_m < 3e-3
    for pair in permutations((precise(), zonal_propagator(orbit()))):
        assert od.compare(*pair).rms_3d_m < 1e-3


def test_orbits_that_share_no_time_or_no_satellite():
    with pytest.raises(od.InputError, match="share no time"):
        od.compare(precise(), replace(precise(), times=precise().times + np.timedelta64(1, "D")))
    with pytest.warns(od.OrekitDorisWarning, match="of jason-3, and .* of saral"):
        od.compare(precise(), replace(precise(), satellite="saral"))
