"""One arc of a positioning: a determination, and what it tells of its beacons and its antenna."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...estimation.linearization import Estimate
from ...estimation.normal_equations import NormalEquations, reduced
from ...estimation.parameters.offsets import SiteErrors, SiteOffset, lever_arm_partials
from ...ground.places import DIRECTIONS
from ...results.arcs import ArcResult
from ..determine.arc import solve
from ..determine.measurement_sets import ArcData
from ..running.arcs import Arc

_LARGE = ("residuals", "ranges")


def of_beacon(code: str) -> list[str]:
    return [f"{code} {direction}" for direction in DIRECTIONS]


def of_antenna(satellite: str) -> list[str]:
    return [f"{satellite} arm {axis}" for axis in "xyz"]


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
        normals = reduced(_of_own_rows(arc, found), names, columns.reshape(len(columns), -1))
        tables |= {"shared": pd.DataFrame({"name": names}), "normals": normals.to_table()}
    return replace(result, tables=tables)


def normals_of(result: ArcResult) -> NormalEquations:
    return NormalEquations.of_table(result.tables["shared"]["name"], result.tables["normals"])


def _of_own_rows(arc: Arc[ArcData], found: Estimate) -> Estimate:
    """Without the margins, which other arcs count, and without the arc's own offsets of beacons."""
    first, *others = found.problem.links
    kept = [each for each in first.parameters if not isinstance(each, SiteOffset | SiteErrors)]
    problem = replace(
        found.problem, parts=[replace(first, parameters=kept), *others], strengths=found.strengths
    )
    start, end = np.array(arc.data.own) - found.path.frame.origin
    for k, part in enumerate(problem.parts):
        problem = problem.leaving_out(
            k, (part.kind.times < start) | (part.kind.times >= end), "margin"
        )
    return found.revised(problem)
