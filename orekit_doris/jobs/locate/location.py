"""What a positioning gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from ...base.display import html_table, text_table
from ...base.errors import warn
from ...base.files import PathLike, write_lines
from ...base.jit import Array, Mask
from ...base.timescales import to_utc
from ...doris.beacons import Beacons, center_heights
from ...estimation.running.results import ArcResult
from ...estimation.shared import Normals
from ...formats.network import POSITION
from ...formats.sinex_writer import sinex_lines
from ...formats.site_table import read_site_table
from ...ground import helmert
from ...ground.places import DIRECTIONS, GEODETIC, axes_at, geodetic
from ..determine.solution import Solution
from .frame import FEWEST_PASSES, WEAKEST, Frame, Solved

SHIFTS = tuple(f"{direction}_m" for direction in DIRECTIONS)
SIGMAS = tuple(f"{direction}_sigma_m" for direction in DIRECTIONS)
TIED, FREE, NEW, HELD = "tied", "free", "new", "held"

_WEEK = np.timedelta64(7, "D")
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
        table = self._table.assign(is_held=self._table["status"] == HELD)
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
                if row["status"] == HELD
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
            self._arcs._remarks()[0],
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
                if r.status != HELD
                else f"{r.axis} held, as the orbit or the beacons' heights would do as well"
                for r in rows.itertuples()
            )
            remarks.append(f"{satellite}'s antenna offset: {'; '.join(parts)}")
        return remarks

    def __repr__(self) -> str:
        return "\n".join([text_table(self._rows()), *self._remarks()])

    def _repr_html_(self) -> str:
        return html_table("; ".join(self._remarks()), self._rows())


def location(
    done: Sequence[ArcResult],
    dated: Mapping[ArcResult, Normals],
    frame: Frame,
    is_tied: bool,
    arms: Sequence[str],
    given: Beacons,
) -> Location:
    each, used = [*dated.values()], frame if is_tied else frame.loose()
    solved, places = used.solve(each), frame.places
    is_placed, axes = _is_placed(used, each, places["passes"]), axes_at(places)
    before = places[list(POSITION)].to_numpy(float)
    after = before + is_placed[:, None] * np.einsum("ni,nij->nj", solved.shifts, axes)
    # A beacon that was found anew may have been given too, far from where it is.
    old = (
        given.to_frame(f"{places['epoch_tai'].iloc[0]} TAI").set_index("code").reindex(places.index)
    )
    before = np.where(places[["is_given"]], before, old[list(POSITION)].to_numpy(float))
    table = places.assign(
        status=np.select([~is_placed, ~places["is_given"], frame.is_tied], [HELD, NEW, TIED], FREE),
        **geodetic(after),
        hold_m=used.spreads,
    )
    table[list(POSITION)], table[[f"given_{name}" for name in POSITION]] = (
        after,
        np.where(np.isnan(before), after, before),
    )
    table[list(SHIFTS)] = np.einsum("nij,nj->ni", axes, after - before)
    table[list(SIGMAS)] = np.where(is_placed[:, None], solved.sigmas, np.nan)
    turn = block_diag(*(axes * is_placed[:, None, None]))[
        :, np.repeat(is_kept := (is_placed | places["is_given"]).to_numpy(), 3)
    ]
    covariance = turn.T @ solved.covariance[: len(turn), : len(turn)] @ turn
    fits = [
        helmert.fit(frame.design, s.shifts, frame.is_tied)[0]
        for s in (solved, frame.loose().solve(each))
    ]
    _mind(table)
    return Location(
        table[is_kept],
        covariance,
        Solution(done),
        _series(used, dated),
        _antennas(frame, solved, arms),
        pd.DataFrame(fits, ["resulting", "loose"], list(helmert.NAMES)),
        frame.factor,
    )


def _is_placed(frame: Frame, each: Sequence[Normals], passes: pd.Series) -> Mask:
    """By the data, with no help from what a beacon is held to."""
    sigmas = replace(frame, spreads=np.maximum(frame.spreads, 1.0)).solve(each).sigmas
    return (np.linalg.norm(sigmas, axis=1) < WEAKEST * (1 + ~frame.is_tied.any())) & (
        passes.to_numpy() >= FEWEST_PASSES
    )


def _mind(table: pd.DataFrame) -> None:
    is_held = table["status"] == HELD
    for rows, fate in (
        (table["is_given"], "keep their given places"),
        (~table["is_given"], "get no place"),
    ):
        if codes := [*table.index[is_held & rows]]:
            warn(f"the passes are too few to place {', '.join(codes)}, which {fate}")


def _antennas(frame: Frame, solved: Solved, asked: Sequence[str]) -> pd.DataFrame:
    rows = []
    for name in asked:
        k = 3 * solved.count + frame.arms.index(name) if name in frame.arms else None
        figures = (
            (solved.values[k], np.sqrt(solved.covariance[k, k]), "estimated")
            if k
            else (0.0, np.nan, HELD)
        )
        rows.append((*name.rsplit(" arm ", 1), *figures))
    return pd.DataFrame(rows, columns=["satellite", "axis", "offset_m", "sigma_m", "status"])


def _series(frame: Frame, dated: Mapping[ArcResult, Normals]) -> pd.DataFrame:
    """Weeks run from the first arc. The antennas are as the whole span has them."""
    first, whole = min(arc.start for arc in dated), frame.solve([*dated.values()])
    arms = dict(zip(frame.arms, -whole.values[3 * whole.count :], strict=True))

    origin = whole.shifts * ~frame.places[["is_given"]].to_numpy()  # a new beacon has no other

    def week_of(start: np.datetime64) -> int:
        return int((start - first + np.timedelta64(3, "h")) // _WEEK)

    weeks, frame = [], replace(frame, arms=())
    for week in sorted({week_of(arc.start) for arc in dated}):
        arcs = [arc for arc in dated if week_of(arc.start) == week]
        each = [dated[arc].about(arms) for arc in arcs]
        passes = pd.concat([arc.tables["passes"] for arc in arcs]).query("counts_used > 0")
        counts, solved = (
            passes["beacon"].value_counts().reindex(frame.places.index, fill_value=0),
            frame.solve(each),
        )
        table = pd.DataFrame(
            np.hstack([solved.shifts - origin, solved.sigmas]),
            frame.places.index,
            [*SHIFTS, *SIGMAS],
        )
        table.insert(0, "time_tai", passes["start_tai"].mean().floor("s"))
        weeks.append(table.assign(passes=counts)[_is_placed(frame, each, counts)])
    return pd.concat(weeks).rename_axis("code").reset_index()
