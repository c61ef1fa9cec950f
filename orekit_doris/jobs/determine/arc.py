"""One arc of an orbit determination, from its first guess to its tables."""

from math import ceil
from typing import Any

import numpy as np
import pandas as pd

from ...base.constants import EARTH_MU
from ...base.errors import InputError
from ...estimation.dynamics.propagation import STEP
from ...estimation.dynamics.trajectory import Timeframe, Trajectory, trajectory_of
from ...estimation.estimator import Estimate, against_fixed_orbit
from ...estimation.parameters.empirical import EmpiricalAccelerations
from ...estimation.parameters.scales import DragScale, SolarScale
from ...estimation.problem import Part, Problem
from ...formats.orbit import COLUMNS, ERRORS
from ...jvm.sky_samples import betas, samples
from ...model.record_conventions import check_records
from ...physics.orbital_frame import with_earths_turn
from ...quality.checks.attitude import OtherAttitude, attitude_in_doubt
from ...quality.checks.burns import UnlistedBurn
from ...quality.checks.drag import Storm
from ...quality.checks.kinds import Case, Check
from ...quality.checks.oscillator import SouthAtlanticAnomaly
from ...quality.checks.sites import MovedSite, OutlierPass, site_table
from ...quality.checks.steps import LeverArmStep, TimeBias
from ...quality.findings import Finding
from ...quality.verdicts import (
    Passes,
    Verdict,
    judge_epochs,
    misfit,
    too_weak,
    unconverged,
    unexplained,
)
from ...results.arcs import ArcResult
from ..running.arcs import Arc, force_figures
from .measurement_sets import ArcData, MeasurementSet, Tables

CHECKS = (
    UnlistedBurn,
    MovedSite,
    OutlierPass,
    OtherAttitude,
    TimeBias,
    LeverArmStep,
    Storm,
    SouthAtlanticAnomaly,
)

_FEWEST_PASSES = 4
"""Each tells about two numbers of the orbit, which has six."""
_DRAG_SIGMA, _SOLAR_SIGMA = 0.5, 0.2


def determine_arc(arc: Arc[ArcData]) -> ArcResult:
    return solve(arc)[0]


def solve(arc: Arc[ArcData]) -> tuple[ArcResult, Case]:
    data = arc.data
    heard = [kind for kind in data.kinds if len(kind.usable)]
    _require_passes(
        sum((k.usable["pass"].value_counts() >= k.FEWEST_ROWS).sum() for k in heard), arc
    )
    dynamics = None if arc.settings.hold_orbit else arc.dynamics()
    frame = dynamics.frame if dynamics else arc.timeframe()
    parts = [kind.part(arc.model, frame, arc.settings) for kind in heard]
    guess, minutes = _guess(arc, frame, heard, parts), np.arange(0, frame.span + 1, 60.0)
    times = frame.origin + minutes
    figures: dict[str, Any] = check_records(arc.model, times, guess.fixed(minutes), samples(times))
    beta = betas(times, guess.at(minutes))
    arc.model.caution_at(beta, times[0], times[-1])

    left: Check | None = None
    if dynamics is None:
        case = Case(against_fixed_orbit(Problem(arc.model, parts), guess), ())
    else:
        problem = _problem(arc, frame, parts, guess)
        case, left = arc.estimate(
            problem,
            dynamics,
            guess,
            CHECKS,
            _starting_values(problem, data),
            data.earlier is None,
        )
        figures |= {
            "formal_3d_m": case.found.formal_error(),
            "propagations": case.found.propagations,
        }
        figures |= dynamics.background.figures
    _require_passes(len(np.unique(case.evidence.passes[case.found.weights > 0])), arc)

    own, tables = _reports(case, heard)
    figures = (
        own
        | {"beta_deg": float(np.degrees(beta.mean())), **force_figures(tables["parameters"])}
        | figures
    )
    tables["orbit"], findings, verdict = _judged(case, minutes, left)
    if (
        len(time_bias := tables["parameters"].query("parameter == 'dating'"))
        and "dating" in arc.settings.estimate
    ):
        figures |= {
            "dating_us": time_bias["value"].iloc[0],
            "dating_sigma_us": time_bias["sigma"].iloc[0],
        }
    earlier = (
        f for kind in data.kinds for f in kind.findings if f.start < arc.end and f.end > arc.start
    )
    return arc.result(
        *verdict or ("ok", ""), [*earlier, *findings], figures=figures, tables=tables
    ), case


def _problem(arc: Arc[ArcData], frame: Timeframe, parts: list[Part], guess: Trajectory) -> Problem:
    settings, defaults = arc.settings, arc.data.kinds[0].DEFAULTS
    hours = frame.span / 3600
    intervals = ceil(hours / defaults.longest_cpr_hours - 0.01)
    cpr_hours = settings.cpr_hours or (hours / intervals if intervals > 1 else None)
    kinds = {
        "drag": DragScale(frame.span, settings.drag_hours or defaults.drag_hours, _DRAG_SIGMA),
        "srp": SolarScale(frame.span, _SOLAR_SIGMA),
        "1cpr": EmpiricalAccelerations(
            frame.span, cpr_hours, settings.cpr_sigma or defaults.cpr_sigma
        ),
    }
    return Problem(arc.model, parts, arc.orbit_parameters(guess.states[0], kinds))


def _starting_values(problem: Problem, data: ArcData) -> np.ndarray:
    values, count = problem.a_priori.copy(), problem.orbit_count
    if data.earlier is not None:
        values[:count] = data.earlier["value"][:count]
    return values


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


def _reports(case: Case, kinds: list[MeasurementSet]) -> tuple[dict[str, Any], Tables]:
    """The parameters that are kept are those that do not belong to one pass."""
    found, figures, tables = case.found, dict[str, Any](), Tables()
    parameters, places = found.parameters(), found.problem.places
    for k, (kind, part) in enumerate(zip(kinds, found.problem.parts, strict=True)):
        own = pd.concat([parameters[:0], *(parameters[places[each]] for each in part.parameters)])
        more, further = kind.report(found, k, own, site_table(case, k))
        figures, tables = figures | more, tables | further
    return figures, tables | {
        "parameters": parameters[~found.problem.is_of_passes].reset_index(drop=True)
    }


def _judged(
    case: Case, minutes: np.ndarray, left: Check | None
) -> tuple[pd.DataFrame, list[Finding], Verdict]:
    found: Estimate = case.found
    orbit, passes = pd.DataFrame(found.path.fixed(minutes), columns=list(COLUMNS)), Passes.of(case)
    orbit.insert(0, "time_tai", found.path.frame.times(minutes))
    if found.linear.forces is None:
        return orbit, [], misfit(case, passes)
    findings = [finding for check in case.accepted for finding in check.findings(found)]
    epochs = judge_epochs(case, passes, minutes, findings)
    orbit = orbit.assign(
        **dict(zip(ERRORS, epochs.errors.T, strict=True)),
        is_held=epochs.is_reliable,
        is_beyond=epochs.is_beyond,
    )
    verdict = (
        unexplained(left) or unconverged(found) or misfit(case, passes) or too_weak(found, "passes")
    )
    if not verdict and not (epochs.is_reliable & ~epochs.is_beyond).any():
        verdict = "weak", "none of its epochs is reliable; more passes are needed"
    return orbit, [*findings, *attitude_in_doubt(case), *epochs.findings], verdict
