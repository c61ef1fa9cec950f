"""Real histories, events and telemetry."""

import numpy as np
import pytest
from support import shared

import orekit_doris as od


@pytest.mark.parametrize(
    ("code", "name", "date", "mass"),
    [
        ("SP5", "spot-5", "2010-06-20", 3011),
        ("SP5", "spot-5", "2003-01-14", 3041),
        ("SP4", "spot-4", "2009-07-11", 2695.9),
    ],
)
def test_masses(code, name, date, mass):
    satellite = od.satellite(name, mass_file=shared(f"data/mass/{code}*"))
    assert satellite.mass(date) == pytest.approx(mass, abs=0.05)


def test_envisats_centre_of_gravity_with_and_without_its_history():
    told = od.satellite("envisat", mass_file=shared("data/mass/EN1*"))
    for date, bound in (("2002-03-07", 1e-9), ("2002-03-09", 1e-3), ("2009-06-10", 0.04)):
        expected = told.center_of_gravity(date)
        assert od.satellite("envisat").center_of_gravity(date) == pytest.approx(expected, abs=bound)
    with pytest.raises(od.InputError, match="of jason-2, not of jason-1"):
        od.satellite("jason-1", mass_file=shared("data/mass/JA2*"))


def test_jason_2_flies_as_its_telemetry_says():
    orbit, span = shared("data/attitude/jason-2.tle"), {"start": "2008-10-24T22:05", "hours": 33.8}
    records = {
        "attitude": shared("data/attitude/*QUATERNION*"),
        "array_angles": shared("data/attitude/*SOLARPANEL*"),
    }
    real, ours = (
        od.satellite("jason-2", **given).evaluate(orbit, step=10, **span)
        for given in (records, {"timeline": shared("data/attitude/spa_*")})
    )
    yaw, wing = (
        (real[name] - ours[name] + 180) % 360 - 180 for name in ("yaw_deg", "array_angle_deg")
    )
    assert set(real["regime"]) == {"measured"}
    assert yaw.abs().max() < 5
    assert np.sqrt(np.mean(wing**2)) < 1.5
