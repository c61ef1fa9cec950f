"""The differences of two sets of coordinates."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..base.errors import InputError
from ..base.timescales import exact, from_seconds
from ..formats.network import POSITION
from ..ground import helmert
from ..ground.places import DIRECTIONS, GEODETIC, axes_at
from ..ground.sites import Sites
from ..jvm.dates import Date

_SHIFTS = [f"{direction}_m" for direction in DIRECTIONS]


@dataclass(frozen=True, eq=False, repr=False)
class SiteDifference:
    """The first less the second, and what a Helmert fit leaves of that."""

    _table: pd.DataFrame
    _helmert: dict[str, float]
    _title: str

    def to_frame(self) -> pd.DataFrame:
        """One row a site: its differences after the fit, and as `raw_` ones before it."""
        return self._table.copy()

    @property
    def figures(self) -> dict[str, Any]:
        """The Helmert parameters; the median of all sites, and the RMS of those that were
        fitted."""
        table = self._table
        rms = np.sqrt((table[_SHIFTS][table["is_fitted"]] ** 2).mean())
        return {
            "sites": len(table),
            **self._helmert,
            "median_3d_m": float(table["distance_m"].median()),
            **{f"rms_{name}": float(value) for name, value in rms.items()},
            "outliers": table["code"][~table["is_fitted"]].tolist(),
        }

    def _rows(self) -> list[list[str]]:
        rows = [
            [
                row["code"],
                *(f"{100 * row[name]:z.1f}" for name in _SHIFTS),
                "" if row["is_fitted"] else "stands out",
            ]
            for _, row in self._table.iterrows()
        ]
        return [["site", *(f"{direction} cm" for direction in DIRECTIONS), ""], *rows]

    def _remarks(self) -> list[str]:
        known = self.figures
        rms = ", ".join(f"{100 * known[f'rms_{name}']:.1f}" for name in _SHIFTS)
        return [
            f"{self._title}: {known['sites']} sites",
            f"Helmert fit, in cm: {helmert.in_words(self._helmert)}",
            f"after it: a median of {100 * known['median_3d_m']:.1f} cm; RMS east, "
            f"north, up: {rms} cm",
        ]

    def __repr__(self) -> str:
        return "\n".join([text_table(self._rows()), *self._remarks()])

    def _repr_html_(self) -> str:
        return html_table("; ".join(self._remarks()), self._rows())


def compare_sites(first: Sites, second: Sites, date: Date) -> SiteDifference:
    """By default at the epoch of one that has no velocities, else at that of the first."""
    if date is None:
        dated = (s._network.solutions for s in (first, second))
        solutions = next((s for s in dated if not s["is_linear"].any()), first._network.solutions)
        date = exact(from_seconds(solutions["epoch"].median()))
    one, other = (sites._at(date, anywhere=True).set_index("code") for sites in (first, second))
    codes = one.index.intersection(other.index).sort_values()
    if len(codes) < helmert.FEWEST_SITES:
        raise InputError(
            f"{first.source} and {second.source} share {len(codes)} sites at that date, "
            f"and a Helmert fit takes {helmert.FEWEST_SITES}"
        )
    one, positions = one.loc[codes], other.loc[codes, list(POSITION)].to_numpy(float)
    shifts = np.einsum("nij,nj->ni", axes_at(one), one[list(POSITION)].to_numpy(float) - positions)
    is_fitted = helmert.behaving(
        design := helmert.columns(positions), shifts, np.ones(len(codes), bool)
    )
    values, left = helmert.fit(design, shifts, is_fitted)
    table = pd.DataFrame(
        np.hstack([left, shifts]), codes, [*_SHIFTS, *(f"raw_{name}" for name in _SHIFTS)]
    )
    table = table.assign(distance_m=np.linalg.norm(left, axis=1), is_fitted=is_fitted).join(
        one[list(GEODETIC[:2])]
    )
    title = " less ".join(Path(sites.source).name for sites in (first, second))
    return SiteDifference(
        table.reset_index(), dict(zip(helmert.NAMES, values.tolist(), strict=True)), title
    )
