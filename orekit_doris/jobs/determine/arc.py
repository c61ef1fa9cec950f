"""One arc of an orbit determination, from its first guess to its tables."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...base.constants import EARTH_MU
from ...base.errors import InputError
from ...base.timescales import from_seconds
from ...estimation.dynamics.propagation import STEP
from ...estimation.dynamics.trajectory import Timeframe, Trajectory, trajectory_of
from ...estimation.estimator import against_fixed_orbit, estimate
from ...estimation.linearization import Estimate
from ...estimation.parameters.state import STATE
from ...estimation.prediction import final_table
from ...estimation.problem import Part, Problem
from ...formats.orbit import COLUMNS
from ...jvm.sky_samples import betas, samples
from ...model.record_conventions import check_records
from ...physics.orbital_frame import with_earths_turn
from ...quality.checks.sites import site_table
from ...quality.edits import applied, edits_table
from ...quality.epochs import Passes
from ...quality.hypothesis import Case
from ...quality.measured_yaw import yaw_table
from ...quality.search import Outcome, search
from ...quality.verdicts import judge, misfit
from ...results.arcs import ArcResult
from ...results.covariances import covariance_columns
from ..running.arcs import Arc, force_figures
from ..settings import Settings
from .force_parameters import as_asked, force_parameters, noise_figures
from .measurement_sets import ArcData, MeasurementSet, Tables

_FEWEST_PASSES = 4
"""Each tells about two numbers of the orbit, which has six."""


def determine_arc(arc: Arc[ArcData]) -> ArcResult:
    return solve(arc)[0]


def solve(arc: Arc[ArcData]) -> tuple[ArcResult, Estimate]:
    data, settings = arc.data, arc.settings
    sets = [each for each in data.kinds if len(each.usable)]
    _require_passes(
        sum((k.usable["pass"].value_counts() >= k.KIND.FEWEST_ROWS).sum() for k in sets), arc
    )
    dynamics = None if settings.hold_orbit else arc.dynamics()
    frame = dynamics.frame if dynamics else arc.timeframe()
    parts = [each.part(arc.model, frame, settings) for each in sets]
    guess, minutes = _guess(arc, frame, sets, parts), np.arange(0, frame.span + 1, 60.0)
    is_shown = (minutes >= frame.seconds(arc.start)) & (minutes <= frame.seconds(arc.end))
    shown, times = minutes[is_shown], frame.origin + minutes[is_shown]
    about: dict[str, Any] = check_records(arc.model, times, guess.fixed(shown), samples(times))
    beta = betas(times, guess.at(shown))
    arc.model.caution_at(beta, times[0], times[-1])

    if dynamics is None:
        found = against_fixed_orbit(problem := Problem(arc.model, parts), guess)
        _require_passes(len(np.unique(problem.passes[found.weights > 0])), arc)
        outcome = Outcome(Case(problem, found), [], True)
    else:
        problem = Problem(arc.model, parts, force_parameters(arc, guess))
        found = estimate(problem, dynamics, guess, problem.a_priori, not data.is_precise)
        _require_passes(len(np.unique(problem.passes[found.weights > 0])), arc)
        outcome = search(
            applied(Case(problem, found), settings.edits, dynamics), dynamics, settings.checks
        )
        found = as_asked(outcome.case.found, settings, dynamics)
        about |= {"propagations": found.propagations, **dynamics.background.figures}

    figures, tables = _reports(arc, outcome.case, found, sets)
    figures |= {"beta_deg": float(np.degrees(beta.mean()))} | about
    orbit = pd.DataFrame(found.path.fixed(minutes), columns=list(COLUMNS))
    orbit.insert(0, "time_tai", frame.times(minutes))
    findings = [finding for each in data.kinds for finding in each.findings]
    if dynamics is None:
        verdict = misfit(outcome.case, Passes.of(outcome.case))
    else:
        judged = judge(outcome, found, minutes, is_shown, figures)
        orbit = orbit.assign(**covariance_columns(judged.roots), is_held=judged.is_reliable)
        findings, verdict = [*findings, *judged.findings], judged.verdict
        figures["formal_3d_m"] = judged.formal_error
        tables |= {"edits": edits_table(outcome.case), "yaw": yaw_table(outcome.case, shown)}
        if (is_written := is_shown & judged.is_reliable).any():
            last = minutes[is_written][-1]
            tables["final"] = final_table(found, outcome.case.found, last)
    tables["models"] = arc.models_table(dynamics, **_measurement_models(sets, settings))
    findings = [
        each._replace(start=max(each.start, arc.start), end=min(each.end, arc.end))
        for each in findings
        if each.start < arc.end and each.end > arc.start
    ]
    return arc.result(
        *verdict or ("ok", ""), findings, figures=figures, tables=tables | {"orbit": orbit}
    ), found


def _require_passes(count: int, arc: Arc[ArcData]) -> None:
    if count < (fewest := 1 if arc.settings.hold_orbit else _FEWEST_PASSES):
        raise InputError(
            f"{arc.data.source}: too few passes: {count} can be used, but an arc needs {fewest}"
        )


def _guess(
    arc: Arc[ArcData], frame: Timeframe, kinds: list[MeasurementSet], parts: list[Part]
) -> Trajectory:
    """An orbit that does not cover the arc still tells its height and inclination."""
    data = arc.data
    given, nominal, is_fixed = data.orbit, arc.model.mission.orbit, arc.settings.hold_orbit
    if given and (path := trajectory_of(given, frame, STEP, is_guess=not is_fixed)):
        return path
    if given and is_fixed:
        raise InputError(f"{given.source} has a gap in this arc, so it cannot be kept fixed")
    if given:
        position, velocity = np.split(with_earths_turn(given.states[:1])[0], 2)
        momentum = np.cross(position, velocity)
        shape = momentum @ momentum / EARTH_MU, np.arccos(momentum[2] / np.linalg.norm(momentum))
    elif nominal:
        shape = 6378e3 + nominal.height, nominal.inclination
    else:
        raise InputError(
            f"{arc.model.mission.name} has no nominal orbit; give a first guess (--orbit)"
        )
    for kind, part in zip(kinds, parts, strict=True):
        if path := kind.first_guess(part.kind, *shape):
            return path
    raise InputError(
        f"{data.source}: ranges alone need a first guess over their span (--orbit); "
        "a TLE is good enough"
    )


def _reports(
    arc: Arc[ArcData], case: Case, found: Estimate, sets: list[MeasurementSet]
) -> tuple[dict[str, Any], Tables]:
    """The parameters of the margins are left out, but for the initial state."""
    figures, tables, parameters = dict[str, Any](), Tables(), found.parameters()
    for k, each in enumerate(sets):
        more, further = each.report(found, k, arc.data)
        figures, tables = (
            figures | more,
            tables | further | {f"{each.KIND.SITE}s": site_table(case, k)},
        )
    first, last = from_seconds(np.array(arc.data.own))
    is_own = (parameters["start_tai"] < last) & (parameters["end_tai"] > first)
    is_own |= parameters["parameter"].isin(STATE)
    tables["parameters"] = parameters = parameters[is_own].reset_index(drop=True)
    figures |= force_figures(parameters) | noise_figures(found)
    if "dating" in arc.settings.estimate:
        for row in parameters.query("parameter == 'dating'").head(1).itertuples():
            figures |= {"dating_us": row.value, "dating_sigma_us": row.sigma}
    return figures, tables


def _measurement_models(sets: list[MeasurementSet], settings: Settings) -> dict[str, str]:
    grounds = [each.ground for each in sets]
    return {
        "dynamics": "a fixed orbit" if settings.hold_orbit else settings.dynamics,
        "estimate": ",".join(settings.estimate),
        "cutoff in degrees": f"{settings.cutoff:g}",
        "troposphere": ", ".join(sorted(_troposphere_models(sets))),
        "phase laws": ", ".join(name for ground in grounds for name in ground.laws),
        "ocean loading": "of a file" if any(ground.loading for ground in grounds) else "",
    }


def _troposphere_models(sets: list[MeasurementSet]) -> Iterator[str]:
    for each in sets:
        if each.KIND.SITE == "station":
            yield "Mendes-Pavlis"
        else:
            yield from {"Niell"} if each.ground.air is None else set(each.ground.air["model"])
