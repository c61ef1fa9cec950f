"""The files of an orbit determination: measurements, beacons, phase laws and ocean loading."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

import numpy as np
import pandas as pd

from ..base.constants import EARTH_RADIUS
from ..base.errors import InputError, warn
from ..base.jit import Array
from ..doris.beacons import Beacons, local_axes
from ..doris.tracking import Tracking, gather
from ..formats.antex import PhaseLaw, is_antex, read_antex
from ..formats.blq import is_blq, read_blq
from ..formats.counts import RawCounts
from ..formats.dataframes import numbers_of
from ..formats.doris22 import is_doris22, read_doris22
from ..formats.rinex import is_rinex, read_rinex
from ..formats.sinex import POSITION, SOLUTION_COLUMNS, VELOCITY, Network, is_sinex, read_sinex
from .paths import Files, Tables, texts_of

_SAME_SITE = 10e3
"""Metres within which the Onsala service takes ocean loading to be the same."""


def read_tracking(files: Files) -> Tracking:
    """The counts of RINEX DORIS 3 or DORIS 2.2 files of one satellite, which may overlap."""
    return gather(read_counts(files))


def read_counts(files: Files) -> list[RawCounts]:
    texts = texts_of(files, lambda t: is_rinex(t) or is_doris22(t), "RINEX DORIS or DORIS 2.2")
    return [read_rinex(text) if is_rinex(text) else read_doris22(text) for text in texts]


def read_beacons(source: Tables) -> Beacons:
    """From SINEX files, weekly or cumulative; or a DataFrame of `code`, `x_m`, `y_m`, `z_m`."""
    if isinstance(source, pd.DataFrame):
        parts = [("the table of beacons", _network_of(source))]
    else:
        parts = [(text.name, read_sinex(text)) for text in texts_of(source, is_sinex, "SINEX")]
    for name, (solutions, _) in parts:
        radii = np.linalg.norm(solutions[list(POSITION)], axis=1)
        # The poles are 21 km below the equator's radius, and the fastest plates move 0.25 m a year;
        # after an earthquake a beacon may creep by a metre in one.
        is_wrong = (np.abs(radii - EARTH_RADIUS) > 30e3) | (
            solutions[list(VELOCITY)].abs() > 10
        ).any(axis=1)
        for row in solutions[is_wrong].head(1).itertuples():
            where = f"{name}, line {row.line}" if "line" in solutions else name
            raise InputError(f"{where}: {row.code} is not on the ground, or not in metres")
    tables = (
        pd.concat(part, ignore_index=True)
        for part in zip(*(network for _, network in parts), strict=True)
    )
    return Beacons(
        Network(*tables), parts[0][0] + (f" and {len(parts) - 1} more" if len(parts) > 1 else "")
    )


def beacons_of(given: Beacons | Tables | None) -> Beacons:
    if given is None:
        raise InputError(
            "the beacons' coordinates are needed: give a SINEX file (--beacons), "
            "or fetch one with `orekit-doris data update --beacons`"
        )
    return given if isinstance(given, Beacons) else read_beacons(given)


def _network_of(table: pd.DataFrame) -> Network:
    if "code" not in table or table.empty or table["code"].duplicated().any():
        raise InputError("the table of beacons needs rows, and a column code that tells them apart")
    codes = table["code"].astype(str).str.upper().to_numpy()
    antennas = table["antenna"].to_numpy() if "antenna" in table else ""
    if wrong := [
        code for code in codes if not (code.isascii() and code.isalnum() and len(code) == 4)
    ]:
        raise InputError(
            f"the table of beacons: the code {wrong[0]!r} is not four letters or digits"
        )
    if not set(np.atleast_1d(antennas)) <= {"", "Alcatel", "Starec"}:
        raise InputError("the table of beacons: an antenna is Alcatel or Starec")
    places = pd.DataFrame(
        numbers_of(table, POSITION, "the table of beacons"), columns=list(POSITION)
    )
    fixed = {"domes": "", "solution": "1", "start": -inf, "end": inf, "epoch": 0.0} | dict.fromkeys(
        VELOCITY, 0.0
    )
    solutions = places.assign(code=codes, antenna=antennas, **fixed)[list(SOLUTION_COLUMNS)]
    return Network(solutions, pd.DataFrame(columns=["code", "start", "end"]))


@dataclass(frozen=True)
class Ground:
    """All that is known of the beacons of some passes."""

    places: pd.DataFrame
    """By pass."""
    laws: Mapping[str, PhaseLaw]
    loading: Mapping[str, Array]
    """By code."""

    def of(self, passes: pd.Series) -> "Ground":
        return Ground(self.places[self.places.index.isin(passes)], self.laws, self.loading)


def ground_of(
    places: pd.DataFrame, phase_laws: Files | None, ocean_loading: Files | None
) -> Ground:
    laws: dict[str, PhaseLaw] = {}
    for text in texts_of(phase_laws, is_antex, "ANTEX") if phase_laws else ():
        laws |= read_antex(text)
    if laws and (lacking := sorted(set(places["antenna"]) - set(laws))):
        warn(f"the phase laws have none for {lacking[0]} antennas, which so get none")
    return Ground(
        places,
        laws,
        _loading(places.drop_duplicates("code"), ocean_loading) if ocean_loading else {},
    )


def _loading(places: pd.DataFrame, files: Files) -> dict[str, Array]:
    """A site serves the beacons that are near it; if it has no place, the one that it names."""
    sites = [site for text in texts_of(files, is_blq, "BLQ") for site in read_blq(text)]
    longitude, latitude = np.radians([site.place or (np.nan, np.nan) for site in sites]).T
    ups, found = local_axes(latitude, longitude)[:, 2], {}
    for beacon in places.itertuples():
        up = local_axes(np.radians(beacon.latitude_deg), np.radians(beacon.longitude_deg))[2]
        named = [
            0.0 if {beacon.code, beacon.domes} & set(site.name.upper().split()) else inf
            for site in sites
        ]
        distances = np.where(
            np.isnan(latitude), named, EARTH_RADIUS * np.linalg.norm(ups - up, axis=1)
        )
        if distances.min() < _SAME_SITE:
            found[beacon.code] = sites[int(distances.argmin())].coefficients
    if lacking := sorted(set(places["code"]) - set(found)):
        warn(
            f"the ocean loading has no site within 10 km of {', '.join(lacking)}, which so get none"
        )
    return found
