"""The inputs of an orbit determination, as the user gave them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from ...base.errors import InputError, warn
from ...base.timescales import Times, exact, from_seconds, to_seconds
from ...doris.beacons import Beacons
from ...doris.tracking import Tracking, counts_of, gather
from ...inputs.ground import stations_of
from ...inputs.laser_files import read_ranges
from ...inputs.orbit_sources import OrbitLike, orbit_for
from ...inputs.paths import Files, Tables
from ...inputs.spans import Span
from ...inputs.tracking import read_either
from ...jvm.dates import seconds_of
from ...laser.ranges import Ranges, ranges_table
from ...laser.stations import Stations
from ...model.tables import Model
from ...orbits.orbit import Orbit
from ...quality.edits import OF_SITES
from ...results.orbits import orbit_given
from ..settings import Settings
from .cutting import MINUTE, down, up
from .doppler import gather_counts
from .laser import gather_ranges, own_ranges
from .measurement_sets import ArcData, MeasurementSet


@dataclass(frozen=True)
class Inputs:
    """One satellite's Doppler counts, laser ranges or both, with their sites."""

    model: Model
    tracking: Tracking | None
    beacons: Beacons | None
    ranges: Ranges | None
    stations: Stations | None
    phase_laws: Files | None = None
    ocean_loading: Files | None = None
    orbit: OrbitLike = None
    span: Span = Span()  # noqa: RUF009 (it is frozen)
    troposphere: Files | None = None

    def measurement_sets(self, has_margins: bool = False) -> list[MeasurementSet]:
        """The first one decides where the arcs are cut."""
        model, span, sets = self.model, self.span, list[MeasurementSet]()
        if self.tracking and self.beacons:
            ground = self.phase_laws, self.ocean_loading
            sets.append(
                gather_counts(
                    model, self.tracking, self.beacons, span, *ground, has_margins, self.troposphere
                )
            )
        if self.ranges and self.stations:
            ranges = own_ranges(model, self.ranges)
            if sets:
                first, last = sets[0].table["time_tai"].to_numpy()[[0, -1]]
                span = Span(exact(first), (last - first) / np.timedelta64(1, "h") + 0.01)
                if not ranges_table(ranges)["time_tai"].between(first, last).any():
                    warn(
                        f"{ranges.source} has no range in the span of the Doppler counts, "
                        "so only the counts are used"
                    )
                    return sets
            sets.append(
                gather_ranges(
                    model, ranges, self.stations, span, self.ocean_loading, has_margins and not sets
                )
            )
        return sets

    def data(self, settings: Settings) -> ArcData:
        """The measurements of the whole span, with the a priori orbit if one was given."""
        self._check(settings)
        sets = tuple(
            each.without(settings.exclude)
            for each in self.measurement_sets(not settings.hold_orbit)
        )
        times = sets[0].table["time_tai"].to_numpy()
        first, last = map(to_seconds, self.span.limits(times[0], times[-1]))
        own = -inf if self.span.start is None else first, inf if self.span.hours is None else last
        return ArcData(
            sets, None if self.orbit is None else orbit_over(self.model, self.orbit, times), own
        )

    def _check(self, settings: Settings) -> None:
        if "dating" in settings.estimate and not (
            self.tracking and (self.ranges or settings.hold_orbit)
        ):
            raise InputError(
                "the time bias of Doppler counts can be estimated only beside ranges, "
                "or against a fixed orbit (--hold-orbit)"
            )
        for name in ("phase_laws", "troposphere"):
            if getattr(self, name) and not self.tracking:
                warn(f"{name} has no effect, since there are no Doppler counts")
        if "biases" in settings.estimate and not self.ranges:
            raise InputError("the biases are those of laser stations, and there are no ranges")
        if not self.tracking and self.orbit is None:
            raise InputError("ranges alone need a first guess (--orbit); a TLE is good enough")
        if self.orbit is None and settings.hold_orbit:
            raise InputError("hold_orbit needs an orbit (--orbit)")


def read_observations(
    tracking: Tracking | Ranges | Files | None,
    beacons: Beacons | Stations | Tables | None,
    ranges: Ranges | Files | None,
    stations: Stations | Tables | None,
    beacons_of: Callable[[Any], Beacons],
) -> tuple[Tracking | None, Beacons | None, Ranges | None, Stations | None]:
    """Ranges and their stations may be given in the place of counts and their beacons."""
    counts, among = None, None
    if isinstance(tracking, Tracking):
        counts = tracking
    elif isinstance(tracking, Ranges):
        among = tracking
    elif tracking is not None:
        parts, among = read_either(tracking)
        counts = gather(parts) if parts else None
    if not (counts or among or ranges is not None):
        raise InputError("give DORIS counts (tracking), laser ranges (ranges), or both")
    among = ranges_given(among, ranges, stations)
    if not counts and stations is None and not isinstance(beacons, Beacons):
        stations = beacons
    elif not counts and beacons is not None:
        warn("beacons has no effect, since there are no Doppler counts")
    return (
        counts,
        beacons_of(beacons) if counts else None,
        among,
        stations_of(stations) if among else None,
    )


def ranges_given(
    among: Ranges | None, ranges: Ranges | Files | None, stations: Stations | Tables | None
) -> Ranges | None:
    """Those `among` the tracking files, or else those of the argument `ranges`."""
    if ranges is None:
        if stations is not None and not among:
            warn("stations has no effect, since there are no ranges (--ranges)")
        return among
    if among:
        raise InputError(f"{among.source} holds ranges too; give all ranges in one place")
    return ranges if isinstance(ranges, Ranges) else read_ranges(ranges)


def orbit_over(model: Model, orbit: OrbitLike, times: Times) -> Orbit:
    """A propagator is sampled over the span of these observations."""
    starts, orbit = to_seconds(times), orbit_given(orbit)
    first, last = down(starts.min()) - MINUTE, up(starts.max()) + MINUTE
    if hasattr(orbit, "getMinDate"):
        first, last = (
            max(first, seconds_of(orbit.getMinDate())),
            min(last, seconds_of(orbit.getMaxDate())),
        )
    return orbit_for(
        model,
        orbit,
        Span(exact(from_seconds(first)), max(last - first, MINUTE) / 3600, trims=False),
    )


def warn_of_unknown_codes(every: Sequence[Inputs], settings: Settings) -> None:
    """A site that was named to no effect may be a typing error."""
    codes = {each.code for each in settings.exclude} | {
        e.subject for e in settings.edits if e.kind in OF_SITES
    }
    for one in every if codes else ():
        codes -= {*counts_of(one.tracking)["beacon"].unique()} if one.tracking else set()
        codes -= {*ranges_table(one.ranges)["station"].unique()} if one.ranges else set()
    if codes:
        warn(f"exclude or edits names {', '.join(sorted(codes))}, but the data have no such site")
