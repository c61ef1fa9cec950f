"""An orbit between its epochs: within its segments, and through the burns that it knows."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..base.constants import EARTH_RATE
from ..base.jit import Array, Indices, Mask
from ..base.timescales import Times
from ..physics.interpolation import MAX_STEP, WINDOW, slopes
from ..physics.orbit_interpolation import Segment
from ..physics.orbital_frame import axes_of, spin, with_earths_turn
from ..physics.thrust import Thrust, pieces, sharp_part

Break = tuple[np.datetime64, np.datetime64]
_SECOND = np.timedelta64(1, "s")


class KnownBurn(NamedTuple):
    start: np.datetime64
    end: np.datetime64
    delta_v: tuple[float, ...]
    """Radial, along-track and cross-track, in m/s."""


def gaps_in(times: Times) -> tuple[Break, ...]:
    """The steps that are half as long again as the usual ones on both of their sides."""
    if len(steps := np.diff(times) / _SECOND) < 2:
        return ()
    rows = np.flatnonzero(steps > 1.5 * steps.min())
    around = sliding_window_view(np.pad(steps, 5, "reflect"), 11)[rows]
    usual = np.maximum(np.median(around[:, :5], axis=1), np.median(around[:, 6:], axis=1))
    return tuple((times[k], times[k + 1]) for k in rows[steps[rows] > 1.5 * usual])


def segment_rows(times: Times, breaks: Sequence[Break]) -> Indices:
    """The first and the last row of each segment. Two may share a row."""
    ends, starts = np.array(breaks, "M8[ns]").reshape(-1, 2).T
    cuts = np.column_stack(
        [np.searchsorted(times, ends, "right") - 1, np.searchsorted(times, starts)]
    )
    cuts = np.unique(cuts[(cuts[:, 0] >= 0) & (cuts[:, 1] < len(times))], axis=0)
    return np.array([0, *np.sort(cuts.ravel()), len(times) - 1]).reshape(-1, 2)


class Interpolator:
    """Of Earth-fixed states. Its times are seconds from `origin`, by default its first epoch."""

    def __init__(
        self,
        times: Times,
        states: Array,
        breaks: Sequence[Break] = (),
        burns: Sequence[KnownBurn] = (),
        origin: np.datetime64 | None = None,
    ) -> None:
        self._origin = times[0] if origin is None else origin
        self._states, self._burns = states, burns
        self._seconds = self.seconds(times)
        far = np.flatnonzero(np.diff(self._seconds) > MAX_STEP)
        self._rows = segment_rows(times, [*breaks, *zip(times[far], times[far + 1], strict=True)])
        self._known: dict[int, tuple[Segment, list[Thrust]]] = {}

    def seconds(self, times: Times | np.datetime64) -> Array:
        return np.asarray((times - self._origin) / _SECOND)

    def at(self, wanted: Array) -> Array:
        """NaN in a gap, and beyond the ends."""
        states = np.full((len(wanted), 6), np.nan)
        for rows, segment, thrusts in self._parts(wanted):
            states[rows] = segment.at(wanted[rows]) + _sharp_part(thrusts, wanted[rows])
        return states

    def where(self, test: Callable[[Segment, Array], Mask], wanted: Array) -> Mask:
        """Which times pass a test of their segment."""
        found = np.zeros(len(wanted), bool)
        for rows, segment, _ in self._parts(wanted):
            found[rows] = test(segment, wanted[rows])
        return found

    def _parts(self, wanted: Array) -> Iterator[tuple[Indices, Segment, list[Thrust]]]:
        starts, ends = self._seconds[self._rows.T]
        numbers = np.minimum(np.searchsorted(ends, wanted), len(ends) - 1)
        is_inside = (wanted >= starts[numbers]) & (wanted <= ends[numbers])
        for k in np.unique(numbers[is_inside]).tolist():
            if k not in self._known:
                self._known[k] = self._segment(k)
            yield np.flatnonzero(is_inside & (numbers == k)), *self._known[k]

    def _segment(self, k: int) -> tuple[Segment, list[Thrust]]:
        """What is smooth in it, and its burns."""
        first, last = self._rows[k]
        times, states = self._seconds[first : last + 1], self._states[first : last + 1]
        if len(times) < WINDOW:
            return Segment(times, states), []
        if k and self._rows[k - 1, 1] == first:  # the velocity there is that before a manoeuvre
            states = states.copy()
            states[:1, 3:] = slopes(times, states[:, :3], np.zeros(1, np.intp), MAX_STEP)
        plain, thrusts = Segment(times, states), []
        for burn in self._burns:
            start, end = (float(self.seconds(time)) for time in (burn.start, burn.end))
            if end > times[0] and start < times[-1]:
                edges = np.clip(pieces(start, end), times[0], times[-1])
                middles = (edges[1:] + edges[:-1]) / 2
                along = axes_of(with_earths_turn(plain.at(middles))) @ spin(middles)
                thrusts.append(Thrust(edges, burn.delta_v @ along / (end - start)))
        return Segment(times, states - _sharp_part(thrusts, times)) if thrusts else plain, thrusts


def _sharp_part(thrusts: Sequence[Thrust], times: Array) -> Array | float:
    """Earth-fixed, of thrusts along the axes that the Earth had at time zero."""
    if not thrusts:
        return 0.0
    parts = sharp_part(thrusts, times).reshape(-1, 2, 3) @ spin(times).mT
    parts[:, 1] -= np.cross((0.0, 0.0, EARTH_RATE), parts[:, 0])
    return parts.reshape(-1, 6)


def covariances_at(
    times: Times, states: Array, covariances: Array, wanted: Times, there: Array
) -> Array:
    """At the states `there`. It is linear in the orbital frame, where a covariance is smooth."""

    def turns(states: Array) -> Array:
        return np.kron(np.eye(2), axes_of(with_earths_turn(states))).astype(float)

    before = np.searchsorted(times, wanted, "right") - 1
    found, rows = covariances[before], np.flatnonzero(times[before] != wanted)
    ends = before[rows], before[rows] + 1
    share = ((wanted[rows] - times[ends[0]]) / (times[ends[1]] - times[ends[0]]))[:, None, None]
    first, second = ((axes := turns(states[k])) @ covariances[k] @ axes.mT for k in ends)
    here = turns(there[rows])
    found[rows] = here.mT @ (first + share * (second - first)) @ here
    return found
