"""Orbits from files, DataFrames, Orekit propagators and the catalogue."""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.timescales import Times, instant
from ..catalog.facts import Mission
from ..catalog.lookup import answers_to, find, identify
from ..formats.dataframes import numbers_of, times_of
from ..formats.envisat import is_dor, read_dor
from ..formats.orbit import COLUMNS, Orbit, between, build, first_implausible, merge
from ..formats.sp3 import is_sp3, read_sp3
from ..jvm import earth
from ..jvm.dates import Date, tai_of
from ..jvm.states import convert, frame_of, nominal_propagator, sample
from ..model.tables import Model
from .paths import Files, Tables, texts_of

OrbitLike = Any
"""An `Orbit`, what `read_orbit` takes, or an Orekit propagator."""


def read_orbit(source: Tables, *, satellite: str | int | None = None, frame: Any = "ITRF") -> Orbit:
    """An orbit from SP3 or Envisat DOR files, which may overlap, or from a DataFrame.

    `satellite` picks from a file that has several, and names an orbit that does not name itself.
    `frame` is that of a DataFrame: ITRF, GCRF, EME2000, TEME or an Orekit Frame.
    """
    known = identify(satellite) if satellite else None
    if isinstance(source, pd.DataFrame):
        orbit = _from_frame(source, frame)
    elif frame != "ITRF":
        raise InputError("frame is for DataFrames; orbit files are Earth-fixed")
    else:
        as_code = None if satellite is None else str(satellite).upper().__eq__
        orbit = merge(read_each(source, partial(answers_to, known) if known else as_code))
    if known and orbit.satellite not in (None, known.name):
        raise InputError(f"{orbit.source} is an orbit of {orbit.satellite}, not of {known.name}")
    return replace(orbit, satellite=known.name) if known else orbit


def read_each(files: Files, wanted: Callable[[str], bool] | None) -> list[Orbit]:
    texts = texts_of(files, lambda t: is_sp3(t) or is_dor(t), "an SP3 or Envisat DOR orbit")
    return [read_sp3(text, wanted) if is_sp3(text) else read_dor(text) for text in texts]


def _from_frame(table: pd.DataFrame, frame: Any) -> Orbit:
    times, source = times_of(table, "orbit"), "the orbit table"
    states = np.full((len(table), 6), np.nan)
    states[:, :3] = numbers_of(table, COLUMNS[:3], "orbit")
    if any(name in table for name in COLUMNS[3:]):
        states[:, 3:] = numbers_of(table, COLUMNS[3:], "orbit", blanks=True)
    if (row := first_implausible(states[:, :3])) is not None:
        raise InputError(f"orbit, row {table.index[row]}: this position, in m, is not in orbit")
    name = table.attrs.get("satellite")
    orbit = build(times, states, find(name).name if name and identify(name) else None, source)
    if str(frame).upper() != "ITRF":
        fixed = convert(orbit.times, orbit.states, frame_of(frame), earth.itrf())
        orbit = replace(orbit, states=fixed)
    _refuse_inertial(orbit)
    return orbit


def _refuse_inertial(orbit: Orbit) -> None:
    """Seen from the Earth the angular momentum goes round once a day; in space it hardly moves."""
    hours = (orbit.times - orbit.times[0]) / np.timedelta64(1, "h")
    if not len(later := np.flatnonzero((hours > 0.25) & (hours < 6))):
        return
    first, last = (np.cross(s[:3], s[3:]) for s in orbit.states[[0, later[-1]]])
    expected = np.hypot(*first[:2]) * 2 * np.sin(np.pi * hours[later[-1]] / 24)
    if np.hypot(*first[:2]) > abs(first[2]) / 2 and np.linalg.norm(last - first) < expected / 10:
        raise InputError(f"{orbit.source} is not Earth-fixed; name its frame, as frame='GCRF'")


def duration(hours: float, name: str = "hours") -> np.timedelta64:
    if not 0 < hours < 1e6:
        raise InputError(f"{name} must be a positive number, not {hours}")
    return np.timedelta64(round(hours * 3.6e12), "ns")


def orbit_for(
    model: Model,
    orbit: OrbitLike,
    start: Date = None,
    hours: float | None = None,
    step: float = 60.0,
    dates: Iterable[Date] | None = None,
) -> Orbit:
    """The part of `orbit` that is asked for; with no orbit, the nominal one."""
    mission, first = model.mission, None if start is None else tai_of(start)
    if orbit is None or hasattr(orbit, "getPVCoordinates"):
        return _sampled(mission, orbit, first, hours, step, dates)
    if dates is not None:
        raise InputError("dates are for a propagator; choose part of a file with start and hours")
    if isinstance(orbit, pd.DataFrame):
        orbit = read_orbit(orbit)
    elif not isinstance(orbit, Orbit):
        orbit = merge(read_each(orbit, partial(answers_to, mission)))
    if orbit.satellite and not answers_to(mission, orbit.satellite) and identify(mission.name):
        model.warn_once(f"{orbit.source} is an orbit of {orbit.satellite}")
    first = orbit.times[0] if first is None else first
    last = max(first, orbit.times[-1]) if hours is None else first + duration(hours)
    return between(orbit, first, last)


def _sampled(
    mission: Mission,
    provider: Any,
    first: np.datetime64 | None,
    hours: float | None,
    step: float,
    dates: Iterable[Date] | None,
) -> Orbit:
    if dates is not None:
        times: Times = np.unique(np.array([*map(tai_of, dates)], dtype="datetime64[ns]"))
        if not len(times):
            raise InputError("dates is empty")
    else:
        first = _default_start(mission, provider) if first is None else first
        span, interval = duration(24.0 if hours is None else hours), duration(step / 3600, "step")
        if not interval or span // interval > 20_000_000:
            raise InputError("that is over 20 million epochs; take a longer step or fewer hours")
        times = first + np.arange(span // interval + 1) * interval
    source = "the propagator"
    if provider is None:
        if mission.orbit is None:
            raise InputError(f"{mission.name} has no nominal orbit; give an orbit")
        provider, source = nominal_propagator(mission.orbit, times[0]), "the nominal orbit"
    return Orbit(times, sample(provider, times), None, source)


def _default_start(mission: Mission, provider: Any) -> np.datetime64:
    """A propagator's initial date; for the nominal orbit, a year after launch."""
    if provider is None:
        launch = mission.identifiers.launch or dt.date(2020, 1, 1)
        return instant(launch + dt.timedelta(days=365), "TAI")
    if hasattr(provider, "getMinDate"):
        return tai_of(provider.getMinDate())
    holder = provider.getInitialState() if hasattr(provider, "getInitialState") else provider
    if not hasattr(holder, "getDate"):
        raise InputError("this propagator has no initial state; give it one, or give start")
    return tai_of(holder.getDate())
