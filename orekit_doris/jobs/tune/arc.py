"""One arc of a tuning: its fit, and the partials of its empirical accelerations."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...estimation.dynamics.reference import Reference
from ...estimation.dynamics.response import Response
from ...estimation.dynamics.terms import Perturbation
from ...estimation.parameters.empirical import NAMES
from ...jvm.sky_samples import betas
from ...model.commands import may_switch
from ...model.tables import with_optics
from ...model.tunables import tunables, with_values
from ...orbits.orbit import Orbit
from ...results.arcs import ArcResult
from ..fit import solve
from ..running.arcs import Arc

_FINE_STEP = 15.0


def tune_arc(arc: Arc[Orbit]) -> ArcResult:
    """Its table "slopes" has each empirical term, with its partial by each tunable value."""
    result, found = solve(arc)
    model, along = arc.model, Reference(arc.model, found.path, _FINE_STEP)

    def radiation(values: dict[str, float]) -> np.ndarray:
        changed = with_optics(model, with_values(model.macromodel, values))
        solar, earthlight, _ = along.surface_forces(changed.surfaces)
        return solar + earthlight

    usual, each = radiation({}), tunables(model.macromodel)
    perturbations = (
        Perturbation((radiation({t.name: t.value + t.a_priori_sigma}) - usual) / t.a_priori_sigma)
        for t in each
    )
    steps = found.solver.solve(
        found.weights[:, None]
        * found.linear.project(
            Response(found.linear.variational.to_perturbations(perturbations, along))
        )
    )
    rows = [k for k, unknown in enumerate(found.problem.unknowns) if unknown.name in NAMES]
    slopes = pd.DataFrame(steps[rows], columns=[t.name for t in each]).assign(
        value=found.values[rows]
    )

    times = found.path.frame.origin + found.path.nodes
    is_measured = result.figures.get("attitude_coverage", 0) > 0.99
    doubt = not is_measured and may_switch(
        model, times[0], times[-1], betas(times, found.path.states)
    )
    figures = result.figures | {"may_switch": bool(doubt)}
    return replace(result, figures=figures, tables={"slopes": slopes}).finding(result.findings)
