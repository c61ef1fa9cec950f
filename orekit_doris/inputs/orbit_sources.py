"""Orbits from files, DataFrames, Orekit propagators and the catalogue."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.files import Text
from ..base.timescales import instant
from ..catalog.facts import Mission
from ..catalog.lookup import answers_to, identify, name_of
from ..formats import earth_explorer
from ..formats.dataframes import header_of, numbers_of, read_csv, times_of
from ..formats.orbit import COLUMNS, RawOrbit
from ..formats.product_orbit import is_product_orbit, read_product_orbit
from ..formats.sp3 import is_sp3, read_sp3
from ..jvm.dates import tai_of
from ..jvm.states import nominal_propagator, sample
from ..jvm.table_cache import kept
from ..model.tables import Model
from ..orbits.orbit import Orbit
from .orbit_checks import accept, in_segments, merge
from .parsed_orbits import is_cpf, is_oem, read_cpf, read_oem
from .paths import Files, Tables, texts_of
from .spans import A_DAY, Span
from .tle import is_tle, read_elements

OrbitLike = Any
"""An `Orbit`, what `read_orbit` takes, or an Orekit propagator."""
Wanted = Callable[[str], bool] | None
"""Picks a satellite by its code, from a file that has several."""

_READERS: dict[Callable[[Text], bool], Callable[[Text, Wanted], list[RawOrbit]]] = {
    is_sp3: lambda text, wanted: [read_sp3(text, wanted)],
    is_product_orbit: lambda text, _: [read_product_orbit(text)],
    is_oem: lambda text, _: read_oem(text),
    is_cpf: lambda text, _: [read_cpf(text)],
    earth_explorer.holds_orbit: lambda text, _: [earth_explorer.read_orbit(text)],
    lambda text: bool(header_of(text, COLUMNS[:3])): lambda text, _: [_read_csv(text)],
}
_KINDS = "an SP3, CNES, ESA, OEM, CPF, CSV or TLE orbit"
_WHOLE = Span()


def read_orbit(source: Tables, *, satellite: str | int | None = None, frame: Any = "ITRF") -> Orbit:
    """Read an orbit from files or from a table.

    Parameters
    ----------
    source : path, list of paths or DataFrame
        SP3, CNES or ESA orbit products, CCSDS OEM, ILRS CPF, two-line elements, or a table as CSV;
        files may be compressed. A table has `time_tai` (or `time_utc`, `time_gps`), `x_m`, `y_m`
        and `z_m`, and may have `vx_m_s`, `vy_m_s` and `vz_m_s`.
    satellite : str or int, optional
        Selects one satellite of a file that has several, or names an orbit that has no name.
    frame : str or Orekit Frame, default "ITRF"
        The frame of a DataFrame: "ITRF", "GCRF", "EME2000", "TEME" or any Orekit frame.

    Returns
    -------
    Orbit
        Earth-fixed states in order of time.

    Raises
    ------
    InputError
        If a file cannot be read, or overlapping files disagree. The message names the file, the
        line and the cause.
    """
    known = identify(satellite) if satellite else None
    if isinstance(source, pd.DataFrame):
        orbit = accept(_read_table(source, frame))
    elif frame != "ITRF":
        raise InputError("frame is for DataFrames; a file tells its own")
    elif isinstance(own := unwrapped(source), Orbit):
        orbit = own
    else:
        as_code = None if satellite is None else str(satellite).upper().__eq__
        orbit = merge(read_each(source, partial(answers_to, known) if known else as_code))
    if known and orbit.satellite not in (None, known.name):
        raise InputError(f"{orbit.source} is an orbit of {orbit.satellite}, not of {known.name}")
    return replace(orbit, satellite=known.name) if known else orbit


def read_each(files: Files, wanted: Wanted, span: Span = _WHOLE) -> list[Orbit]:
    """Two-line elements are sampled over `span`; by default until a day after the last."""
    orbits: list[Orbit] = []
    elements = []
    for text in texts_of(files, lambda t: any(is_it(t) for is_it in (*_READERS, is_tle)), _KINDS):
        if read := next((read for is_it, read in _READERS.items() if is_it(text)), None):
            orbits += _by_satellite([*map(accept, read(text, wanted))])
        else:
            elements.append(text)
    if elements:
        sets = read_elements(elements, wanted)
        first, last = span.limits(sets.epochs[0].astype("M8[m]").astype("M8[ns]"), sets.epochs[-1])
        orbits.append(sets.at(span.times(first, last + A_DAY)))
    return orbits


def _by_satellite(segments: list[Orbit]) -> list[Orbit]:
    owners = dict.fromkeys(each.satellite for each in segments)
    return [in_segments([each for each in segments if each.satellite == name]) for name in owners]


def _read_csv(text: Text) -> RawOrbit:
    return replace(
        _read_table(read_csv(text, COLUMNS[:3]), "ITRF", text.name), source=text.name, place="line"
    )


def _read_table(table: pd.DataFrame, frame: Any, what: str = "orbit") -> RawOrbit:
    times, states = times_of(table, what), np.full((len(table), 6), np.nan)
    states[:, :3] = numbers_of(table, COLUMNS[:3], what)
    if any(name in table for name in COLUMNS[3:]):
        states[:, 3:] = numbers_of(table, COLUMNS[3:], what, blanks=True)
    owner, rows = name_of(table.attrs.get("satellite")), table.index
    return RawOrbit(times, states, owner, "the orbit table", rows, frame, place="row")


def is_provider(orbit: OrbitLike) -> bool:
    return hasattr(orbit, "getPVCoordinates")


def unwrapped(given: OrbitLike) -> OrbitLike:
    """The orbit of a solution."""
    return given.orbit if hasattr(type(given), "orbit") else given


def orbit_of(orbit: OrbitLike, wanted: Wanted = None, span: Span = _WHOLE) -> Orbit:
    """The part that is asked for of any kind of orbit."""
    if is_provider(orbit):
        times = span.times(*_extent(orbit, span))
        return Orbit(times, sample(orbit, times), None, "the propagator")
    each = [*map(unwrapped, orbit if isinstance(orbit, list | tuple) else [orbit])]
    if each and all(isinstance(one, Orbit) for one in each):
        orbit = merge(each)
    if not isinstance(orbit, Orbit | pd.DataFrame):
        orbit = merge(read_each(orbit, wanted, span))
    return span.sampled(orbit if isinstance(orbit, Orbit) else read_orbit(orbit))


def orbit_for(model: Model, orbit: OrbitLike, span: Span = _WHOLE) -> Orbit:
    """The same for a satellite; with no orbit, its nominal one."""
    mission = model.mission
    if orbit is None:
        return _nominal(mission, span)
    chosen = orbit_of(orbit, partial(answers_to, mission), span)
    if chosen.satellite and not answers_to(mission, chosen.satellite) and identify(mission.name):
        model.warn_once(f"{chosen.source} is an orbit of {chosen.satellite}")
    return chosen


def _nominal(mission: Mission, span: Span) -> Orbit:
    """By default for a day, a year after launch."""
    if (nominal := mission.orbit) is None:
        raise InputError(f"{mission.name} has no nominal orbit; give an orbit")
    launch = mission.identifiers.launch or dt.date(2020, 1, 1)
    first = instant(launch + dt.timedelta(days=365), "TAI")
    times = span.times(first, span.limits(first, first)[0] + A_DAY)
    states = kept((nominal, times), lambda: sample(nominal_propagator(nominal, times[0]), times))
    return Orbit(times, states, None, "the nominal orbit")


def _extent(provider: Any, span: Span) -> tuple[np.datetime64, np.datetime64]:
    """A day from a propagator's initial date, or as much of one as an ephemeris has."""
    is_bounded = hasattr(provider, "getMinDate")
    holder = provider.getInitialState() if hasattr(provider, "getInitialState") else provider
    if span.start is not None:
        first = tai_of(span.start)
    elif is_bounded or hasattr(holder, "getDate"):
        first = tai_of(provider.getMinDate() if is_bounded else holder.getDate())
    elif span.dates is None:
        raise InputError("this propagator has no initial state; give it one, or give start")
    else:
        first = np.datetime64("2000", "ns")
    last = first + A_DAY
    return first, min(last, tai_of(provider.getMaxDate())) if is_bounded else last
