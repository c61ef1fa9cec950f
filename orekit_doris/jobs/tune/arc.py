"""One arc of a tuning: its fit, and how its 1/rev terms would answer to each tunable value."""

from dataclasses import replace
from math import radians

import numpy as np
import pandas as pd

from ...base.timescales import to_seconds
from ...estimation.dynamics.reference import Reference
from ...estimation.dynamics.terms import Push
from ...estimation.parameters.once_per_revolution import NAMES
from ...estimation.running.arcs import Arc
from ...estimation.running.results import ArcResult
from ...jvm.sky_samples import betas
from ...model.tables import Model, with_optics
from ...model.tunables import tunables, with_values
from ...physics.attitude import DIRECTION, REGIME, SUN_YAW, TOPEX_YAW
from ...physics.series import last_before, step_value
from ...physics.yaw import NOMINAL
from ..fit import solve

_FINE_STEP = 15.0
_SWITCH_REACH = radians(3)
"""What Jason's beta changes in a day, by which a commanded switch may miss its limit."""


def tune_arc(arc: Arc) -> ArcResult:
    """Its table "slopes" has a row for each 1/rev term: its value, and what each value takes."""
    result, found = solve(arc, arc.data)
    assert found.sensitivity
    model, along = arc.model, Reference(arc.model, found.path, _FINE_STEP)

    def radiation(values: dict[str, float]) -> np.ndarray:
        changed = with_optics(model, with_values(model.macromodel, values))
        solar, earthlight, _ = along.surface_forces(changed.surfaces)
        return solar + earthlight

    usual, each = radiation({}), tunables(model.macromodel)
    pushes = (Push((radiation({t.name: t.value + t.spread}) - usual) / t.spread) for t in each)
    moves = np.dstack([found.sensitivity.to_push(push, along) for push in pushes])
    steps = found.solver.solve(
        found.problem.observations.project(moves, found.path, found.comparison)
    )
    rows = [k for k, unknown in enumerate(found.problem.unknowns) if unknown.name in NAMES]
    slopes = pd.DataFrame(steps[rows], columns=[t.name for t in each]).assign(
        value=found.values[rows]
    )

    times = found.path.frame.origin + found.path.nodes
    is_measured = result.figures.get("attitude_coverage", 0) > 0.99
    doubt = not is_measured and _may_switch(model, arc, betas(times, found.path.states))
    figures = result.figures | {"may_switch": bool(doubt)}
    return replace(result, figures=figures, tables={"slopes": slopes})


def _may_switch(model: Model, arc: Arc, beta: np.ndarray) -> bool:
    """Whether beta nears a value at which the yaw changes, at a time that no timeline tells."""
    guidance, (start, end) = model.guidance, (to_seconds(t) for t in (arc.start, arc.end))
    if guidance.law not in (TOPEX_YAW, SUN_YAW):
        return False
    commands, rules = guidance.commands, guidance.yaw_rules
    commanded = commands[last_before(commands, start) : last_before(commands, end) + 1] != NOMINAL
    limits = [rules.high_beta]
    if not commanded[:, REGIME].all():
        limits += [step_value(rules.limits, t) for t in (start, end)]
    if guidance.law == TOPEX_YAW and not commanded[:, DIRECTION].all():
        limits.append(0.0)
    return bool((np.abs(np.abs(beta)[:, None] - limits) < _SWITCH_REACH).any())
