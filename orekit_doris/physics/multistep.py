"""The Gauss-Jackson rule: one evaluation of the forces a step, where Runge-Kutta takes twelve.

With D the derivative in steps, a position is h2 / D2 of the accelerations and a velocity h / D.
Each of those is a running sum, which is exact, and a short series in D, which is taken of the
polynomial through eleven neighbours.

The method is the Gauss-Jackson one, as in Berry and Healy (2004).
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..base.jit import Array, formula, kernel
from .vectors import Vec, add, dot, norm, put, scale, sub, vec

MARGIN = 5
"""The forces are needed at as many steps before the start and after the end."""

PLACE, PERTURBATION, KNOWN, GRADIENT = 0, 3, 6, 9
"""The columns of a node: a place, the acceleration there beyond the point mass's, a part of the
position that is not integrated, and how that acceleration changes away from the place."""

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


def _sums(accelerations: Array, state: Array, h: float) -> tuple[Array, Array]:
    """The second sum at each node, and the first sum after it."""
    position, velocity = (
        state.reshape(2, 3) / [[h * h], [h]] - _weights(MARGIN) @ accelerations[:_SIZE]
    )
    first = np.cumsum(accelerations, axis=0)
    first += velocity + accelerations[MARGIN] / 2 - first[MARGIN]
    second = np.cumsum(first, axis=0) - first
    return second + position - second[MARGIN], first


@formula
def _acceleration(place: Vec, mu: float, row: Array) -> Vec:
    at, gradient = add(place, vec(row, KNOWN)), row[GRADIENT:]
    away = sub(at, vec(row, PLACE))
    change = dot(vec(gradient, 0), away), dot(vec(gradient, 3), away), dot(vec(gradient, 6), away)
    return add(scale(-mu / norm(at) ** 3, at), add(vec(row, PERTURBATION), change))


@kernel
def _march(
    accelerations: Array, sums: Array, ahead: Array, h: float, mu: float, table: Array
) -> None:
    second, first = vec(sums, 0), vec(sums, 3)
    for k in range(_SIZE, len(accelerations)):
        place = second = add(second, first)
        for j in range(_SIZE):
            place = add(place, scale(ahead[j], vec(accelerations[k - _SIZE + j], 0)))
        put(accelerations[k], 0, _acceleration(scale(h * h, place), mu, table[k]))
        first = add(first, vec(accelerations[k], 0))


def integrate(state: Array, h: float, mu: float, table: Array) -> Array:
    """The states at each node, under a point mass and what `table` adds: a row a node, with
    margins."""
    accelerations, units = np.empty((len(table), 3)), np.repeat([h * h, h], 3)
    accelerations[:_SIZE] = _acceleration(tuple(state[:3]), mu, table[MARGIN])

    def states(rows: slice, series: Array, count: int) -> Array:
        second, first = _sums(accelerations[:count], state, h)
        return (
            np.hstack([second, first - accelerations[:count] / 2])[rows] + series.reshape(-1, 6)
        ) * units

    # The nodes about the start are found together. Each round gains about two digits.
    window = np.array([*map(_weights, range(_SIZE))])
    for _ in range(20):
        around, before = (
            states(slice(None), window @ accelerations[:_SIZE], _SIZE),
            accelerations[:_SIZE].copy(),
        )
        accelerations[:_SIZE] = [
            _acceleration(tuple(around[k, :3]), mu, table[k]) for k in range(_SIZE)
        ]
        if np.abs(accelerations[:_SIZE] - before).max() < 1e-12:
            break

    sums = np.concatenate([part[-1] for part in _sums(accelerations[:_SIZE], state, h)])
    _march(accelerations, sums, _weights(_SIZE)[0].copy(), h, mu, table)
    # With the neighbours on both sides known, the central formula is far better than that ahead.
    central = _weights(MARGIN) @ sliding_window_view(accelerations, _SIZE, axis=0).mT
    return states(slice(MARGIN, -MARGIN), central, len(accelerations))


@kernel
def add_lumped(
    fine: Array, start: float, end: float, scale: float, parts: int, nodes: Array
) -> None:
    """Adds accelerations given `parts` times a step, as values at the nodes that do the same.

    They act from `start` to `end`, counted in samples. A sample at such an edge counts for its
    share. Each sample is shared between the nodes on its two sides, which keeps the size and the
    time of an impulse, so that a step may cross the edge of an eclipse. What that smooths is then
    put back. Beyond the ends of the arc, the samples are mirrored about the last one.
    """
    last = len(nodes) - 1
    first, stop = int(max(start / parts - 3, 0)), int(min(end / parts + 4, last)) + 1
    shared = np.zeros((max(stop - first, 0), 3))
    for node in range(first, stop):
        reach = 0 if node == 0 or node == last else parts - 1
        for k in range(node * parts - reach, node * parts + reach + 1):
            share = min(max(min(k + 0.5, end) - max(k - 0.5, start), 0.0), 1.0)
            weight = scale * share * ((1 - abs(k - node * parts) / parts) / parts if reach else 1.0)
            for axis in range(3):
                shared[node - first, axis] += weight * fine[k, axis]
    smoothed = (1 - 1 / parts**2) / 12
    for k in range(len(shared)):
        for axis in range(3):
            nodes[first + k, axis] += shared[k, axis]
            if 0 < k < len(shared) - 1:
                bend = shared[k - 1, axis] - 2 * shared[k, axis] + shared[k + 1, axis]
                nodes[first + k, axis] -= smoothed * bend
