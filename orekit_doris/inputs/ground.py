"""The files that tell of the ground: sites, phase laws and ocean loading."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import TypeVar

import numpy as np
import pandas as pd

from ..base.constants import EARTH_RADIUS
from ..base.errors import InputError, warn
from ..base.files import Text, named_together
from ..base.jit import Array
from ..doris.beacons import Beacons
from ..formats import site_table
from ..formats.antex import PhaseLaw, is_antex, read_antex
from ..formats.blq import LoadingSite, is_blq, read_blq
from ..formats.dataframes import header_of, read_csv
from ..formats.network import POSITION, VELOCITY, Network, joined
from ..formats.seasons import is_dpod_quakes, is_seasons, read_seasons
from ..formats.sinex import frame_of, is_sinex, read_sinex
from ..ground.frames import in_one_frame
from ..ground.geocentre import FES2004
from ..ground.places import axes_at, local_axes
from ..ground.sites import Sites, network_of, site_word
from ..laser.stations import Stations
from .paths import Files, Tables, texts_of

S = TypeVar("S", bound=Sites)

_SAME_SITE = 10e3
"""Metres within which the Onsala service takes ocean loading to be the same."""


def read_beacons(source: Tables) -> Beacons:
    """Read the coordinates of DORIS beacons.

    Parameters
    ----------
    source : path, list of paths or DataFrame
        SINEX, weekly or cumulative (DPOD), or a table or CSV file of `code`, `x_m`, `y_m` and `z_m`
        in ITRF. Files of post-seismic motion and of DPOD's seasonal terms may be among them.

    Returns
    -------
    Beacons
        Their positions through time.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    return read_sites(Beacons, source)


def beacons_of(given: Beacons | Tables | None) -> Beacons:
    if given is None:
        raise InputError(
            "the beacons' coordinates are needed: give a SINEX file (--beacons), "
            "or fetch one with `orekit-doris data update --beacons`"
        )
    return given if isinstance(given, Beacons) else read_beacons(given)


def read_stations(source: Tables) -> Stations:
    """Read the coordinates of laser stations.

    Parameters
    ----------
    source : path, list of paths or DataFrame
        The SINEX of the coordinates (SLRF) and that of the eccentricities, or a table as for
        `read_beacons`. The frame's SINEX of post-seismic motion and the ILRS's Data Handling
        File may be among them.

    Returns
    -------
    Stations
        The positions of their telescopes through time.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    stations = read_sites(Stations, source)
    if network_of(stations).eccentricities.empty:
        warn(
            f"{stations.source} has no eccentricities, so some telescopes are metres "
            "from the positions that it gives"
        )
    return stations


def stations_of(given: Stations | Tables | None) -> Stations:
    if given is None:
        raise InputError(
            "the laser stations are needed: give the SINEX files of their coordinates "
            "and their eccentricities (--stations)"
        )
    return given if isinstance(given, Stations) else read_stations(given)


def read_sites(kind: type[S], source: Tables) -> S:
    if isinstance(source, pd.DataFrame):
        name = f"the table of {site_word(kind)}s"
        parts = {name: site_table.read_site_table(source, name)}
    else:
        texts = texts_of(source, _tells_of_sites, f"SINEX, or a table of {site_word(kind)}s")
        parts, frames = {}, dict[str, str]()
        for text in texts:
            parts[text.name] = read_network(text)
            frames |= {text.name: frame_of(text)} if is_sinex(text) else {}
        parts = in_one_frame(parts, frames)
    for name, network in parts.items():
        _check_on_ground(
            network.solutions, name, "row" if isinstance(source, pd.DataFrame) else "line"
        )
    if not (placed := [name for name, network in parts.items() if len(network.solutions)]):
        raise InputError(f"{named_together(list(parts))}: holds no position of a {site_word(kind)}")
    return kind(joined(parts.values()), named_together([*dict.fromkeys([*placed, *parts])]))


def _tells_of_sites(text: Text) -> bool:
    return (
        is_sinex(text)
        or is_seasons(text)
        or is_dpod_quakes(text)
        or bool(header_of(text, ["code"]))
    )


def read_network(text: Text) -> Network:
    if is_sinex(text):
        return read_sinex(text)
    if is_seasons(text):
        return read_seasons(text)
    if is_dpod_quakes(text) and not header_of(text, ["code"]):
        raise text.error(
            None,
            "DPOD's table of post-seismic motion cannot be applied, as its layout is not known",
        )
    return site_table.read_site_table(read_csv(text, site_table.NEEDED), text.name)


def _check_on_ground(solutions: pd.DataFrame, name: str, place: str) -> None:
    """The poles are 21 km below the equator's radius, and the fastest plates move 0.25 m a year;
    after an earthquake a site may creep by a metre in one."""
    radii = np.linalg.norm(solutions[list(POSITION)].to_numpy(float), axis=1)
    is_fast = (solutions[list(VELOCITY)].abs() > 10).any(axis=1)
    for row in solutions[(np.abs(radii - EARTH_RADIUS) > 30e3) | is_fast].head(1).itertuples():
        raise InputError(
            f"{name}, {place} {row.line}: {row.code} is not on the ground, or not in metres"
        )


@dataclass(frozen=True)
class Ground:
    """All that is known of the sites of some passes."""

    places: pd.DataFrame
    """By pass."""
    laws: Mapping[str, PhaseLaw]
    loading: Mapping[str, LoadingSite]
    """By code."""
    geocentre: Array = field(default_factory=lambda: FES2004)
    """The waves of the centre of mass, for the sites whose loading does not have them."""
    air: pd.DataFrame | None = None
    """By pass, what the files of the troposphere say."""

    def of(self, passes: pd.Series) -> "Ground":
        rows = self.places.index.isin(passes)
        return replace(
            self, places=self.places[rows], air=None if self.air is None else self.air[rows]
        )


def ground_of(
    places: pd.DataFrame, phase_laws: Files | None, ocean_loading: Files | None
) -> Ground:
    laws: dict[str, PhaseLaw] = {}
    for text in texts_of(phase_laws, is_antex, "ANTEX") if phase_laws else ():
        laws |= read_antex(text)
    if laws and (lacking := sorted(set(places["antenna"]) - set(laws))):
        warn(f"there is no phase law for {lacking[0]} antennas, so none is applied to them")
    if not ocean_loading:
        return Ground(places, laws, {})
    files = [*map(read_blq, texts_of(ocean_loading, is_blq, "BLQ"))]
    loading = _loading(
        places.drop_duplicates("code"), [site for file in files for site in file.sites]
    )
    return Ground(
        places,
        laws,
        loading,
        next((f.geocentre for f in files if f.geocentre is not None), FES2004),
    )


def _loading(places: pd.DataFrame, sites: list[LoadingSite]) -> dict[str, LoadingSite]:
    """A site of the file serves those that are near it; if it has no place, the one that it
    names."""
    longitude, latitude = np.radians([site.place or (np.nan, np.nan) for site in sites]).T
    ups, found = local_axes(latitude, longitude)[:, 2], {}
    names = [set(site.name.upper().split()) for site in sites]
    for place, up in zip(places.itertuples(), axes_at(places)[:, 2], strict=True):
        named = [0.0 if {place.code, place.domes} & words else inf for words in names]
        distances = np.where(
            np.isnan(latitude), named, EARTH_RADIUS * np.linalg.norm(ups - up, axis=1)
        )
        if distances.min() < _SAME_SITE:
            found[place.code] = sites[int(distances.argmin())]
    if lacking := sorted(set(places["code"]) - set(found)):
        warn(
            f"the ocean loading file has no site within 10 km of {', '.join(lacking)}, "
            "so no loading is applied there"
        )
    return found
