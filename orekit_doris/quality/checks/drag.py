"""Air that is not as the model has it from hour to hour, as in a storm."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...base.jit import Array
from ...estimation.dynamics.response import Response
from ...estimation.estimator import Estimate
from ...estimation.parameters.empirical import EmpiricalAccelerations
from ...estimation.parameters.scales import DragChange, DragScale
from ...estimation.problem import Problem
from ..findings import FREED, IN_DOUBT, Finding, between
from .kinds import SIGNIFICANT_ERROR, SIGNIFICANT_SCORE, Case, Check

_DRAG, _WAVES = 1.0, 3.0
"""The a priori sigma of each hour's scale, and in nm/s2 of each six hours' accelerations."""
_SIZES = np.array([0.5, 1.0, 3.0, 10.0])
_STORMY = 3 * SIGNIFICANT_SCORE
"""Real orbits score up to 80 on quiet days, by the errors of their plates, and 170 in a storm."""


def _parameters(span: float, size: float) -> tuple[DragChange, EmpiricalAccelerations]:
    return DragChange(span, 1.0, size * _DRAG), EmpiricalAccelerations(
        span, 6.0, size * _WAVES, "_change"
    )


def _columns(found: Estimate) -> tuple[Array, Array]:
    """How the orbit and the rows answer to the spread of each unknown."""
    each, linear = _parameters(found.path.frame.span, 1.0), found.linear
    a_priori_sigmas = np.array(
        [unknown.a_priori_sigma for kind in each for unknown in kind.unknowns]
    )
    responses = (
        k.response(np.zeros(len(k.unknowns)), linear.variational, linear.along) for k in each
    )
    moves = np.dstack([response.states for response in responses]) * a_priori_sigmas
    return moves, found.project(Response(moves))


class Storm(Check):
    def __init__(
        self, score: float, span: float, size: float, reach: float, is_wanted: bool
    ) -> None:
        self.score, self._reach = score, reach
        self._parameters = _parameters(span, size) if is_wanted else ()

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Check]:
        found, span = case.found, case.found.path.frame.span
        if any(isinstance(each, cls) for each in case.accepted):
            return
        moves, columns = found.linear.once(cls, lambda: _columns(found))
        sums = case.evidence.of_whole(columns)
        scores, changes = zip(*(sums.scores([size]) for size in _SIZES), strict=True)
        best = int(np.argmax(scores))
        reach = case.evidence.reach(
            sums.shared[0], changes[best][0], moves[:, :3] @ changes[best][0]
        )
        is_possible = np.sqrt(np.mean(changes[best] ** 2)) < 3 * _SIZES[-1]
        if scores[best][0] > SIGNIFICANT_SCORE and reach > SIGNIFICANT_ERROR and is_possible:
            is_wanted = any(isinstance(kind, DragScale) for kind in found.problem.orbit_parameters)
            yield cls(scores[best][0], span, max(_SIZES[best], 1.0), reach, is_wanted)

    def adapt(self, problem: Problem) -> Problem:
        return problem.adding(*self._parameters)

    def findings(self, found: Estimate) -> list[Finding]:
        if self.score < _STORMY and self._reach < 2 * SIGNIFICANT_ERROR:
            return []  # it stands among the parameters
        start, end = found.path.frame.times([0, found.path.frame.span])
        span, reach = between(start, end), f"up to {self._reach:.2f} m"
        if self._parameters:
            action, what = FREED, f"the drag was freed hour by hour {span}, as in a storm"
            message = f"{what}, which moves the orbit by {reach}"
        else:
            action, what = IN_DOUBT, f"the orbit is {reach} off {span}"
            message = f"{what}, as drag is not estimated (--estimate)"
        return [Finding("drag", action, start, end, message, self._reach, "m")]
