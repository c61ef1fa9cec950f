"""The differences of two orbits."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..base.errors import InputError, warn
from ..base.files import read_texts
from ..base.timescales import exact, label
from ..catalog.lookup import answers_to, find, identify
from ..formats.orbit import Orbit
from ..formats.sinex import is_sinex
from ..ground.sites import Sites
from ..inputs.ground import read_beacons
from ..inputs.orbit_sources import OrbitLike, is_provider, orbit_of
from ..inputs.spans import Span
from ..jvm.dates import Date
from ..physics.interpolation import orbit_at
from ..physics.orbital_frame import AXES, in_orbital_frame, rms_figures, with_earths_turn
from .networks import compare_sites
from .orbits import orbit_given

FIGURES = (
    "epochs",
    "rms_3d_m",
    *(f"{what}_{a}_m" for what in ("rms", "mean", "max") for a in AXES),
)


@dataclass(frozen=True, eq=False, repr=False)
class Difference:
    """The first orbit less the second, along the first one's radial, along and cross directions."""

    _table: pd.DataFrame
    _sources: tuple[str, str]

    def to_frame(self) -> pd.DataFrame:
        """One row an epoch."""
        return self._table.copy()

    @property
    def figures(self) -> dict[str, float]:
        """The RMS in 3D, and the RMS, mean and largest size along each direction."""
        local = self._table[[f"{axis}_m" for axis in AXES]].to_numpy()
        values = (
            *rms_figures(local).values(),
            *local.mean(0).tolist(),
            *np.abs(local).max(0).tolist(),
        )
        return dict(zip(FIGURES, (len(local), *values), strict=True))

    @property
    def rms_3d_m(self) -> float:
        return self.figures["rms_3d_m"]

    @property
    def rms_radial_m(self) -> float:
        return self.figures["rms_radial_m"]

    def _title(self) -> str:
        return " less ".join(Path(source).name for source in self._sources)

    def _caption(self) -> str:
        first, last = map(label, self._table["time_tai"].to_numpy()[[0, -1]])
        return f"{self._title()}: {len(self._table)} epochs, {first} to {last}"

    def _rows(self) -> list[list[str]]:
        figures, titles = self.figures, {"rms": "RMS", "mean": "mean", "max": "largest"}
        rows = [
            [title, *(f"{100 * figures[f'{what}_{a}_m']:.2f}" for a in AXES), ""]
            for what, title in titles.items()
        ]
        rows[0][-1] = f"{100 * self.rms_3d_m:.2f}"
        return [["cm", *AXES, "3D"], *rows]

    def __repr__(self) -> str:
        return f"{self._caption()}\n{text_table(self._rows())}"

    def _repr_html_(self) -> str:
        return html_table(self._caption(), self._rows())


def compare(
    first: OrbitLike,
    second: OrbitLike,
    *,
    start: Date = None,
    hours: float | None = None,
    satellite: str | int | None = None,
) -> Any:
    """Of any two orbits or solutions, at the first one's epochs within the second, which is
    interpolated.

    `satellite` picks from files that have several. Two SINEX files, or two `Beacons`, give a
    `SiteDifference` instead of a `Difference`, at the date `start` if that is given.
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


def _dates(orbit: Orbit) -> Iterator[str]:
    return map(exact, orbit.times)


def difference(first: Orbit, second: Orbit) -> Difference:
    ours, theirs = (
        (orbit.times - first.times[0]) / np.timedelta64(1, "s") for orbit in (first, second)
    )
    states, is_coarse = orbit_at(theirs, second.states, ours)
    apart = first.states[:, :3] - states[:, :3]
    shared, cause = ~np.isnan(apart[:, 0]), "too far apart to be interpolated within a centimetre"
    if (shared & is_coarse).any():
        if not (shared := shared & ~is_coarse).any():
            raise InputError(f"the epochs of {second.source} are {cause}; give it first")
        warn(f"some epochs of {second.source} are {cause}; nothing is compared between those")
    if not shared.any():
        raise InputError(
            f"{first.source} ({first._span()}) and {second.source} ({second._span()}) share no time"
        )
    local = in_orbital_frame(apart[shared], with_earths_turn(first.states[shared]))
    table = pd.DataFrame(local, columns=[f"{axis}_m" for axis in AXES])
    table.insert(0, "time_tai", first.times[shared])
    return Difference(table, (first.source, second.source))
