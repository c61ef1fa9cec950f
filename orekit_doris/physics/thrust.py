"""A burn as a smooth acceleration, which even steps can follow, and a sharp part in closed form.

That acceleration is the thrust blurred over some minutes. What the true motion has beyond it dies
out on both sides of the burn, so an orbit is a smooth one plus that, and no step is split.
"""

from collections.abc import Iterable
from math import ceil, pi, sqrt
from typing import NamedTuple

import numpy as np

from ..base.jit import Array, Indices

_BLUR = 90.0
"""Seconds, of a Gaussian: three steps of the multistep rule."""
_REACH = 7 * _BLUR
_PIECE, _MOST_PIECES = 4.0, 500
"""For so many seconds a thrust keeps its direction in space."""


class Thrust(NamedTuple):
    """In GCRF, and constant between each two of its `edges`."""

    edges: Array
    accelerations: Array

    def scaled(self, factor: float) -> "Thrust":
        return Thrust(self.edges, factor * self.accelerations)

    def _about(self, times: Array) -> tuple[Indices, Array, Array]:
        """The times that are near, how far each is past each edge, and the step at each edge."""
        near = np.flatnonzero((times > self.edges[0] - _REACH) & (times < self.edges[-1] + _REACH))
        steps = np.diff(self.accelerations, axis=0, prepend=0, append=0)
        return near, (times[near, None] - self.edges) / _BLUR, steps


def pieces(start: float, end: float) -> Array:
    """The edges for a burn."""
    return np.linspace(start, end, min(ceil((end - start) / _PIECE), _MOST_PIECES) + 1)


def _normal_distribution(x: Array) -> Array:
    from scipy.special import ndtr  # slow to load, and only a burn needs it

    return ndtr(x)


def smooth_part(thrusts: Iterable[Thrust], times: Array) -> Array:
    """As accelerations."""
    total = np.zeros((len(times), 3))
    for thrust in thrusts:
        near, x, steps = thrust._about(times)
        total[near] += _normal_distribution(x) @ steps
    return total


def sharp_part(thrusts: Iterable[Thrust], times: Array) -> Array:
    """As positions and velocities: the integrals of each step, less those of its blur."""
    total = np.zeros((len(times), 6))
    for thrust in thrusts:
        near, x, steps = thrust._about(times)
        far = np.abs(x)
        tail, density = _normal_distribution(-far), np.exp(-x * x / 2) / sqrt(2 * pi)
        twice = ((x * x + 1) * tail - far * density) / 2
        total[near, :3] += _BLUR**2 * np.where(x > 0, twice - 0.5, -twice) @ steps
        total[near, 3:] += _BLUR * (far * tail - density) @ steps
    return total
