"""An orbit within a few kilometres, from the counts and a rough height and inclination alone.

The orbit is nearly circular under J2. Its node and its place along the orbit are searched on a
grid against the best-tracked two hours; each likely pair is then refined against ever more of the
arc, until one explains most of the counts.
"""

from collections.abc import Iterator
from math import cos, pi, radians, sqrt
from typing import Any, NamedTuple

import numpy as np

from ..base.constants import EARTH_J2, EARTH_MU, EARTH_RADIUS, EARTH_RATE
from ..base.jit import Array

_GRID = np.radians(np.arange(0, 360, 5.0))
_WINDOW, _WINDOWS, _CANDIDATES = 3600.0, 4, 12
_PER_PASS, _MOST = 10, 1500
_BIAS = 30.0
"""In m/s: the most that a beacon's frequency and this model's own errors come to."""
_STEPS = np.array([1e-6, 1e-6, 1e-10, 1e-6, 1e-6, 1e-6])
_SIGMAS_A_PRIORI = np.array([pi, pi, 1e-5, radians(1), 2e-3, 2e-3])
"""Missions have moved by up to 30 km from their nominal height, and all are nearly circular."""


class Elements(NamedTuple):
    """Mean ones, at a time of zero."""

    longitude: Any
    """Of the ascending node, on the Earth."""
    latitude_argument: Any
    rate: Any
    """Of that argument."""
    inclination: Any
    ex: Any = 0.0
    ey: Any = 0.0


class Samples(NamedTuple):
    start: Array
    duration: Array
    beacon: Array
    rate: Array
    passes: Any

    def rows(self, rows: Any) -> "Samples":
        return Samples(*(column[rows] for column in self))


def _speed_up(radius: Any, inclination: Any) -> Any:
    """What J2 does to the rate of the argument of latitude."""
    return 1 + 1.5 * EARTH_J2 * (EARTH_RADIUS / radius) ** 2 * (4 * np.cos(inclination) ** 2 - 1)


def positions(orbit: Elements, t: Array) -> Array:
    """Earth-fixed, with the short-period terms of J2."""
    a = np.cbrt(EARTH_MU / orbit.rate**2)
    for _ in range(2):
        a = np.cbrt(EARTH_MU * (_speed_up(a, orbit.inclination) / orbit.rate) ** 2)
    k = EARTH_J2 * (EARTH_RADIUS / a) ** 2
    c = np.cos(orbit.inclination)
    s = np.sin(orbit.inclination)
    u = orbit.latitude_argument + orbit.rate * t
    cos1, sin1 = np.cos(u), np.sin(u)
    cos2, sin2 = cos1 * cos1 - sin1 * sin1, 2 * sin1 * cos1
    r = a * (
        1 - 0.75 * k * (3 * c * c - 1) + k * s * s * cos2 / 4 - orbit.ex * cos1 - orbit.ey * sin1
    )
    u = u + 2 * (orbit.ex * sin1 - orbit.ey * cos1) - k * (7 * c * c - 1) * sin2 / 8
    node = orbit.longitude - (EARTH_RATE + 1.5 * orbit.rate * k * c) * t + 0.75 * k * c * sin2
    tilt = orbit.inclination + 0.75 * k * c * s * cos2
    along, across = r * np.cos(u), r * np.sin(u)
    level = (along + 1j * across * np.cos(tilt)) * np.exp(1j * node)
    return np.stack(np.broadcast_arrays(level.real, level.imag, across * np.sin(tilt)), axis=-1)


def states(orbit: Elements, t: Array) -> Array:
    return np.hstack(
        [positions(orbit, t), 50 * (positions(orbit, t + 0.01) - positions(orbit, t - 0.01))]
    )


def _residuals(orbit: Elements, counts: Samples) -> Array:
    first, last = (
        np.linalg.norm(positions(orbit, t) - counts.beacon, axis=-1)
        for t in (counts.start, counts.start + counts.duration)
    )
    return counts.rate - (last - first) / counts.duration


def find(counts: Samples, radius: float, inclination: float) -> tuple[Elements, float] | None:
    """The elements and the time from which they count; None if no orbit explains the counts."""
    counts = _thinned(counts)
    rate = sqrt(EARTH_MU / radius**3) * _speed_up(radius, inclination)
    best: tuple[float, Elements, float] | None = None
    for origin in _best_tracked(counts):
        about = counts._replace(start=counts.start - origin)
        for candidate in _candidates(about.rows(np.abs(about.start) < _WINDOW), rate, inclination):
            orbit, explained = _grown(candidate, about)
            if best is None or explained > best[0]:
                best = explained, orbit, origin
            if explained > 0.9:
                return orbit, origin
    return best[1:] if best and best[0] > 0.6 else None


def _thinned(counts: Samples) -> Samples:
    order = np.argsort(counts.passes, kind="stable")
    passes = np.split(order, np.flatnonzero(np.diff(counts.passes[order])) + 1)
    each = int(np.clip(_MOST // len(passes), 4, _PER_PASS))
    chosen = [rows[np.linspace(0, len(rows) - 1, each).astype(int)] for rows in passes]
    return counts.rows(np.unique(np.concatenate(chosen)))


def _best_tracked(counts: Samples) -> Iterator[float]:
    """The middles of the windows with the most counts."""
    times = np.sort(counts.start)
    within = np.searchsorted(times, times + _WINDOW) - np.searchsorted(times, times - _WINDOW)
    for _ in range(_WINDOWS):
        if within.any():
            yield (middle := float(times[within.argmax()]))
            within[np.abs(times - middle) < 2 * _WINDOW] = 0


def _candidates(counts: Samples, rate: float, inclination: float) -> list[Elements]:
    """The lowest local minima of the grid."""
    counts = counts.rows(slice(None, None, len(counts.start) // 80 + 1))
    along, beacons = Elements(0.0, _GRID[:, None], rate, inclination), counts.beacon

    def distances(t: Array) -> Array:
        """Another node only turns the orbit about Z."""
        x, y, z = np.moveaxis(places := positions(along, t), -1, 0)
        level = (x + 1j * y) * (beacons[:, 0] - 1j * beacons[:, 1])
        squares = np.sum(places**2 + beacons**2, axis=-1) - 2 * z * beacons[:, 2]
        return np.sqrt(squares - 2 * (np.exp(1j * _GRID)[:, None, None] * level).real)

    rates = (distances(counts.start + counts.duration) - distances(counts.start)) / counts.duration
    cost = np.abs(counts.rate - rates).mean(axis=-1)
    around = [np.roll(cost, (i, j), (0, 1)) for i in (-1, 0, 1) for j in (-1, 0, 1)]
    minima = np.argwhere(cost <= np.min(around, axis=0))
    lowest = minima[np.argsort(cost[tuple(minima.T)])[:_CANDIDATES]]
    return [Elements(_GRID[i], _GRID[j], rate, inclination) for i, j in lowest]


def _grown(candidate: Elements, counts: Samples) -> tuple[Elements, float]:
    """Refined over a span that doubles, and the part of the counts that it then explains."""
    prior = values = np.array(candidate)
    reach, orbit = _WINDOW, candidate
    while True:
        near = counts.rows(np.abs(counts.start) <= reach)
        for _ in range(8):
            trials = values + np.eye(7, 6) * _STEPS
            *moved, residuals = _residuals(Elements(*trials.T[..., None]), near)
            scale = max(float(np.median(np.abs(residuals))), _BIAS / 10)
            weights = 1 / np.hypot(residuals / 2, scale)  # Cauchy's, against wild counts
            design = (residuals - np.array(moved)).T / _STEPS * _SIGMAS_A_PRIORI * weights[:, None]
            right_side = design.T @ (residuals * weights) + (prior - values) / _SIGMAS_A_PRIORI
            step = np.linalg.solve(design.T @ design + np.eye(6), right_side)
            values = values + step * _SIGMAS_A_PRIORI
            if np.sqrt(np.mean((design @ step) ** 2)) < 0.02:
                break
        orbit = Elements(*values)
        if (
            not abs(orbit.rate / candidate.rate - 1) < 0.05
            or not cos(orbit.inclination - candidate.inclination) > 0.99
        ):
            return candidate, 0.0
        explained = float(np.mean(np.abs(_residuals(orbit, near)) < 2 * _BIAS))
        if len(near.start) == len(counts.start) or explained < 0.5:
            return orbit, explained * len(near.start) / len(counts.start)
        reach *= 2
