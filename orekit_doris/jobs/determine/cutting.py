"""An orbit from DORIS counts: the checks of the inputs, and their cutting into arcs."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.timescales import from_seconds, label, to_seconds
from ...catalog.lookup import answers_to, identify
from ...doris.beacons import Beacons
from ...doris.tracking import Tracking
from ...estimation.running.arcs import SHORTEST_REMNANT, Arc, arc_of, clear_spans
from ...estimation.running.options import Options
from ...estimation.running.results import ArcResult
from ...estimation.running.runner import Runner
from ...formats.orbit import Orbit
from ...inputs.doris_files import ground_of, read_tracking
from ...inputs.orbit_sources import OrbitLike, orbit_for
from ...inputs.paths import Files
from ...inputs.spans import Span
from ...jvm.dates import seconds_of
from ...model.tables import Model
from .arc import Settings, Tracked, determine_arc
from .counts import unused_table
from .solution import Solution

_MINUTE = 60.0


def _tracking(model: Model, given: Tracking | Files, span: Span) -> Tracking:
    tracking = given if isinstance(given, Tracking) else read_tracking(given)
    mission = model.mission
    if tracking.satellite and not answers_to(mission, tracking.satellite):
        cause = f"{tracking.source} is of {tracking.satellite}"
        if identify(tracking.satellite) and identify(mission.name):
            raise InputError(f"{cause}, not of {mission.name}")
        model.warn_once(f"{cause}, and is used for this satellite")
    times = tracking._counts["time_tai"].to_numpy()
    first, last = span.limits(times[0], times[-1])
    rows = (times >= first) & ((times < last) | (span.hours is None))
    if not rows.any():
        raise InputError(f"{tracking.source} has no count from {label(first)} to {label(last)}")
    return replace(tracking, _counts=tracking._counts[rows])


def gather(
    model: Model,
    given: Tracking | Files,
    beacons: Beacons,
    span: Span,
    phase_laws: Files | None,
    ocean_loading: Files | None,
) -> Tracked:
    """The counts of a span, with a flag on those whose beacon is not to be had."""
    tracking = _tracking(model, given, span)
    places, flags = beacons._locate(tracking._counts)
    ground = ground_of(places, phase_laws, ocean_loading)
    return Tracked(tracking._counts.assign(flag=flags), ground, tracking.source)


def guided(model: Model, tracked: Tracked, orbit: OrbitLike, settings: Settings) -> Tracked:
    """With a first guess, or an orbit to hold. A propagator is sampled over the counts' span."""
    if orbit is None:
        if settings.hold_orbit:
            raise InputError("hold_orbit needs an orbit (--orbit)")
        return replace(tracked, settings=settings)
    first, last = to_seconds(tracked.counts["time_tai"].to_numpy()[[0, -1]])
    first, last = _down(first), _up(last) + _MINUTE
    if hasattr(orbit, "getMinDate"):
        first = max(first, seconds_of(orbit.getMinDate()))
        last = min(last, seconds_of(orbit.getMaxDate()))
    span = Span(label(from_seconds(first)), (last - first) / 3600, trims=False)
    return replace(tracked, orbit=orbit_for(model, orbit, span), settings=settings)


def determine(
    model: Model, tracked: Tracked, options: Options, overlap_hours: float, runner: Runner
) -> Solution:
    if not 0 <= overlap_hours <= options.arc_hours:
        raise InputError(
            f"overlap_hours must be from 0 to the length of an arc, not {overlap_hours}"
        )
    counts = tracked.counts
    starts = to_seconds(counts["time_tai"].to_numpy())
    ends, is_taken = starts + counts["duration_s"].to_numpy(), np.zeros(len(counts), bool)
    arcs: list[Arc] = []
    for first, last in _spans(model, starts, ends, tracked, options, 1800 * overlap_hours):
        rows = (starts >= first) & (ends <= last)
        is_taken |= rows
        span = from_seconds(first), from_seconds(last)
        part = replace(tracked, counts=counts[rows], ground=tracked.ground.of(counts["pass"][rows]))
        part = replace(part, orbit=tracked.orbit and _about(tracked.orbit, *span))
        arcs.append(arc_of(model, span, options, determine_arc, part))
    if not arcs:
        raise InputError(f"{tracked.source}: no count is in the orbit's span, or clear of burns")
    done = runner.run(arcs, lambda result: f"{result.figures['rms_mm_s']:.3f} mm/s")
    if not model.owns_mass:
        model.warn_once(
            "there is no mass history (--mass-file), so the catalogue's mass and centre of gravity "
            "serve; a real centre can be 9 cm from that, and the orbit then is too"
        )
    return Solution(_accounted(done, arcs, counts[~is_taken]))


def _spans(
    model: Model,
    starts: np.ndarray,
    ends: np.ndarray,
    tracked: Tracked,
    options: Options,
    margin: float,
) -> Iterator[tuple[float, float]]:
    """Whole minutes. A short remnant joins the arc before it, and a long gap is in no arc."""
    low, high = (
        to_seconds(tracked.orbit.times[[0, -1]])
        if tracked.orbit and tracked.settings.hold_orbit
        else (-inf, inf)
    )
    length = 3600 * options.arc_hours
    for clear_from, clear_to in clear_spans(model, options):
        clear_from, clear_to = _up(max(clear_from, low)), _down(min(clear_to, high))
        if not (rows := (starts >= clear_from) & (ends <= clear_to)).any():
            continue
        first, last = _down(starts[rows].min()), _up(ends[rows].max())
        count = max(int(np.ceil((last - first - min(SHORTEST_REMNANT, length / 2)) / length)), 1)
        edges = [*(_down(first + k * length) for k in range(count)), last]
        for start, end in zip(edges, edges[1:], strict=False):  # noqa: RUF007
            start, end = max(_down(start - margin), first), min(_up(end + margin), last)
            if (inside := rows & (starts >= start) & (ends <= end)).any():
                heard_from, heard_to = _down(starts[inside].min()), _up(ends[inside].max())
                start = heard_from if heard_from - start > SHORTEST_REMNANT else start
                yield start, heard_to if end - heard_to > SHORTEST_REMNANT else end


def _down(t: float) -> float:
    return float(np.floor(t / _MINUTE) * _MINUTE)


def _up(t: float) -> float:
    return -_down(-t)


def _about(orbit: Orbit, start: np.datetime64, end: np.datetime64) -> Orbit:
    """With some epochs to spare for interpolation; the nearest, if it is all elsewhere."""
    first, last = np.searchsorted(orbit.times, [start, end])
    rows = slice(max(first - 10, 0), last + 10)
    return replace(orbit, times=orbit.times[rows], states=orbit.states[rows])


def _accounted(done: list[ArcResult], arcs: list[Arc], outside: pd.DataFrame) -> list[ArcResult]:
    """With the counts of failed arcs, and with each count that is in no arc beside the nearest."""
    nearest = np.searchsorted(
        [arc.start for arc in arcs[1:]] or np.array([], "M8[ns]"), outside["time_tai"].to_numpy()
    )
    results = []
    for k, (result, arc) in enumerate(zip(done, arcs, strict=True)):
        inside = (
            result.tables["unused"]
            if result.tables
            else unused_table(arc.data.counts, "failed arc")
        )
        parts = [inside, unused_table(outside[nearest == k], "in no arc")]
        unused = pd.concat([part for part in parts if len(part)] or parts[:1])
        unused = unused.sort_values("time_tai", kind="stable", ignore_index=True)
        results.append(replace(result, tables=result.tables | {"unused": unused}))
    return results
