"""The Gauss-Jackson rule: one evaluation of the forces a step, where Runge-Kutta takes twelve.

With D the derivative in steps, a position is h2 / D2 of the accelerations and a velocity h / D.
Each of those is a running sum, which is exact, and a short series in D, which is taken of the
polynomial through eleven neighbours.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..base.jit import Array

MARGIN = 5
"""The forces are needed at as many steps before the start and after the end."""

_SIZE = 2 * MARGIN + 1
_BERNOULLI = np.array([1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730]) / np.arange(2, 13, 2)
_SERIES = np.zeros((2, _SIZE))
"""What each power of time adds to the position and to the velocity."""
_SERIES[0, ::2], _SERIES[1, 1::2] = _BERNOULLI, -_BERNOULLI[:-1]


@cache
def _polynomials(node: int) -> Array:
    """The coefficients of Lagrange's polynomials through a window, about one of its nodes."""
    offsets = np.arange(_SIZE, dtype=float) - node
    others = [np.delete(offsets, k) for k in range(_SIZE)]
    return np.array(
        [np.poly(o)[::-1] / np.prod(x - o) for x, o in zip(offsets, others, strict=True)]
    ).T


def _weights(node: int) -> Array:
    return _SERIES @ _polynomials(node)


def _sums(pulls: Array, state: Array, h: float) -> tuple[Array, Array]:
    """The second sum at each node, and the first sum after it."""
    position, velocity = state.reshape(2, 3) / [[h * h], [h]] - _weights(MARGIN) @ pulls[:_SIZE]
    first = np.cumsum(pulls, axis=0)
    first += velocity + pulls[MARGIN] / 2 - first[MARGIN]
    second = np.cumsum(first, axis=0) - first
    return second + position - second[MARGIN], first


def integrate(pull: Callable[[int, Array], Array], state: Array, h: float, steps: int) -> Array:
    """The states at each of `steps` + 1 nodes. `pull` gives the acceleration of one at a node."""
    pulls, units = np.empty((steps + _SIZE, 3)), np.repeat([h * h, h], 3)
    pulls[:_SIZE] = pull(0, state)

    def states(rows: slice, series: Array, count: int) -> Array:
        second, first = _sums(pulls[:count], state, h)
        return (
            np.hstack([second, first - pulls[:count] / 2])[rows] + series.reshape(-1, 6)
        ) * units

    # The nodes about the start are found together. Each round gains about two digits.
    window = np.array([*map(_weights, range(_SIZE))])
    for _ in range(20):
        around, before = states(slice(None), window @ pulls[:_SIZE], _SIZE), pulls[:_SIZE].copy()
        pulls[:_SIZE] = [pull(k - MARGIN, around[k]) for k in range(_SIZE)]
        if np.abs(pulls[:_SIZE] - before).max() < 1e-12:
            break

    second, first = (part[-1] for part in _sums(pulls[:_SIZE], state, h))
    ahead = _weights(_SIZE) + [[0], [0.5]] * _polynomials(_SIZE)[0]
    sums = np.array([second, first])
    for k in range(_SIZE, len(pulls)):
        sums[0] += sums[1]
        pulls[k] = pull(k - MARGIN, (sums + ahead @ pulls[k - _SIZE : k]).ravel() * units)
        sums[1] += pulls[k]
    # With the neighbours on both sides known, the central formula is far better than that ahead.
    central = _weights(MARGIN) @ sliding_window_view(pulls, _SIZE, axis=0).mT
    return states(slice(MARGIN, -MARGIN), central, len(pulls))


def lumped(fine: Array, parts: int) -> Array:
    """Accelerations given `parts` times a step, as values at the nodes that do the same.

    Each sample is shared between the nodes on its two sides, which keeps the size and the time of
    an impulse, so that a step may cross the edge of an eclipse. What that smooths is then put back.
    """
    nearness = 1 - np.abs(np.arange(1 - parts, parts)) / parts
    padded = np.pad(fine, ((parts - 1, parts - 1), (0, 0)), "reflect", reflect_type="odd")
    shared = sliding_window_view(padded, len(nearness), axis=0)[::parts] @ nearness / parts
    shared[1:-1] -= np.diff(shared, 2, axis=0) * (1 - parts**-2) / 12
    return shared
