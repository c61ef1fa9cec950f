"""The flight that the quick one is held to: Orekit's own propagator, with a user's forces."""

from collections.abc import Callable
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from ...adapters.attitudes import attitude_provider
from ...adapters.burns import maneuver
from ...adapters.surface_forces import SurfaceForces, surface_forces
from ...adapters.tabulated_force import TabulatedForce
from ...base.errors import InputError
from ...base.jit import Array
from ...jvm import earth
from ...jvm.session import java, orekit_errors
from ...jvm.states import coordinates, motion
from ...model.tables import Model
from .propagation import Dynamics, Forces
from .reference import Reference
from .terms import Terms
from .trajectory import Trajectory

SLOW_STEP = 60.0
"""Of the Dormand-Prince 8(5,3) integrator. Being fixed, it keeps the orbit smooth in its terms."""

ForceMaker = Callable[[Model], tuple[Any, SurfaceForces]]
"""Makes an attitude provider and surface forces, each force with its scale as first driver."""


def own_forces(model: Model) -> tuple[Any, SurfaceForces]:
    return attitude_provider(model), surface_forces(model)


class SlowDynamics(Dynamics):
    """The forces as a user's propagator has them, with an event at each eclipse and burn."""

    def __init__(self, quick: Dynamics, make_forces: ForceMaker = own_forces) -> None:
        super().__init__(quick.model, quick.frame, quick.background)
        self._make_forces = make_forces

    def _reference(self, path: Trajectory, is_rough: bool) -> Reference:
        if self._make_forces is own_forces:
            return Reference(self.model, path)
        return _SampledReference(self.model, path, *self._make_forces(self.model))

    def fly(self, terms: Terms, forces: Forces) -> Trajectory:
        frame, along, (attitude, surface) = self.frame, forces.along, self._make_forces(self.model)
        surface.solar.getParametersDrivers().get(0).setValue(terms.solar_scale)
        drag = surface.drag.getParametersDrivers().get(0)
        drag.setMinValue(-inf)
        for start, scale in sorted(terms.drag_scales.items()):
            if start > 0:
                drag.addSpanAtDate(frame.date(start))
            drag.setValue(float(scale), frame.date(start + 1))
        models = list(surface)
        if terms.pushes:
            total = np.sum([push.within(along.times) for push in terms.pushes], axis=0)
            models.append(TabulatedForce(frame.date(0), along.times[1], total).as_java())
        if terms.burns:
            rows = [(frame.origin + a, frame.origin + b, *dv) for a, b, dv in terms.burns]
            models.append(maneuver(np.array(rows)))

        with orekit_errors("the propagation failed", InputError):
            propagator = self._propagator(terms.state, models)
            propagator.setAttitudeProvider(attitude)
            generator = propagator.getEphemerisGenerator()
            propagator.propagate(frame.date(frame.span))
        flown = generator.getGeneratedEphemeris()
        states = (flown.propagate(frame.date(t)).getPVCoordinates() for t in self.nodes)
        thrusts = tuple(map(along.trajectory.thrust_of, terms.burns))
        return Trajectory(frame, np.array([*map(motion, states)]), thrusts)

    def _propagator(self, state: Array, models: list[Any]) -> Any:
        integrator = java("org.hipparchus.ode.nonstiff.DormandPrince853Integrator")
        stepper = integrator(1e-6, SLOW_STEP, 1e9, 1.0)  # no tolerance ever shortens a step
        stepper.setInitialStepSize(SLOW_STEP)
        propagator = java(".propagation.numerical.NumericalPropagator")(stepper)
        propagator.setOrbitType(java(".orbits.OrbitType").CARTESIAN)
        for force in (*self.background.forces, *models):
            propagator.addForceModel(force)
        place = coordinates(state), earth.gcrf(), self.frame.date(0), self.background.mu
        initial = java(".propagation.SpacecraftState")(java(".orbits.CartesianOrbit")(*place))
        propagator.setInitialState(initial.withMass(self.model.mass(self.frame.origin)))
        return propagator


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
