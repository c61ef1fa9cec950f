"""A low orbit between its epochs, by the polynomials of Lagrange and of Hermite."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..base.jit import Array, Indices, Mask
from .interpolation import MAX_STEP, WINDOW, slopes

_HERMITE = 6
"""So many states a minute apart give a position within 0.1 mm. Positions alone give 1 mm."""
_DENSE = 30.0
"""Seconds between epochs up to which positions alone are within 0.01 mm."""
_ROUGH = [[0.001], [0.005]]
"""Metres. Near a burn, Lagrange's polynomials of two degrees may differ by only a fortieth of what
they are off. Hermite's differs from them by about as much as they are off."""
_CHUNK = 20_000
Method = Callable[[Array, Array], Array]


def _basis(x: Array) -> tuple[Array, Array, Array]:
    """Lagrange's polynomials of the nodes `x`, at zero: their values, their slopes, and the slope
    of each at its own node."""
    values, rates, own = np.ones_like(x), np.zeros_like(x), np.zeros_like(x)
    for k, is_other in enumerate(~np.eye(x.shape[1], dtype=bool)):
        node = x[:, k, None]
        inverse = is_other / (x - node + ~is_other)
        factor = ~is_other - node * inverse
        values, rates, own = values * factor, rates * factor + values * inverse, own + inverse
    return values, rates, own


def _lagrange(x: Array, states: Array) -> Array:
    """`x` is the time of each node minus the wanted one."""
    return np.einsum("nk,nkc->nc", _basis(x)[0], states)


def _hermite(x: Array, states: Array) -> Array:
    values, rates, own = (each[..., None] for each in _basis(x))
    positions = states[..., :3] - states[:, :1, :3]
    tilts = states[..., 3:] - 2 * own * positions
    lines = positions - x[..., None] * tilts
    position = np.sum(values**2 * lines, axis=1) + states[:, 0, :3]
    return np.hstack([position, np.sum(values * (2 * rates * lines + values * tilts), axis=1)])


class Segment:
    """Epochs with no gap between them. Times are in seconds."""

    def __init__(self, times: Array, states: Array) -> None:
        self.times, self.states = times, states

    @cached_property
    def _probes(self) -> Indices:
        return np.unique(np.linspace(4, len(self.times) - 5, 50).astype(np.intp))

    @cached_property
    def _has_useful_velocities(self) -> bool:
        """Whether they help to find epochs that are left out. Rounded ones, or a TLE's, do not."""
        if np.diff(self.times).max() <= _DENSE:
            return False
        rows, misses = self._probes[:, None], []
        for method, reach in ((_hermite, 3), (_lagrange, 4)):
            window = rows + np.delete(np.arange(-reach, reach + 1), reach)
            found = method(self.times[window] - self.times[rows], self.states[window])
            misses.append(np.median(np.abs(found - self.states[self._probes])[:, :3]))
        return bool(misses[0] < misses[1])

    @cached_property
    def _longest_step(self) -> float:
        """At which real low orbits are within a centimetre. Derived velocities add nothing."""
        derived = slopes(self.times, self.states[:, :3], self._probes, MAX_STEP)
        is_derived = np.median(np.abs(derived - self.states[self._probes, 3:]).max(axis=1)) < 2e-5
        return 241.0 if self._has_useful_velocities and not is_derived else 121.0

    def _by(self, method: Method, size: int, wanted: Array) -> tuple[Array, Mask]:
        """From the nearest epochs, and whether there are as many on each side."""
        centred = np.searchsorted(self.times, wanted, "right") - 1 - (size - 1) // 2
        first, found = np.clip(centred, 0, len(self.times) - size), np.empty((len(wanted), 6))
        for rows in (slice(k, k + _CHUNK) for k in range(0, len(wanted), _CHUNK)):
            window = first[rows, None] + np.arange(size)
            found[rows] = method(self.times[window] - wanted[rows, None], self.states[window])
        return found, first == centred

    def at(self, wanted: Array) -> Array:
        """NaN between the epochs, if they are too few."""
        before = np.searchsorted(self.times, wanted, "right") - 1
        found, rows = self.states[before], np.flatnonzero(self.times[before] != wanted)
        if len(self.times) < WINDOW or not len(rows):
            found[rows] = np.nan
        elif self._has_useful_velocities:
            found[rows], is_centred = self._by(_hermite, _HERMITE, wanted[rows])
            ends = rows[~is_centred]  # where a higher degree would magnify the rounding
            found[ends] = self._by(_hermite, _HERMITE - 2, wanted[ends])[0]
        else:
            found[rows] = self._by(_lagrange, WINDOW, wanted[rows])[0]
        return found

    def is_rough(self, wanted: Array) -> Mask:
        """Where other polynomials disagree far more than is usual, as near a burn or a step."""

        def misses(times: Array) -> Array:
            plain, is_centred = self._by(_lagrange, WINDOW + 1, times)
            others = (
                self._by(_lagrange, WINDOW - 1, times)[0],
                self._by(_hermite, _HERMITE, times)[0],
            )
            return np.linalg.norm((plain - others)[..., :3], axis=2) * is_centred

        if len(self.times) <= WINDOW:
            return np.zeros(len(wanted), bool)
        middles = (self.times[self._probes] + self.times[self._probes + 1]) / 2
        limits = np.maximum(_ROUGH, 15 * np.median(misses(middles), axis=1, keepdims=True))
        return np.sum(misses(wanted) > limits, axis=0) > 0

    def is_coarse(self, wanted: Array) -> Mask:
        """Which times lie between epochs so far apart that they may be a centimetre off."""
        after = np.searchsorted(self.times, wanted)
        steps = (self.times[after] - self.times[after - 1]) * (self.times[after] != wanted)
        if len(self.times) < WINDOW or not (steps > 121).any():
            return steps > 121
        return steps > self._longest_step
