"""Laser ranges in an orbit determination: their checks, their part of the problem, their tables."""

from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError, warn
from ...base.jit import Array
from ...base.timescales import to_seconds
from ...catalog.lookup import answers_to
from ...estimation.dynamics.trajectory import Timeframe
from ...estimation.linearization import Estimate
from ...estimation.observations.laser import LaserRanges
from ...estimation.parameters.offsets import LeverArmError, SiteErrors, SiteOffset
from ...estimation.parameters.passes import pass_errors
from ...estimation.problem import Part
from ...formats.laser_records import SUSPECT
from ...ground.sites import network_of, place_passes
from ...inputs.ground import ground_of
from ...inputs.laser_files import read_ranges
from ...inputs.paths import Files
from ...inputs.spans import Span
from ...laser.handling import handled
from ...laser.ranges import Ranges, ranges_table
from ...laser.stations import Stations
from ...model.tables import Model
from ...results.solution import RANGES
from ..settings import RANGES_ALONE, Settings
from .measurement_sets import (
    ArcData,
    MeasurementSet,
    Tables,
    in_span,
    reasons_of,
    require_satellite,
    stacked,
)

_BIAS_SIGMA = 0.3
"""Metres: the most that a real station was found to have."""


def own_ranges(model: Model, given: Ranges | Files) -> Ranges:
    """Those of this satellite."""
    ranges = given if isinstance(given, Ranges) else read_ranges(given)
    if ranges.satellite:
        require_satellite(model, ranges.satellite, ranges.source)
    elif own := [name for name in ranges.satellites if answers_to(model.mission, name)]:
        ranges = Ranges(
            ranges_table(ranges)[ranges_table(ranges)["satellite"].isin(own)], ranges.source
        )
    else:
        raise InputError(
            f"{ranges.source} is of {', '.join(ranges.satellites)}, not of {model.mission.name}"
        )
    model.reflector()
    return ranges


def gather_ranges(
    model: Model,
    given: Ranges | Files,
    stations: Stations,
    span: Span,
    ocean_loading: Files | None,
    has_margins: bool = False,
) -> "LaserSet":
    """Those of a span, with a flag on those whose station is not to be had."""
    ranges = own_ranges(model, given)
    table = in_span(
        ranges_table(ranges), span, ranges.source, "range", RANGES_ALONE.margin_hours * has_margins
    )
    table = handled(table, network_of(stations).handling, model.mission.identifiers.sp3)
    places, flags = place_passes(stations, table)
    if len(suspect := table[(table["quality"] == SUSPECT) & (flags == "")]):
        codes = ", ".join(sorted(set(suspect["station"])))
        warn(
            f"{ranges.source}: {len(suspect)} ranges of {codes} are used, though marked as suspect"
        )
    return LaserSet(table.assign(flag=flags), ground_of(places, None, ocean_loading), ranges.source)


def range_rows(rows: pd.DataFrame, reason: str = "") -> pd.DataFrame:
    """With the columns of a table of residuals. A row's own flag stands before `reason`."""
    flags = rows["flag"].astype(str)
    table = rows.astype({"station": str, "pass": int}).assign(
        reason=flags.where(flags != "", reason)
    )
    return table.reindex(columns=list(RANGES))


class LaserSet(MeasurementSet):
    KIND, FINDS_ORBIT, LONGEST_BRIDGE, UNUSED = LaserRanges, False, 0.5, "unused_ranges"
    DEFAULTS = RANGES_ALONE

    def spans(self) -> tuple[Array, Array]:
        return (seconds := to_seconds(self.table["time_tai"].to_numpy())), seconds

    def part(self, model: Model, frame: Timeframe, settings: Settings) -> Part:
        ranges = LaserRanges(model, frame, self.usable, self.ground)
        ranges.cutoff = np.radians(settings.cutoff)
        stations = np.unique(ranges.sites).tolist() if "biases" in settings.estimate else []
        biases = (SiteOffset(ranges, station, _BIAS_SIGMA) for station in stations)
        return Part(
            ranges, [SiteErrors(ranges), LeverArmError(ranges), *biases], pass_errors(ranges)
        )

    def unused(self, rows: pd.DataFrame, reason: str = "") -> pd.DataFrame:
        return range_rows(rows, reason)

    def report(self, found: Estimate, k: int, data: ArcData) -> tuple[dict[str, Any], Tables]:
        ranges, rows = found.problem.parts[k].kind, found.problem.rows[k]
        assert isinstance(ranges, LaserRanges)
        residuals, is_own, is_used = (
            found.residuals[rows],
            data.is_own(ranges.table),
            found.weights[rows] > 0,
        )
        own = found.problem.pass_rows[k]
        changes = found.effect(
            found.solver.steps_without(found.step, np.arange(own.start, own.stop)).T
        )
        every = range_rows(ranges.table).assign(
            elevation_deg=np.degrees(found.comparisons[k].elevation),
            residual_mm=1e3 * residuals,
            left_out_mm=1e3 * (residuals - changes[rows][np.arange(len(residuals)), ranges.passes]),
            reason=reasons_of(found, k),
        )
        used, table = (
            every[is_used & is_own].reset_index(drop=True),
            self.table[data.is_own(self.table)],
        )
        figures = {
            "ranges_used": len(used),
            "ranges": len(table),
            "range_passes": used["pass"].nunique(),
        }
        if len(used):
            squares = used[["residual_mm", "left_out_mm"]] ** 2
            figures["range_rms_mm"], figures["left_out_rms_mm"] = np.sqrt(squares.mean()).tolist()
        return figures, {
            "ranges": used,
            self.UNUSED: stacked(every[~is_used & is_own], range_rows(table[table["flag"] != ""])),
        }
