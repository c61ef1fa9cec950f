"""The positions of a precise orbit."""

import numpy as np

from ...base.jit import Array
from ...physics.interpolation import evenly_resampled
from ..dynamics.trajectory import Trajectory
from .kinds import Comparison, Observations

_NOISE = 0.03
"""Metres; it weighs the orbit against the constraints, such as what a manoeuvre file says."""


class Positions(Observations):
    """In GCRF, a coordinate a row."""

    def __init__(self, seconds: Array, positions: Array) -> None:
        self._seconds, self._positions = seconds, positions

    def compare(self, path: Trajectory) -> Comparison:
        return Comparison((self._positions - path.at(self._seconds)[:, :3]).ravel())

    def project(self, response: Array, path: Trajectory, comparison: Comparison) -> Array:
        moved = evenly_resampled(response[:, :3], self._seconds / path.step)
        return moved.reshape(self._positions.size, -1)

    def weights(self, residuals: Array, comparison: Comparison) -> Array:
        return np.full(len(residuals), 1 / _NOISE)
