"""An orbit from observations of any kinds: its arcs, and their joining."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import inf

import numpy as np

from ...base.errors import InputError, warn
from ...base.timescales import exact, from_seconds
from ...jvm.dates import seconds_of
from ...model.tables import Model
from ...orbits.orbit import Orbit, take_rows
from ...quality.findings import between
from ...results.arcs import ArcResult
from ...results.prediction import Makers
from ...results.solution import Solution
from ..running.arcs import Arc, arc_of, clear_spans
from ..running.runner import Runner
from ..settings import Settings
from .arc import determine_arc
from .cutting import Interval, arc_spans, clipped, down, tracked_spans, up, widened
from .joins import joined
from .measurement_sets import ArcData, stacked


def determine(model: Model, data: ArcData, settings: Settings, runner: Runner) -> Solution:
    arcs = cut(model, data, settings)
    done = accounted(runner.run(arcs, headline, joined), arcs, data)
    warn_of_missing_mass(model)
    for before, after in pairwise(arcs):
        if after.start > before.end:
            warn(
                f"{model.mission.name}: there is no orbit {between(before.end, after.start)}, "
                "because there are no observations or there is a manoeuvre"
            )
    return Solution(done, makers=Makers(model, settings.models))


def accounted(done: list[ArcResult], arcs: list[Arc[ArcData]], data: ArcData) -> list[ArcResult]:
    for k in range(len(data.kinds)):
        done = _accounted(done, arcs, data, k)
    return done


def headline(result: ArcResult) -> str:
    units = {"rms_mm_s": "{:.3f} mm/s", "range_rms_mm": "{:.1f} mm"}
    return ", ".join(
        text.format(result.figures[key]) for key, text in units.items() if key in result.figures
    )


def warn_of_missing_mass(model: Model) -> None:
    if not model.owns_mass:
        model.warn_once(
            "there is no mass history (--mass-file), so the catalogue's mass and centre of gravity "
            "are used; the real centre can be 9 cm from there, and the orbit is then off by as much"
        )


def cut(model: Model, data: ArcData, settings: Settings) -> list[Arc[ArcData]]:
    """Each arc reports the observations of its own span, and is solved with those around it."""
    arc_hours = settings.arc_hours or data.kinds[0].DEFAULTS.arc_hours
    if not 0 <= settings.overlap_hours <= arc_hours:
        raise InputError(
            f"overlap_hours must be from 0 to the length of an arc, not {settings.overlap_hours}"
        )
    arcs, spans = [], [kind.spans() for kind in data.kinds]
    for own, shown, (first, last) in _spans(model, data, settings, 3600 * arc_hours):
        inside = ((a >= first) & (b <= last) for a, b in spans)
        kinds = tuple(kind.of(rows) for kind, rows in zip(data.kinds, inside, strict=True))
        solved, span = ((from_seconds(a), from_seconds(b)) for a, b in ((first, last), shown))
        part = ArcData(kinds, data.orbit and about(data.orbit, *solved), own)
        arcs.append(arc_of(model, span, settings, determine_arc, part, solved))
    if not arcs:
        raise InputError(
            f"{data.source}: no observation lies within the orbit's span and outside the manoeuvres"
        )
    return arcs


def _spans(
    model: Model, data: ArcData, settings: Settings, length: float
) -> Iterator[tuple[Interval, Interval, Interval]]:
    """Of each arc: its own span, that with the overlaps, and that with the margins too."""
    starts, ends = (leading := data.kinds[0]).spans()
    covered = [*map(seconds_of, map(exact, data.orbit.times[[0, -1]]))] if data.orbit else []
    low, high = covered if settings.hold_orbit else (-inf, inf)
    margin = 0.0 if settings.hold_orbit else 3600 * leading.DEFAULTS.margin_hours
    for clear_from, clear_to in clear_spans(model, settings):
        rows = (starts >= up(max(clear_from, low))) & (ends <= down(min(clear_to, high)))
        if not (rows & data.is_own(leading.table)).any():
            continue
        tracked = tracked_spans(starts[rows], ends[rows], leading.KIND.LONGEST_GAP)
        asked = clipped(tracked, down(data.own[0]), up(data.own[1]))
        for span in arc_spans(asked, length, length * leading.LONGEST_BRIDGE):
            shown = widened(span, 1800 * settings.overlap_hours, asked)
            first, last = widened(shown, margin, tracked)
            if covered and not leading.FINDS_ORBIT:  # the margins end with the a priori orbit
                first, last = (
                    min(max(first, up(covered[0])), shown[0]),
                    max(min(last, down(covered[1])), shown[1]),
                )
            yield (max(span[0], data.own[0]), min(span[1], data.own[1])), shown, (first, last)


def about(orbit: Orbit, start: np.datetime64, end: np.datetime64) -> Orbit:
    """With some epochs to spare for interpolation; the nearest, if it is all elsewhere."""
    first, last = np.searchsorted(orbit.times, [start, end])
    return take_rows(orbit, slice(max(first - 10, 0), last + 10))


def _accounted(
    done: list[ArcResult], arcs: list[Arc[ArcData]], data: ArcData, k: int
) -> list[ArcResult]:
    """With the rows of failed arcs, and with each row that is in no arc beside the nearest."""
    kind, parts = data.kinds[k], [arc.data.own_rows(k) for arc in arcs]
    outside = data.own_rows(k).drop(np.concatenate([part.index for part in parts]))
    later_starts = np.array([arc.start for arc in arcs[1:]], "M8[ns]")
    nearest, results = np.searchsorted(later_starts, outside["time_tai"].to_numpy()), []
    for number, (result, part) in enumerate(zip(done, parts, strict=True)):
        if (inside := result.tables.get(kind.UNUSED)) is None:
            inside = kind.unused(part, "failed arc")
        unused = stacked(inside, kind.unused(outside[nearest == number], "in no arc"))
        results.append(replace(result, tables=result.tables | {kind.UNUSED: unused}))
    return results
