"""One arc of an orbit determination, from its first guess to its tables."""

from dataclasses import dataclass
from math import inf

import numpy as np
import pandas as pd

from ...base.constants import EARTH_MU
from ...base.errors import InputError
from ...doris import editing, first_guess
from ...estimation.dynamics.flights import STEP
from ...estimation.dynamics.trajectory import Timeframe, Trajectory, trajectory_of
from ...estimation.estimator import Problem, adjust
from ...estimation.observations.counts import CountComparison, Counts
from ...estimation.parameters.once_per_revolution import OncePerRevolution
from ...estimation.parameters.passes import FrequencyBias, WetDelay
from ...estimation.parameters.scales import DragScale, SolarScale
from ...estimation.running.arcs import Arc, force_figures
from ...estimation.running.options import check_interval
from ...estimation.running.results import ArcResult
from ...estimation.verdicts import Verdict, kick_in_observations, unconverged, unlisted_burn
from ...formats.orbit import COLUMNS, Orbit
from ...inputs.doris_files import Ground
from ...jvm.sky_samples import betas, samples
from ...model.record_conventions import check_records
from ...physics.orbital_frame import with_earths_turn
from .counts import every_count, pass_table, unused_table
from .solution import RESIDUALS

_FEWEST_PASSES = 4
"""Each tells about two numbers of the orbit, which has six."""
_DRAG_SPREAD, _SOLAR_SPREAD = 0.5, 0.2
_WEAKEST = 1.0
"""Metres of formal error."""
_POOR = 1e-3
"""In m/s, of RMS; real files leave 0.37 to 0.45 mm/s."""
_MOST_OUTLIERS = 0.5


@dataclass(frozen=True)
class Settings:
    hold_orbit: bool = False
    cpr_hours: float | None = None
    cpr_sigma: float = 10.0

    def __post_init__(self) -> None:
        if self.cpr_hours is not None:
            check_interval(self.cpr_hours, "cpr_hours")
        if not 0 < self.cpr_sigma <= inf:
            raise InputError(f"cpr_sigma must be a positive number of nm/s2, not {self.cpr_sigma}")


@dataclass(frozen=True)
class Tracked:
    counts: pd.DataFrame
    ground: Ground
    source: str
    orbit: Orbit | None = None
    """A first guess, or the one to hold."""
    settings: Settings = Settings()


def determine_arc(arc: Arc) -> ArcResult:
    tracked: Tracked = arc.data
    is_sound = tracked.counts["flag"] == ""
    usable, holds = tracked.counts[is_sound], tracked.settings.hold_orbit
    _require_passes((usable["pass"].value_counts() >= editing.FEWEST_COUNTS).sum(), tracked)
    dynamics = None if holds else arc.dynamics()
    frame = dynamics.frame if dynamics else arc.timeframe()
    counts = Counts(arc.model, frame, usable, tracked.ground)
    guess, of_passes = _guess(arc, frame, counts, usable), (FrequencyBias(counts), WetDelay(counts))
    minutes = np.arange(0, frame.span + 1, 60.0)
    times = frame.origin + minutes
    figures = check_records(arc.model, times, guess.fixed(minutes), samples(times))
    if dynamics is None:
        problem = Problem(counts, (), of_passes)
        found = adjust(problem, problem.initial, guess, np.empty((len(guess.states), 6, 0)))
    else:
        kinds = {
            "drag": DragScale(frame.span, arc.options.drag_hours, _DRAG_SPREAD),
            "srp": SolarScale(frame.span, _SOLAR_SPREAD),
            "1cpr": OncePerRevolution(
                frame.span, tracked.settings.cpr_hours, tracked.settings.cpr_sigma
            ),
        }
        problem = Problem(counts, arc.orbit_parameters(guess.states[0], kinds), of_passes)
        found = arc.estimate(problem, dynamics, guess)
        figures |= {
            "formal_3d_m": found.formal_error(),
            "propagations": found.flights,
            **dynamics.background.figures,
        }

    assert isinstance(found.comparison, CountComparison)
    parameters, is_used = found.parameters(), found.weights > 0
    every = every_count(usable, counts, found.comparison, found)
    passes = pass_table(every, parameters.iloc[problem.orbit_count :], tracked.ground)
    _require_passes((passes["counts_used"] > 0).sum(), tracked)
    parameters = parameters.iloc[: problem.orbit_count]
    figures = {
        "rms_mm_s": 1e3 * float(np.sqrt(np.mean(found.residuals[is_used] ** 2))),
        "counts_used": int(is_used.sum()),
        "counts": len(tracked.counts),
        "passes": int((passes["counts_used"] > 0).sum()),
        "beacons": int(every["beacon"][is_used].nunique()),
        "beta_deg": float(np.degrees(betas(times, found.path.at(minutes)).mean())),
        **force_figures(parameters),
        **counts.antenna_check(found.comparison, is_used),
        **figures,
    }
    orbit = pd.DataFrame(found.path.fixed(minutes), columns=list(COLUMNS))
    orbit.insert(0, "time_tai", frame.times(minutes))
    unused = [
        part for part in (every[~is_used], unused_table(tracked.counts[~is_sound])) if len(part)
    ]
    tables = {
        "parameters": parameters,
        "passes": passes,
        "residuals": every[is_used][list(RESIDUALS)].reset_index(drop=True),
        "unused": pd.concat(unused or [every[:0]], ignore_index=True),
        "orbit": orbit,
    }
    verdict = unlisted_burn(kick_in_observations(found), frame) or unconverged(found)
    return arc.result(
        *verdict or _doubts(figures, every) or ("ok", ""), figures=figures, tables=tables
    )


def _require_passes(count: int, tracked: Tracked) -> None:
    if count < (fewest := 1 if tracked.settings.hold_orbit else _FEWEST_PASSES):
        raise InputError(
            f"{tracked.source}: too few passes: {count} can be used, and an arc takes {fewest}"
        )


def _guess(arc: Arc, frame: Timeframe, counts: Counts, usable: pd.DataFrame) -> Trajectory:
    """An orbit that does not cover the arc still tells its height and inclination."""
    tracked: Tracked = arc.data
    given, nominal = tracked.orbit, arc.model.mission.orbit
    if given and (path := trajectory_of(given, frame, STEP)):
        return path
    if given and tracked.settings.hold_orbit:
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
    links, rates = counts.links, usable["range_rate_m_s"].to_numpy()
    heard = first_guess.Samples(counts.starts, links.duration, links.position, rates, counts.passes)
    if (found := first_guess.find(heard, *shape)) is None:
        raise InputError(
            f"{tracked.source}: no orbit near the nominal one explains the counts; "
            "give a first guess (--orbit)"
        )
    (elements, origin), nodes = found, frame.nodes(STEP)
    return Trajectory(
        frame, frame.earth.inertial(nodes, first_guess.states(elements, nodes - origin))
    )


def _doubts(figures: dict[str, float], every: pd.DataFrame) -> Verdict:
    if figures["rms_mm_s"] > 1e3 * _POOR:
        return "poor", f"{figures['rms_mm_s']:.1f} mm/s RMS: a burn, or a model or beacons far off"
    judged = every[every["reason"].isin(("", "outlier"))].assign(
        is_outlier=lambda t: t["reason"] != ""
    )
    hours = judged["time_tai"].dt.floor("h")
    # One beacon may be wrong by itself; most of them together tell of the orbit.
    is_lost = judged.groupby([hours, "beacon"])["is_outlier"].mean() > _MOST_OUTLIERS
    lost = is_lost.groupby(level=0).agg(["sum", "mean"])
    for hour in lost.index[(lost["sum"] > 1) & (lost["mean"] > _MOST_OUTLIERS)][:1]:
        return (
            "poor",
            f"most counts of the hour from {hour:%Y-%m-%dT%H:%M} TAI are outliers, as after a burn",
        )
    if figures.get("formal_3d_m", 0) > _WEAKEST:
        return "weak", f"the formal error is {figures['formal_3d_m']:.1f} m; it takes more passes"
    return None
