"""One arc of an orbit determination, from its first guess to its tables."""

from typing import Any

import numpy as np
import pandas as pd

from ...base.constants import EARTH_MU
from ...base.errors import InputError
from ...estimation.dynamics.propagation import STEP
from ...estimation.dynamics.trajectory import Timeframe, Trajectory, trajectory_of
from ...estimation.estimator import Estimate, held
from ...estimation.parameters.empirical import OncePerRevolution
from ...estimation.parameters.scales import DragScale, SolarScale
from ...estimation.problem import Part, Problem
from ...formats.orbit import COLUMNS, ERRORS
from ...jvm.sky_samples import betas, samples
from ...model.record_conventions import check_records
from ...physics.orbital_frame import with_earths_turn
from ...quality.checks.attitude import OtherAttitude, attitude_in_doubt
from ...quality.checks.burns import UnlistedBurn
from ...quality.checks.drag import Storm
from ...quality.checks.kinds import Case, Suspect
from ...quality.checks.oscillator import Anomaly
from ...quality.checks.sites import MovedSite, WildPass, site_table
from ...quality.checks.steps import Misdating, MovedArm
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
from .measurement_sets import Measured, Tables, Tracked

SUSPECTS = (UnlistedBurn, MovedSite, WildPass, OtherAttitude, Misdating, MovedArm, Storm, Anomaly)

_FEWEST_PASSES = 4
"""Each tells about two numbers of the orbit, which has six."""
_DRAG_SPREAD, _SOLAR_SPREAD = 0.5, 0.2


def determine_arc(arc: Arc) -> ArcResult:
    return solve(arc)[0]


def solve(arc: Arc) -> tuple[ArcResult, Case]:
    tracked: Tracked = arc.data
    heard = [kind for kind in tracked.kinds if len(kind.usable)]
    _require_passes(
        sum((k.usable["pass"].value_counts() >= k.FEWEST_ROWS).sum() for k in heard), tracked
    )
    dynamics = None if tracked.settings.hold_orbit else arc.dynamics()
    frame = dynamics.frame if dynamics else arc.timeframe()
    parts = [kind.part(arc.model, frame, tracked.settings) for kind in heard]
    guess, minutes = _guess(arc, frame, heard, parts), np.arange(0, frame.span + 1, 60.0)
    times = frame.origin + minutes
    figures: dict[str, Any] = check_records(arc.model, times, guess.fixed(minutes), samples(times))
    beta = betas(times, guess.at(minutes))
    arc.model.caution_at(beta, times[0], times[-1])

    left: Suspect | None = None
    if dynamics is None:
        case = Case(held(Problem(arc.model, parts), guess), ())
    else:
        problem = _problem(arc, frame, parts, guess)
        case, left = arc.estimate(
            problem,
            dynamics,
            guess,
            SUSPECTS,
            _starting_values(problem, tracked),
            tracked.earlier is None,
        )
        figures |= {"formal_3d_m": case.found.formal_error(), "propagations": case.found.flights}
        figures |= dynamics.background.figures
    _require_passes(len(np.unique(case.evidence.passes[case.found.weights > 0])), tracked)

    own, tables = _reports(case, heard)
    figures = (
        own
        | {"beta_deg": float(np.degrees(beta.mean())), **force_figures(tables["parameters"])}
        | figures
    )
    tables["orbit"], findings, verdict = _judged(case, minutes, left)
    if (
        len(dating := tables["parameters"].query("parameter == 'dating'"))
        and "dating" in tracked.settings.estimate
    ):
        figures |= {
            "dating_us": dating["value"].iloc[0],
            "dating_sigma_us": dating["sigma"].iloc[0],
        }
    earlier = (
        f
        for kind in tracked.kinds
        for f in kind.findings
        if f.start < arc.end and f.end > arc.start
    )
    return arc.result(
        *verdict or ("ok", ""), [*earlier, *findings], figures=figures, tables=tables
    ), case


def _problem(arc: Arc, frame: Timeframe, parts: list[Part], guess: Trajectory) -> Problem:
    settings = arc.data.settings
    kinds = {
        "drag": DragScale(frame.span, arc.options.drag_hours, _DRAG_SPREAD),
        "srp": SolarScale(frame.span, _SOLAR_SPREAD),
        "1cpr": OncePerRevolution(
            frame.span, settings.cpr_interval(frame.span), settings.cpr_sigma
        ),
    }
    return Problem(arc.model, parts, arc.orbit_parameters(guess.states[0], kinds))


def _starting_values(problem: Problem, tracked: Tracked) -> np.ndarray:
    values, count = problem.initial.copy(), problem.orbit_count
    if tracked.earlier is not None:
        values[:count] = tracked.earlier["value"][:count]
    return values


def _require_passes(count: int, tracked: Tracked) -> None:
    if count < (fewest := 1 if tracked.settings.hold_orbit else _FEWEST_PASSES):
        raise InputError(
            f"{tracked.source}: too few passes: {count} can be used, and an arc takes {fewest}"
        )


def _guess(arc: Arc, frame: Timeframe, kinds: list[Measured], parts: list[Part]) -> Trajectory:
    """An orbit that does not cover the arc still tells its height and inclination."""
    tracked: Tracked = arc.data
    given, nominal, holds = tracked.orbit, arc.model.mission.orbit, tracked.settings.hold_orbit
    if given and (path := trajectory_of(given, frame, STEP, is_guess=not holds)):
        return path
    if given and holds:
        raise InputError(f"{given.source} has a gap in this arc, so it cannot be held")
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
        f"{tracked.source}: ranges alone need a first guess over their span (--orbit); "
        "a TLE will do"
    )


def _reports(case: Case, kinds: list[Measured]) -> tuple[dict[str, Any], Tables]:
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
    case: Case, minutes: np.ndarray, left: Suspect | None
) -> tuple[pd.DataFrame, list[Finding], Verdict]:
    found: Estimate = case.found
    orbit, passes = pd.DataFrame(found.path.fixed(minutes), columns=list(COLUMNS)), Passes.of(case)
    orbit.insert(0, "time_tai", found.path.frame.times(minutes))
    if found.linear.forces is None:
        return orbit, [], misfit(case, passes)
    findings = [finding for suspect in case.accused for finding in suspect.findings(found)]
    epochs = judge_epochs(case, passes, minutes, findings)
    orbit = orbit.assign(
        **dict(zip(ERRORS, epochs.errors.T, strict=True)),
        is_held=epochs.is_held,
        is_beyond=epochs.is_beyond,
    )
    verdict = (
        unexplained(left) or unconverged(found) or misfit(case, passes) or too_weak(found, "passes")
    )
    if not verdict and not (epochs.is_held & ~epochs.is_beyond).any():
        verdict = "weak", "the observations hold none of its epochs; it takes more passes"
    return orbit, [*findings, *attitude_in_doubt(case), *epochs.findings], verdict
