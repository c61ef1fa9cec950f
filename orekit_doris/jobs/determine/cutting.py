"""The cutting of observations into arcs, of whole minutes."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...base.jit import Array
from ..running.arcs import SHORTEST_REMNANT

MINUTE = 60.0
Interval = tuple[float, float]


def down(t: float) -> float:
    return float(np.floor(t / MINUTE) * MINUTE)


def up(t: float) -> float:
    return -down(-t)


def tracked_spans(starts: Array, ends: Array, gap: float) -> list[Interval]:
    """The spans in which observations follow each other with no longer gap."""
    order = np.argsort(starts)
    starts, ends = starts[order], np.maximum.accumulate(ends[order])
    edges = [0, *(np.flatnonzero(starts[1:] - ends[:-1] > gap) + 1).tolist(), len(starts)]
    return [(down(starts[first]), up(ends[stop - 1])) for first, stop in pairwise(edges)]


def arc_spans(tracked: list[Interval], length: float, bridge: float) -> Iterator[Interval]:
    """No arc starts or ends in a gap, crosses one over `bridge`, or leaves a sliver beside one."""
    breaks = [k for k in range(1, len(tracked)) if tracked[k][0] - tracked[k - 1][1] > bridge]
    for first, stop in pairwise([0, *breaks, len(tracked)]) if tracked else ():
        yield from _cut(tracked[first:stop], length)


def widened(span: Interval, seconds: float, tracked: list[Interval]) -> Interval:
    """As far as the observations go on with no gap."""
    low, high = (next(part for part in tracked if part[0] <= t <= part[1]) for t in span)
    return max(down(span[0] - seconds), low[0]), min(up(span[1] + seconds), high[1])


def clipped(spans: list[Interval], first: float, last: float) -> list[Interval]:
    return [(max(a, first), min(b, last)) for a, b in spans if a < last and b > first]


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
