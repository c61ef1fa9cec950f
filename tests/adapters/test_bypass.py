"""Java's own calls of the kernels give what Python's give, and hide no warning."""

from math import inf

import pandas as pd
import pytest
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.hipparchus.ode.nonstiff import ClassicalRungeKuttaIntegrator
from org.orekit.forces.maneuvers import ConstantThrustManeuver
from org.orekit.propagation import SpacecraftState
from org.orekit.propagation.numerical import NumericalPropagator
from support import array, orbit, samples, state_of

import orekit_doris as od
from orekit_doris.adapters import kernels
from orekit_doris.jvm import bypass

EVENING = orbit("2019-12-10T22:30:00", height=800)


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    monkeypatch.setattr(bypass, "_PATIENCE", 0)


def propagator_of(satellite, start=EVENING):
    propagator = NumericalPropagator(ClassicalRungeKuttaIntegrator(30.0))
    propagator.setInitialState(SpacecraftState(start))
    satellite.configure(propagator)
    return propagator


def propagate(propagator, hours=3):
    last = propagator.propagate(propagator.getInitialState().getDate().shiftedBy(3600.0 * hours))
    return [*array(last.getPosition()), *array(last.getAttitude().getSpin())]


@pytest.mark.parametrize("name", ["jason-3", "envisat", "spot-4"])
def test_the_orbit_is_the_same_through_midnight_and_a_burn_that_uses_fuel(name, monkeypatch):
    def propagated():
        propagator, ignition = propagator_of(od.satellite(name)), EVENING.getDate().shiftedBy(900.0)
        propagator.addForceModel(ConstantThrustManeuver(ignition, 60.0, 5.0, 0.5, Vector3D.PLUS_I))
        return propagate(propagator)

    direct = propagated()
    monkeypatch.setattr(bypass, "_PATIENCE", inf)
    assert direct == pytest.approx(propagated(), rel=0, abs=1e-7)


def test_python_is_called_a_few_times_in_ten_minutes(monkeypatch):
    propagate(
        propagator_of(od.satellite("jason-3"))
    )  # the entries are compiled with the true kernels
    calls = []
    for name in ("attitudes", "surface_forces"):
        real = getattr(kernels, name)
        monkeypatch.setattr(kernels, name, lambda *a, real=real: calls.append(a) or real(*a))
    propagate(propagator_of(od.satellite("jason-3")))
    assert 18 < len(calls) < 200  # of some 4000


def test_a_new_start_decides_anew_what_a_mass_means():
    def propagated(propagator, mass):
        propagator.setInitialState(state_of(envisat, orbit(height=800), mass))
        return propagate(propagator, hours=0.5)

    envisat = od.satellite("envisat")
    used, expected = propagator_of(envisat), propagated(propagator_of(envisat), 995.0)
    with pytest.warns(od.OrekitDorisWarning, match="default mass"):
        propagated(used, 1000.0)
    assert propagated(used, 995.0) != pytest.approx(expected, rel=0, abs=0.01)  # as if after a burn
    propagated(used, 8000.0)
    assert propagated(used, 995.0) == pytest.approx(expected, rel=0, abs=1e-7)


def test_the_caution_of_a_later_day_is_given():
    propagator = propagator_of(od.satellite("spot-5"), orbit("2008-01-14T21:30:00", height=800))
    propagate(propagator, hours=2)
    with pytest.warns(od.OrekitDorisWarning, match="15 to 22 January 2008"):
        propagate(propagator, hours=1)


def test_the_end_of_measured_attitude_is_noticed():
    start, times = orbit(), pd.date_range("2019-12-09T23:59:00", periods=60, freq="30s")
    dates = [start.getDate().shiftedBy(30.0 * k - 60) for k in range(len(times))]
    law = od.satellite("jason-3").attitude_provider()
    turns = [law.getAttitudeRotation(start, date, start.getFrame()) for date in dates]
    rows = [[q.getQ0(), q.getQ1(), q.getQ2(), q.getQ3()] for q in turns]
    path = samples.write("q", samples.telemetry(times - pd.Timedelta(seconds=37), rows, "plain"))
    propagator = propagator_of(od.satellite("jason-3", attitude=path), start)
    propagate(propagator, hours=0.25)
    with pytest.warns(od.OrekitDorisWarning, match="leaves gaps"):
        propagate(propagator, hours=0.5)


def test_java_calls_no_kernel_by_itself_while_allocations_are_traced(monkeypatch):
    monkeypatch.setattr(bypass.tracemalloc, "is_tracing", lambda: True)
    monkeypatch.setattr(bypass, "packed", None)  # which lending would call
    assert propagate(propagator_of(od.satellite("jason-3")), 0.1)
