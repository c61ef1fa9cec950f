"""The values of one propagation. Parameters fill them in, and the dynamics read them."""

from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np

from ...base.jit import Array


class Perturbation(NamedTuple):
    """An acceleration, given at the times of a `Reference`, that acts between two times."""

    accelerations: Array
    start: float = -inf
    end: float = inf
    scale: float = 1.0

    def within(self, times: Array, rows: slice = slice(None)) -> Array:
        """Zero outside. A sample at an edge counts for its share, which keeps the impulse."""
        step = times[1] - times[0]
        start = -inf if self.start <= 0 else self.start
        end = inf if self.end >= times[-1] else self.end
        shares = np.minimum(times[rows] + step / 2, end) - np.maximum(times[rows] - step / 2, start)
        return self.accelerations[rows] * (self.scale * np.maximum(shares, 0) / step)[:, None]


class Burn(NamedTuple):
    start: float
    end: float
    delta_v: Array
    """Radial, along and cross."""


@dataclass
class ForceTerms:
    state: Array = field(default_factory=lambda: np.zeros(6))
    """In GCRF, at the start."""
    drag_scales: dict[float, float] = field(default_factory=lambda: {0.0: 1.0})
    """By the time from which each holds."""
    solar_scale: float = 1.0
    burns: list[Burn] = field(default_factory=list)
    perturbations: list[Perturbation] = field(default_factory=list)
