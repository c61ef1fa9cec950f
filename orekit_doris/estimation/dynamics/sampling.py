"""An acceleration that only Orekit can evaluate, along a reference orbit, in few calls.

It is taken at the nodes, and at the finer times only where it is not smooth. The time of a jump is
found by bisection, so that the samples keep its impulse.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...base.jit import Array
from ...physics.interpolation import evenly_resampled
from .reference import Reference

Accelerations = Callable[[list[Any]], Array]
"""Of Orekit's states, in GCRF."""

_ROUGH = 1e-4
"""The share of the largest acceleration that a high difference of smooth samples stays below."""
_BISECTIONS = 20


def sampled(accelerations: Accelerations, along: Reference) -> Array:
    """At the times of the reference."""
    at_nodes, times = accelerations(along.node_states), along.times
    values = evenly_resampled(at_nodes, times / along.trajectory.step)
    limit = _ROUGH * np.abs(at_nodes).max()
    # A polynomial through ten nodes rings so far from a rough place.
    is_rough = _largest_of(_roughness(at_nodes, 6), 9) > limit
    rows = np.flatnonzero(np.repeat(is_rough, along.parts)[: len(times)])
    if not len(rows):
        return values
    values[rows] = accelerations(along.orekit_states(times[rows]))
    sizes = _roughness(values, 3)[:-1]
    steps = np.flatnonzero((sizes > limit) & (sizes == _largest_of(sizes, 3)))
    if len(steps):
        _keep_impulses(values, steps, accelerations, along)
    return values


def _largest_of(values: Array, count: int) -> Array:
    return sliding_window_view(np.pad(values, count // 2), count).max(axis=1)


def _roughness(values: Array, order: int) -> Array:
    differences = np.abs(np.diff(values, order, axis=0)).max(axis=1)
    return np.pad(differences, (order // 2, order - order // 2), "edge")


def _keep_impulses(
    values: Array, steps: Any, accelerations: Accelerations, along: Reference
) -> None:
    """Each sample stands for half a step on both sides. Where a step is smooth, no jump is left."""
    ends = np.array([along.times[steps], along.times[steps + 1]])
    sides, middles = np.array([values[steps], values[steps + 1]]), ends.mean(axis=0)
    for _ in range(_BISECTIONS):
        here = accelerations(along.orekit_states(ends.mean(axis=0)))
        alike = np.linalg.norm(sides - here, axis=2).argmin(axis=0), np.arange(len(steps))
        ends[alike], sides[alike] = ends.mean(axis=0), here
    early = (middles - ends.mean(axis=0)) / along.times[1]
    np.add.at(values, steps + (early < 0), early[:, None] * (sides[1] - sides[0]))
