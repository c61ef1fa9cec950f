"""Ocean loading coefficients, in the BLQ form of the Onsala service."""

import re
from typing import NamedTuple

import numpy as np

from ..base.files import Text
from ..base.jit import Array
from .records import number, refuse_cut_number

WAVES = ("M2", "S2", "N2", "K2", "K1", "O1", "P1", "Q1", "MF", "MM", "SSA")


class LoadingSite(NamedTuple):
    name: str
    place: tuple[float, float] | None
    """Longitude and latitude in degrees, where the file gives them."""
    coefficients: Array
    """A column a wave: amplitudes (m) up, west and south, then their phase lags (deg)."""
    has_geocentre: bool
    """Whether those include the motion of the centre of mass, as ``CMC: YES`` says."""


class Loading(NamedTuple):
    sites: list[LoadingSite]
    geocentre: Array | None
    """That motion where the header lists it: a row a wave; in phase and across, for Z, X and Y."""


def is_blq(text: Text) -> bool:
    return bool(re.search(r"(?m)^\s*\$\$|^(\s*\d?\.\d{5}){11}\s*$", text.content[:2000]))


def read_blq(text: Text) -> Loading:
    sites, name, place, n, has_geocentre, waves = [], None, None, 0, False, {}
    rows: list[list[float]] = []
    ends: list[tuple[int, str]] = []
    for n, line in text.lines():
        try:
            if line.startswith("$$"):
                if found := re.search(r"(?i)lon/lat:\s*(\S+)\s+(\S+)", line):
                    place = number(found[1]), number(found[2])
                elif found := re.search(r"(?i)CMC\s*:\s*(YES|NO)", line):
                    has_geocentre = found[1].upper() == "YES"
                elif found := re.search(r"(?i)CMC\s+frequ\s*:\s*(\w+)\s+\S+(.*)", line):
                    waves[found[1].upper()] = values = [*map(number, found[2].split())]
                    if len(values) != 6 or max(map(abs, values)) > 0.1:
                        raise ValueError("a wave of the centre of mass has six numbers, in metres")
            elif name is None:
                name, place = line, None
            else:
                words = line.partition("$$")[0].split()
                rows.append([*map(number, words)])
                if len(rows[-1]) != len(WAVES):
                    raise ValueError(f"truncated: {len(rows[-1])} numbers for {len(WAVES)} waves")
                if len(rows) <= 3 and not 0 <= min(rows[-1]) <= max(rows[-1]) < 1:
                    raise ValueError("these are not amplitudes in metres")
                ends = [*ends[-2:], (n, words[-1])]
            if name and len(rows) == 6:
                sites.append(LoadingSite(name, place, np.array(rows), has_geocentre))
                name, rows = None, []
        except ValueError as error:
            raise text.error(n, str(error)) from None
    if name or not sites:
        raise text.error(n, "truncated: a site has six rows of numbers")
    refuse_cut_number(text, ends)
    return Loading(sites, np.array([waves.get(w, [0.0] * 6) for w in WAVES]) if waves else None)
