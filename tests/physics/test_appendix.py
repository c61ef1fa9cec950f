"""Both tables of Appendix 1 of the note."""

import numpy as np
import pandas as pd
import pytest
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.forces.gravity import HolmesFeatherstoneAttractionModel
from org.orekit.forces.gravity.potential import GravityFieldFactory
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.orbits import CartesianOrbit
from org.orekit.propagation import SpacecraftState
from org.orekit.utils import Constants, PVCoordinates
from support import (
    EARTH,
    GCRF,
    ITRF,
    MU,
    ROOT,
    SUN,
    array,
    numerical_propagator,
    orbit,
    state_of,
    tai,
)

import orekit_doris as od


def table(name):
    return pd.read_csv(ROOT / f"notebooks/data/appendix1_{name}.csv", comment="#")


def test_the_body_under_forty_sun_directions():
    body, state = od.satellite("spot-5").spacecraft("body"), SpacecraftState(orbit()).withMass(1.0)
    rows = table("directions").to_numpy()
    assert len(rows) == 40
    for azimuth, elevation, *printed in rows:
        light = Vector3D(np.radians(azimuth), np.radians(elevation)).negate()
        ours = body.radiationPressureAcceleration(state, light, [1.0])
        assert array(ours) == pytest.approx(printed, abs=0.001)


def test_one_revolution_of_spot_5():
    satellite, midnight = od.satellite("spot-5"), tai("2010-10-07")
    position = Vector3D(-339875.0, 1138849.0, -7112985.0)
    start = PVCoordinates(position, Vector3D(7365.9928, -794.5400, -479.6056))
    initial = CartesianOrbit(start, GCRF, midnight.shiftedBy(75360.0), MU)
    propagator = numerical_propagator(initial)
    propagator.setInitialState(state_of(satellite, initial, mass=3011))
    propagator.setAttitudeProvider(satellite.attitude_provider())
    zonal = GravityFieldFactory.getNormalizedProvider(6, 0)
    propagator.addForceModel(HolmesFeatherstoneAttractionModel(ITRF, zonal))
    at_1_au = Constants.IAU_2012_ASTRONOMICAL_UNIT, 1367 / Constants.SPEED_OF_LIGHT
    forces = [
        SolarRadiationPressure(*at_1_au, SUN, EARTH, satellite.spacecraft(part))
        for part in ("body", "array")
    ]
    rows = table("orbit").to_numpy()
    assert len(rows) == 20
    for second, *printed in rows:
        state = propagator.propagate(midnight.shiftedBy(second))
        to_body = state.getAttitude().getRotation()
        ours = [to_body.applyTo(f.acceleration(state, f.getParameters())) for f in forces]
        tolerance = {"rel": 0.015} if second == 75960 else {"abs": 0.01}
        assert 1e9 * np.ravel([*map(array, ours)]) == pytest.approx(printed, **tolerance)
