"""The force parameters of an arc, and which of them the user wants to have estimated."""

from dataclasses import replace
from math import ceil

from ...estimation.dynamics.propagation import Dynamics
from ...estimation.dynamics.trajectory import Trajectory
from ...estimation.estimator import settled
from ...estimation.linearization import Estimate
from ...estimation.parameters.empirical import EmpiricalAccelerations
from ...estimation.parameters.kinds import OrbitParameter, intervals
from ...estimation.parameters.passes import ANOMALY, pass_component
from ...estimation.parameters.process_noise import PROCESSES, ProcessNoise
from ...estimation.parameters.scales import DragScale, SolarScale
from ...quality.limits import LIMITS
from ..running.arcs import Arc
from ..settings import Settings
from .measurement_sets import ArcData

_DRAG_SIGMA, _SOLAR_SIGMA = 0.5, 0.2


def force_parameters(arc: Arc[ArcData], guess: Trajectory) -> list[OrbitParameter]:
    """With all process noise, which the checks and the covariance need even if it is unwanted."""
    settings, defaults, frame = arc.settings, arc.data.kinds[0].DEFAULTS, guess.frame
    inner, varying = (frame.seconds(arc.start), frame.seconds(arc.end)), _varying(settings)
    hours = (inner[1] - inner[0]) / 3600
    days = ceil(hours / defaults.longest_cpr_hours - 0.01)
    drag_hours = None if "drag" in varying else settings.drag_hours or defaults.drag_hours
    cpr_hours = (
        None if "1cpr" in varying else settings.cpr_hours or (hours / days if days > 1 else None)
    )
    kinds = {
        "drag": DragScale(intervals(frame.span, drag_hours, inner), _DRAG_SIGMA),
        "srp": SolarScale(frame.span, _SOLAR_SIGMA),
        "1cpr": EmpiricalAccelerations(
            intervals(frame.span, cpr_hours, inner), settings.cpr_sigma or defaults.cpr_sigma
        ),
    }
    noise = (
        ProcessNoise(process, intervals(frame.span, defaults.noise_hours, inner))
        for process in PROCESSES
    )
    return [*arc.orbit_parameters(guess.states[0], kinds), *noise]


def _varying(settings: Settings) -> set[str]:
    """The words of `estimate` that get process noise: those that the user has not specified."""
    given = {"drag": settings.drag_hours, "1cpr": settings.cpr_hours or settings.cpr_sigma}
    is_reduced = settings.dynamics == "reduced"
    return {word for word in given if is_reduced and word in settings.estimate and not given[word]}


def as_asked(found: Estimate, settings: Settings, dynamics: Dynamics) -> Estimate:
    """Without the variance components that the user does not want.

    A dynamic solution is the classical one, which also takes the measurements as uncorrelated.
    """
    unwanted = {each.component for each in PROCESSES if each.parameter not in _varying(settings)}
    if settings.dynamics == "dynamic":
        drifts = (
            found.strengths.get(ANOMALY, 0) > LIMITS.scanned_strength
        )  # as Jason-1's oscillator does
        unwanted = {name for name in found.strengths if not (name == ANOMALY and drifts)}
    if not unwanted:
        return found
    strengths = {**found.strengths, **dict.fromkeys(unwanted, 0.0)}
    return settled(found.revised(replace(found.problem, strengths=strengths)), dynamics)


def noise_figures(found: Estimate) -> dict[str, float]:
    """The sigma of each variance component that was estimated, but for the lesser ones."""
    nominal = {
        p.component: (f"{p.component}_noise{'_nm_s2' * bool(p.unit)}", p.sigma) for p in PROCESSES
    }
    for kind in (part.kind for part in found.problem.links):
        nominal[kind.SITE] = f"{kind.SITE}_error_m", kind.SITE_SIGMA
        nominal[pass_component(kind)] = f"{kind.SITE}_pass_error_m", kind.PASS_SIGMA
    return {
        name: sigma * found.strengths[key]
        for key, (name, sigma) in nominal.items()
        if found.strengths.get(key)
    }
