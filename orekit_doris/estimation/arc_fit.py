"""The least-squares fit of one arc.

Every residual comes from an Orekit propagation. The partials are cheap, and computed once: a few
parts in a hundred thousand are enough for a second propagation to land on the minimum.
"""

from dataclasses import replace
from math import hypot, pi

import numpy as np
import pandas as pd
from scipy.ndimage import median_filter

from ..base.errors import OrekitDorisError, collecting
from ..base.jit import Array
from ..base.timescales import from_seconds, label, to_seconds
from ..jobs.evaluate import check_records, evaluate
from ..jvm import earth
from ..jvm.sky_samples import samples
from ..jvm.states import convert
from .arcs import Arc
from .dynamics import Dynamics, Timing
from .partials import point_mass_gradient
from .results import ArcFit
from .unknowns import AXES, Unknowns, orbital_axes

_MAX_FLIGHTS = 6
_SETTLED = 1e-3
"""Metres: a correction that moves the orbit less is not worth a propagation."""
_ORBIT_NOISE = 0.03
"""Metres; it weighs the orbit against what a manoeuvre file says."""
_SMALLEST_BURN = 3e-4
"""The least unexplained change of velocity, in m/s, that is called a manoeuvre."""


def fit_arc(arc: Arc) -> ArcFit:
    """Raises none of our errors: an arc that cannot be fitted comes back as failed."""
    with collecting() as notes:
        try:
            result = _fit(arc)
        except OrekitDorisError as error:
            result = failed(arc, str(error))
    return replace(result, notes=tuple(notes))


def failed(arc: Arc, cause: str) -> ArcFit:
    return ArcFit(arc.model.mission.name, arc.orbit.times[0], arc.orbit.times[-1], "failed", cause)


def prepare(arc: Arc) -> tuple[Dynamics, Unknowns, Array]:
    """The arc's dynamics and unknowns, and its precise states in GCRF."""
    model, orbit, options = arc.model, arc.orbit, arc.options
    seconds = to_seconds(orbit.times)
    start, end = seconds[0], seconds[-1]
    for coverage in (earth.orientation_coverage(), earth.weather_coverage()):
        coverage.require(start, end)
        coverage.mind_predictions(end)
    # Float seconds round a fractional time by 0.1 us, which is under a millimetre of flight.
    precise = convert(orbit.times, orbit.states, earth.itrf(), earth.gcrf())
    interval = 3600 * options.drag_hours
    count = round((end - start) / interval) if "drag" in options.estimate else 1
    changes = [start + k * interval for k in range(1, count)]
    timing = Timing(start, end, changes, *_revolutions(seconds, precise))
    dynamics = Dynamics(model, timing, options.gravity, options.degree, options.outfit)
    return dynamics, Unknowns(options.estimate, timing, precise[0], model.burns), precise


def _fit(arc: Arc) -> ArcFit:
    seconds = to_seconds(arc.orbit.times)
    coverage = check_records(arc.model, seconds, arc.orbit.states, samples(seconds))
    dynamics, unknowns, precise = prepare(arc)
    initial = values = np.array([unknown.initial for unknown in unknowns.listed])
    weights = _ORBIT_NOISE / np.array([unknown.spread for unknown in unknowns.listed])

    for flights in range(1, _MAX_FLIGHTS + 1):
        flight = dynamics.fly(unknowns.terms(values))
        residuals = precise[:, :3] - flight.positions(seconds)
        if flights == 1:
            design = unknowns.design(flight, dynamics, seconds)
            solver = _solver(np.vstack([design, np.diag(weights)]))
        correction = solver @ np.concatenate([residuals.ravel(), weights * (initial - values)])
        # A correction of 15 % of the RMS would lower it by 1 %.
        converged = _rms(design @ correction) < max(0.15 * _rms(residuals), _SETTLED)
        if (converged and flights > 1) or flights == _MAX_FLIGHTS:
            break
        values = values + correction

    status, message = _verdict(seconds, precise, residuals, arc.model.burns, converged)
    variance = np.sum(residuals**2) / max(residuals.size - len(values), 1)
    parameters = pd.DataFrame(
        {
            "parameter": [unknown.name for unknown in unknowns.listed],
            "start_tai": from_seconds([unknown.start for unknown in unknowns.listed]),
            "end_tai": from_seconds([unknown.end for unknown in unknowns.listed]),
            "value": values,
            "sigma": np.sqrt(variance * np.sum(solver**2, axis=1)),
            "unit": [unknown.unit for unknown in unknowns.listed],
        }
    )
    local = np.einsum("nij,nj->ni", orbital_axes(precise[:, :3], precise[:, 3:]), residuals)
    table = pd.DataFrame(local, columns=[f"{axis}_m" for axis in AXES])
    table.insert(0, "time_tai", arc.orbit.times)
    figures = {
        "beta_deg": float(evaluate(arc.model, arc.orbit, False)["beta_deg"].mean()),
        **_figures(local, parameters),
        **coverage,
        "epochs": len(seconds),
        "propagations": flights,
    }
    blank = failed(arc, message)
    return replace(blank, status=status, figures=figures, residuals=table, parameters=parameters)


def _rms(vectors: Array) -> float:
    return float(np.sqrt(3 * np.mean(vectors**2)))


def _solver(design: Array) -> Array:
    """The pseudo-inverse, with the columns brought to one size on the way."""
    sizes = np.linalg.norm(design, axis=0)
    sizes[sizes == 0] = 1
    return np.linalg.pinv(design / sizes, rcond=1e-10) / sizes[:, None]


def _revolutions(seconds: Array, states: Array) -> tuple[float, float]:
    """A time of ascending node, and the period of the argument of latitude."""
    axes, elapsed = orbital_axes(states[:, :3], states[:, 3:]), seconds - seconds[0]
    rate = np.mean(
        np.sum(states[:, 3:] * axes[:, 1], axis=1) / np.linalg.norm(states[:, :3], axis=1)
    )
    lead = np.unwrap(np.arctan2(axes[:, 0, 2], axes[:, 1, 2]) - rate * elapsed)
    drift, phase = np.polyfit(elapsed, lead, 1)
    return seconds[0] - phase / (rate + drift), 2 * pi / (rate + drift)


def _figures(local: Array, parameters: pd.DataFrame) -> dict[str, float]:
    figures = {"rms_3d_m": _rms(local)}
    figures |= zip(
        (f"rms_{a}_m" for a in AXES), np.sqrt(np.mean(local**2, 0)).tolist(), strict=True
    )
    means = parameters.groupby("parameter")["value"].mean()
    figures |= {name: float(means[name]) for name in ("drag_scale", "srp_scale") if name in means}
    for term in ("along_1cpr", "cross_1cpr"):
        if f"{term}_cos" in means:
            figures[f"{term}_nm_s2"] = hypot(means[f"{term}_cos"], means[f"{term}_sin"])
    return figures


def _verdict(
    seconds: Array, precise: Array, residuals: Array, burns: Array, converged: bool
) -> tuple[str, str]:
    if kick := _largest_kick(seconds, precise[:, :3], residuals, burns):
        date, size = label(from_seconds(kick[0])), 1e3 * kick[1]
        return "manoeuvre", f"the velocity changes by {size:.1f} mm/s near {date}"
    if not converged:
        return "not converged", f"still moving after {_MAX_FLIGHTS} propagations"
    if (rms := _rms(residuals)) > 2:
        return "poor", f"{rms:.1f} m RMS: a burn in a gap, or a model or orbit far off"
    return "ok", ""


def _largest_kick(
    seconds: Array, positions: Array, residuals: Array, burns: Array
) -> tuple[float, float] | None:
    """The time and size of a step in the residual velocity that gravity does not explain."""
    rows = np.unique((seconds - seconds[0]) // 60, return_index=True)[1]
    t, residuals, dt = seconds[rows], residuals[rows], np.diff(seconds[rows])[:, None]
    if len(t) < 8:
        return None
    pull = (point_mass_gradient(positions[rows]) @ residuals[..., None])[1:-1, :, 0]
    kicks = np.diff(np.diff(residuals, axis=0) / dt, axis=0) - pull * (dt[1:] + dt[:-1]) / 2
    kicks[(np.maximum(dt[1:], dt[:-1]) > 3 * np.median(dt))[:, 0]] = 0
    for start, end in burns[:, :2]:  # precise orbits ring for some minutes about a burn
        kicks[(t[2:] > start - 300) & (t[:-2] < end + 300)] = 0
    # Where two files meet, the position jumps: a spike of velocity, which the median removes.
    velocity = median_filter(
        np.cumsum(np.pad(kicks, ((1, 0), (0, 0))), axis=0), (3, 1), mode="mirror"
    )
    steps = np.linalg.norm(velocity[3:] - velocity[:-3], axis=1)
    k = int(steps.argmax())
    return (t[k + 2], steps[k]) if steps[k] > max(_SMALLEST_BURN, 10 * np.median(steps)) else None
