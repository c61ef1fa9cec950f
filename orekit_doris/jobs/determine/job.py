"""An orbit from observations of any kinds: its arcs, and their joining."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from ...base.errors import InputError, warn
from ...base.timescales import exact, from_seconds
from ...formats.orbit import Orbit, take_rows
from ...jvm.dates import seconds_of
from ...model.tables import Model
from ...quality.findings import between
from ...results.arcs import ArcResult
from ...results.solution import Solution
from ..running.arcs import Arc, arc_of, clear_spans
from ..running.runner import Runner
from ..settings import Settings
from .arc import determine_arc
from .cutting import arc_spans, down, up
from .joins import joined
from .measurement_sets import ArcData, MeasurementSet, stacked


def determine(model: Model, data: ArcData, settings: Settings, runner: Runner) -> Solution:
    arcs = cut(model, data, settings)
    done = runner.run(arcs, headline, joined)
    warn_of_missing_mass(model)
    for kind in data.kinds:
        done = _accounted(done, arcs, kind)
    for before, after in zip(arcs, arcs[1:], strict=False):  # noqa: RUF007
        if after.start > before.end:
            warn(
                f"{model.mission.name}: there is no orbit {between(before.end, after.start)}, "
                "because there are no observations or there is a manoeuvre"
            )
    return Solution(done)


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
    arc_hours, overlap_hours = (
        settings.arc_hours or data.kinds[0].DEFAULTS.arc_hours,
        settings.overlap_hours,
    )
    if not 0 <= overlap_hours <= arc_hours:
        raise InputError(
            f"overlap_hours must be from 0 to the length of an arc, not {overlap_hours}"
        )
    arcs, spans = [], [kind.spans() for kind in data.kinds]
    for first, last in _spans(model, data, settings, 3600 * arc_hours):
        span, inside = (
            (from_seconds(first), from_seconds(last)),
            ((a >= first) & (b <= last) for a, b in spans),
        )
        kinds = tuple(kind.of(rows) for kind, rows in zip(data.kinds, inside, strict=True))
        part = replace(data, kinds=kinds, orbit=data.orbit and about(data.orbit, *span))
        arcs.append(arc_of(model, span, settings, determine_arc, part))
    if not arcs:
        raise InputError(
            f"{data.source}: no observation lies within the orbit's span and outside the manoeuvres"
        )
    return arcs


def _spans(
    model: Model, data: ArcData, settings: Settings, length: float
) -> Iterator[tuple[float, float]]:
    starts, ends = (leading := data.kinds[0]).spans()
    low, high = -inf, inf
    if data.orbit and settings.hold_orbit:
        low, high = map(seconds_of, map(exact, data.orbit.times[[0, -1]]))
    margin, gap = 1800 * settings.overlap_hours, leading.KIND.LONGEST_GAP
    bridge = length * leading.LONGEST_BRIDGE
    for clear_from, clear_to in clear_spans(model, settings):
        if (
            rows := (starts >= up(max(clear_from, low))) & (ends <= down(min(clear_to, high)))
        ).any():
            yield from arc_spans(starts[rows], ends[rows], length, margin, gap, bridge)


def about(orbit: Orbit, start: np.datetime64, end: np.datetime64) -> Orbit:
    """With some epochs to spare for interpolation; the nearest, if it is all elsewhere."""
    first, last = np.searchsorted(orbit.times, [start, end])
    return take_rows(orbit, slice(max(first - 10, 0), last + 10))


def _accounted(
    done: list[ArcResult], arcs: list[Arc[ArcData]], kind: MeasurementSet
) -> list[ArcResult]:
    """With the rows of failed arcs, and with each row that is in no arc beside the nearest."""
    parts = [next(each for each in arc.data.kinds if type(each) is type(kind)) for arc in arcs]
    outside = kind.table[
        ~kind.table.index.isin(np.concatenate([part.table.index for part in parts]))
    ]
    nearest = np.searchsorted(
        np.array([arc.start for arc in arcs[1:]], "M8[ns]"), outside["time_tai"].to_numpy()
    )
    results = []
    for k, (result, part) in enumerate(zip(done, parts, strict=True)):
        if (inside := result.tables.get(kind.UNUSED)) is None:
            inside = kind.unused(part.table, "failed arc")
        unused = stacked(inside, kind.unused(outside[nearest == k], "in no arc"))
        results.append(replace(result, tables=result.tables | {kind.UNUSED: unused}))
    return results
