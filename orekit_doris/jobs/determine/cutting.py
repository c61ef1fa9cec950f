"""The cutting of observations into arcs, of whole minutes."""

from collections.abc import Iterator

import numpy as np

from ...base.jit import Array
from ..running.arcs import SHORTEST_REMNANT

MINUTE = 60.0


def down(t: float) -> float:
    return float(np.floor(t / MINUTE) * MINUTE)


def up(t: float) -> float:
    return -down(-t)


def arc_spans(
    starts: Array, ends: Array, length: float, margin: float, gap: float, bridge: float
) -> Iterator[tuple[float, float]]:
    """No arc starts or ends within a `gap`, crosses one over `bridge`, or leaves a sliver beside
    one.

    Each reaches `margin` into its neighbours.
    """
    order = np.argsort(starts)
    starts, ends = starts[order], np.maximum.accumulate(ends[order])
    for first, stop in _between(starts, ends, max(bridge, gap)):
        rows = slice(first, stop)
        heard = [
            (down(starts[rows][a]), up(ends[rows][b - 1]))
            for a, b in _between(starts[rows], ends[rows], gap)
        ]
        for start, end in _cut(heard, length):
            low, high = (
                next(part for part in heard if part[0] <= t <= part[1]) for t in (start, end)
            )
            yield max(down(start - margin), low[0]), min(up(end + margin), high[1])


def _between(starts: Array, ends: Array, gap: float) -> list[tuple[int, int]]:
    """The runs of rows that have no such gap."""
    edges = [0, *(np.flatnonzero(starts[1:] - ends[:-1] > gap) + 1).tolist(), len(starts)]
    return [*zip(edges, edges[1:], strict=False)]  # noqa: RUF007


def _cut(heard: list[tuple[float, float]], length: float) -> Iterator[tuple[float, float]]:
    remnant, (start, _), (_, last) = min(SHORTEST_REMNANT, length / 2), heard[0], heard[-1]
    while start < last:
        end = max(down(start + length), start + MINUTE)
        k = max(k for k, part in enumerate(heard) if part[0] < end)
        if heard[k][1] - end <= remnant:
            end = heard[k][1]
        elif heard[k][0] > start and end - heard[k][0] < remnant:
            end = heard[k - 1][1]
        if sum(max(b - max(a, end), 0) for a, b in heard) <= remnant:
            end = last
        yield start, end
        start = next((max(a, end) for a, b in heard if b > end), last)
