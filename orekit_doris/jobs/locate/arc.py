"""One arc of a positioning: a determination, and what it tells of its beacons and its antenna."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...base.jit import Array
from ...estimation.linearization import Estimate
from ...estimation.normal_equations import NormalEquations, reduced
from ...estimation.observations.doppler import DopplerCounts
from ...estimation.parameters.offsets import (
    SiteErrors,
    SiteOffset,
    lever_arm_partials,
    pole_partials,
    troposphere_gradients,
)
from ...ground.places import DIRECTIONS
from ...results.arcs import ArcResult
from ..determine.arc import solve
from ..determine.measurement_sets import ArcData
from ..running.arcs import Arc

POLE = "pole"
_LARGE = ("residuals", "ranges")


def of_beacon(code: str) -> list[str]:
    return [f"{code} {direction}" for direction in DIRECTIONS]


def of_antenna(satellite: str) -> list[str]:
    return [f"{satellite} arm {axis}" for axis in "xyz"]


def of_pole(day: np.datetime64) -> list[str]:
    return [f"{POLE} {day} {axis}" for axis in "xy"]


def locate_arc(arc: Arc[ArcData]) -> ArcResult:
    result, found = solve(arc)
    tables = {name: table for name, table in result.tables.items() if name not in _LARGE}
    counts = found.problem.links[0].kind
    if result.status == "ok" and counts.SITE == "beacon":
        places, codes = pd.factorize(counts.sites, sort=True)
        own = np.column_stack([*counts.site_partials(found.comparisons[0]).values()])
        columns = np.zeros((len(found.residuals), len(codes) + 1, 3))
        columns[np.arange(len(places)), places] = own
        columns[: len(places), -1] = np.column_stack(
            [*lever_arm_partials(found.comparisons[0]).values()]
        )
        names = [
            *(name for code in codes for name in of_beacon(code)),
            *of_antenna(result.satellite),
        ]
        days, turns = _pole_columns(found)
        every = np.hstack([columns.reshape(len(columns), -1), turns])
        normals = reduced(_of_own_rows(arc, found), names := [*names, *days], every)
        tables |= {"shared": pd.DataFrame({"name": names}), "normals": normals.to_table()}
    return replace(result, tables=tables)


def _pole_columns(found: Estimate) -> tuple[list[str], Array]:
    """Each day of TAI has its own x and y, for the passes that start in it."""
    times = np.concatenate([part.kind.pass_spans[0][part.passes] for part in found.problem.links])
    days, which = np.unique(found.path.frame.times(times).astype("M8[D]"), return_inverse=True)
    columns = np.zeros((len(times), len(days), 2))
    each = (np.column_stack([*pole_partials(seen).values()]) for seen in found.comparisons)
    columns[np.arange(len(times)), which] = np.vstack([*each])
    return [name for day in days for name in of_pole(day)], columns.reshape(len(times), -1)


def normals_of(result: ArcResult) -> NormalEquations:
    return NormalEquations.of_table(result.tables["shared"]["name"], result.tables["normals"])


def _of_own_rows(arc: Arc[ArcData], found: Estimate) -> Estimate:
    """Without the margins, which other arcs count, and without the arc's own offsets of beacons.

    Those absorbed the troposphere's gradients, which must now be told from the positions.
    """
    first, *others = found.problem.links
    kept = [each for each in first.parameters if not isinstance(each, SiteOffset | SiteErrors)]
    assert isinstance(first.kind, DopplerCounts)
    kept.append(troposphere_gradients(first.kind))
    problem = replace(
        found.problem, parts=[replace(first, parameters=kept), *others], strengths=found.strengths
    )
    start, end = np.array(arc.data.own) - found.path.frame.origin
    for k, part in enumerate(problem.parts):
        problem = problem.leaving_out(
            k, (part.kind.times < start) | (part.kind.times >= end), "margin"
        )
    return found.revised(problem)
