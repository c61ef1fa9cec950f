"""The fit of a dynamic orbit to a precise one."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError, warn
from ..base.jit import Array
from ..base.timescales import label, to_seconds
from ..estimation.dynamics.propagation import STEP, Dynamics
from ..estimation.dynamics.trajectory import Trajectory, trajectory_of
from ..estimation.estimator import estimate
from ..estimation.linearization import Estimate
from ..estimation.observations.positions import Positions
from ..estimation.parameters.burns import FreeBurn
from ..estimation.parameters.empirical import EmpiricalAccelerations
from ..estimation.parameters.kinds import intervals
from ..estimation.parameters.scales import DragScale, SolarScale
from ..estimation.problem import Part, Problem
from ..jvm.sky_samples import betas, samples
from ..model.record_conventions import check_records
from ..model.tables import Model
from ..orbits.orbit import Orbit, take_rows
from ..physics.coasting import coasted
from ..physics.orbital_frame import AXES, in_orbital_frame, rms, rms_figures
from ..quality.checks.burns import gap_about, solved_burn
from ..quality.findings import IN_DOUBT, Finding
from ..quality.limits import LIMITS
from ..quality.position_burns import with_burns
from ..quality.verdicts import TOO_MANY_BURNS, Verdict, too_weak, unconverged
from ..results.arcs import ArcResult
from ..results.fit import Fit
from .running.arcs import SHORTEST_REMNANT, Arc, arc_of, clear_spans, force_figures
from .running.runner import Runner
from .settings import USUAL, Settings

_FEWEST_EPOCHS = 10


def fit(arcs: list[Arc[Orbit]], runner: Runner) -> Fit:
    return Fit(runner.run(arcs, lambda result: f"{100 * result.figures['rms_3d_m']:.1f} cm"))


def cut(model: Model, orbit: Orbit, settings: Settings) -> list[Arc[Orbit]]:
    """Arcs that share their ends, and stop short of the manoeuvres that are not to be modelled."""
    seconds, length = to_seconds(orbit.times), (settings.arc_hours or USUAL.arc_hours) * 3600
    spans: list[tuple[Any, Any]] = []
    for clear_from, clear_to in clear_spans(model, settings):
        first, stop = np.searchsorted(seconds, clear_from), np.searchsorted(seconds, clear_to)
        while first < stop - 1:
            limit = seconds[first] + length
            last = min(np.searchsorted(seconds, limit + 1e-6), stop) - 1
            if not spans or last > spans[-1][1]:  # else a gap follows the arc before
                spans.append((first, last))
            first = max(np.searchsorted(seconds, limit - 1e-6), first + 1)

    arcs = []
    shortest = min(SHORTEST_REMNANT, length / 2) if len(spans) > 1 else 0.0
    for first, last in spans:
        rows, span = slice(first, last + 1), (orbit.times[first], orbit.times[last])
        if last - first + 1 >= _FEWEST_EPOCHS and seconds[last] - seconds[first] >= shortest:
            arcs.append(arc_of(model, span, settings, fit_arc, take_rows(orbit, rows)))
        elif len(spans) > 1:
            ends = " to ".join(map(label, span))
            warn(f"{model.mission.name}: {ends} is too short for an arc and is left out")
    if not arcs:
        cause = (
            "too short to fit"
            if length >= seconds[-1] - seconds[0]
            else "its arcs are too short (arc_hours)"
        )
        raise InputError(f"{orbit.source}: {cause}; an arc needs {_FEWEST_EPOCHS} epochs")
    return arcs


def prepare(arc: Arc[Orbit]) -> tuple[Problem, Dynamics, Trajectory]:
    dynamics, orbit = arc.dynamics(), arc.data
    frame = dynamics.frame
    seconds = frame.seconds(orbit.times)
    precise = frame.earth.inertial(seconds, orbit.states)
    kinds = {
        "drag": DragScale(intervals(frame.span, arc.settings.drag_hours or USUAL.drag_hours)),
        "srp": SolarScale(frame.span),
        "1cpr": EmpiricalAccelerations([(0.0, frame.span)]),
    }
    problem = Problem(
        arc.model,
        [Part(Positions(seconds, precise[:, :3]))],
        arc.orbit_parameters(precise[0], kinds),
    )
    return (
        problem,
        dynamics,
        trajectory_of(orbit, frame, STEP) or _through_gaps(dynamics, seconds, precise),
    )


def _through_gaps(dynamics: Dynamics, seconds: Array, states: Array) -> Trajectory:
    """Each node from the nearest state, under J2."""
    nodes = dynamics.nodes
    nearest = np.searchsorted((seconds[1:] + seconds[:-1]) / 2, nodes)
    pole = dynamics.frame.earth.to_earth(nodes[:1])[0, 2]
    return Trajectory(dynamics.frame, coasted(states[nearest], nodes - seconds[nearest], pole))


def fit_arc(arc: Arc[Orbit]) -> ArcResult:
    result = solve(arc)[0]
    return result.finding(_absurd(result.tables["parameters"]))


def solve(arc: Arc[Orbit]) -> tuple[ArcResult, Estimate]:
    orbit = arc.data
    times = to_seconds(orbit.times)
    coverage = check_records(arc.model, times, orbit.states, samples(times))
    problem, dynamics, guess = prepare(arc)
    found, burns, is_complete = with_burns(
        estimate(problem, dynamics, guess, problem.a_priori), dynamics
    )
    result = report(arc, found, burns, is_complete, coverage | dynamics.background.figures)
    return replace(result, tables=result.tables | {"models": arc.models_table(dynamics)}), found


def report(
    arc: Arc[Orbit],
    found: Estimate,
    burns: list[FreeBurn],
    is_complete: bool,
    about: dict[str, Any],
) -> ArcResult:
    orbit, times = arc.data, to_seconds(arc.data.times)
    seconds, residuals = found.path.frame.seconds(orbit.times), found.residuals.reshape(-1, 3)
    states = found.path.at(seconds)
    local, parameters = in_orbital_frame(residuals, states), found.parameters()
    table = pd.DataFrame(local, columns=[f"{axis}_m" for axis in AXES])
    table.insert(0, "time_tai", orbit.times)
    arc.model.caution_at(beta := betas(times, states), times[0], times[-1])
    figures = {
        "beta_deg": float(np.degrees(beta.mean())),
        **rms_figures(local),
        **force_figures(parameters),
        "epochs": len(seconds),
        "propagations": found.propagations,
        **about,
    }
    poor = (
        "poor",
        f"{rms(local):.1f} m RMS: there may be a burn in a gap (--manoeuvre-file), "
        "or the model or the orbit is far off",
    )
    verdict: Verdict = None if is_complete else TOO_MANY_BURNS
    if rms(local) > LIMITS.poor_fit:
        verdict = verdict or poor
    verdict = (
        verdict
        or too_weak(found.formal_error(), "epochs all round the orbit")
        or unconverged(found)
        or ("ok", "")
    )
    findings = [f for burn in burns for f in (solved_burn(found, burn), *gap_about(found, burn))]
    tables = {"parameters": parameters, "residuals": table}
    return arc.result(*verdict, findings, figures=figures, tables=tables)


def _absurd(parameters: pd.DataFrame) -> list[Finding]:
    """The scale factor that is furthest from 1, if that is too far for any real force."""
    scales = parameters[parameters["parameter"].str.endswith("_scale")]
    excess = (scales["value"] - 1).abs() - LIMITS.sigmas * scales["sigma"]
    if not (excess > LIMITS.absurd_scale).any():
        return []
    worst = scales.loc[excess.idxmax()]
    message = (
        f"its {worst['parameter'].replace('_', ' ')} is {worst['value']:.0f}, where 1 is expected, "
        "so it absorbs another error; check the gravity field (--gravity, "
        "--degree) and the manoeuvres"
    )
    start, end = (worst[name].to_datetime64() for name in ("start_tai", "end_tai"))
    return [Finding("forces", IN_DOUBT, start, end, message, worst["value"], "times")]
