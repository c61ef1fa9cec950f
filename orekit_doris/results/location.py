"""The result of positioning the beacons."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..base.files import PathLike, write_lines
from ..base.timescales import to_utc
from ..doris.beacons import Beacons, band_heights
from ..formats.network import POSITION
from ..formats.sinex_writer import Equations, sinex_lines
from ..formats.site_table import read_site_table
from ..ground import helmert
from ..ground.places import DIRECTIONS, GEODETIC
from .arcs import summary_line
from .solution import Solution

SHIFTS = tuple(f"{direction}_m" for direction in DIRECTIONS)


SIGMAS = tuple(f"{direction}_sigma_m" for direction in DIRECTIONS)


TIED, FREE, NEW, FIXED = "tied", "free", "new", "held"


POLE_COLUMNS = ("x_mas", "y_mas", "x_sigma_mas", "y_sigma_mas", "iers_x_mas", "iers_y_mas")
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
    """The result of `locate`. A shift is the estimated position minus the given one.

    Attributes
    ----------
    error_factor : float
        The factor by which the formal errors are scaled, from how the two halves of the data
        differ.
    """

    _table: pd.DataFrame
    _equations: Equations
    _arcs: Solution
    _series: pd.DataFrame
    _antennas: pd.DataFrame
    _helmert: pd.DataFrame
    error_factor: float
    _pole: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        """Return the beacons as a table.

        Returns
        -------
        DataFrame
            One row for each beacon: `code`, `domes`, `status`, the shift `{east,north,up}_m` with
            `{east,north,up}_sigma_m`, `passes`, `counts_used`, `rms_mm_s`, the new position (`x_m`,
            `y_m`, `z_m`, `latitude_deg`, `longitude_deg`, `height_m`) at `epoch` (UTC), and
            `antenna`. The status is "tied" (it defines the frame), "free", "new", or "held" (it has
            too few passes, and keeps its given position).
        """
        table = self._table[list(_SHOWN)].assign(epoch=to_utc(self._table["epoch_tai"].to_numpy()))
        return table.rename_axis("code").reset_index()

    @property
    def beacons(self) -> Beacons:
        """The new positions as `Beacons`, which `Satellite.determine` takes."""
        return Beacons(
            read_site_table(self.to_frame(), "the located beacons"), "the located beacons"
        )

    @property
    def arcs(self) -> pd.DataFrame:
        """The arcs of the last iteration, with the columns of `Solution.arcs`."""
        return self._arcs.arcs

    @property
    def findings(self) -> pd.DataFrame:
        """What the checks found in those arcs, with the columns of `Solution.findings`."""
        return self._arcs.findings

    @property
    def series(self) -> pd.DataFrame:
        """A DataFrame with one row for each beacon and each week in which it is positioned.

        Its columns are `code`, `time_tai`, the shift `{east,north,up}_m`, `{east,north,up}_sigma_m`
        and `passes`.
        """
        return self._series.copy()

    @property
    def antennas(self) -> pd.DataFrame:
        """A DataFrame of the corrections to the lever arms, if `antenna_offsets` was true.

        Its columns are `satellite`, the body `axis`, `offset_m`, `sigma_m`, and `status`, which is
        "estimated", or "held" at zero.
        """
        return self._antennas.copy()

    @property
    def helmert(self) -> pd.DataFrame:
        """A DataFrame of the Helmert transformation from the given coordinates.

        The row "resulting" is of this solution, and "loose" of the same data with no tie. The
        columns are `tx_m`, `ty_m`, `tz_m`, `scale_m`, `rx_m`, `ry_m` and `rz_m`, all in metres at
        the Earth's surface.
        """
        return self._helmert.copy()

    @property
    def pole(self) -> pd.DataFrame:
        """A DataFrame with one row for each day, if `pole` was true.

        Its columns are `epoch` (noon, in UTC), the estimated `x_mas` and `y_mas` in
        milliarcseconds, their errors `x_sigma_mas` and `y_sigma_mas`, and the a priori values
        `iers_x_mas` and `iers_y_mas`, which are those of the Orekit data.
        """
        return self._pole.copy()

    def save(self, path: PathLike) -> None:
        """Write the positions and the pole as SINEX 2.02, for use or for a combination.

        Besides the covariance it has the constraints, and the normal equations without them.

        Parameters
        ----------
        path : path
            The file to write. It appears complete or not at all.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        table = self._table.assign(is_held=self._table["status"] == FIXED)
        table[["high_m", "low_m"]] = band_heights(table["antenna"])
        satellites = ", ".join(self.arcs["satellite"].unique())
        remarks = [f"DORIS counts of {satellites}", *self._remarks()[1:3]]
        write_lines(path, sinex_lines(table, self._pole["epoch"], self._equations, remarks))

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
        if len(pole := self._pole):
            apart = (
                pole[list(POLE_COLUMNS[:2])].to_numpy() - pole[list(POLE_COLUMNS[4:])].to_numpy()
            )
            x, y = np.sqrt(np.mean(apart**2, axis=0))
            remarks.append(
                f"the pole of {len(pole)} days minus the IERS's, RMS: x {x:.2f}, y {y:.2f} mas"
            )
        for satellite, rows in self._antennas.groupby("satellite"):
            parts = (
                f"{r.axis} {1e3 * r.offset_m:z.1f} +- {1e3 * r.sigma_m:.1f} mm"
                if r.status != FIXED
                else f"{r.axis} held, as the orbit or the beacons' heights would absorb it"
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
