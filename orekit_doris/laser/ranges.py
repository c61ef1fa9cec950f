"""Laser ranges, gathered into passes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.files import PathLike, write_lines
from ..base.timescales import label
from ..catalog.lookup import name_of
from ..formats.crd_writer import crd_lines
from ..formats.laser_records import COLUMNS, RawPass, table_of
from ..ground.passes import numbered

_WORDS = dict.fromkeys(("station", "flag", "satellite"), "category")


@dataclass(frozen=True, eq=False, repr=False)
class Ranges:
    """Laser ranges of one or more satellites, from `read_ranges` or `Satellite.simulate`.

    Attributes
    ----------
    source : str
        Where they came from, for messages.
    """

    _table: pd.DataFrame
    source: str

    @property
    def satellites(self) -> list[str]:
        """The names of the satellites in the catalogue, or else what the files call them."""
        return sorted(self._table["satellite"].unique())

    @property
    def satellite(self) -> str | None:
        """The name of the satellite, or None if there are several."""
        first, *others = self.satellites
        return None if others else first

    def __len__(self) -> int:
        return len(self._table)

    def __repr__(self) -> str:
        times, passes = self._table["time_tai"].to_numpy(), self._table["pass"].nunique()
        span = f"{label(times[0])} to {label(times[-1])}"
        return f"<Ranges of {', '.join(self.satellites)}: {len(self)} in {passes} passes, {span}>"

    def to_frame(self) -> pd.DataFrame:
        """Return the ranges as a table.

        Returns
        -------
        DataFrame
            One row for each range: `time_tai` (of the reflection), `satellite`, `station`, `pass`,
            `range_m` (one way), `wavelength_nm`, `pressure_hpa`, `temperature_k`,
            `humidity_percent`, `is_shot`, `has_troposphere` and `has_center_of_mass` (corrections
            that are applied already), `flag`, which says why a range cannot be used, and `quality`,
            the station's own alert: 0 for good, 1 for suspect and 2 for poor.
        """
        frame = self._table.astype(dict.fromkeys(_WORDS, str))
        frame.attrs["satellite"] = self.satellite
        return frame

    def save(self, path: PathLike) -> None:
        """Write the ranges that have no flag as CRD 2.

        Parameters
        ----------
        path : path
            The file to write. It appears complete or not at all.

        Raises
        ------
        InputError
            If a station's code is not four digits, or the file cannot be written.
        """
        write_lines(path, crd_lines(self._table, self.source))


def gather(passes: Sequence[RawPass], source: str) -> Ranges:
    if not passes:
        raise InputError(f"{source}: holds no range")
    names = {codes: name_of(*codes) or codes[-1] for codes in {raw.satellite for raw in passes}}
    table = table_of([*passes])
    table["satellite"] = np.array([names[raw.satellite] for raw in passes])[table["block"]]
    table["release"] = np.array([raw.release for raw in passes])[table["block"]]
    return Ranges(in_passes(_once(table)), source)


def in_passes(table: pd.DataFrame) -> pd.DataFrame:
    return numbered(table[list(COLUMNS)].astype(_WORDS), ["satellite", "station"])


def _once(table: pd.DataFrame) -> pd.DataFrame:
    """Of blocks that overlap: normal points before single shots, then the latest release, then
    the last."""
    link = ["satellite", "station", "wavelength_nm"]
    table = table.assign(
        link=table.round({"wavelength_nm": 0}).groupby(link, dropna=False).ngroup()
    )
    parts = table.assign(is_bad=table["flag"] != "").groupby(["link", "block", "is_shot"])
    blocks = parts.agg(
        start=("time_tai", "min"),
        end=("time_tai", "max"),
        release=("release", "first"),
        is_bad=("is_bad", "all"),
    ).reset_index()
    ranked = blocks.sort_values(
        ["is_bad", "is_shot", "release", "block"], ascending=[True, True, False, False]
    )
    is_kept, (starts, ends) = np.zeros(len(blocks), bool), blocks[["start", "end"]].to_numpy().T
    for _, rivals in ranked.groupby("link"):
        for k in (rows := rivals.index.to_numpy()):
            is_kept[k] = not (
                is_kept[rows] & (starts[rows] <= ends[k]) & (ends[rows] >= starts[k])
            ).any()
    return table[is_kept[parts.ngroup()]]


def ranges_table(ranges: Ranges) -> pd.DataFrame:
    """The table itself, with its categories. It must not be changed."""
    return ranges._table
