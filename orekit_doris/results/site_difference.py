"""The differences of two sets of coordinates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..ground import helmert
from ..ground.places import DIRECTIONS

SHIFTS = [f"{direction}_m" for direction in DIRECTIONS]


@dataclass(frozen=True, eq=False, repr=False)
class SiteDifference:
    """The result of `compare` for coordinates: the first minus the second, with a Helmert fit."""

    _table: pd.DataFrame
    _helmert: dict[str, float]
    _title: str

    def to_frame(self) -> pd.DataFrame:
        """Return the differences as a table.

        Returns
        -------
        DataFrame
            One row for each site: `code`, `{east,north,up}_m` and `distance_m` after the Helmert
            fit, `raw_{east,north,up}_m` before it, `is_fitted` (false for an outlier),
            `latitude_deg` and `longitude_deg`.
        """
        return self._table.copy()

    @property
    def figures(self) -> dict[str, Any]:
        """A dict of the Helmert parameters and of what they leave.

        Its keys are `sites`; `tx_m`, `ty_m`, `tz_m`, `scale_m`, `rx_m`, `ry_m` and `rz_m`, all in
        metres at the Earth's surface; `median_3d_m` of all sites; `rms_{east,north,up}_m` of those
        that were fitted; and `outliers`, the codes of the others.
        """
        table = self._table
        rms = np.sqrt((table[SHIFTS][table["is_fitted"]] ** 2).mean())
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
                *(f"{100 * row[name]:z.1f}" for name in SHIFTS),
                "" if row["is_fitted"] else "stands out",
            ]
            for _, row in self._table.iterrows()
        ]
        return [["site", *(f"{direction} cm" for direction in DIRECTIONS), ""], *rows]

    def _remarks(self) -> list[str]:
        known = self.figures
        rms = ", ".join(f"{100 * known[f'rms_{name}']:.1f}" for name in SHIFTS)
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


def title_of(result: SiteDifference) -> str:
    return result._title
