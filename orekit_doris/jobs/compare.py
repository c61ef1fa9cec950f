"""The differences of two orbits."""

import os
from functools import partial
from pathlib import Path
from typing import Any, overload

import numpy as np
import pandas as pd

from ..base.errors import InputError, warn
from ..base.files import read_texts
from ..base.timescales import exact, from_seconds
from ..catalog.lookup import answers_to, find, identify
from ..formats.network import POSITION
from ..formats.sinex import is_sinex
from ..ground import helmert
from ..ground.places import GEODETIC, axes_at
from ..ground.sites import Sites, network_of, places_at
from ..inputs.ground import read_beacons
from ..inputs.orbit_sources import OrbitLike, is_provider, orbit_of
from ..inputs.spans import Span
from ..jvm.dates import Date
from ..orbits.orbit import Orbit
from ..results.difference import Difference, difference
from ..results.orbits import orbit_given
from ..results.site_difference import SHIFTS, SiteDifference
from ..results.solution import Solution


@overload
def compare(
    first: Orbit | Solution,
    second: OrbitLike,
    *,
    start: Date = None,
    hours: float | None = None,
    satellite: str | int | None = None,
) -> Difference: ...


@overload
def compare(
    first: Sites,
    second: OrbitLike,
    *,
    start: Date = None,
    hours: float | None = None,
    satellite: str | int | None = None,
) -> SiteDifference: ...


@overload
def compare(
    first: OrbitLike,
    second: OrbitLike,
    *,
    start: Date = None,
    hours: float | None = None,
    satellite: str | int | None = None,
) -> Difference | SiteDifference: ...


def compare(
    first: OrbitLike,
    second: OrbitLike,
    *,
    start: Date = None,
    hours: float | None = None,
    satellite: str | int | None = None,
) -> Difference | SiteDifference:
    """Compare two orbits, or two sets of site coordinates.

    Parameters
    ----------
    first : orbit, Solution, Beacons, Stations or path
        An orbit in any form that `read_orbit` takes, a solution, a propagator, or a SINEX file.
    second : the same types
        The reference. An orbit is interpolated.
    start : date, optional
        The start of the span: an AbsoluteDate, datetime, pandas or NumPy time, or ISO text. It is
        UTC unless the text ends in TAI or GPS. By default, the start of the data. For coordinates,
        it is the date of the comparison.
    hours : float, optional
        The length of the span in hours. By default, until the end of the data.
    satellite : str or int, optional
        Selects one satellite of files that have several.

    Returns
    -------
    Difference or SiteDifference
        The first minus the second: a `Difference` of orbits, at the epochs of the first, or a
        `SiteDifference` of coordinates.

    Raises
    ------
    InputError
        If a file cannot be read, or the two have too little in common.
    """
    if _are_sites(first) or _are_sites(second):
        ours, theirs = (g if isinstance(g, Sites) else read_beacons(g) for g in (first, second))
        return compare_sites(ours, theirs, start)
    first, second = orbit_given(first), orbit_given(second)
    span, wanted = Span(start, hours), partial(answers_to, find(satellite)) if satellite else None
    if is_provider(first) and not is_provider(second):
        other = orbit_of(second, wanted, span)
        return difference(orbit_of(first, span=Span(dates=_dates(other))), other)
    one = orbit_of(first, wanted, span)
    if wanted is None and one.satellite:
        wanted = partial(answers_to, find(one.satellite)) if identify(one.satellite) else None
    other = orbit_of(second, wanted, Span(dates=_dates(one), trims=False))
    if one.satellite and other.satellite and one.satellite != other.satellite:
        warn(f"{one.source} is of {one.satellite}, and {other.source} of {other.satellite}")
    return difference(one, other)


def _are_sites(given: Any) -> bool:
    """A file is opened for this only if its name is not that of an orbit."""
    if (
        isinstance(given, str | os.PathLike)
        and Path(given).is_file()
        and ".sp3" not in str(given).lower()
    ):
        return any(map(is_sinex, read_texts(given)))
    return isinstance(given, Sites)


def _dates(orbit: Orbit) -> pd.Series:
    return pd.Series(orbit.times, name="time_tai")


def compare_sites(first: Sites, second: Sites, date: Date) -> SiteDifference:
    """By default at the epoch of one that has no velocities, else at that of the first."""
    if date is None:
        dated = (network_of(s).solutions for s in (first, second))
        solutions = next(
            (s for s in dated if not s["is_linear"].any()), network_of(first).solutions
        )
        date = exact(from_seconds(solutions["epoch"].median()))
    one, other = (
        places_at(sites, date, anywhere=True).set_index("code") for sites in (first, second)
    )
    codes = one.index.intersection(other.index).sort_values()
    if len(codes) < helmert.FEWEST_SITES:
        raise InputError(
            f"{first.source} and {second.source} share {len(codes)} sites at that date, "
            f"and a Helmert fit needs {helmert.FEWEST_SITES}"
        )
    one, positions = one.loc[codes], other.loc[codes, list(POSITION)].to_numpy(float)
    shifts = np.einsum("nij,nj->ni", axes_at(one), one[list(POSITION)].to_numpy(float) - positions)
    is_fitted = helmert.behaving(
        design := helmert.columns(positions), shifts, np.ones(len(codes), bool)
    )
    values, left = helmert.fit(design, shifts, is_fitted)
    table = pd.DataFrame(
        np.hstack([left, shifts]), codes, [*SHIFTS, *(f"raw_{name}" for name in SHIFTS)]
    )
    table = table.assign(distance_m=np.linalg.norm(left, axis=1), is_fitted=is_fitted).join(
        one[list(GEODETIC[:2])]
    )
    title = " minus ".join(Path(sites.source).name for sites in (first, second))
    return SiteDifference(
        table.reset_index(), dict(zip(helmert.NAMES, values.tolist(), strict=True)), title
    )
