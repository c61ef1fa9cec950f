"""The signs that an arc is not to be trusted."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..base.jit import Array
from ..base.timescales import from_seconds, label
from ..physics.orbital_frame import axes_of
from .dynamics.partials import point_mass_gradient
from .dynamics.terms import Burn
from .dynamics.trajectory import Timeframe
from .estimator import Estimate

Verdict = tuple[str, str] | None
"""A status and its message."""
Kick = tuple[float, float] | None
"""The time and size of a change of velocity."""

_SMALLEST_BURN = 3e-4
"""The least unexplained change of velocity, in m/s, that is called a manoeuvre."""
_KICK_STEP = 900.0
_TELLING = 0.1
"""The part of the squared residuals that a kick must explain."""


def unconverged(found: Estimate) -> Verdict:
    if found.converged:
        return None
    return "not converged", f"still moving after {found.flights} propagations"


def unlisted_burn(kick: Kick, frame: Timeframe) -> Verdict:
    if kick is None:
        return None
    time = label(from_seconds(frame.origin + kick[0]))
    return "manoeuvre", f"the velocity changes by {1e3 * kick[1]:.1f} mm/s near {time}"


def kick_in_positions(
    seconds: Array, positions: Array, residuals: Array, burns: Sequence[Burn]
) -> Kick:
    """A step in the residual velocity that gravity does not explain."""
    rows = np.unique(seconds // 60, return_index=True)[1]
    t, residuals, dt = seconds[rows], residuals[rows], np.diff(seconds[rows])[:, None]
    if len(t) < 8:
        return None
    pull = (point_mass_gradient(positions[rows]) @ residuals[..., None])[1:-1, :, 0]
    kicks = np.diff(np.diff(residuals, axis=0) / dt, axis=0) - pull * (dt[1:] + dt[:-1]) / 2
    kicks[(np.maximum(dt[1:], dt[:-1]) > 3 * np.median(dt))[:, 0]] = 0
    for burn in burns:  # precise orbits ring for some minutes about a burn
        kicks[(t[2:] > burn.start - 300) & (t[:-2] < burn.end + 300)] = 0
    # Where two files meet, the position jumps: a spike of velocity, which the median removes.
    summed = np.pad(np.cumsum(np.pad(kicks, ((1, 0), (0, 0))), axis=0), ((1, 1), (0, 0)), "reflect")
    velocity = np.median(sliding_window_view(summed, 3, axis=0), axis=-1)
    steps = np.linalg.norm(velocity[3:] - velocity[:-3], axis=1)
    k = int(steps.argmax())
    return (t[k + 2], steps[k]) if steps[k] > max(_SMALLEST_BURN, 10 * np.median(steps)) else None


def kick_in_observations(found: Estimate) -> Kick:
    """The kick along or across track that would best explain the residuals of any observations."""
    path, observations = found.path, found.problem.observations
    if (sensitivity := found.sensitivity) is None:
        return None
    stride = max(round(max(_KICK_STEP, path.frame.span / 96) / path.step), 1)
    nodes = np.arange(stride // 2, len(path.states) - 1, stride)
    residuals = found.weights * found.residuals
    best = 0.0, 0.0, 0.0
    for directions in axes_of(path.states[nodes]).transpose(1, 0, 2)[1:] if len(nodes) else ():
        moves = np.dstack([*map(sensitivity.to_kick, nodes.tolist(), directions)])
        columns = found.solver.unexplained(observations.project(moves, path, found.comparison))
        pulls, sizes = residuals @ columns, np.sum(columns**2, axis=0) + 1e-30
        k = int(np.argmax(pulls**2 / sizes))
        best = max(best, (pulls[k] ** 2 / sizes[k], path.nodes[nodes[k]], abs(pulls[k] / sizes[k])))
    explained, time, size = best
    is_telling = explained > max(_TELLING * float(residuals @ residuals), 100)
    return (time, size) if is_telling and size > _SMALLEST_BURN else None
