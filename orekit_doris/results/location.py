"""The result of positioning the beacons."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..base.files import PathLike, write_lines
from ..base.jit import Array
from ..base.timescales import to_utc
from ..doris.beacons import Beacons, center_heights
from ..formats.network import POSITION
from ..formats.sinex_writer import sinex_lines
from ..formats.site_table import read_site_table
from ..ground import helmert
from ..ground.places import DIRECTIONS, GEODETIC
from .arcs import summary_line
from .solution import Solution

SHIFTS = tuple(f"{direction}_m" for direction in DIRECTIONS)


SIGMAS = tuple(f"{direction}_sigma_m" for direction in DIRECTIONS)


TIED, FREE, NEW, FIXED = "tied", "free", "new", "held"


_SHOWN = (
    "domes",
    "status",
    *SHIFTS,
    *SIGMAS,
    "passes",
    "counts_used",
    "rms_mm_s",
    *POSITION,
    *GEODETIC,
    "antenna",
)


@dataclass(frozen=True, eq=False, repr=False)
class Location:
    """The beacons of `locate`. A shift is the new place less the given one."""

    _table: pd.DataFrame
    _covariance: Array
    _arcs: Solution
    _series: pd.DataFrame
    _antennas: pd.DataFrame
    _helmert: pd.DataFrame
    error_factor: float
    """By which the formal errors are scaled, as the halves of the data differ."""

    def to_frame(self) -> pd.DataFrame:
        """One row a beacon (columns: docs/locating.md).

        One that is "held" keeps its given place.
        """
        table = self._table[list(_SHOWN)].assign(epoch=to_utc(self._table["epoch_tai"].to_numpy()))
        return table.rename_axis("code").reset_index()

    @property
    def beacons(self) -> Beacons:
        """For `determine`."""
        return Beacons(
            read_site_table(self.to_frame(), "the located beacons"), "the located beacons"
        )

    @property
    def arcs(self) -> pd.DataFrame:
        """As those of a solution, from the last round."""
        return self._arcs.arcs

    @property
    def findings(self) -> pd.DataFrame:
        return self._arcs.findings

    @property
    def series(self) -> pd.DataFrame:
        """One row for each beacon and each week that places it."""
        return self._series.copy()

    @property
    def antennas(self) -> pd.DataFrame:
        """One row for each axis of each antenna offset that was asked for."""
        return self._antennas.copy()

    @property
    def helmert(self) -> pd.DataFrame:
        """Against the given file: of the "resulting" network, and of the network left "loose"."""
        return self._helmert.copy()

    def save(self, path: PathLike) -> None:
        """As SINEX 2.02."""
        table = self._table.assign(is_held=self._table["status"] == FIXED)
        table["antenna_height_m"] = center_heights(table["antenna"], np.zeros(len(table)))
        satellites = ", ".join(self.arcs["satellite"].unique())
        remarks = [f"DORIS counts of {satellites}", *self._remarks()[1:3]]
        write_lines(path, sinex_lines(table, self._covariance, remarks))

    def _rows(self) -> list[list[str]]:
        rows = [
            [
                "beacon",
                "passes",
                "RMS mm/s",
                *(f"{direction} cm" for direction in DIRECTIONS),
                "status",
            ]
        ]
        for code, row in self._table.iterrows():
            parts = (
                ""
                if row["status"] == FIXED
                else f"{100 * row[shift]:z.1f} +- {100 * row[sigma]:.1f}".replace("nan ", "")
                for shift, sigma in zip(SHIFTS, SIGMAS, strict=True)
            )
            rows.append(
                [str(code), str(row["passes"]), f"{row['rms_mm_s']:.3f}", *parts, row["status"]]
            )
        return rows

    def _remarks(self) -> list[str]:
        counts = ", ".join(
            f"{n} {status}" for status, n in self._table["status"].value_counts().items()
        )
        remarks = [
            summary_line(self._arcs),
            f"{len(self._table)} beacons: {counts}",
            f"formal errors are scaled by {self.error_factor:.1f}",
            *(
                f"Helmert of the {name} network, in cm: {helmert.in_words(row)}"
                for name, row in self._helmert.iterrows()
            ),
        ]
        for satellite, rows in self._antennas.groupby("satellite"):
            parts = (
                f"{r.axis} {1e3 * r.offset_m:z.1f} +- {1e3 * r.sigma_m:.1f} mm"
                if r.status != FIXED
                else f"{r.axis} held, as the orbit or the beacons' heights would do as well"
                for r in rows.itertuples()
            )
            remarks.append(f"{satellite}'s antenna offset: {'; '.join(parts)}")
        return remarks

    def __repr__(self) -> str:
        return "\n".join([text_table(self._rows()), *self._remarks()])

    def _repr_html_(self) -> str:
        return html_table("; ".join(self._remarks()), self._rows())


def solution_of(location: Location) -> Solution:
    """The arcs of its last iteration."""
    return location._arcs
