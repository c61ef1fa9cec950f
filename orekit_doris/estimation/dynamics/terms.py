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

    def span_in(self, times: Array) -> tuple[float, float]:
        """An edge at an end of these times is no edge."""
        return -inf if self.start <= 0 else self.start, inf if self.end >= times[-1] else self.end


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
