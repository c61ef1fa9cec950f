"""Our objects among a user's own: masses, default methods, and the keys that tuning adds."""

import numpy as np
import pytest
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.util import Tuple
from org.orekit.forces.maneuvers import ImpulseManeuver
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.propagation import FieldSpacecraftState, SpacecraftState
from org.orekit.propagation.events import DateDetector, EventsLogger
from support import (
    EARTH,
    GCRF,
    SUN,
    array,
    directions,
    matrix,
    numerical_propagator,
    orbit,
    orbits_around,
    state_of,
)

import orekit_doris as od

PUSHES = {"thermal_push_nm_s2": 5.0, "constant_acceleration_nm_s2": [1.0, 2.0, 3.0]}
BEST = {"array.in_steering": "best"}
PLAIN = od.satellite("jason-3", overrides=BEST)
PUSHED = od.satellite(
    "ja3", overrides=BEST | {f"macromodels.rev17.{k}": v for k, v in PUSHES.items()}
)


def push(force, state):
    return 1e9 * array(force.acceleration(state, force.getParameters()))


@pytest.mark.filterwarnings("ignore:.*default mass")
def test_a_burn_does_not_switch_the_rule_of_mass():
    envisat, start = od.satellite("envisat"), orbit(height=800, anomaly=200)
    propagator = numerical_propagator(start)
    solar, _, _ = envisat.configure(propagator)
    propagator.setInitialState(SpacecraftState(start))
    trigger = DateDetector(start.getDate().shiftedBy(30.0))
    propagator.addEventDetector(ImpulseManeuver(trigger, Vector3D(1e-3, 0.0, 0.0), 220.0))
    last = propagator.propagate(start.getDate().shiftedBy(60.0))
    expected = push(envisat.force_models()[0], last.withMass(envisat.mass()))
    assert (last.getMass() < 1000, np.linalg.norm(expected) > 20) == (True, True)
    assert push(solar, last) == pytest.approx(expected)


def test_objects_keep_their_default_methods_when_orekit_hands_them_back():
    propagator, date = numerical_propagator(orbit()), orbit().getDate()
    PLAIN.configure(propagator)
    assert list(propagator.getAllForceModels()[0].getParameters(date)) == [1.0]
    assert propagator.getAttitudeProvider().getEventDetectors().count() == 0
    propagator.setAttitudeProvider(od.TopexYawAttitude())
    assert propagator.getAttitudeProvider().getEventDetectors().count() == 0
    assert od.EnvisatAttitude().getParametersDrivers().size() == 0


def test_a_tuple_gets_the_value_of_each_component():
    solar, state = PLAIN.force_models()[0], state_of(PLAIN, orbit(anomaly=200))
    masses = Tuple(250.0, 750.0)
    both = FieldSpacecraftState(masses.getField(), state).withMass(masses)
    found = solar.acceleration(both, solar.getParameters(masses.getField())).getX().getComponents()
    expected = [push(solar, state.withMass(mass))[0] for mass in (250.0, 750.0)]
    assert 1e9 * np.array(found) == pytest.approx(expected)


def test_our_eclipse_detector_finds_orekits_edges():
    def edges(force):
        propagator, logger = numerical_propagator(orbit(), max_step=60.0), EventsLogger()
        for detector in force.getEventDetectors().toList():
            propagator.addEventDetector(logger.monitorDetector(detector))
        propagator.propagate(orbit().getDate().shiftedBy(14000.0))
        return [
            event.getDate().durationFrom(orbit().getDate()) for event in logger.getLoggedEvents()
        ]

    expected = edges(SolarRadiationPressure(SUN, EARTH, PLAIN.spacecraft()))
    assert len(expected) >= 8
    assert edges(PLAIN.force_models()[0]) == pytest.approx(expected, abs=0.01)


def test_the_thermal_push_and_the_constant_acceleration_act_in_every_path():
    ours = [satellite.force_models()[0] for satellite in (PUSHED, PLAIN)]
    stock = [SolarRadiationPressure(SUN, EARTH, s.spacecraft()) for s in (PUSHED, PLAIN)]
    shares = set()
    for at in orbits_around():
        state = state_of(PLAIN, at)
        axes, lit = matrix(state.getAttitude().getRotation()), stock[0].getLightingRatio(state)
        sun = axes @ directions(at)[5] * [1, 0, 1]  # the cells' normal, times the cosine
        nearness = (1.495978707e11 / SUN.getPosition(at.getDate(), GCRF).getNorm()) ** 2
        expected = np.array([1, 2, 3]) + 5 * lit * nearness * sun
        for pushed, plain in (ours, stock):
            assert axes @ (push(pushed, state) - push(plain, state)) == pytest.approx(
                expected, abs=2e-3
            )
        rows = [
            s.evaluate(at, [at.getDate()]).filter(regex="srp_.*_[xyz]_") for s in (PUSHED, PLAIN)
        ]
        assert (rows[0] - rows[1]).to_numpy().reshape(2, 3).sum(0) == pytest.approx(
            expected, abs=2e-3
        )
        shares.add(lit)
    assert shares >= {0, 1}


def test_the_earths_light_brings_neither():
    state = state_of(PLAIN, orbit())
    flux = Vector3D(*1e-6 * directions(orbit())[0])
    both = [
        s.spacecraft().radiationPressureAcceleration(state, flux, [1.0]) for s in (PUSHED, PLAIN)
    ]
    assert both[0] == both[1]
