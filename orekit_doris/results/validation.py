"""The result of checking an orbit against laser ranges."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..laser.residuals import summed
from ..physics.orbital_frame import AXES
from .solution import not_used

HIGH = 60.0
"""Degrees of elevation from which a residual is mostly the radial error."""


SIGHTS = [f"sight_{axis}" for axis in AXES]


@dataclass(frozen=True, eq=False, repr=False)
class Validation:
    """The result of `Satellite.validate`. Residuals are the observed minus the computed ranges."""

    _table: pd.DataFrame
    _biased: tuple[str, ...]
    _title: str

    @property
    def residuals(self) -> pd.DataFrame:
        """A DataFrame with one row for each range that was used.

        Its columns are `time_tai`, `station`, `pass`, `elevation_deg` and `residual_mm`.
        """
        return self._used.drop(columns=[*SIGHTS, "reason"]).reset_index(drop=True)

    @property
    def unused(self) -> pd.DataFrame:
        """A DataFrame with one row for each range that was not used.

        Its columns are `time_tai`, `station`, `pass`, `elevation_deg`, `residual_mm` and `reason`.
        """
        return self.to_frame().query("reason != ''").reset_index(drop=True)

    def to_frame(self) -> pd.DataFrame:
        """Return all ranges as one table.

        Returns
        -------
        DataFrame
            The columns of `unused`. The `reason` is empty for a range that was used.
        """
        return self._table.drop(columns=SIGHTS)

    @property
    def _used(self) -> pd.DataFrame:
        return self._table[self._table["reason"] == ""]

    @property
    def passes(self) -> pd.DataFrame:
        """A DataFrame with one row for each pass.

        Its columns are `pass`, `station`, `start_tai`, `end_tai`, the elevation `highest_deg`,
        `ranges`, `ranges_used`, `mean_mm` and `rms_mm`. If no range of a pass is used, the last two
        are of all its ranges.
        """
        about = self._seen.groupby("pass").agg(
            station=("station", "first"),
            start_tai=("time_tai", "min"),
            end_tai=("time_tai", "max"),
            highest_deg=("elevation_deg", "max"),
        )
        return about.join(summed(self._seen, "pass").drop(columns="passes")).reset_index()

    @property
    def stations(self) -> pd.DataFrame:
        """A DataFrame with one row for each station.

        Its columns are `station`, `passes`, `ranges`, `ranges_used`, `mean_mm`, `rms_mm` and
        `is_biased`.
        """
        table = summed(self._seen, "station").reset_index()
        return table.assign(is_biased=table["station"].isin(self._biased))

    @property
    def _seen(self) -> pd.DataFrame:
        return self._table.dropna(subset="residual_mm")

    @property
    def rms_mm(self) -> float:
        """The RMS of the residuals that were used, in mm."""
        return _rms(self._used)

    @property
    def mean_mm(self) -> float:
        """The mean of the residuals that were used, in mm."""
        return float(self._used["residual_mm"].mean())

    @property
    def figures(self) -> dict[str, Any]:
        """A dict of the statistics, as ``validate --json`` prints them.

        - `rms_mm`, `mean_mm`, `ranges`, `ranges_used`, `passes`.
        - `unedited_rms_mm`, which includes outliers and biased stations.
        - `high_rms_mm`, `high_mean_mm` and `high_ranges`, above 60 degrees of elevation, where a
        residual is mostly the radial error.
        - `offset_{radial,along,cross}_mm` with `offset_{radial,along,cross}_sigma_mm`: the mean of
        the orbit minus what the ranges say.
        - `biased_stations`; `unused`, a count for each reason; and the rows of `stations`.
        """
        used, reasons = self._used, self.unused["reason"].value_counts()
        high = used[used["elevation_deg"] >= HIGH]
        figures = {"rms_mm": self.rms_mm, "mean_mm": self.mean_mm, "ranges_used": len(used)}
        figures |= {"ranges": len(self._table), "passes": used["pass"].nunique()}
        figures |= {"unedited_rms_mm": _rms(self._seen[self._seen["reason"] != "low elevation"])}
        figures |= {
            "high_rms_mm": _rms(high),
            "high_mean_mm": high["residual_mm"].mean(),
            "high_ranges": len(high),
        }
        known: dict[str, Any] = {
            k: None if pd.isna(v) else v for k, v in (figures | _offsets(used)).items()
        }
        return known | {
            "biased_stations": [*self._biased],
            "unused": reasons.to_dict(),
            "stations": self.stations.to_dict("records"),
        }

    def _rows(self) -> list[list[str]]:
        rows = [
            [
                s.station,
                str(s.passes),
                f"{s.ranges_used} of {s.ranges}",
                f"{s.mean_mm:z.1f}",
                f"{s.rms_mm:.1f}",
                "biased" * s.is_biased,
            ]
            for s in self.stations.itertuples()
        ]
        return [["station", "passes", "ranges", "mean mm", "RMS mm", ""], *rows]

    def _remarks(self) -> list[str]:
        known = self.figures
        remarks = [
            f"{self._title}: an RMS of {self.rms_mm:.1f} mm, a mean of {self.mean_mm:z.1f} mm",
            f"{known['ranges_used']} ranges used; {not_used(self._table)}",
        ]
        if known["unedited_rms_mm"] > self.rms_mm:
            remarks += [
                "with biased stations and outliers too: an RMS of "
                f"{known['unedited_rms_mm']:.1f} mm"
            ]
        if known["high_ranges"]:
            remarks += [
                "{high_ranges} above {:.0f} degrees: an RMS of {high_rms_mm:.1f} mm, a "
                "mean of {high_mean_mm:z.1f} mm".format(HIGH, **known)
            ]
        if known["offset_radial_mm"] is not None:
            parts = (
                f"{a} {known[f'offset_{a}_mm']:z.1f} +- {known[f'offset_{a}_sigma_mm']:.1f}"
                for a in AXES
            )
            remarks += [f"the orbit's mean offset in mm: {', '.join(parts)}"]
        return remarks

    def __repr__(self) -> str:
        return "\n".join([text_table(self._rows()), *self._remarks()])

    def _repr_html_(self) -> str:
        return html_table("; ".join(self._remarks()), self._rows())


def _rms(rows: pd.DataFrame) -> float:
    return float(np.sqrt((rows["residual_mm"] ** 2).mean()))


def _offsets(used: pd.DataFrame) -> dict[str, float]:
    """The errors come from how passes disagree, since the ranges of one pass err together."""
    sights, residuals, count = (
        used[SIGHTS].to_numpy(),
        used["residual_mm"].to_numpy(),
        used["pass"].nunique(),
    )
    values = np.full(6, np.nan)
    if count > 3 and np.linalg.matrix_rank(sights) == 3:
        gain = -np.linalg.pinv(sights)
        offset = gain @ residuals
        contributions = (
            pd.DataFrame((gain * (residuals + sights @ offset)).T)
            .groupby(used["pass"].to_numpy())
            .sum()
        )
        values = np.append(offset, np.sqrt((contributions**2).sum() * count / (count - 3)))
    names = (f"offset_{axis}{part}_mm" for part in ("", "_sigma") for axis in AXES)
    return dict(zip(names, values.tolist(), strict=True))


def title_of(result: Validation) -> str:
    return result._title
