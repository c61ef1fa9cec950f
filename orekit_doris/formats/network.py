"""What the readers of sites on the ground give: tables that files of several kinds add to."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd

POSITION, VELOCITY = ("x_m", "y_m", "z_m"), ("vx_m_yr", "vy_m_yr", "vz_m_yr")
OFFSET = ("first", "second", "third")


class Network(NamedTuple):
    """Times are in seconds, as the physics has them. The time scale is too fine to matter."""

    solutions: pd.DataFrame
    """Each serves from `start` to `end`; for want of another, so long `before` and `after` too.
    One that `is_linear` has a velocity, and leaves out earthquakes and seasons. It
    `needs_quakes` if its file says so. One with an open end is known up to the time it was
    `issued`."""
    rejections: pd.DataFrame
    eccentricities: pd.DataFrame
    quakes: pd.DataFrame
    """A row a term: its law, EXP or LOG, and its axis among east, north and up."""
    seasons: pd.DataFrame
    """A row a term: its axis among X, Y and Z."""
    handling: pd.DataFrame
    """The rows of the ILRS's Data Handling File, with values in metres or seconds."""


_COLUMNS = {
    "solutions": (
        *("code", "point", "domes", "solution", "start", "end", "before", "after", "epoch"),
        *(*POSITION, *VELOCITY, "is_linear", "antenna", "line", "needs_quakes", "issued"),
    ),
    "rejections": ("code", "start", "end"),
    "eccentricities": ("code", "point", "start", "end", "axes", *OFFSET),
    "quakes": ("code", "domes", "start", "law", "axis", "amplitude", "years"),
    "seasons": ("code", "domes", "solution", "axis", "cos", "sin", "period", "epoch"),
    "handling": ("code", "satellite", "wavelength", "start", "end", "kind", "value", "rate"),
}


def network_of(**tables: Any) -> Network:
    """Of rows or DataFrames; the other tables are empty."""
    return Network(*(pd.DataFrame(tables.get(k, []), columns=list(v)) for k, v in _COLUMNS.items()))


def joined(networks: Iterable[Network]) -> Network:
    def join(tables: Any) -> pd.DataFrame:
        return pd.concat([t for t in tables if len(t)] or tables[:1], ignore_index=True)

    solutions, *others = map(join, zip(*networks, strict=True))
    return Network(solutions, *(table.drop_duplicates() for table in others))
