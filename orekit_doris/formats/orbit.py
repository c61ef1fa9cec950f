"""An orbit as a table of Earth-fixed states, whichever file it came from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.errors import InputError, warn
from ..base.timescales import Times, label

States = NDArray[np.float64]
COLUMNS = ("x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s")

_WINDOW = 9
_MAX_STEP = 400.0
"""Seconds between positions beyond which a low orbit's velocity cannot be told from them."""


@dataclass(frozen=True, eq=False)
class Orbit:
    """Positions and velocities of a satellite's centre of gravity in ITRF; see `read_orbit`."""

    times: Times
    """TAI, increasing."""
    states: States
    """One row of position (m) and velocity (m/s) for each time."""
    satellite: str | None
    """Its name in the catalogue, where the file tells it."""
    source: str

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        owner = self.satellite or "an unnamed satellite"
        return f"<Orbit of {owner}: {len(self)} epochs, {self._span()}>"

    def _span(self) -> str:
        return f"{label(self.times[0])} to {label(self.times[-1])}"

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(self.states, columns=list(COLUMNS))
        frame.insert(0, "time_tai", self.times)
        frame.attrs["satellite"] = self.satellite
        return frame


def between(orbit: Orbit, start: np.datetime64, end: np.datetime64) -> Orbit:
    rows = slice(np.searchsorted(orbit.times, start), np.searchsorted(orbit.times, end, "right"))
    if rows.start >= rows.stop:
        raise InputError(
            f"{orbit.source} has no epoch from {label(start)} to {label(end)}; "
            f"it spans {orbit._span()}"
        )
    return replace(orbit, times=orbit.times[rows], states=orbit.states[rows])


def first_implausible(positions: States) -> int | None:
    """The first row that is no place for an Earth satellite, as with a wrong unit."""
    radii = np.linalg.norm(positions, axis=1)
    return next(map(int, np.flatnonzero(~((radii > 6.45e6) & (radii < 5e7)))), None)


def build(
    times: Times,
    states: States,
    satellite: str | None,
    source: str,
    velocity_units: Sequence[float] = (1.0,),
) -> Orbit:
    """An orbit from raw rows. Velocities that are NaN come from the positions.

    The others are checked against the positions, which choose among `velocity_units` (in m/s).
    """
    order = _distinct(times, states, source)
    times, states = times[order], states[order]
    seconds = (times - times[0]) / np.timedelta64(1, "s")
    lacking = np.isnan(states[:, 3:]).any(axis=1)
    if len(given := np.flatnonzero(~lacking)):
        probe = given[np.linspace(0, len(given) - 1, min(len(given), 200)).astype(int)]
        derived = _derivatives(seconds, states[:, :3], probe)
        states[:, 3:] *= _velocity_unit(states[probe], derived, velocity_units, source)
    states[lacking, 3:] = _derivatives(seconds, states[:, :3], np.flatnonzero(lacking))
    if not (usable := ~np.isnan(states[:, 3])).any():
        raise InputError(
            f"{source}: gives no velocities, and to derive them takes {_WINDOW} positions in a row "
            f"at most {_MAX_STEP:g} s apart"
        )
    if not usable.all():
        warn(f"{source}: {np.sum(~usable)} isolated positions with no velocity are left out")
        times, states = times[usable], states[usable]
    return Orbit(times, states, satellite, source)


def merge(orbits: Sequence[Orbit]) -> Orbit:
    """Where two overlap, the one that starts first counts."""
    if len(orbits) == 1:
        return orbits[0]
    orbits = sorted(orbits, key=lambda orbit: (orbit.times[0], orbit.times[-1], orbit.source))
    named = {orbit.satellite: orbit.source for orbit in orbits if orbit.satellite}
    if len(named) > 1:
        owners = "; ".join(f"{source} is of {name}" for name, source in named.items())
        raise InputError(f"these orbits are of different satellites: {owners}")
    source = f"{orbits[0].source} and {len(orbits) - 1} more"
    times = np.concatenate([orbit.times for orbit in orbits])
    states = np.concatenate([orbit.states for orbit in orbits])
    order = _distinct(times, states, source)
    return Orbit(times[order], states[order], next(iter(named), None), source)


def _distinct(times: Times, states: States, source: str) -> NDArray[np.intp]:
    """The rows in order of time, with the first of those that share one."""
    order = np.argsort(times, kind="stable")
    again = np.flatnonzero(np.diff(times[order]) == np.timedelta64(0, "ns")) + 1
    apart = np.linalg.norm(states[order[again], :3] - states[order[again - 1], :3], axis=1)
    if len(apart) and apart.max() > 10:
        date = label(times[order[again[apart.argmax()]]])
        raise InputError(f"{source}: two positions for {date} are {apart.max():.0f} m apart")
    return np.delete(order, again)


def _velocity_unit(states: States, derived: States, units: Sequence[float], source: str) -> float:
    if (known := ~np.isnan(derived[:, 0])).any():
        misses = (unit * states[known, 3:] - derived[known] for unit in units)
        errors, tolerance = [np.median(np.linalg.norm(m, axis=1)) for m in misses], 2.0
    else:  # too few positions: the speed of a circular orbit still tells the unit
        circular = np.sqrt(3.986e14 / np.linalg.norm(states[:, :3], axis=1))
        speed = np.linalg.norm(states[:, 3:], axis=1)
        errors, tolerance = [np.median(abs(unit * speed - circular)) for unit in units], 3000.0
    if min(errors) > tolerance:
        raise InputError(
            f"{source}: the velocities are {min(errors):.0f} m/s off what the positions give; "
            "check their unit and frame"
        )
    return units[int(np.argmin(errors))]


def _derivatives(seconds: States, positions: States, rows: NDArray[np.intp]) -> States:
    """The slope at `rows` of the polynomial through nine neighbours; NaN if there are fewer."""
    starts = np.flatnonzero(np.diff(seconds, prepend=-np.inf, append=np.inf) > _MAX_STEP)
    run = np.searchsorted(starts, rows, "right")
    first, stop = starts[run - 1], starts[run]
    slopes = np.full((len(rows), 3), np.nan)
    usable = np.flatnonzero(stop - first >= _WINDOW)
    for part in np.array_split(usable, len(usable) // 20_000 + 1):
        at = rows[part]
        low = np.clip(at - _WINDOW // 2, first[part], stop[part] - _WINDOW)
        window = low[:, None] + np.arange(_WINDOW)
        x = seconds[window] - seconds[at, None]
        products = (x[:, :, None] - x[:, None, :] + np.eye(_WINDOW)).prod(axis=2)  # barycentric
        own = products[np.arange(len(at)), at - low, None]
        weights = np.divide(-own / products, x, out=np.zeros_like(x), where=x != 0)
        slopes[part] = np.einsum("nk,nkc->nc", weights, positions[window] - positions[at, None])
    return slopes
