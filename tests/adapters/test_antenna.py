"""The phase-centre modifier, against geometry and in Orekit's estimator."""

from math import radians

import numpy as np
import pandas as pd
import pytest
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.optim.nonlinear.vector.leastsquares import GaussNewtonOptimizer
from org.orekit.bodies import GeodeticPoint
from org.orekit.estimation.leastsquares import BatchLSEstimator
from org.orekit.estimation.measurements import GroundStation, ObservableSatellite, Range, RangeRate
from org.orekit.frames import TopocentricFrame
from org.orekit.orbits import CartesianOrbit, PositionAngleType
from org.orekit.propagation import SpacecraftState
from org.orekit.propagation.conversion import (
    DormandPrince853IntegratorBuilder,
    NumericalPropagatorBuilder,
)
from org.orekit.utils import AbsolutePVCoordinates, PVCoordinates
from support import EARTH, GCRF, MU, array, distance, orbit, state_of

import orekit_doris as od


def station_near(at, name="beacon"):
    below = EARTH.transform(at.getPosition(), GCRF, at.getDate())
    place = GeodeticPoint(below.getLatitude() * 0.85, below.getLongitude() + radians(9), 0.0)
    station = GroundStation(TopocentricFrame(EARTH, place, name))
    for axis in ("PrimeMeridian", "PolarOffsetX", "PolarOffsetY"):
        getter = f"get{axis}{'Offset' if axis == 'PrimeMeridian' else ''}Driver"
        getattr(station, getter)().setReferenceDate(at.getDate())
    return station


def measurement(kind, station, date, two_way, value=0.0):
    if kind is Range:
        return Range(station, two_way, date, value, 1.0, 1.0, ObservableSatellite(0))
    return RangeRate(station, date, value, 1e-4, 1.0, two_way, ObservableSatellite(0))


def value_of(measured, state):
    return measured.estimateWithoutDerivatives([state]).getEstimatedValue()[0]


def antenna_state(path, provider, date, arm):
    """The phase centre as a body of its own, with a velocity from its positions."""

    def offset(dt):
        rotation = provider.getAttitudeRotation(path, date.shiftedBy(dt), GCRF)
        return array(rotation.applyInverseTo(Vector3D(*arm)))

    pv = path.getPVCoordinates(date, GCRF)
    position = array(pv.getPosition()) + offset(0.0)
    velocity = array(pv.getVelocity()) + offset(0.5) - offset(-0.5)
    moved = PVCoordinates(Vector3D(*position), Vector3D(*velocity), pv.getAcceleration())
    return SpacecraftState(AbsolutePVCoordinates(GCRF, date, moved))


@pytest.mark.parametrize("kind", [Range, RangeRate])
@pytest.mark.parametrize("two_way", [False, True])
@pytest.mark.parametrize("band", ["2GHz", "400MHz", "iono-free"])
def test_the_measurement_moves_to_the_phase_centre(kind, two_way, band):
    history = pd.DataFrame({"time": ["2019-01-01"], "mass_offset_kg": [-5], "x_offset_m": [0.2]})
    satellite, at = od.satellite("jason-3", mass_file=history), orbit()
    measured = measurement(kind, station_near(at), at.getDate(), two_way)
    arm = satellite.phase_center(band) - [1.2023, 0, -0.0021]
    expected = value_of(
        measured, antenna_state(at, satellite.attitude_provider(), at.getDate(), arm)
    )
    plain = value_of(measured, state_of(satellite, at))
    measured.addModifier(satellite.phase_center_modifier(band))
    # The modifier leaves the light time as it is, which is worth the arm times v/c in range.
    tolerance = 1.6 * 7200 / 3e8 if kind is Range else 2e-7
    assert abs(plain - expected) > 500 * tolerance
    assert value_of(measured, state_of(satellite, at)) == pytest.approx(expected, abs=tolerance)


def test_a_state_without_our_attitude_is_noticed():
    at = orbit()
    measured = measurement(Range, station_near(at), at.getDate(), True)
    measured.addModifier(od.satellite("jason-3").phase_center_modifier())
    with pytest.warns(od.OrekitDorisWarning, match="points far from the Earth"):
        value_of(measured, SpacecraftState(at))


def builder_of(satellite, start):
    integrator = DormandPrince853IntegratorBuilder(0.001, 300.0, 1e-4)
    builder = NumericalPropagatorBuilder(start, integrator, PositionAngleType.TRUE, 1.0)
    solar, _, drag = satellite.configure(builder)
    return builder, [force.getParametersDrivers().get(0) for force in (solar, drag)]


def test_orekits_estimator_recovers_the_orbit_and_both_scales():
    satellite, truth = od.satellite("jason-3"), orbit("2014-03-01T00:00:00", height=800, node=30)
    builder, drivers = builder_of(satellite, truth)
    assert builder.getMass() == satellite.mass()
    for driver, value in zip(drivers, (1.1, 1.4), strict=True):
        driver.setValue(value)
    propagator = builder.buildPropagator()
    generator = propagator.getEphemerisGenerator()
    propagator.propagate(truth.getDate().shiftedBy(15000.0))
    path, arm = (
        generator.getGeneratedEphemeris(),
        satellite.phase_center() - satellite.center_of_gravity(),
    )
    observed = []
    for middle in np.arange(300, 14700, 600.0):
        station = station_near(
            path.propagate(truth.getDate().shiftedBy(middle)).getOrbit(), str(middle)
        )
        for dt in np.arange(-240, 241, 80):
            date = truth.getDate().shiftedBy(middle + dt)
            antenna = antenna_state(path, satellite.attitude_provider(), date, arm)
            observed.append(
                (station, date, value_of(measurement(RangeRate, station, date, False), antenna))
            )

    def estimate(modifier):
        pv = truth.getPVCoordinates()
        off = PVCoordinates(pv.getPosition().add(Vector3D(5.0, -3.0, 2.0)), pv.getVelocity())
        builder, drivers = builder_of(satellite, CartesianOrbit(off, GCRF, truth.getDate(), MU))
        for driver in drivers:
            driver.setSelected(True)
        estimator = BatchLSEstimator(GaussNewtonOptimizer(), builder)
        estimator.setParametersConvergenceThreshold(5e-3 if modifier else 1.0)
        estimator.setMaxIterations(8)
        estimator.setMaxEvaluations(8)
        for station, date, value in observed:
            measured = measurement(RangeRate, station, date, False, value)
            if modifier:
                measured.addModifier(modifier)
            estimator.addMeasurement(measured)
        found = estimator.estimate()[0].getInitialState().getPosition()
        return distance(found, truth.getPosition()), [driver.getValue() for driver in drivers]

    error, scales = estimate(satellite.phase_center_modifier("2GHz"))
    assert error < 0.002
    assert scales == pytest.approx([1.1, 1.4], abs=0.002)
    assert estimate(None)[0] > 0.1
