"""An orbit over one arc, at even steps in GCRF. Times here are seconds from the arc's start."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Any

import numpy as np

from ...base.errors import warn
from ...base.jit import Array
from ...base.timescales import from_seconds, to_seconds
from ...jvm.dates import absolute_of
from ...jvm.earth import orientation_coverage
from ...jvm.earth_rotation import EarthRotation
from ...model.tables import Model
from ...orbits.orbit import Orbit, states_at
from ...physics.interpolation import resampler
from ...physics.orbital_frame import axes_of, rms
from ...physics.thrust import Thrust, pieces, sharp_part
from .terms import Burn

_FEWEST_STEPS = 12


class Timeframe:
    """The span of an arc, with the Earth's rotation over it."""

    def __init__(self, start: np.datetime64, end: np.datetime64) -> None:
        self.start, self.origin = start, float(to_seconds(start))
        self.span = float(self.seconds(end))

    def seconds(self, times: Any) -> Any:
        return (times - self.start) / np.timedelta64(1, "s")

    def times(self, seconds: Any) -> Any:
        return from_seconds(self.origin + np.asarray(seconds))

    def date(self, seconds: float) -> Any:
        """As Orekit's."""
        return self._date.shiftedBy(float(seconds))

    @cached_property
    def _date(self) -> Any:
        return absolute_of(self.start)

    @cached_property
    def earth(self) -> EarthRotation:
        return EarthRotation(self.start, self.span)

    def nodes(self, longest_step: float) -> Array:
        return np.linspace(0, self.span, max(ceil(self.span / longest_step), _FEWEST_STEPS) + 1)


@dataclass(frozen=True, eq=False)
class Trajectory:
    frame: Timeframe
    states: Array
    thrusts: tuple[Thrust, ...] = ()
    """The burns that it has, across which no polynomial would lead."""

    @property
    def nodes(self) -> Array:
        return np.linspace(0, self.frame.span, len(self.states))

    @property
    def step(self) -> float:
        return self.frame.span / (len(self.states) - 1)

    def at(self, seconds: Array, matrix: Any = None) -> Array:
        """`matrix` is the `resampler` of these times, if that is at hand."""
        matrix = resampler(seconds / self.step, len(self.states)) if matrix is None else matrix
        if not self.thrusts:
            return matrix @ self.states
        return matrix @ (self.states - sharp_part(self.thrusts, self.nodes)) + sharp_part(
            self.thrusts, seconds
        )

    def thrust_of(self, burn: Burn) -> Thrust:
        """As much of it as lies within the arc."""
        edges = np.clip(pieces(burn.start, burn.end), 0, self.frame.span)
        axes = axes_of(self.at((edges[1:] + edges[:-1]) / 2))
        return Thrust(edges, burn.delta_v @ axes / (burn.end - burn.start))

    def distance(self, other: Trajectory) -> float:
        return rms(self.states[:, :3] - other.states[:, :3])

    def fixed(self, seconds: Array) -> Array:
        return self.frame.earth.fixed(seconds, self.at(seconds))


def trajectory_of(
    orbit: Orbit, frame: Timeframe, step: float, is_guess: bool = True
) -> Trajectory | None:
    """None unless the orbit covers the arc with no gap."""
    nodes = frame.nodes(step)
    fixed, is_coarse = states_at(orbit, frame.start, nodes)
    if np.isnan(fixed).any():
        return None
    if is_coarse.any() and not is_guess:
        warn(f"{orbit.source}: its epochs are so far apart that it is centimetres off between them")
    return Trajectory(frame, frame.earth.inertial(nodes, fixed))


def covered_timeframe(model: Model, start: np.datetime64, end: np.datetime64) -> Timeframe:
    """With the errors and the cautions that are due for this span."""
    first, last = map(to_seconds, (start, end))
    orientation_coverage().require(first, last)
    orientation_coverage().warn_of_predictions(last)
    for about in ("attitude", "array"):
        model.caution(about, first, last)
    return Timeframe(start, end)
