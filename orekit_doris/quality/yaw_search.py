"""The likeliest history of the yaw against a fixed orbit, by Viterbi's algorithm.

Least squares needs it as a start, because a yaw error can be half a turn.
"""

from math import ceil, radians

import numpy as np

from ..base.jit import Array, Indices
from ..estimation.parameters.offsets import METRES_A_MICROSECOND, time_bias_partials
from ..estimation.parameters.yaw import KNOT_STEP, YawError, turning_partials, yaw_effect
from .hypothesis import Case
from .limits import LIMITS, cost_of

_ANGLES = np.radians(np.arange(0, 360, 10))
_SHIFTS = np.linspace(-2, 2, 17)
"""Of the orbit along its track, in horizontal lever arms: it has absorbed the mean of the error."""
_CHANGE = radians(40)
"""In one `KNOT_STEP`. Yaw steering, or a turn in each revolution, changes the yaw by so much."""
_ANY_ERROR, _ANY_CHANGE = 0.3, 2.0
"""The costs of a pass with a yaw error, and of a change of it. They keep noise out of the path."""
_APART = 0.6
"""Lever arms by which two shifts differ, if they are to be different solutions."""


def likeliest_yaws(
    case: Case, span: tuple[float, float], applied: YawError | None = None
) -> list[YawError]:
    """The best, and any that is nearly as good with the orbit elsewhere along its track.

    `applied` is in the case's residuals already. Without it, a whole arc may have moved the orbit.
    """
    is_shifted = not applied and not case.evidence.inner(span).any()
    count, nodes = ceil(case.evidence.span / KNOT_STEP), case.found.linear.path.nodes
    middles, shifts = KNOT_STEP * (np.arange(count) + 0.5), _SHIFTS if is_shifted else np.zeros(1)
    steps = np.minimum(case.evidence.pass_times // KNOT_STEP, count - 1).astype(int)
    costs = np.zeros((count, len(shifts), len(_ANGLES)))
    np.add.at(costs, steps, _pass_costs(case, applied, shifts))
    outside = np.abs(middles - np.clip(middles, *span))
    inside = outside == outside.min()
    totals, paths = _cheapest_paths(costs[inside])
    best = totals.argmin()
    other = np.where(np.abs(shifts - shifts[best]) > _APART, totals, np.inf)
    chosen = [best, other.argmin()][: 1 + int(other.min() < totals[best] + count)]
    return [
        YawError(nodes, np.interp(nodes, middles[inside], np.unwrap(_ANGLES[paths[k]])), span)
        for k in chosen
    ]


def _pass_costs(case: Case, applied: YawError | None, shifts: Array) -> Array:
    """By pass, shift of the orbit and angle."""
    found, evidence = case.found, case.evidence
    kind, comparison, rows = case.plain.links[0].kind, found.comparisons[0], case.plain.rows[0]
    residuals = found.residuals.copy()
    if applied:
        residuals[rows] += yaw_effect(kind, comparison, applied)
    outward, turned = (each.sum(axis=0) for each in turning_partials(kind, comparison))
    along = time_bias_partials(comparison)["dating"] / METRES_A_MICROSECOND
    columns = evidence.embed(0, {"cos": outward, "sin": turned, "along": along})
    columns = found.linear.weights.values[:, None] * np.column_stack([columns, residuals])
    solver = evidence.passes_alone(max(case.pass_sigma / 2, LIMITS.usual_pass / 2))
    sums = solver.design.pass_products(solver.without_passes(columns), columns)
    reach = np.linalg.norm(np.cross(kind.lever_arms[0], case.plain.model.mission.law.nadir))
    terms = np.stack(
        np.broadcast_arrays(np.cos(_ANGLES) - 1, np.sin(_ANGLES), reach * shifts[:, None], -1.0),
        axis=-1,
    )
    squares = (terms[..., None] * terms[..., None, :]).reshape(*terms.shape[:2], 16)
    costs = np.tensordot(sums.reshape(-1, 16), squares, (1, 2))
    costs -= costs.min(axis=(1, 2), keepdims=True)
    costs[..., 1:] += _ANY_ERROR
    return 12 * np.log1p(costs / 12)  # as Student's t, since any pass may be wrong


def _cheapest_paths(costs: Array) -> tuple[Array, Indices]:
    """For each shift, the cost and the angle of each step."""
    turns = np.angle(np.exp(1j * (_ANGLES[:, None] - _ANGLES)))
    changes = np.minimum(_ANY_CHANGE * (turns != 0) + (turns / _CHANGE) ** 2, cost_of(LIMITS.edge))
    totals, choices = costs[0], []
    for step in costs[1:]:
        options = totals[:, None, :] + changes
        choices.append(options.argmin(axis=2))
        totals = options.min(axis=2) + step
    paths = [totals.argmin(axis=1)]
    for choice in reversed(choices):
        paths.append(choice[np.arange(len(totals)), paths[-1]])
    return totals.min(axis=1), np.transpose(paths[::-1])
