"""How an orbit changes with some unknowns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from ...base.jit import Array
from ...physics.interpolation import evenly_resampled
from ...physics.thrust import Thrust, sharp_part
from .trajectory import Trajectory


@dataclass(frozen=True, eq=False)
class Response:
    states: Array
    """For one unit of each unknown: by node, coordinate and unknown."""
    thrusts: Mapping[int, Sequence[Thrust]] = field(default_factory=dict)
    """Of the unknowns that are burns."""

    @staticmethod
    def joined(parts: Sequence[Response], nodes: int) -> Response:
        firsts = accumulate((part.states.shape[2] for part in parts), initial=0)
        placed = zip(firsts, parts, strict=False)
        thrusts = {first + k: each for first, part in placed for k, each in part.thrusts.items()}
        return Response(np.dstack([np.empty((nodes, 6, 0)), *(p.states for p in parts)]), thrusts)

    def at(self, path: Trajectory, seconds: Array) -> Array:
        """Between the nodes, without the sharp parts of burns, within which nothing is linear."""
        moves = self.states.copy() if self.thrusts else self.states
        for k, thrusts in self.thrusts.items():
            moves[..., k] -= sharp_part(thrusts, path.nodes)
        return evenly_resampled(moves, seconds / path.step)

    def moved(self, path: Trajectory, step: Array) -> Trajectory:
        added = (thrust.scaled(step[k]) for k, each in self.thrusts.items() for thrust in each)
        return Trajectory(
            path.frame,
            path.states + (self.states.reshape(path.states.size, -1) @ step).reshape(-1, 6),
            (*path.thrusts, *added),
        )
