"""The Orekit propagation behind a fit, with the terms that are estimated."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import atan2, hypot, inf
from typing import Any

import numpy as np

from ..adapters.attitudes import attitude_provider
from ..adapters.burns import maneuver, orbital_frame
from ..adapters.surface_forces import SurfaceForces, surface_forces
from ..base.errors import InputError
from ..base.jit import Array
from ..jvm import earth
from ..jvm.dates import absolute
from ..jvm.session import VECTOR, java, orekit_errors
from ..jvm.states import coordinates
from ..model.tables import Model
from .background import Background

STEP = 60.0
"""Of the Dormand-Prince 8(5,3) integrator. Being fixed, it keeps the orbit smooth in its terms."""

Outfit = Callable[[Model], tuple[Any, SurfaceForces]]
"""Makes an attitude provider and surface forces, each force with its scale as first driver."""


def own_outfit(model: Model) -> tuple[Any, SurfaceForces]:
    return attitude_provider(model), surface_forces(model)


@dataclass(frozen=True)
class Terms:
    """The values with which an arc is flown."""

    state: Array
    """In GCRF, at the start."""
    drag_scales: Array
    solar_scale: float
    per_revolution: Array
    """Rows for along and across track, of the cosine and sine amplitudes."""
    burns: Array


@dataclass(frozen=True)
class Timing:
    start: float
    end: float
    drag_changes: Sequence[float]
    node: float
    """A time at which the 1/rev terms have a phase of zero."""
    period: float


@contextmanager
def _collector_at_rest() -> Iterator[None]:
    """JPype answers each of Java's collections with a full one in Python: a seventh of the time."""
    frozen_before = gc.get_freeze_count()
    gc.freeze()
    try:
        yield
    finally:
        if not frozen_before:
            gc.unfreeze()


class Dynamics:
    """Flies one arc, as often as asked."""

    def __init__(
        self, model: Model, timing: Timing, gravity: str | None, degree: int, outfit: Outfit
    ) -> None:
        self._timing, self._mass = timing, model.mass(timing.start)
        self.background = Background(gravity, degree, (timing.start + timing.end) / 2)
        self._attitude, self.surface = outfit(model)
        self._drag_driver = self.surface.drag.getParametersDrivers().get(0)
        self._drag_driver.setMinValue(-inf)
        for t in timing.drag_changes:
            self._drag_driver.addSpanAtDate(absolute(t))

    def fly(self, terms: Terms) -> "Flight":
        timing = self._timing
        self.surface.solar.getParametersDrivers().get(0).setValue(terms.solar_scale)
        for t, value in zip((timing.start, *timing.drag_changes), terms.drag_scales, strict=True):
            self._drag_driver.setValue(float(value), absolute(t + 1))
        forces = [*self.background.forces, *self.surface, *self._per_revolution(terms)]
        if len(terms.burns):
            forces.append(maneuver(terms.burns))

        integrator = java("org.hipparchus.ode.nonstiff.DormandPrince853Integrator")
        stepper = integrator(1e-6, STEP, 1e9, 1.0)  # no tolerance ever shortens a step
        stepper.setInitialStepSize(STEP)
        propagator = java(".propagation.numerical.NumericalPropagator")(stepper, self._attitude)
        propagator.setOrbitType(java(".orbits.OrbitType").CARTESIAN)
        for force in forces:
            propagator.addForceModel(force)
        with orekit_errors("the propagation failed", InputError):
            orbit = java(".orbits.CartesianOrbit")(
                coordinates(terms.state), earth.gcrf(), absolute(timing.start), self.background.mu
            )
            state = java(".propagation.SpacecraftState")(orbit).withMass(self._mass)
            propagator.setInitialState(state)
            generator = propagator.getEphemerisGenerator()
            with _collector_at_rest():
                propagator.propagate(absolute(timing.end))
        return Flight(generator.getGeneratedEphemeris())

    def _per_revolution(self, terms: Terms) -> list[Any]:
        forces, axes = [], (java(VECTOR).PLUS_J, java(VECTOR).PLUS_K)
        for name, axis, (cosine, sine) in zip("TN", axes, terms.per_revolution, strict=True):
            if cosine or sine:
                wave = java(".forces.empirical.HarmonicAccelerationModel")(
                    name, absolute(self._timing.node), self._timing.period, 1
                )
                amplitude, phase = wave.getParametersDrivers()
                amplitude.setValue(hypot(cosine, sine))
                phase.setValue(atan2(cosine, sine))
                parametric = java(".forces.empirical.ParametricAcceleration")
                forces.append(parametric(axis, orbital_frame(), wave))
        return forces


class Flight:
    """The outcome of one propagation, in GCRF."""

    def __init__(self, ephemeris: Any) -> None:
        self._ephemeris = ephemeris

    def _states(self, times: Array) -> Iterator[Any]:
        return (self._ephemeris.propagate(absolute(t)) for t in times)

    def positions(self, times: Array) -> Array:
        return np.array([np.array(state.getPosition().toArray()) for state in self._states(times)])

    def unit_accelerations(self, force: Any, times: Array) -> Array:
        """What a surface force gives along the way with a scale of 1."""
        parameters = force.getParameters(absolute(times[0]))
        parameters[0] = 1.0
        vectors = (force.acceleration(state, parameters) for state in self._states(times))
        return np.array([np.array(vector.toArray()) for vector in vectors])
