import numpy as np
import pytest
from org.hipparchus.analysis.differentiation import DSFactory, GradientField
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.ode.nonstiff import (
    ClassicalRungeKuttaFieldIntegrator,
    ClassicalRungeKuttaIntegrator,
    DormandPrince853Integrator,
)
from org.hipparchus.util import Binary64Field
from org.orekit.orbits import CartesianOrbit, FieldCartesianOrbit, OrbitType
from org.orekit.propagation import FieldSpacecraftState, SpacecraftState
from org.orekit.propagation.numerical import FieldNumericalPropagator, NumericalPropagator
from org.orekit.utils import DerivativeStateUtils, PVCoordinates
from support import GCRF, MU, array, distance, orbit, state_of
from support.samples import manoeuvre, write

import orekit_doris as od

START = orbit(height=720, anomaly=250)
STEPS = np.diag([10.0] * 3 + [0.01] * 3)


def coordinates(state):
    pv = state.getPVCoordinates()
    return np.array([*array(pv.getPosition()), *array(pv.getVelocity())])


def shifted(change):
    x = coordinates(START) + change
    return CartesianOrbit(
        PVCoordinates(Vector3D(*x[:3]), Vector3D(*x[3:])), GCRF, START.getDate(), MU
    )


def differences(function):
    return np.column_stack(
        [(function(step) - function(-step)) / (2 * step.max()) for step in STEPS]
    )


def propagator_of(satellite, change=0.0, scales=(1.0, 1.0), integrator=None):
    """With a fixed step, since the choices of an adaptive one are noise to finite differences."""
    propagator = NumericalPropagator(integrator or DormandPrince853Integrator(1e-6, 40.0, 1e3, 1.0))
    propagator.setOrbitType(OrbitType.CARTESIAN)
    propagator.setInitialState(SpacecraftState(shifted(change)))
    solar, _, drag, *_ = satellite.configure(propagator)
    for force, scale in zip((drag, solar), scales, strict=True):
        force.getParametersDrivers().get(0).setValue(scale)
        force.getParametersDrivers().get(0).setSelected(True)
    return propagator


@pytest.mark.parametrize("name", ["jason-3", "envisat"])
def test_matrices_agree_with_finite_differences(name):
    satellite, end = od.satellite(name), START.getDate().shiftedBy(7000.0)

    def final(change=0.0, scales=(1.0, 1.0)):
        return coordinates(propagator_of(satellite, change, scales).propagate(end))

    propagator = propagator_of(satellite)
    harvester = propagator.setupMatricesComputation("stm", None, None)
    state = propagator.propagate(end)
    ours, expected = (
        np.array(harvester.getStateTransitionMatrix(state).getData()),
        differences(final),
    )
    for rows in (slice(3), slice(3, 6)):
        error = np.linalg.norm((ours - expected)[rows], axis=0)
        assert (error < 1e-6 * np.linalg.norm(expected[rows], axis=0)).all()
    assert list(harvester.getJacobiansColumnsNames()) == [
        "Spanglobal drag factor0",
        "Spanglobal radiation factor0",
    ]
    jacobian = np.array(harvester.getParametersJacobian(state).getData())
    for column, step in zip(jacobian.T, np.eye(2) / 2, strict=True):
        slope = final(scales=1 + step) - final(scales=1 - step)
        assert np.linalg.norm((column - slope)[:3]) < 1e-4 * np.linalg.norm(slope[:3])


@pytest.mark.parametrize("which", [0, 2])
def test_a_forces_own_gradient_holds_the_attitude_and_the_array(which):
    """Gravity would hide these terms in a transition matrix."""
    satellite, field = od.satellite("jason-3"), GradientField.getField(6)
    force = satellite.force_models()[which]
    state = DerivativeStateUtils.buildSpacecraftStateGradient(
        field, state_of(satellite, START), satellite.attitude_provider()
    )
    result = force.acceleration(state, force.getParameters(field))
    ours = np.array([list(part.getGradient()) for part in result.toArray()])
    expected = differences(
        lambda d: array(force.acceleration(state_of(satellite, shifted(d)), [1.0]))
    )
    for columns in (slice(3), slice(3, 6)):
        size = np.linalg.norm(expected[:, columns])
        assert 0 < np.linalg.norm((ours - expected)[:, columns]) < 1e-3 * size


def test_other_fields_carry_first_derivatives_and_say_so_of_higher_ones():
    provider = od.satellite("jason-3").attitude_provider()

    def q0(order):
        factory = DSFactory(1, order)
        moving = FieldCartesianOrbit(factory.getDerivativeField(), START)
        date = moving.getDate().shiftedBy(factory.variable(0, 0.0))
        return provider.getAttitudeRotation(moving, date, GCRF).getQ0()

    before, after = (
        provider.getAttitudeRotation(START, START.getDate().shiftedBy(dt), GCRF).getQ0()
        for dt in (-0.5, 0.5)
    )
    assert q0(1).getPartialDerivative(1) == pytest.approx(after - before, rel=1e-5)
    with pytest.warns(od.OrekitDorisWarning, match="only first derivatives"):
        q0(2)


@pytest.mark.parametrize("field", [Binary64Field.getInstance(), GradientField.getField(2)])
def test_a_field_propagator_flies_the_same_orbit(field):
    burn = write("man.txt", manoeuvre("2019 344 00 20"))
    satellite, end = od.satellite("jason-3", manoeuvre_file=burn), START.getDate().shiftedBy(4000.0)
    integrator = ClassicalRungeKuttaFieldIntegrator(field, field.getZero().add(20.0))
    propagator = FieldNumericalPropagator(field, integrator)
    propagator.setOrbitType(OrbitType.CARTESIAN)
    propagator.setInitialState(FieldSpacecraftState(field, state_of(satellite, START)))
    satellite.configure(propagator)
    final = propagator.propagate(propagator.getInitialState().getDate().shiftedBy(4000.0))
    plain = propagator_of(satellite, integrator=ClassicalRungeKuttaIntegrator(20.0)).propagate(end)
    assert distance(final.getPosition().toVector3D(), plain.getPosition()) < 1e-3
