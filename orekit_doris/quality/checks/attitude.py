"""A yaw flip or a change of steering that did not come when the model has it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...base.jit import Array
from ...estimation.estimator import Estimate
from ...estimation.problem import Problem
from ...jvm.sky_samples import betas
from ...model.commands import commanding, may_switch, states_of
from ..findings import CORRECTED, IN_DOUBT, Finding, between
from .kinds import SIGNIFICANT_ERROR, SIGNIFICANT_SCORE, Case, Check, sharpened, spans

_ADVICE = "give the attitude event file (--timeline) or measured attitude (--attitude)"
_BLIND = 420.0
"""Seconds about a switch: Jason's flip takes 581, and the way that it turns is not known."""
_FEWEST_PASSES = 3
_LIKELIER = 4.0
"""A score that will do where a switch is due anyway."""


def _others(case: Case) -> list[tuple[str, Array, float]]:
    return case.found.linear.once(_others, lambda: [*_other_states(case)])


def _other_states(case: Case) -> Iterator[tuple[str, Array, float]]:
    """Each state that the satellite may be in, what it does to the rows, and how far the arm
    moves."""
    model, parts = case.found.problem.model, case.found.problem.links
    for state in states_of(model):
        other, signals, sizes = commanding(model, state, -np.inf, np.inf), [], []
        for part, comparison in zip(parts, case.found.comparisons, strict=True):
            moves = part.kind.rotated_lever_arms(
                part.kind.of(other).body_axes(comparison.states) - comparison.body_axes
            )
            moves[np.abs(moves).max(axis=1) < 1e-6] = 0
            signals.append(comparison.effect(moves))
            sizes.append(np.linalg.norm(moves, axis=1).max())
        if max(sizes) > SIGNIFICANT_ERROR:
            yield state, np.concatenate(signals), max(sizes)


def _is_due(found: Estimate) -> bool:
    frame, path = found.path.frame, found.path
    beta = found.linear.once(
        betas, lambda: betas(frame.origin + path.nodes[::60], path.states[::60])
    )
    return may_switch(found.problem.model, frame.origin, frame.origin + frame.span, beta)


class OtherAttitude(Check):
    """Its size is known, so it has no unknown but its span."""

    def __init__(
        self, score: float, case: Case, state: str, signal: Array, size: float, span: Array
    ) -> None:
        self.score, self._case, self._state, self._size = score, case, state, size
        self._signal, self._guess, self._span = signal, span, (0.0, 0.0)

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Check]:
        evidence, is_due = case.evidence, _is_due(case.found)
        for state, signal, size in _others(case):
            sums, ends = spans(evidence, evidence.of_passes(signal[:, None]))
            gains = 2 * sums.right_side[:, 0] - sums.normals[:, 0, 0]
            # Of spans that do the same the widest is taken, which has the fewest switches.
            scores = gains - 4 * np.isfinite(ends).sum(axis=1)
            # What a pass or two show may as well be the fault of their sites.
            heard = np.sort(evidence.pass_times[evidence.totals(evidence.weights) > 0])
            scores[np.diff(np.searchsorted(heard, ends))[:, 0] < _FEWEST_PASSES] = -np.inf
            if is_due:
                scores += (SIGNIFICANT_SCORE - _LIKELIER) * np.isinf(ends).all(axis=1)
            if scores[best := scores.argmax()] > SIGNIFICANT_SCORE:
                # A free arm would explain as much, and a little more of the noise.
                yield cls(1.02 * scores[best] + 10, case, state, signal, size, ends[best])

    def adapt(self, problem: Problem) -> Problem:
        if self._span == (0.0, 0.0):
            self._span = sharpened(self._case.evidence, self._signal, self._guess)
        origin = self._case.found.path.frame.origin
        problem = problem.of(commanding(problem.model, self._state, *np.add(self._span, origin)))
        for k, part in enumerate(problem.links):
            is_turning = np.abs(part.kind.times[:, None] - self._span).min(axis=1) < _BLIND
            problem = problem.leaving_out(k, is_turning, "at a step")
        return problem

    def findings(self, found: Estimate) -> list[Finding]:
        frame, times = found.path.frame, self._case.evidence.times
        changed = times[(self._signal != 0) & (times >= self._span[0]) & (times < self._span[1])]
        start, end = frame.times(
            [changed.min(), changed.max()] if len(changed) else np.clip(self._span, 0, frame.span)
        )
        message = (
            f"the attitude was {self._state} {between(start, end)}, unlike the model's, "
            "which moves "
            f"the antenna by {self._size:.1f} m; it is corrected, but {_ADVICE}"
        )
        return [Finding("attitude", CORRECTED, start, end, message, self._size, "m", self._state)]


def attitude_in_doubt(case: Case) -> list[Finding]:
    """A whole arc that flies the other way round differs by little but a move along the track."""
    if not _is_due(case.found):
        return []
    frame, doubts = case.found.path.frame, []
    for _, signal, _ in _others(case):
        sums = case.evidence.of_whole(signal[:, None])
        if (
            np.mean(signal != 0) > 0.5
            and 2 * sums.right_side[0, 0] - sums.normals[0, 0, 0] > -SIGNIFICANT_SCORE
        ):
            doubts.append(case.evidence.reach(sums.shared[0], np.ones(1)))
    if (size := max(doubts, default=0.0)) < 2 * SIGNIFICANT_ERROR:
        return []
    start, end = frame.times([0, frame.span])
    message = (
        f"the attitude is in doubt {between(start, end)}: a yaw flip is due, and the observations "
        f"cannot tell which way the satellite flies, which is {size:.1f} m along track; {_ADVICE}"
    )
    return [Finding("attitude", IN_DOUBT, start, end, message, size, "m")]
