"""The reference that the estimator's own propagation is tested against: Orekit's propagator."""

from collections.abc import Callable
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from tabulated_force import TabulatedForce

from orekit_doris.adapters.attitudes import attitude_provider
from orekit_doris.adapters.burns import maneuver
from orekit_doris.adapters.surface_forces import SurfaceForces, surface_forces
from orekit_doris.base.errors import InputError
from orekit_doris.base.jit import Array
from orekit_doris.estimation.dynamics.propagation import Dynamics, Forces
from orekit_doris.estimation.dynamics.reference import Reference
from orekit_doris.estimation.dynamics.terms import ForceTerms, Perturbation
from orekit_doris.estimation.dynamics.trajectory import Trajectory
from orekit_doris.estimation.estimator import estimate
from orekit_doris.estimation.linearization import Estimate
from orekit_doris.jobs import fit
from orekit_doris.jobs.running.arcs import Arc
from orekit_doris.jvm import earth
from orekit_doris.jvm.session import java, orekit_errors
from orekit_doris.jvm.states import coordinates, motion
from orekit_doris.model.tables import Model
from orekit_doris.quality.position_burns import with_burns
from orekit_doris.results.arcs import ArcResult

STEP = 60.0
"""Of the Dormand-Prince 8(5,3) integrator. Being fixed, it keeps the orbit smooth in its terms."""

ForceMaker = Callable[[Model], tuple[Any, SurfaceForces]]
"""Makes an attitude provider and surface forces, each force with its scale as first driver."""


def own_forces(model: Model) -> tuple[Any, SurfaceForces]:
    return attitude_provider(model), surface_forces(model)


def within(perturbation: Perturbation, times: Array) -> Array:
    """Zero outside its span. A sample at an edge counts for its share, which keeps the impulse."""
    (start, end), step = perturbation.span_in(times), times[1]
    shares = np.minimum(times + step / 2, end) - np.maximum(times - step / 2, start)
    return perturbation.accelerations * (perturbation.scale * np.maximum(shares, 0) / step)[:, None]


class OrekitDynamics(Dynamics):
    """The forces as a user's propagator has them, with an event at each eclipse and burn."""

    def __init__(self, quick: Dynamics, make_forces: ForceMaker = own_forces) -> None:
        super().__init__(quick.model, quick.frame, quick.background)
        self._make_forces = make_forces

    def _reference(self, path: Trajectory, is_rough: bool) -> Reference:
        if self._make_forces is own_forces:
            return Reference(self.model, path)
        return _SampledReference(self.model, path, *self._make_forces(self.model))

    def propagate(self, terms: ForceTerms, forces: Forces) -> Trajectory:
        frame, along, (attitude, surface) = self.frame, forces.along, self._make_forces(self.model)
        surface.solar.getParametersDrivers().get(0).setValue(terms.solar_scale)
        drag = surface.drag.getParametersDrivers().get(0)
        drag.setMinValue(-inf)
        for start, scale in sorted(terms.drag_scales.items()):
            if start > 0:
                drag.addSpanAtDate(frame.date(start))
            drag.setValue(float(scale), frame.date(start + 1))
        models = list(surface)
        if terms.perturbations:
            total = np.sum(
                [within(perturbation, along.times) for perturbation in terms.perturbations], axis=0
            )
            models.append(TabulatedForce(frame.date(0), along.times[1], total).as_java())
        if terms.burns:
            rows = [(frame.origin + a, frame.origin + b, *dv) for a, b, dv in terms.burns]
            models.append(maneuver(np.array(rows)))

        with orekit_errors("the propagation failed", InputError):
            propagator = self._propagator(terms.state, models)
            propagator.setAttitudeProvider(attitude)
            generator = propagator.getEphemerisGenerator()
            propagator.propagate(frame.date(frame.span))
        propagated = generator.getGeneratedEphemeris()
        states = (propagated.propagate(frame.date(t)).getPVCoordinates() for t in self.nodes)
        thrusts = tuple(map(along.trajectory.thrust_of, terms.burns))
        return Trajectory(frame, np.array([*map(motion, states)]), thrusts)

    def _propagator(self, state: Array, models: list[Any]) -> Any:
        integrator = java("org.hipparchus.ode.nonstiff.DormandPrince853Integrator")
        stepper = integrator(1e-6, STEP, 1e9, 1.0)  # no tolerance ever shortens a step
        stepper.setInitialStepSize(STEP)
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
            perturbations = (
                f.acceleration(state, f.getParameters())
                for f in (self._forces.solar, self._forces.drag)
            )
            found.append([np.array(perturbation.toArray()) for perturbation in perturbations])
        return np.array(found)

    @property
    def solar(self) -> Array:
        return self._sampled[:, 0]

    @cached_property
    def drag(self) -> Array:
        return self._sampled[:, 1]


def solve_in_orekit(arc: Arc, make_forces: ForceMaker = own_forces) -> tuple[ArcResult, Estimate]:
    """An arc of a fit, whose last iterations use Orekit's propagator with these forces."""
    problem, dynamics, guess = fit.prepare(arc)
    found, *burns = with_burns(estimate(problem, dynamics, guess, problem.a_priori), dynamics)
    if found.converged:
        found = estimate(
            found.problem, OrekitDynamics(dynamics, make_forces), found.path, found.values
        )
    return fit.report(arc, found, *burns, {}), found
