"""A dating, or an arm of the antenna, that is otherwise over some span."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from ...base.jit import Array
from ...estimation.estimator import Estimate
from ...estimation.parameters.offsets import (
    Offsets,
    lever_arm_offset,
    lever_arm_partials,
    time_bias,
    time_bias_partials,
)
from ...estimation.problem import Problem
from ..findings import CORRECTED, IN_DOUBT, Finding, between
from .attitude import OtherAttitude
from .kinds import SIGNIFICANT_ERROR, SIGNIFICANT_SCORE, Case, Check, sharpened, spans, within

METRES_A_MICROSECOND = 7.5e-3
_SCAN = 18.0
"""What a score owes to its being the best of thousands of spans."""
_SHORT = 0.1
"""A part of the passes."""
_BLIND = 15.0
"""Seconds about each end, within which a row may lie across it."""


class _Step(Check):
    """A move of the orbit along its track hides most of it, so only its ends show, and not which
    side of them is right. The start of the arc is taken to be, unless that is very short."""

    _columns: ClassVar[Any]
    _parameter: ClassVar[Any]
    _METRES: ClassVar[float]
    """For one unit."""

    def __init__(
        self, score: float, case: Case, part: int, columns: Array, sizes: Array, span: Array
    ) -> None:
        self.score, self._case, self._part, self._guess = score, case, part, (columns, sizes, span)
        self._offsets: Offsets | None = None

    @classmethod
    def _sizes(cls) -> Array:
        return 0.1 / cls._METRES * 4.0 ** np.arange(9)

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Check]:
        evidence = case.evidence
        for k, part in enumerate(case.found.problem.links):
            if part.kind.HAS_OWN_CLOCK:
                columns = evidence.embed(k, cls._columns(case.found.comparisons[k]))
                sums, ends = spans(evidence, evidence.of_passes(columns), 96 // columns.shape[1])
                scores, sizes = sums.scores(cls._sizes())
                # A span from the start has its twin up to the end, and one of the two is tried.
                short = np.quantile(evidence.pass_times, _SHORT)
                is_tried = np.where(
                    np.isinf(ends[:, 0]),
                    ends[:, 1] < short,
                    np.isfinite(ends[:, 1]) | (ends[:, 0] >= short),
                )
                scores = np.where(is_tried, scores, -np.inf) - _SCAN * np.isfinite(ends).all(axis=1)
                size = float(np.linalg.norm(sizes[best := scores.argmax()]))
                if scores[best] > SIGNIFICANT_SCORE and size * cls._METRES > 2 * SIGNIFICANT_ERROR:
                    yield cls(scores[best], case, k, columns, sizes[best], ends[best])

    def sharpen(self) -> None:
        """The first score is of whole passes, and a step comes within some."""
        (columns, sizes, span), evidence = self._guess, self._case.evidence
        ends = sharpened(evidence, columns @ sizes, span)
        times = evidence.problem.links[self._part].kind.times
        self._span = ends if within(times, ends).any() else tuple(span)
        sums = evidence.of_whole(columns * within(evidence.times, self._span)[:, None])
        score = sums.scores(self._sizes())[0][0] - _SCAN * np.isfinite(span).all()
        self.score = max(self.score, score)

    def adapt(self, problem: Problem) -> Problem:
        kind = problem.links[self._part].kind
        if self._offsets is None:
            size = float(np.linalg.norm(self._guess[1]))
            self._offsets = type(self)._parameter(kind, within(kind.times, self._span), 3 * size)
        is_across = np.abs(kind.times[:, None] - self._span).min(axis=1) < _BLIND
        return problem.adding_to(self._part, self._offsets).leaving_out(
            self._part, is_across, "at a step"
        )

    def _found(self, found: Estimate) -> tuple[Array, float]:
        assert self._offsets
        return (values := found.of(self._offsets)), float(np.linalg.norm(values)) * self._METRES

    def stands(self, found: Estimate) -> bool:
        return self._found(found)[1] > SIGNIFICANT_ERROR

    def _findings(self, found: Estimate, kind: str, what: str, advice: str) -> list[Finding]:
        frame, metres = found.path.frame, self._found(found)[1]
        start, end = frame.times(np.clip(self._span, 0, frame.span))
        findings = [
            Finding(
                kind,
                CORRECTED,
                start,
                end,
                f"{what} {between(start, end)}, and is corrected; {advice}",
                metres,
                "m",
            )
        ]
        if np.isinf(self._span).any():
            start, end = frame.times([0, frame.span])
            doubt = (
                f"if the error is on the other side of that step instead, the orbit "
                f"is {metres:.1f} m off {between(start, end)}"
            )
            findings.append(Finding(kind, IN_DOUBT, start, end, doubt, metres, "m"))
        return findings


class TimeBias(_Step):
    _columns, _parameter, _METRES = (
        staticmethod(time_bias_partials),
        time_bias,
        METRES_A_MICROSECOND,
    )

    def findings(self, found: Estimate) -> list[Finding]:
        what = f"the time tags of the counts are {-1e-3 * self._found(found)[0][0]:+.3f} ms off"
        return self._findings(found, "dating", what, "check the file's clock offsets")


class LeverArmStep(_Step):
    _columns, _parameter, _METRES = staticmethod(lever_arm_partials), lever_arm_offset, 1.0

    def gives_way_to(self, rival: Check) -> bool:
        """Another attitude changes the forces too, of which a free arm takes up a part."""
        return isinstance(rival, OtherAttitude)

    def findings(self, found: Estimate) -> list[Finding]:
        offset = ", ".join(f"{value:z.2f}" for value in self._found(found)[0])
        advice = "give the attitude (--attitude, --timeline) or the mass history (--mass-file)"
        return self._findings(
            found, "arm", f"the antenna's lever arm is ({offset}) m off in the body frame", advice
        )
