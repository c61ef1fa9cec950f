"""The one way from what a reader found to an `Orbit`: checked by its geometry, then in ITRF."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..base.constants import EARTH_MU, EARTH_RATE
from ..base.errors import InputError, warn
from ..base.files import named_together
from ..base.timescales import Times, label
from ..formats.orbit import RawOrbit, States
from ..jvm import earth
from ..jvm.states import convert, frame_of
from ..orbits.orbit import Orbit, states_at, take_rows
from ..physics.interpolation import MAX_STEP, WINDOW, slopes

_VELOCITY_ERROR = 2.0
"""In m/s. At the longest step the Earth's flattening puts half of it between two true states."""
_LARGEST_BURN = 100.0
"""In m/s: about what one of these satellites has for its whole life."""
_SAME_PLACE = 10.0
"""Metres; on-board orbits are that good."""
_PRECESSION = 2.5e-6
"""Radians a second: the most that J2 turns the plane of an orbit."""
_CHUNK = 100_000


def accept(raw: RawOrbit) -> Orbit:
    radii = np.linalg.norm(raw.states[:, :3], axis=1)
    for row in np.flatnonzero(~((radii > 6.45e6) & (radii < 5e7)))[:1]:
        raise raw.error(row, f"this position, in {raw.position_unit}, is not in orbit")
    raw = _with_velocities(_rows(raw, _distinct(raw.times, raw.states, raw.source)))
    frame = None if str(raw.frame).upper() == "ITRF" else frame_of(raw.frame)
    spin = 0.0 if frame is not None and frame.isPseudoInertial() else EARTH_RATE
    _check_frame(raw, spin)
    _check_steps(raw, spin)
    states = raw.states if frame is None else convert(raw.times, raw.states, frame, earth.itrf())
    return Orbit(raw.times, states, raw.satellite, raw.source)


def merge(orbits: Sequence[Orbit]) -> Orbit:
    """Where two overlap, the one that starts first counts."""
    if len(orbits) == 1:
        return orbits[0]
    orbits = sorted(orbits, key=lambda orbit: (orbit.times[0], orbit.times[-1], orbit.source))
    named = {orbit.satellite: orbit.source for orbit in orbits if orbit.satellite}
    if len(named) > 1:
        owners = "; ".join(f"{source} is of {name}" for name, source in named.items())
        raise InputError(f"these orbits are of different satellites: {owners}")
    source = named_together([*dict.fromkeys(orbit.source for orbit in orbits)])
    kept = orbits[:1]
    for orbit in orbits[1:]:
        for earlier in (each for each in kept if each.times[-1] >= orbit.times[0]):
            if not len(orbit := take_rows(orbit, ~_is_covered(orbit, earlier))):
                break
        kept += [orbit] * bool(len(orbit))
    times = np.concatenate([orbit.times for orbit in kept])
    states, order = np.concatenate([orbit.states for orbit in kept]), np.argsort(times)
    breaks = tuple(sorted({each for orbit in kept for each in orbit.breaks}))
    burns = tuple(sorted({each for orbit in kept for each in orbit.burns}))
    owner = next(iter(named), None)
    return Orbit(times[order], states[order], owner, source, breaks=breaks, burns=burns)


def _is_covered(later: Orbit, earlier: Orbit) -> NDArray[np.bool_]:
    """Which epochs of the later orbit the earlier one has too, on whatever grid. They must
    agree."""
    ours, theirs = ((o.times - later.times[0]) / np.timedelta64(1, "s") for o in (later, earlier))
    after, states = np.searchsorted(theirs, ours), np.full((len(ours), 6), np.nan)
    inside = np.flatnonzero((ours >= theirs[0]) & (ours <= theirs[-1]))
    states[inside], is_coarse = states_at(earlier, later.times[0], ours[inside])
    apart = np.linalg.norm(states[:, :3] - later.states[:, :3], axis=1)
    apart[inside[is_coarse]] = 0
    if (apart > _SAME_PLACE).any():
        names = " and ".join(dict.fromkeys((earlier.source, later.source)))
        date, size = label(later.times[np.nanargmax(apart)]), np.nanmax(apart)
        raise InputError(f"{names}: two positions for {date} are {size:.0f} m apart")
    # An epoch just beyond an end would magnify the difference of the two in an interpolation.
    padded = np.concatenate([[-np.inf], theirs, [np.inf]])
    nearest = np.minimum(ours - padded[after], padded[after + 1] - ours)
    step = min(np.median(np.diff(each)) if len(each) > 1 else 0.0 for each in (ours, theirs))
    return ~np.isnan(apart) | (nearest <= min(step, MAX_STEP) / 2)


def in_segments(orbits: Sequence[Orbit]) -> Orbit:
    """The segments of one file. They may differ where they meet, as at a manoeuvre."""
    whole, starts = merge(orbits), sorted(orbit.times[0] for orbit in orbits)
    ends = sorted(orbit.times[-1] for orbit in orbits)
    breaks = ((end, max(end, start)) for end, start in zip(ends, starts[1:], strict=False))
    return replace(whole, breaks=tuple(breaks))


def _rows(raw: RawOrbit, rows: NDArray[np.intp]) -> RawOrbit:
    lines = None if raw.lines is None else np.asarray(raw.lines)[rows]
    return replace(raw, times=raw.times[rows], states=raw.states[rows], lines=lines)


def _seconds(raw: RawOrbit) -> States:
    return (raw.times - raw.times[0]) / np.timedelta64(1, "s")


def _distinct(times: Times, states: States, source: str) -> NDArray[np.intp]:
    """The rows in order of time, with the first of those that share one."""
    order = np.argsort(times, kind="stable")
    again = np.flatnonzero(np.diff(times[order]) == np.timedelta64(0, "ns")) + 1
    apart = np.linalg.norm(states[order[again], :3] - states[order[again - 1], :3], axis=1)
    if len(apart) and apart.max() > _SAME_PLACE:
        date = label(times[order[again[apart.argmax()]]])
        raise InputError(f"{source}: two positions for {date} are {apart.max():.0f} m apart")
    return np.delete(order, again)


def _with_velocities(raw: RawOrbit) -> RawOrbit:
    """The positions tell the unit of those that are given, and give the others."""
    seconds, positions, velocities = _seconds(raw), raw.states[:, :3], raw.states[:, 3:]
    lacking = np.isnan(velocities).any(axis=1)
    if len(given := np.flatnonzero(~lacking)):
        probe = given[np.linspace(0, len(given) - 1, min(len(given), 200)).astype(int)]
        velocities *= _unit(raw, probe, slopes(seconds, positions, probe, MAX_STEP))
    velocities[lacking] = slopes(seconds, positions, np.flatnonzero(lacking), MAX_STEP)
    if not (usable := ~np.isnan(velocities[:, 0])).any():
        raise InputError(
            f"{raw.source}: gives no velocities, and to derive them takes {WINDOW} positions in a "
            f"row at most {MAX_STEP:g} s apart"
        )
    if usable.all():
        return raw
    warn(f"{raw.source}: {np.sum(~usable)} isolated positions with no velocity are left out")
    return _rows(raw, np.flatnonzero(usable))


def _unit(raw: RawOrbit, rows: NDArray[np.intp], derived: States) -> float:
    states, units = raw.states[rows], raw.velocity_units
    if (known := ~np.isnan(derived[:, 0])).any():
        misses = (unit * states[known, 3:] - derived[known] for unit in units)
        errors, tolerance = [np.median(np.linalg.norm(m, axis=1)) for m in misses], _VELOCITY_ERROR
    else:  # too few positions: the speed of a circular orbit still tells the unit
        circular = np.sqrt(EARTH_MU / np.linalg.norm(states[:, :3], axis=1))
        speed = np.linalg.norm(states[:, 3:], axis=1)
        errors, tolerance = [np.median(abs(unit * speed - circular)) for unit in units], 3000.0
    if min(errors) > tolerance:
        raise InputError(
            f"{raw.source}: the velocities are {min(errors):.0f} m/s off what the positions give; "
            "check their unit and frame"
        )
    return units[int(np.argmin(errors))]


def _turns(before: States, after: States, dt: States, spin: float) -> States:
    """By what part the angular momentum in space changes, if the frame turns at `spin`."""
    first, second = (
        np.cross(s[:, :3], s[:, 3:] + np.cross((0, 0, spin), s[:, :3])) for s in (before, after)
    )
    level = (second[:, 0] + 1j * second[:, 1]) * np.exp(1j * spin * dt)
    change = np.hypot(abs(level - first[:, 0] - 1j * first[:, 1]), second[:, 2] - first[:, 2])
    return change / np.linalg.norm(first, axis=1)


def _check_frame(raw: RawOrbit, spin: float) -> None:
    """In space the plane of an orbit hardly moves; seen from the Earth it goes round daily."""
    seconds = _seconds(raw)
    rows = np.unique(np.linspace(0, len(seconds) - 1, 200).astype(int))[:-1]
    later = np.clip(np.searchsorted(seconds, seconds[rows] + 600), rows + 1, len(seconds) - 1)
    pairs = raw.states[rows], raw.states[later], seconds[later] - seconds[rows]
    if len(rows) and np.median(_turns(*pairs, spin)) > 4 * np.median(
        _turns(*pairs, EARTH_RATE - spin)
    ):
        if not spin:
            raise InputError(f"{raw.source} is Earth-fixed, and not in {raw.frame} as it is said")
        advice = "name its frame, as frame='GCRF'" if raw.place == "row" else "it is inertial"
        raise InputError(f"{raw.source} is not Earth-fixed; {advice}")


def _check_steps(raw: RawOrbit, spin: float) -> None:
    """Each state must lead to the next. A burn spoils one step, and a wrong state two."""
    seconds, misses = _seconds(raw), np.zeros(len(raw.times) - 1)
    for first in range(0, len(misses), _CHUNK):
        rows = slice(first, first + _CHUNK + 1)
        misses[first : first + _CHUNK] = _misses(raw.states[rows], np.diff(seconds[rows]), spin)
    bad = np.concatenate([[True], ~(misses <= _VELOCITY_ERROR), [True]])
    wrong = np.flatnonzero(bad[:-1] & bad[1:] & (len(misses) > 0))
    for row in [*wrong, *np.flatnonzero(misses > _LARGEST_BURN) + 1][:1]:
        size = 2 * misses[max(row - 1, 0) : row + 1].max()
        raise raw.error(row, f"this state disagrees with its neighbours by {size:.0f} m/s")


def _misses(states: States, dt: States, spin: float) -> States:
    """In m/s, between each state and the next."""
    r, v, h = states[:, :3], states[:, 3:], dt[:, None]
    a = -EARTH_MU * r / np.linalg.norm(r, axis=1, keepdims=True) ** 3
    a[:, :2] += spin * (spin * r[:, :2] + 2 * v[:, 1::-1] * (1, -1))
    miss = np.diff(r, axis=0) - h / 2 * (v[1:] + v[:-1]) + h * h / 12 * np.diff(a, axis=0)
    misses = np.maximum(np.linalg.norm(miss, axis=1) - _SAME_PLACE, 0) / dt
    # Across a gap, only the angular momentum is left to go by; J2 ripples it by 0.2 %.
    far = np.flatnonzero(dt > MAX_STEP)
    excess = _turns(states[far], states[far + 1], dt[far], spin) - 0.002 - _PRECESSION * dt[far]
    misses[far] = np.maximum(excess, 0) * np.linalg.norm(v[far], axis=1) / 2
    return misses
