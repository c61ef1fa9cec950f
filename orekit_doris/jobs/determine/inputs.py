"""All that is asked of a determination, with the defaults that suit its kinds of observation."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.errors import InputError, warn
from ...base.timescales import exact
from ...doris.beacons import Beacons
from ...doris.tracking import Tracking, gather
from ...inputs.gravity import Fields
from ...inputs.ground import stations_of
from ...inputs.laser_files import read_ranges
from ...inputs.orbit_sources import OrbitLike
from ...inputs.paths import Files, Tables
from ...inputs.spans import Span
from ...inputs.tracking import read_either
from ...laser.ranges import Ranges
from ...laser.stations import Stations
from ...model.tables import Model
from ..settings import ESTIMABLE, Options, chosen
from .doppler import gather_counts
from .job import guided
from .laser import gather_ranges, own_ranges
from .measurement_sets import Measured, Settings, Tracked

_OF_OBSERVATIONS = ("dating", "biases")
_WITH_COUNTS = {"arc_hours": 24.0, "drag_hours": 6.0, "cpr_hours": None, "cpr_sigma": 10.0}
_RANGES_ALONE = {"arc_hours": 72.0, "drag_hours": 8.0, "cpr_hours": None, "cpr_sigma": 3.0}
"""A day has about ten passes of them."""


@dataclass(frozen=True)
class Observed:
    """Counts, ranges or both, with their sites."""

    tracking: Tracking | None
    beacons: Beacons | None
    ranges: Ranges | None
    stations: Stations | None
    phase_laws: Files | None
    ocean_loading: Files | None

    def kinds(self, model: Model, span: Span) -> list[Measured]:
        """The first sets the arcs."""
        kinds: list[Measured] = []
        if self.tracking and self.beacons:
            kinds += [
                gather_counts(
                    model, self.tracking, self.beacons, span, self.phase_laws, self.ocean_loading
                )
            ]
        if self.ranges and self.stations:
            ranges = own_ranges(model, self.ranges)
            if kinds:
                first, last = kinds[0].table["time_tai"].to_numpy()[[0, -1]]
                span = Span(exact(first), (last - first) / np.timedelta64(1, "h") + 0.01)
                if not ranges._table["time_tai"].between(first, last).any():
                    warn(
                        f"{ranges.source} has no range in the span of the counts, which "
                        "so serve alone"
                    )
                    return kinds
            kinds += [gather_ranges(model, ranges, self.stations, span, self.ocean_loading)]
        return kinds


def observed(
    tracking: Tracking | Ranges | Files | None,
    beacons: Beacons | Stations | Tables | None,
    ranges: Ranges | Files | None,
    stations: Stations | Tables | None,
    beacons_of: Callable[[Any], Beacons],
    phase_laws: Files | None,
    ocean_loading: Files | None,
) -> Observed:
    """Ranges and their stations may stand in the place of counts and their beacons."""
    counts, among = None, None
    if isinstance(tracking, Tracking):
        counts = tracking
    elif isinstance(tracking, Ranges):
        among = tracking
    elif tracking is not None:
        parts, among = read_either(tracking)
        counts = gather(parts) if parts else None
    if among and ranges is not None:
        raise InputError(f"{among.source} holds ranges too; give all ranges in one place")
    if not (counts or among or ranges is not None):
        raise InputError("give DORIS counts (tracking), laser ranges (ranges), or both")
    if not counts and stations is None and not isinstance(beacons, Beacons):
        stations = beacons
    among = (
        among if ranges is None else ranges if isinstance(ranges, Ranges) else read_ranges(ranges)
    )
    sites = beacons_of(beacons) if counts else None
    return Observed(
        counts, sites, among, stations_of(stations) if among else None, phase_laws, ocean_loading
    )


@dataclass(frozen=True)
class Request:
    model: Model
    observed: Observed
    span: Span
    orbit: OrbitLike
    settings: Settings
    options: Options
    overlap_hours: float

    def tracked(self) -> Tracked:
        return guided(
            self.model, self.observed.kinds(self.model, self.span), self.orbit, self.settings
        )

    def at(self, beacons: Beacons) -> Request:
        return replace(self, observed=replace(self.observed, beacons=beacons))


def request(
    model: Model,
    given: Observed,
    fields: Fields,
    *,
    start: Any = None,
    hours: float | None = None,
    orbit: OrbitLike = None,
    hold_orbit: bool = False,
    estimate: str | Iterable[str] = "drag,1cpr",
    overlap_hours: float = 0.0,
    degree: int | None = None,
    burns: str = "model",
    **lengths: float | None,
) -> Request:
    defaults: dict[str, Any] = _WITH_COUNTS if given.tracking else _RANGES_ALONE
    if unknown := sorted(lengths.keys() - defaults.keys()):
        raise InputError(f"there is no option {unknown[0]!r}")
    taken = defaults | {name: value for name, value in lengths.items() if value is not None}
    terms = chosen(estimate, ESTIMABLE + _OF_OBSERVATIONS, "estimate")
    if "dating" in terms and not (given.tracking and (given.ranges or hold_orbit)):
        raise InputError(
            "the dating of counts can be estimated only beside ranges, or against an "
            "orbit that is held"
        )
    if "biases" in terms and not given.ranges:
        raise InputError("the biases are those of laser stations, and there are no ranges")
    if not given.tracking and orbit is None:
        raise InputError("ranges alone need a first guess (--orbit); a TLE will do")
    forces, others = (
        tuple(t for t in terms if t in kind) for kind in (ESTIMABLE, _OF_OBSERVATIONS)
    )
    settings = Settings(
        hold_orbit, taken["cpr_hours"], taken["cpr_sigma"], others, not given.tracking
    )
    options = Options(forces, taken["arc_hours"], taken["drag_hours"], fields, degree, burns)
    return Request(model, given, Span(start, hours), orbit, settings, options, overlap_hours)
