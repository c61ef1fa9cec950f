"""What an orbit determination gives."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ..adapters.burns import maneuver
from ..base.errors import InputError, OrekitDorisError
from ..base.files import PathLike, Text
from ..base.jit import Array
from ..base.timescales import label, to_seconds
from ..formats.orbit import COLUMNS, ERRORS
from ..ground.places import DIRECTIONS
from ..inputs.paths import Files, paths_of
from ..inputs.spans import A_DAY, Span
from ..jvm.dates import Date, tai_of
from ..laser.residuals import summed
from ..model.holder import ModelHolder, model_of
from ..orbits.interpolation import KnownBurn
from ..orbits.orbit import Orbit, between
from ..physics.orbital_frame import AXES
from ..quality.findings import EDITS, YAW
from .arcs import SHOWN_FORCES, ArcResult, Results, Shown, arc_results, has_table
from .covariances import covariances_in
from .difference import FIGURES, difference
from .files import Format, read_document, write_arcs
from .folder import day_files, touches
from .joining import joined_documents
from .prediction import Makers, prediction

_FORMAT = Format("orekit-doris solution", 1)

_USUAL_OFFSET = 0.3

RESIDUALS = ("time_tai", "beacon", "pass", "elevation_deg", "residual_mm_s")
UNUSED = (*RESIDUALS, "reason")
RANGES = ("time_tai", "station", "pass", "elevation_deg", "residual_mm", "left_out_mm", "reason")
PASSES = (
    *("pass", "beacon", "start_tai", "end_tai", "counts", "counts_used", "rms_mm_s", "highest_deg"),
    *(
        "bias_m_s",
        "bias_sigma_m_s",
        "wet_delay_m",
        "wet_delay_sigma_m",
        "latitude_deg",
        "longitude_deg",
    ),
)


class Solution(Results):
    """The result of `Satellite.determine`: an orbit, with all that is known about it.

    Residuals are observed minus computed. The column `arc` of a table is a row number of `arcs`.
    """

    _ALWAYS: ClassVar[dict[str, Any]] = {"rms_mm_s": None, "counts_used": 0}
    _SHOWN: ClassVar[Shown] = {
        "passes": ("passes", 1, 0),
        "counts_used": ("counts", 1, 0),
        "rms_mm_s": ("RMS mm/s", 1, 3),
        "ranges_used": ("ranges", 1, 0),
        "range_rms_mm": ("RMS mm", 1, 1),
        "left_out_rms_mm": ("left out mm", 1, 1),
        "dating_us": ("time bias us", 1, 1),
        "formal_3d_m": ("formal cm", 100, 1),
        **SHOWN_FORCES,
        "antenna_rms_um_s": ("antenna um/s", 1, 1),
    }

    def __init__(
        self,
        fitted: Sequence[ArcResult],
        files: Mapping[str, list[str]] | None = None,
        makers: Makers | None = None,
    ) -> None:
        super().__init__(fitted)
        self._files, self._makers = dict(files or {}), makers

    def __getstate__(self) -> dict[str, Any]:
        """Java objects of the user's stay behind, as they cannot be pickled."""
        is_local = self._makers and any(code.local for code in self._makers.models.user_code)
        return vars(self) | ({"_makers": None} if is_local else {})

    @property
    def files(self) -> dict[str, list[str]]:
        """The names of the files that the command used, as a dict of lists by kind."""
        return dict(self._files)

    def _always(self) -> dict[str, Any]:
        return self._ALWAYS | (
            {"range_rms_mm": None, "ranges_used": 0} if has_table(self, "unused_ranges") else {}
        )

    @cached_property
    def _whole(self) -> Orbit:
        return self.orbit

    def covariance(self, date: Date) -> Array:
        """Return the covariance of the state at any date of the orbit.

        It includes the measurement noise, the errors of the sites and of single passes, and the
        process noise. It does not include what the data cannot show, such as a time bias of a whole
        arc.

        Parameters
        ----------
        date : date
            An AbsoluteDate, datetime, pandas or NumPy time, or ISO text.

        Returns
        -------
        ndarray of shape (6, 6)
            Of the position and the velocity in ITRF, in m², m²/s and m²/s².

        Raises
        ------
        InputError
            If the orbit does not have that date, or the solution has no covariance.
        """
        orbit, time = self._whole, tai_of(date)
        if orbit.covariances is None:
            raise InputError(
                "this solution has no covariance: its orbit was fixed, "
                "or an earlier release saved it"
            )
        try:
            return np.array(orbit.at(date).covariances)[0]
        except InputError:
            raise InputError(f"the solution has no orbit at {label(time)}") from None

    def predict(self, hours: float = 24.0, *, satellite: ModelHolder | None = None) -> Orbit:
        """Carry the last good arc on, with its estimated forces and the listed future burns.

        Parameters
        ----------
        hours : float, default 24
            The length of the prediction in hours, from 0.25 to 240.
        satellite : Satellite, optional
            By default the one that made the solution. Give it for a newer manoeuvre file, or for a
            saved solution whose satellite had manoeuvres, a timeline or a file of its own.

        Returns
        -------
        Orbit
            Each minute from the last epoch of `orbit`, with a covariance that grows.

        Raises
        ------
        InputError
            If the orbit was fixed, or the models of a saved solution cannot be made again.
        OrekitDorisError
            If no arc is good.
        """
        if satellite is not None and not isinstance(satellite, ModelHolder):
            raise InputError(f"satellite must come from od.satellite, and not be {satellite!r}")
        model = None if satellite is None else model_of(satellite)
        return prediction(self._good_arcs()[-1], hours, self._makers, model)

    def _good_arcs(self) -> list[ArcResult]:
        if not (good := [arc for arc in self._fitted if arc.status == "ok"]):
            raise OrekitDorisError(
                f"no arc is good, so there is no orbit: {self._fitted[0].message}"
            )
        return good

    def _burns(self) -> Iterator[KnownBurn]:
        """A burn within the margins of two arcs is taken from the first."""
        rows = self._of_good_arcs(self.parameters)
        rows = rows[rows["parameter"].isin(names := [f"burn_{axis}" for axis in AXES])]
        burns = rows.pivot_table("value", ["start_tai", "end_tai", "arc"], "parameter")
        last = None
        for (start, end, arc), *delta_v in burns.reindex(columns=names).itertuples():
            if not (last and last[1] != arc and start < last[0]):
                yield KnownBurn(start.to_datetime64(), end.to_datetime64(), tuple(delta_v))
                last = end, arc

    @property
    def edits(self) -> pd.DataFrame:
        """A DataFrame of the decisions of the checks, which the argument `edits` applies again.

        Its columns are `kind`, `subject`, `start_tai`, `end_tai`, `size` (in m/s for a burn, else
        in metres) and `arc`. The kinds are:

        - "burn": solve a burn near `start_tai`.
        - "beacon" or "station": estimate the offset of the site `subject`; from 30 m up, leave it
        out.
        - "station position" or "station clock": estimate the position or the time bias of that
          laser station, and not its range bias.
        - "outliers": leave out the passes of the site `subject` in this span.
        - "attitude": the satellite was "forward", "backward" or "steering", or has "free yaw".
        - "dating": estimate a time bias over this span.
        - "arm": estimate a correction to the lever arm.
        - "unexplained": leave out this span.
        """
        return self._stacked("edits", EDITS)

    @property
    def yaw(self) -> pd.DataFrame:
        """A DataFrame of the yaw angle as the measurements show it, every five minutes.

        Its columns are `time_tai`, `model_yaw_deg` (of the attitude law that was given), the
        measured `yaw_deg` (NaN where too little was observed), its formal error `sigma_deg`, and
        `arc`.
        """
        return self._stacked("yaw", YAW)

    def manoeuvres(self) -> list[Any]:
        """Return the burns of the good arcs, with their estimated delta-V.

        Returns
        -------
        list of Orekit Maneuver
            One for each burn, whether a file listed it or the checks found it.
        """
        return [
            maneuver(np.array([[to_seconds(start), to_seconds(end), *delta_v]]))
            for start, end, delta_v in self._burns()
        ]

    def _written(self) -> tuple[np.datetime64, np.datetime64]:
        if not any(arc.status == "ok" for arc in self._fitted):
            return super()._written()
        return self._whole.times[0], self._whole.times[-1]

    @property
    def orbit(self) -> Orbit:
        """The `Orbit` at each reliable minute of the arcs that are "ok", with its formal errors.

        Where two arcs meet they are blended, so the orbit has no step there.

        Raises
        ------
        OrekitDorisError
            If no arc is good.
        """
        good = self._good_arcs()
        tables = [*map(_reliable, good)]
        for k, (before, after) in enumerate(pairwise(tables)):
            earlier, later = tables[k]["time_tai"], after["time_tai"]
            middle = later.iloc[0] + (before["time_tai"].iloc[-1] - later.iloc[0]) / 2
            tables[k : k + 2] = (
                tables[k][(earlier < middle) | ~earlier.isin(later)],
                after[(later >= middle) | ~later.isin(earlier)],
            )
        table = pd.concat(tables).sort_values("time_tai", kind="stable").drop_duplicates("time_tai")
        breaks = tuple(
            (one.end, other.start) for one, other in pairwise(good) if one.end < other.start
        )
        return replace(_orbit(table, good[0].satellite), breaks=breaks, burns=tuple(self._burns()))

    @property
    def beacons(self) -> pd.DataFrame:
        """A DataFrame with one row for each beacon, from the arcs that are "ok".

        Its columns are `beacon`, `passes`, `counts`, `counts_used`, `rms_mm_s`, `latitude_deg` and
        `longitude_deg`; how far it seems to be from its coordinates, as `{east,north,up}_m` with
        `{east,north,up}_sigma_m`, and in all `offset_m`; and the `action` that the checks took.
        """
        passes = self._of_good_arcs(self.passes).assign(
            squares=lambda t: t["rms_mm_s"] ** 2 * t["counts_used"]
        )
        table = passes.groupby("beacon").agg(
            passes=("counts_used", np.count_nonzero),
            counts=("counts", "sum"),
            counts_used=("counts_used", "sum"),
            rms_mm_s=("squares", "sum"),
            latitude_deg=("latitude_deg", "first"),
            longitude_deg=("longitude_deg", "first"),
        )
        table["rms_mm_s"] = np.sqrt(
            (table["rms_mm_s"] / table["counts_used"].where(table["counts_used"] > 0)).astype(float)
        )
        table = self._with_offsets(table, "beacon", DIRECTIONS)
        # One pass leaves a direction unknown, which must not read as an offset.
        parts, errors = (
            table[[name + end for name in DIRECTIONS]].to_numpy(float) for end in ("_m", "_sigma_m")
        )
        shares = np.where(table[["action"]] == "", 1 / (1 + (errors / _USUAL_OFFSET) ** 2), 1)
        table["offset_m"] = np.linalg.norm(shares * parts, axis=1)
        return table.reset_index()

    @property
    def ranges(self) -> pd.DataFrame:
        """A DataFrame with one row for each laser range.

        Its columns are `time_tai`, `station`, `pass`, `elevation_deg`, `residual_mm`, `left_out_mm`
        (the residual when its pass is left out of the solution), the `reason` if it was not used,
        and `arc`.
        """
        each = [self._stacked(name, RANGES) for name in ("ranges", "unused_ranges")]
        whole = pd.concat([table for table in each if len(table)] or each[:1])
        return whole.sort_values("time_tai", kind="stable", ignore_index=True)

    @property
    def stations(self) -> pd.DataFrame:
        """A DataFrame with one row for each laser station, from the arcs that are "ok".

        Its columns are `station`, `passes`, `ranges`, `ranges_used`, `mean_mm`, `rms_mm`, the range
        bias that it seems to have (`bias_m`, `bias_sigma_m`), and the `action` that the checks
        took.
        """
        return self._with_offsets(
            summed(self._of_good_arcs(self.ranges), "station"), "station", ["bias"]
        ).reset_index()

    @property
    def range_rms_mm(self) -> float:
        """The RMS of the laser residuals in mm over the arcs that are "ok"; NaN if there is none.

        The orbit was fitted to these ranges, so it is smaller than the orbit's error. Judge an arc
        by `left_out_rms_mm` in `arcs`.
        """
        return self._pooled("range_rms_mm", "ranges_used")

    def _with_offsets(self, sites: pd.DataFrame, word: str, parts: Sequence[str]) -> pd.DataFrame:
        """Each site's mean over the arcs, by their formal errors, and what was done about it."""
        names = [f"{part}{end}" for part in parts for end in ("_m", "_sigma_m")]
        rows = (
            self._of_good_arcs(self._stacked(f"{word}s", ("site", *names)))
            .set_index("site")
            .astype(float)
        )
        for part in parts:
            weights = rows[f"{part}_sigma_m"] ** -2
            total = weights.groupby("site").sum()
            sites[f"{part}_m"] = (weights * rows[f"{part}_m"]).groupby("site").sum() / total
            sites[f"{part}_sigma_m"] = total**-0.5
        done = dict(
            self._of_good_arcs(self.findings)
            .query("kind == @word")[["subject", "action"]]
            .to_numpy()
        )
        return sites.assign(action=[done.get(code, "") for code in sites.index])

    @property
    def residuals(self) -> pd.DataFrame:
        """A DataFrame with one row for each Doppler count that was used.

        Its columns are `time_tai`, `beacon`, `pass`, `elevation_deg`, `residual_mm_s`, the
        `sigma_mm_s` that gave the count its weight, and `arc`.
        """
        return self._stacked("residuals", (*RESIDUALS, "sigma_mm_s"))

    @property
    def unused(self) -> pd.DataFrame:
        """A DataFrame with one row for each Doppler count that was not used.

        Its columns are `time_tai`, `beacon`, `pass`, `elevation_deg`, `residual_mm_s`, `arc`, and
        the `reason`, such as "low elevation", "outlier", "short pass" or "unknown beacon".
        """
        return self._stacked("unused", UNUSED)

    @property
    def passes(self) -> pd.DataFrame:
        """A DataFrame with one row for each pass of a beacon.

        Its columns are `pass`, `beacon`, `start_tai`, `end_tai`, `counts`, `counts_used`,
        `rms_mm_s`, the elevation `highest_deg`, the frequency bias as a range-rate (`bias_m_s`,
        `bias_sigma_m_s`), the wet zenith delay (`wet_delay_m`, `wet_delay_sigma_m`),
        `latitude_deg`, `longitude_deg` and `arc`.
        """
        return self._stacked("passes", PASSES)

    @property
    def overlaps(self) -> pd.DataFrame:
        """A DataFrame of how each good arc differs from the next, where they overlap.

        Its columns are `arc`, `epochs`, `rms_3d_m`, and `{rms,mean,max}_{radial,along,cross}_m`.
        """
        rows = [
            {
                "arc": k,
                **difference(
                    between(arc_orbit(first), second.start, first.end), arc_orbit(second)
                ).figures,
            }
            for k, (first, second) in enumerate(pairwise(self._fitted))
            if first.status == second.status == "ok" and second.start < first.end
        ]
        return pd.DataFrame(rows, columns=["arc", *FIGURES])

    @property
    def rms_mm_s(self) -> float:
        """The RMS of the Doppler residuals in mm/s over the arcs that are "ok", or NaN."""
        return self._pooled("rms_mm_s", "counts_used")

    def save(self, path: PathLike) -> None:
        """Write the whole solution as JSON, which `read_solution` opens.

        Parameters
        ----------
        path : path
            The file to write. It appears complete or not at all.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        write_arcs(path, _FORMAT, self._fitted, files=self._files)

    def _headline(self) -> str:
        figures = [f"{self.rms_mm_s:.3f} mm/s"] * (
            has_table(self, "unused") or not has_table(self, "unused_ranges")
        )
        if not np.isnan(self.range_rms_mm):
            left_out = self._pooled("left_out_rms_mm", "ranges_used")
            figures += [
                f"{self.range_rms_mm:.1f} mm ({left_out:.1f} mm with each pass left out in turn)"
            ]
        return f"with an RMS of {' and '.join(figures)}"

    def _remarks(self) -> list[str]:
        remarks, arcs = super()._remarks(), self.arcs
        good = arcs[arcs["status"] == "ok"]
        if has_table(self, "unused_ranges"):
            remarks.insert(
                1,
                f"{good['ranges_used'].sum()} ranges used; "
                f"{not_used(self._of_good_arcs(self.ranges))}",
            )
        if has_table(self, "unused") or not has_table(self, "unused_ranges"):
            remarks.insert(
                1,
                f"{good['counts_used'].sum()} counts used; "
                f"{not_used(self._of_good_arcs(self.unused))}",
            )
        if "arm_offset_x_m" in arcs:
            offset = ", ".join(
                f"{1e3 * arcs[f'arm_offset_{axis}_m'].median():z.1f}" for axis in "xyz"
            )
            remarks.insert(
                2, f"antenna check: CNES's lever arm is ours plus ({offset}) mm in the body frame"
            )
        if len(overlaps := self.overlaps):
            each = np.sqrt((overlaps.filter(regex="rms_(radial|along|cross)") ** 2).mean())
            figures = ", ".join(f"{100 * value:.1f}" for value in each)
            remarks.insert(2, f"{len(overlaps)} overlaps, RMS radial, along, cross: {figures} cm")
        return remarks


def not_used(rows: pd.DataFrame) -> str:
    reasons = rows["reason"][rows["reason"] != ""].astype(str).value_counts()
    return "not used: " + (
        ", ".join(f"{count} {reason}" for reason, count in reasons.items()) or "none"
    )


def _reliable(arc: ArcResult) -> pd.DataFrame:
    table = arc.tables["orbit"]
    return table[table["is_held"]] if "is_held" in table else table


def arc_orbit(arc: ArcResult) -> Orbit:
    """With all its epochs, and not blended with its neighbours."""
    return _orbit(arc.tables.get("arc_orbit", arc.tables["orbit"]), arc.satellite)


def _orbit(table: pd.DataFrame, satellite: str) -> Orbit:
    errors = table[list(ERRORS)].to_numpy() if ERRORS[0] in table else None
    states = table[list(COLUMNS)].to_numpy()
    return Orbit(
        table["time_tai"].to_numpy(),
        states,
        satellite,
        "the determined orbit",
        errors,
        covariances_in(table),
    )


def is_solution(text: Text) -> bool:
    return _FORMAT.name in text.content[:200]


def read_solution(path: Files, *, start: Date = None, hours: float | None = None) -> Solution:
    """Open a solution that `Solution.save` or ``orekit-doris determine -o FILE.json`` wrote.

    Parameters
    ----------
    path : path or list of paths
        The file to read, which may be compressed. Several files of one satellite are joined, and so
        are the days in the folder of ``orekit-doris determine -o FOLDER/``.
    start : date, optional
        The start of the span: an AbsoluteDate, datetime, pandas or NumPy time, or ISO text. Only
        the arcs that reach into the span are taken, each whole. By default, the first arc's start.
    hours : float, optional
        The length of the span in hours. By default, until the end of the last arc.

    Returns
    -------
    Solution
        As it was saved. The arcs of several files are in order of time.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    parts, days = {}, dict[Path, np.datetime64]()
    for each in map(Path, paths_of(path)):
        if each.is_dir():
            days |= day_files(each, "json")
        else:
            parts[str(each)] = read_document(each, _FORMAT)
    if not (starts := [*days.values(), *(arc.start for arcs, _ in parts.values() for arc in arcs)]):
        raise InputError(f"{path}: holds no solution")
    span = Span(start, hours).limits(min(starts), max(starts) + A_DAY)
    parts |= {
        str(each): read_document(each, _FORMAT)
        for each, day in days.items()
        if touches(day, day + A_DAY, span)
    }
    within = {
        name: (kept, files)
        for name, (arcs, files) in parts.items()
        if (kept := [arc for arc in arcs if touches(arc.start, arc.end, span)])
    }
    if not within:
        raise InputError(f"{path}: has no arc from {label(span[0])} to {label(span[1])}")
    return Solution(*joined_documents(within))


def with_makers(solution: Solution, makers: Makers) -> Solution:
    return Solution(arc_results(solution), solution.files, makers)


def with_files(solution: Solution, files: Mapping[str, list[str]]) -> Solution:
    return Solution(arc_results(solution), files, solution._makers)
