"""Laser ranges in an orbit determination: their checks, their part of the problem, their tables."""

from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.jit import Array
from ...base.timescales import to_seconds
from ...catalog.lookup import answers_to
from ...estimation.dynamics.trajectory import Timeframe
from ...estimation.estimator import Estimate
from ...estimation.observations.laser import LaserRanges
from ...estimation.parameters.offsets import SiteOffset
from ...estimation.problem import Part
from ...ground.sites import place_passes
from ...inputs.ground import ground_of
from ...inputs.laser_files import read_ranges
from ...inputs.paths import Files
from ...inputs.spans import Span
from ...laser import editing
from ...laser.ranges import Ranges, ranges_table
from ...laser.stations import Stations
from ...model.tables import Model
from ...results.solution import RANGES
from ..settings import RANGES_ALONE, Settings
from .measurement_sets import (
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
    model: Model, given: Ranges | Files, stations: Stations, span: Span, ocean_loading: Files | None
) -> "LaserSet":
    """Those of a span, with a flag on those whose station is not to be had."""
    ranges = own_ranges(model, given)
    table = in_span(ranges_table(ranges), span, ranges.source, "range")
    places, flags = place_passes(stations, table)
    return LaserSet(table.assign(flag=flags), ground_of(places, None, ocean_loading), ranges.source)


def range_rows(rows: pd.DataFrame, reason: str = "") -> pd.DataFrame:
    """With the columns of a table of residuals. A row's own flag stands before `reason`."""
    flags = rows["flag"].astype(str)
    table = rows.astype({"station": str, "pass": int}).assign(
        reason=flags.where(flags != "", reason)
    )
    return table.reindex(columns=list(RANGES))


class LaserSet(MeasurementSet):
    KIND, FEWEST_ROWS, LONGEST_BRIDGE, UNUSED = LaserRanges, 1, 0.5, "unused_ranges"
    DEFAULTS = RANGES_ALONE

    def spans(self) -> tuple[Array, Array]:
        return (seconds := to_seconds(self.table["time_tai"].to_numpy())), seconds

    def part(self, model: Model, frame: Timeframe, settings: Settings) -> Part:
        ranges = LaserRanges(model, frame, self.usable, self.ground)
        stations = np.unique(ranges.sites).tolist() if "biases" in settings.estimate else []
        return Part(ranges, [SiteOffset(ranges, station, _BIAS_SIGMA) for station in stations])

    def unused(self, rows: pd.DataFrame, reason: str = "") -> pd.DataFrame:
        return range_rows(rows, reason)

    def report(
        self, found: Estimate, k: int, parameters: pd.DataFrame, sites: pd.DataFrame
    ) -> tuple[dict[str, Any], Tables]:
        part, comparison, rows = found.problem.parts[k], found.comparisons[k], found.problem.rows[k]
        ranges, residuals, is_used = part.kind, found.residuals[rows], found.weights[rows] > 0
        assert isinstance(ranges, LaserRanges)
        edited = editing.edit(residuals, comparison.precision, part.is_allowed, 1.0)
        passes = (rows.start + own for own in ranges.table.groupby("pass").indices.values())
        left_out = found.solver.left_out_in_turn(found.residuals, passes)[rows]
        every = range_rows(ranges.table).assign(
            elevation_deg=np.degrees(comparison.elevation),
            residual_mm=1e3 * residuals,
            left_out_mm=1e3 * left_out,
            reason=reasons_of(part, np.array(editing.REASONS)[edited], is_used),
        )
        used = every[is_used].reset_index(drop=True)
        figures = {
            "ranges_used": len(used),
            "ranges": len(self.table),
            "range_passes": used["pass"].nunique(),
        }
        if len(used):
            squares = used[["residual_mm", "left_out_mm"]] ** 2
            figures["range_rms_mm"], figures["left_out_rms_mm"] = np.sqrt(squares.mean()).tolist()
        return figures, {
            "ranges": used,
            self.UNUSED: stacked(every[~is_used], range_rows(self.table[self.table["flag"] != ""])),
            "stations": sites,
        }
