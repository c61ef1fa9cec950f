"""Where the beacons are at a date."""

from __future__ import annotations

from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np
import pandas as pd

from ..base.constants import DISPERSION, EARTH_RADIUS, FLATTENING, YEAR
from ..base.errors import InputError, warn
from ..base.jit import Array
from ..base.timescales import from_seconds, instant, label, to_seconds
from ..formats.sinex import POSITION, VELOCITY, Network
from ..physics.geometry import vertical

_HEIGHTS = {"Starec": (0.487, 0.0), "Alcatel": (0.510, 0.335)}
"""Metres from a beacon's coordinates up to its 2 GHz and its 400 MHz centre."""


@dataclass(frozen=True, eq=False, repr=False)
class Beacons:
    """The coordinates of DORIS beacons through time; see `read_beacons`."""

    _network: Network
    source: str

    def __len__(self) -> int:
        return int(self._network.solutions["code"].nunique())

    def __repr__(self) -> str:
        return f"<Beacons: {len(self)} from {self.source}>"

    def to_frame(self, date: Any = None) -> pd.DataFrame:
        """One row for each beacon that has a solution at a date, with its place then.

        With no date: one row for each solution, at its own epoch.
        """
        solutions = self._network.solutions
        if date is None:
            return _placed(solutions, solutions["epoch"].to_numpy()).reset_index(drop=True)
        t = to_seconds(instant(str(date) if hasattr(date, "durationFrom") else date))
        valid = solutions[(solutions["start"] <= t) & (t <= solutions["end"])]
        latest = valid.sort_values("start", kind="stable").drop_duplicates("code", keep="last")
        return _placed(latest.sort_index(), t).reset_index(drop=True)

    def _locate(self, counts: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
        """The place of the beacon of each pass, and the flag of each count.

        Counts of beacons that are unknown, or have no solution at their date, are warned of.
        """
        (solutions, rejections), times = self._network, to_seconds(counts["time_tai"])
        passes = (
            counts.assign(t=times).groupby("pass").agg(code=("beacon", "first"), t=("t", "median"))
        )
        pairs = passes.astype({"code": str}).reset_index().merge(solutions, on="code")
        valid = pairs[pairs["t"].between(pairs["start"], pairs["end"])]
        valid = (
            valid.sort_values("start", kind="stable")
            .drop_duplicates("pass", keep="last")
            .set_index("pass")
        )
        if valid.empty:
            what = "does not cover" if len(pairs) else "has none of the beacons that were heard on"
            raise InputError(f"{self.source} {what} {label(from_seconds(times.iloc[0]))[:10]}")

        flags = counts["flag"].astype(str)
        for code, start, end in rejections[rejections["code"].isin(valid["code"])].itertuples(
            index=False
        ):
            flags[(counts["beacon"] == code) & times.between(start, end)] = "beacon rejected"
        is_known = counts["pass"].isin(pairs["pass"])
        faults = {
            "unknown beacon": (~is_known, "does not have"),
            "no beacon solution": (
                is_known & ~counts["pass"].isin(valid.index),
                "has no solution at the date for",
            ),
        }
        for flag, (rows, cause) in faults.items():
            if codes := sorted(set(counts["beacon"][rows])):
                warn(f"{self.source} {cause} {', '.join(codes)}; {rows.sum()} counts are left out")
                flags[rows] = flag
        return _placed(valid, valid["t"].to_numpy()), flags.astype("category")


def _placed(solutions: pd.DataFrame, t: Any) -> pd.DataFrame:
    years = (t - solutions["epoch"].to_numpy(float))[:, None] / YEAR
    positions = solutions[list(POSITION)].to_numpy(float) + years * solutions[
        list(VELOCITY)
    ].to_numpy(float)
    ups = np.array([vertical(tuple(p), (0.0, 0.0, 1.0)) for p in positions.tolist()]).reshape(-1, 3)
    level = [EARTH_RADIUS * sqrt(1 - FLATTENING * (2 - FLATTENING) * z * z) for z in ups[:, 2]]
    by_code = np.where(solutions["code"].str.endswith("A"), "Alcatel", "Starec")
    return solutions[["code", "domes", "solution"]].assign(
        **dict(zip(POSITION, positions.T, strict=True)),
        latitude_deg=np.degrees(np.arcsin(ups[:, 2])),
        longitude_deg=np.degrees(np.arctan2(ups[:, 1], ups[:, 0])),
        height_m=np.sum(positions * ups, axis=1) - level,
        antenna=solutions["antenna"].where(solutions["antenna"] != "", by_code),
    )


def center_heights(antennas: pd.Series, is_iono_free: Array) -> Array:
    """Of the phase centre above the coordinates."""
    high, low = np.array([_HEIGHTS[kind] for kind in antennas]).reshape(-1, 2).T
    return high + is_iono_free * (high - low) / (DISPERSION - 1)


def local_axes(latitude: Array, longitude: Array) -> Array:
    """For each place, rows of east, north and up."""
    east = np.stack([-np.sin(longitude), np.cos(longitude), 0 * longitude], axis=-1)
    up = np.stack(
        [
            np.cos(latitude) * np.cos(longitude),
            np.cos(latitude) * np.sin(longitude),
            np.sin(latitude),
        ],
        axis=-1,
    )
    return np.stack([east, np.cross(up, east), up], axis=-2)
