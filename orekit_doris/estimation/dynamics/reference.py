"""What the forces do along an orbit that is near the true one.

They hardly change over some metres, so they are asked for once, and serve many propagations.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from math import ceil, pi
from typing import Any

import numpy as np

from ...adapters import kernels
from ...base.constants import EARTH_MU, EARTH_RATE
from ...base.errors import InputError
from ...base.jit import Array
from ...jvm import earth
from ...jvm.atmospheres import Air, air_of
from ...jvm.session import ROTATION, VECTOR, java, orekit_errors
from ...jvm.sky_samples import samples
from ...jvm.states import coordinates
from ...model.tables import Model
from ...physics.earth_radiation import RULE
from ...physics.interpolation import evenly_resampled
from ...physics.multistep import add_lumped
from ...physics.orbital_frame import axes_of
from ...physics.surfaces import Surfaces
from ...physics.vectors import product
from .terms import Perturbation
from .trajectory import Trajectory

FINE_STEP = 2.5
"""Seconds: three samples at least in the shortest penumbra."""
_AIR_STEP = 60.0
_EARTHLIGHT_STEP = 10.0
"""Seconds. It costs ten times what sunlight does, and has no edges."""


def attitudes(model: Model, times: Array, states: Array) -> Array:
    """The body's quaternions in GCRF."""
    rows = kernels.rows_of(times, states, kernels.ACCELERATION + 3)
    return kernels.attitudes(rows, samples(times), model.guidance, False)


class Reference:
    """Each acceleration is in GCRF at `times`, which divide each step of the orbit into `parts`."""

    def __init__(
        self,
        model: Model,
        trajectory: Trajectory,
        fine_step: float = FINE_STEP,
        air: Air | None = None,
    ) -> None:
        self._air = air or air_of()
        self.model, self.trajectory, self.frame = model, trajectory, trajectory.frame
        self.parts = ceil(trajectory.step / fine_step - 1e-9)
        self.times = np.linspace(0, self.frame.span, self.parts * (len(trajectory.states) - 1) + 1)
        self._states, self._air_step = trajectory.at(self.times), max(_AIR_STEP, 6 * fine_step)

    def at_nodes(self, perturbations: Iterable[Perturbation]) -> Array:
        """Their sum, as accelerations at the orbit's nodes that do the same."""
        nodes = np.zeros((len(self.trajectory.states), 3))
        for each in perturbations:
            start, end = (edge / self.times[1] for edge in each.span_in(self.times))
            add_lumped(
                np.ascontiguousarray(each.accelerations),
                start,
                end,
                float(each.scale),
                self.parts,
                nodes,
            )
        return nodes

    @cached_property
    def axes(self) -> Array:
        """Rows of the radial, along-track and cross-track directions."""
        return axes_of(self._states)

    @cached_property
    def latitude_argument(self) -> Array:
        """As a steady angle, fitted to the true one."""
        times, axes = self.times[:: self.parts], self.axes[:: self.parts]
        true = np.unwrap(np.arctan2(axes[:, 0, 2], axes[:, 1, 2]))
        rate, phase = np.polyfit(times, true, 1)
        return (phase + rate * self.times) % (2 * pi)

    @cached_property
    def once_per_revolution(self) -> list[Array]:
        """1 nm/s2 along track and then across, each times the cosine and the sine of that angle."""
        waves = [1e-9 * wave(self.latitude_argument)[:, None] for wave in (np.cos, np.sin)]
        return [
            np.ascontiguousarray(wave * self.axes[:, axis]) for axis in (1, 2) for wave in waves
        ]

    @cached_property
    def along_track(self) -> Array:
        """1 nm/s2."""
        return np.ascontiguousarray(1e-9 * self.axes[:, 1])

    @cached_property
    def _rows(self) -> Array:
        times, states = self.frame.origin + self.times, self._states
        rows = kernels.rows_of(times, states, kernels.FLOW + 3)
        rows[:, kernels.BODY : kernels.MASS] = attitudes(self.model, times, states)
        if self._air.is_users:
            wind = self._of_air(lambda *at: self._air.atmosphere.getVelocity(*at).toArray())
        else:
            pole = self.frame.earth.to_earth(self.times[:1])[0, 2]
            wind = np.cross(EARTH_RATE * pole, states[:, :3])
        rows[:, kernels.FLOW :] = wind - states[:, 3:]
        return rows

    def _of_air(self, method: Callable[[Any, Any, Any], Any]) -> Array:
        """What a method of an Orekit atmosphere gives, at `times`."""
        vector, gcrf, knots = java(VECTOR), earth.gcrf(), self.frame.nodes(self._air_step)
        places = zip(knots.tolist(), self.trajectory.at(knots)[:, :3].tolist(), strict=True)
        with orekit_errors("the atmosphere failed"):
            values = np.array([method(self.frame.date(t), vector(*r), gcrf) for t, r in places])
        if not np.isfinite(values).all():
            raise InputError("the atmosphere gives values that are not numbers")
        return evenly_resampled(values, self.times / knots[1])

    def orekit_states(self, times: Array) -> list[Any]:
        """As `SpacecraftState`s, with the attitude and the mass."""
        states, gcrf = self.trajectory.at(times), earth.gcrf()
        bodies = attitudes(self.model, self.frame.origin + times, states).tolist()
        still, made = java(VECTOR).ZERO, []
        for t, state, body in zip(times.tolist(), states, bodies, strict=True):
            date = self.frame.date(t)
            orbit = java(".orbits.CartesianOrbit")(coordinates(state), gcrf, date, EARTH_MU)
            turn = java(ROTATION)(*body, False)
            attitude = java(".attitudes.Attitude")(date, gcrf, turn, still, still)
            whole = java(".propagation.SpacecraftState")(orbit, attitude)
            made.append(whole.withMass(self.model.mass(self.frame.origin + t)))
        return made

    @cached_property
    def node_states(self) -> list[Any]:
        return self.orekit_states(self.trajectory.nodes)

    def surface_forces(self, surfaces: Surfaces) -> tuple[Array, Array, Array]:
        """Solar radiation, Earth radiation, and drag per unit density, on any plates."""
        rows, sky = self._rows, samples(self._rows[:, kernels.TIME])
        stride = max(
            k
            for k in range(1, self.parts + 1)
            if not self.parts % k and (k == 1 or k * self.times[1] <= _EARTHLIGHT_STEP)
        )
        solar = kernels.surface_forces(rows, sky, surfaces, self.model.masses, RULE[:0])
        others = kernels.surface_forces(
            rows[::stride].copy(), sky, surfaces, self.model.masses, RULE
        )
        filled = np.column_stack(
            [np.interp(self.times, self.times[::stride], c) for c in others.T[kernels.EARTH :]]
        )
        return solar, filled[:, :3], filled[:, 3:]

    def solar_if_yawed(self, angles: Array) -> Array:
        """The solar radiation if the body is turned about nadir by these angles, at `times`."""
        rows, body = self._rows.copy(), slice(kernels.BODY, kernels.MASS)
        turn: Any = np.cos(angles / 2), *(-np.sin(angles / 2) * self.axes[:, 0].T)
        rows[:, body] = np.transpose(product(turn, tuple(rows[:, body].T)))
        sky = samples(rows[:, kernels.TIME])
        return kernels.surface_forces(rows, sky, self.model.surfaces, self.model.masses, RULE[:0])

    @cached_property
    def _own(self) -> tuple[Array, Array, Array]:
        return self.surface_forces(self.model.surfaces)

    @property
    def solar(self) -> Array:
        return self._own[0]

    @property
    def earthlight(self) -> Array:
        return self._own[1]

    @cached_property
    def drag(self) -> Array:
        return np.ascontiguousarray(
            self._own[2] * self._of_air(self._air.atmosphere.getDensity)[:, None]
        )

    @property
    def air_samples(self) -> tuple[Array, Array]:
        """All that it takes from the atmosphere."""
        return self._of_air(self._air.atmosphere.getDensity), self._rows[:, kernels.FLOW :]
