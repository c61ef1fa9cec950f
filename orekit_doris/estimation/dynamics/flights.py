"""The Orekit propagation of an arc, by a quick way and by the slow one that it is held to."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from functools import cached_property
from math import inf
from typing import Any, Self

import numpy as np

from ...adapters.attitudes import attitude_provider
from ...adapters.burns import maneuver
from ...adapters.integrator import GaussJackson
from ...adapters.surface_forces import SurfaceForces, surface_forces
from ...adapters.tabulated_force import TabulatedForce
from ...base.errors import InputError
from ...base.jit import Array
from ...jvm import earth
from ...jvm.session import java, orekit_errors
from ...jvm.states import coordinates, motion
from ...model.tables import Model
from ...physics.multistep import MARGIN
from .background import Background
from .reference import Reference
from .terms import Push, Terms
from .thrust import Thrust, sharp_part, smooth_part
from .trajectory import Timeframe, Trajectory

STEP = 30.0
"""Seconds, of the multistep rule and of every trajectory."""
SLOW_STEP = 60.0
"""Of the Dormand-Prince 8(5,3) integrator. Being fixed, it keeps the orbit smooth in its terms."""

ForceMaker = Callable[[Model], tuple[Any, SurfaceForces]]
"""Makes an attitude provider and surface forces, each force with its scale as first driver."""


def own_forces(model: Model) -> tuple[Any, SurfaceForces]:
    return attitude_provider(model), surface_forces(model)


@contextmanager
def collector_at_rest() -> Iterator[None]:
    """JPype answers each of Java's collections with a full one in Python: a seventh of the time."""
    frozen_before = gc.get_freeze_count()
    gc.freeze()
    try:
        yield
    finally:
        if not frozen_before:
            gc.unfreeze()


class Dynamics:
    """Orekit's background forces in Gauss-Jackson steps, with the others from a `Reference`."""

    def __init__(self, model: Model, frame: Timeframe, background: Background) -> None:
        self.model, self.frame, self.background = model, frame, background
        self.nodes = frame.nodes(STEP)

    def of(self, model: Model) -> Self:
        """The same for another attitude."""
        changed = copy(self)
        changed.model = model
        return changed

    def follow(self, trajectory: Trajectory) -> Reference:
        return Reference(self.model, trajectory)

    def coast(self, state: Array) -> Trajectory:
        """With no surface force, for want of a reference."""
        return self._step(state, np.zeros((len(self.nodes), 3)))

    def fly(self, terms: Terms, along: Reference) -> Trajectory:
        starts = sorted(terms.drag_scales)
        spans = zip(starts, [*starts[1:], inf], strict=True)
        pushes = [Push(terms.drag_scales[a] * along.drag, a, b) for a, b in spans]
        pushes += [Push(terms.solar_scale * along.solar + along.earthlight), *terms.pushes]
        thrusts = tuple(map(along.trajectory.thrust_of, terms.burns))
        return self._step(terms.state, np.sum([*map(along.at_nodes, pushes)], axis=0), thrusts)

    def _step(self, state: Array, pushes: Array, thrusts: tuple[Thrust, ...] = ()) -> Trajectory:
        times = self.nodes[1] * np.arange(-MARGIN, len(self.nodes) + MARGIN)
        pushes = np.pad(pushes, ((MARGIN, MARGIN), (0, 0)), "reflect", reflect_type="odd")
        rule = GaussJackson(pushes + smooth_part(thrusts, times), sharp_part(thrusts, times))
        self._propagate(self._propagator(rule.as_java(), state, ()))
        return Trajectory(self.frame, rule.states, thrusts)

    def _propagator(self, integrator: Any, state: Array, forces: Sequence[Any]) -> Any:
        propagator = java(".propagation.numerical.NumericalPropagator")(integrator)
        propagator.setOrbitType(java(".orbits.OrbitType").CARTESIAN)
        for force in (*self.background.forces, *forces):
            propagator.addForceModel(force)
        with orekit_errors("the propagation failed", InputError):
            place = coordinates(state), earth.gcrf(), self.frame.date(0), self.background.mu
            initial = java(".propagation.SpacecraftState")(java(".orbits.CartesianOrbit")(*place))
        propagator.setInitialState(initial.withMass(self.model.mass(self.frame.origin)))
        return propagator

    def _propagate(self, propagator: Any) -> None:
        with orekit_errors("the propagation failed", InputError):
            propagator.propagate(self.frame.date(self.frame.span))


class SlowDynamics(Dynamics):
    """The forces as a user's propagator has them, with an event at each eclipse and burn."""

    def __init__(self, quick: Dynamics, make_forces: ForceMaker = own_forces) -> None:
        super().__init__(quick.model, quick.frame, quick.background)
        self._make_forces = make_forces

    def follow(self, trajectory: Trajectory) -> Reference:
        along = super().follow(trajectory)
        if self._make_forces is own_forces:
            return along
        return _SampledReference(self.model, along.trajectory, *self._make_forces(self.model))

    def fly(self, terms: Terms, along: Reference) -> Trajectory:
        frame, (attitude, surface) = self.frame, self._make_forces(self.model)
        surface.solar.getParametersDrivers().get(0).setValue(terms.solar_scale)
        drag = surface.drag.getParametersDrivers().get(0)
        drag.setMinValue(-inf)
        for start, scale in sorted(terms.drag_scales.items()):
            if start > 0:
                drag.addSpanAtDate(frame.date(start))
            drag.setValue(float(scale), frame.date(start + 1))
        forces = list(surface)
        if terms.pushes:
            total = np.sum([push.within(along.times) for push in terms.pushes], axis=0)
            forces.append(TabulatedForce(frame.date(0), along.times[1], total).as_java())
        if terms.burns:
            rows = [(frame.origin + a, frame.origin + b, *dv) for a, b, dv in terms.burns]
            forces.append(maneuver(np.array(rows)))

        integrator = java("org.hipparchus.ode.nonstiff.DormandPrince853Integrator")
        stepper = integrator(1e-6, SLOW_STEP, 1e9, 1.0)  # no tolerance ever shortens a step
        stepper.setInitialStepSize(SLOW_STEP)
        propagator = self._propagator(stepper, terms.state, forces)
        propagator.setAttitudeProvider(attitude)
        generator = propagator.getEphemerisGenerator()
        self._propagate(propagator)
        flown = generator.getGeneratedEphemeris()
        states = (flown.propagate(frame.date(t)).getPVCoordinates() for t in self.nodes)
        thrusts = tuple(map(along.trajectory.thrust_of, terms.burns))
        return Trajectory(frame, np.array([*map(motion, states)]), thrusts)


class _SampledReference(Reference):
    """Of forces that are not ours, which only Orekit can evaluate."""

    def __init__(
        self, model: Model, path: Trajectory, attitude: Any, forces: SurfaceForces
    ) -> None:
        super().__init__(model, path, fine_step=15.0)
        self._attitude, self._forces = attitude, forces

    @cached_property
    def _sampled(self) -> Array:
        found, gcrf, mu = [], earth.gcrf(), java(".utils.Constants").EIGEN5C_EARTH_MU
        for t, row in zip(self.times, self._states, strict=True):
            date = self.frame.date(t)
            orbit = java(".orbits.CartesianOrbit")(coordinates(row), gcrf, date, mu)
            attitude = self._attitude.getAttitude(orbit, date, gcrf)
            state = java(".propagation.SpacecraftState")(orbit, attitude)
            state = state.withMass(self.model.mass(self.frame.origin))
            pushes = (
                f.acceleration(state, f.getParameters())
                for f in (self._forces.solar, self._forces.drag)
            )
            found.append([np.array(push.toArray()) for push in pushes])
        return np.array(found)

    @property
    def solar(self) -> Array:
        return self._sampled[:, 0]

    @cached_property
    def drag(self) -> Array:
        return self._sampled[:, 1]
