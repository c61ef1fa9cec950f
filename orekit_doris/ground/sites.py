"""Where sites are at a date."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ..base.constants import YEAR
from ..base.errors import InputError, warn
from ..base.jit import Array
from ..base.timescales import day_label, from_seconds, instant, to_seconds, to_utc
from ..formats.network import POSITION, VELOCITY, Network
from .deformation import after_earthquakes, with_seasons
from .places import axes_at, geodetic


@dataclass(frozen=True, eq=False, repr=False)
class Sites:
    _network: Network
    source: str
    _WORD: ClassVar[str]
    """What a site is called, and so the column of its code in a table of observations."""
    _ROWS: ClassVar[str]

    def __len__(self) -> int:
        return int(self._network.solutions["code"].nunique())

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)} from {self.source}>"

    def to_frame(self, date: Any = None) -> pd.DataFrame:
        """Return the coordinates as a table.

        Parameters
        ----------
        date : date, optional
            The table then has each site that has a solution at this date, with its position at the
            date. By default it has every solution, at its own epoch.

        Returns
        -------
        DataFrame
            `code`, `domes`, `solution`, `x_m`, `y_m` and `z_m` in ITRF, `latitude_deg`,
            `longitude_deg`, `height_m`, `epoch` (UTC), and `vx_m_yr`, `vy_m_yr`, `vz_m_yr`. Beacons
            also have `antenna`, and stations `eccentricity_m`.
        """
        solutions = self._network.solutions
        if date is None:
            return self._placed(solutions, solutions["epoch"].to_numpy(float)).reset_index(
                drop=True
            )
        return self._at(date)

    def _at(self, date: Any, anywhere: bool = False) -> pd.DataFrame:
        """`anywhere` lets a solution with no velocity stand at any date."""
        solutions = self._network.solutions
        if anywhere and not solutions["is_linear"].any():
            solutions = solutions.assign(before=np.inf, after=np.inf)
        t = to_seconds(instant(str(date) if hasattr(date, "durationFrom") else date))
        valid = _valid(solutions.assign(t=t), "code").sort_index()
        return self._placed(valid, valid["t"].to_numpy()).reset_index(drop=True)

    def _placed(self, solutions: pd.DataFrame, t: Array) -> pd.DataFrame:
        positions = self._positions(solutions, t)
        return solutions[["code", "domes", "solution"]].assign(
            **dict(zip(POSITION, positions.T, strict=True)),
            **geodetic(positions),
            epoch=to_utc(from_seconds(t)),
            **solutions[list(VELOCITY)],
        )

    def _positions(self, solutions: pd.DataFrame, t: Array) -> Array:
        """A solution of one week has in it what earthquakes and seasons had done by then."""
        epochs, given = (
            solutions["epoch"].to_numpy(float),
            solutions[list(POSITION)].to_numpy(float),
        )
        positions = given + (t - epochs)[:, None] / YEAR * solutions[list(VELOCITY)].to_numpy(float)
        if self._network.quakes.empty and self._network.seasons.empty:
            return positions

        def deformation(t: Array) -> Array:
            local = after_earthquakes(self._network.quakes, solutions, t)
            creep = np.einsum("ni,nij->nj", local, axes_at(geodetic(given)))
            return creep + with_seasons(self._network.seasons, solutions, t)

        return (
            positions
            + deformation(t)
            - ~solutions[["is_linear"]].to_numpy(bool) * deformation(epochs)
        )

    def _locate(self, rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
        """The place of the site of each pass, and the flag of each observation."""
        word, times = self._WORD, to_seconds(rows["time_tai"])
        passes = pd.DataFrame({"code": rows[word], "t": times, "told": rows.get("domes", "")})
        passes = passes.groupby(rows["pass"]).agg({"code": "first", "t": "median", "told": "last"})
        pairs = (
            passes.astype({"code": str, "told": str})
            .reset_index()
            .merge(self._network.solutions, on="code")
        )
        valid = _valid(pairs, "pass").set_index("pass")
        if valid.empty:
            what = "does not cover" if len(pairs) else f"has none of the {word}s that were heard on"
            raise InputError(f"{self.source} {what} {day_label(from_seconds(times.iloc[0]))}")
        if (years := (valid["t"] - np.fmin(valid["end"], valid["issued"])).max() / YEAR) > 1:
            warn(
                f"{self.source} is extrapolated {years:.1f} years past its last data; "
                "a later solution would be better"
            )

        flags = self._rejected(rows, times)
        is_known = rows["pass"].isin(pairs["pass"])
        others = valid[
            (valid["told"] != "") & (valid["domes"] != "") & (valid["told"] != valid["domes"])
        ]
        numbers = ", ".join(dict.fromkeys(others["domes"] + " where they have " + others["told"]))
        self._flag(rows, flags, ~is_known, f"unknown {word}", "does not have")
        is_unplaced = is_known & ~rows["pass"].isin(valid.index)
        self._flag(
            rows, flags, is_unplaced, f"no {word} solution", "has no solution at the date for"
        )
        cause = f"has another DOMES number than the {self._ROWS} ({numbers}) for"
        self._flag(rows, flags, rows["pass"].isin(others.index), "other DOMES number", cause)
        return self._placed(valid, valid["t"].to_numpy()), flags.astype("category")

    def _rejected(self, rows: pd.DataFrame, times: pd.Series) -> pd.Series:
        flags, rejections = rows["flag"].astype(str), self._network.rejections
        spans = rejections[
            (rejections["end"] >= times.min()) & (rejections["start"] <= times.max())
        ]
        for code, start, end in spans.itertuples(index=False):
            flags[(rows[self._WORD] == code) & times.between(start, end)] = f"{self._WORD} rejected"
        return flags

    def _flag(
        self, rows: pd.DataFrame, flags: pd.Series, where: pd.Series, flag: str, cause: str
    ) -> None:
        if codes := sorted(set(rows[self._WORD][where])):
            warn(
                f"{self.source} {cause} {', '.join(codes)}; {where.sum()} {self._ROWS} are left out"
            )
            flags[where] = flag


def _valid(solutions: pd.DataFrame, key: str) -> pd.DataFrame:
    """For each `key`, the latest solution that holds at its `t`; else the nearest that reaches
    it."""
    early, late = solutions["start"] - solutions["t"], solutions["t"] - solutions["end"]
    ranked = solutions.assign(nearness=-np.maximum(np.maximum(early, late), 0))
    ranked = ranked[(early <= solutions["before"]) & (late <= solutions["after"])]
    return ranked.sort_values(["nearness", "start"], kind="stable").drop_duplicates(
        key, keep="last"
    )


def network_of(sites: Sites) -> Network:
    return sites._network


def site_word(kind: type[Sites]) -> str:
    """What one site is called: a beacon or a station."""
    return kind._WORD


def places_at(sites: Sites, date: Any, anywhere: bool = False) -> pd.DataFrame:
    return sites._at(date, anywhere)


def place_passes(sites: Sites, rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """The position of the site of each pass, and the flag of each observation."""
    return sites._locate(rows)
