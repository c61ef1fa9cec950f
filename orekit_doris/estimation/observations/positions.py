"""The positions of a precise orbit."""

import numpy as np

from ...base.jit import Array
from ..dynamics.trajectory import Trajectory
from .kinds import Comparison, Observations

_NOISE = 0.03
"""Metres; it weighs the orbit against the constraints, such as what a manoeuvre file says."""


class Positions(Observations):
    """In GCRF, a coordinate a row."""

    def __init__(self, seconds: Array, positions: Array) -> None:
        self.times, self._positions = np.repeat(seconds, 3), positions
        self.instants = self.times[None]

    def compare(self, path: Trajectory) -> Comparison:
        residuals = (self._positions - path.at(self.times[::3])[:, :3]).ravel()
        sights = np.tile(np.eye(3), (1, len(self._positions), 1))
        precision = np.full(len(residuals), 1 / _NOISE)
        return Comparison(residuals, precision, path, self.instants, self.of_nodes(path), sights)
