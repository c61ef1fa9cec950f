"""A span in which the model fails, for no cause that is named. It is the rival of every event."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...base.jit import Mask
from ...estimation.parameters.empirical import UnknownForce
from ..findings import KEPT_OUT, Edit, Finding, between
from ..hypothesis import Case, Hypothesis, Proposal
from ..limits import LIMITS, cost_of

_SIGMAS = 0.01 * 2.0 ** np.arange(9)
"""Metres by which the passes outside the span may be displaced."""


def worst_span(case: Case, tried: Mask | bool = False) -> tuple[tuple[float, float], float]:
    """The run of passes that gains most from being left out, with the orbit fixed; and that
    gain."""
    evidence, found = case.evidence, case.found
    weights = found.linear.weights
    left = weights.values * (found.before - found.effect(found.step.values, with_noise=True))
    is_judged = evidence.is_used | (tried & (evidence.totals(weights.values) > 0))
    order = np.flatnonzero(is_judged)[np.argsort(evidence.pass_times[is_judged])]
    solvers = map(evidence.passes_alone, _SIGMAS)
    costs = np.array([each.pass_costs(each.step_of(left, np.empty(0))) for each in solvers])
    sums = np.cumsum(np.pad((costs - weights.pass_costs)[:, order], ((0, 0), (1, 0))), axis=1)
    # By sigma, first pass and stop: what the passes outside cost beyond being left out.
    outside = (sums[:, :, None] + sums[:, -1, None, None] - sums[:, None, :]).min(axis=0)
    first, stop = np.indices(outside.shape)
    outside += cost_of(LIMITS.edge) * ((first > 0) * 1 + (stop < len(order)))
    outside[(stop - first < 2) | (stop - first > len(order) - LIMITS.confirming_passes)] = np.inf
    for beyond in (first, len(order) - stop):  # too few could not confirm the orbit on their side
        outside[(beyond > 0) & (beyond < LIMITS.confirming_passes)] = np.inf
    a, b = np.unravel_index(outside.argmin(), outside.shape)
    if np.isinf(outside[a, b]):
        return (0.0, 0.0), -np.inf
    times = evidence.pass_times[order]
    edges = np.concatenate([[0], (times[1:] + times[:-1]) / 2, [evidence.span]])
    return (edges[a], edges[b]), float(sums[:, -1].min() - outside[a, b])


class Unexplained(Hypothesis):
    """Its passes are left out, and unknown forces act in it."""

    KINDS, NAMES_A_CAUSE = ("unexplained",), False

    def __init__(self, edit: Edit, case: Case) -> None:
        super().__init__(edit, case)
        span, times = (edit.start, edit.end), case.evidence.pass_times
        self.passes = (times >= edit.start) & (times <= edit.end)
        self.left_out = self.passes, "unexplained"
        self.forces = [UnknownForce(span, LIMITS.unknown_force)]
        self.probability = LIMITS.unexplained * case.chance_of(span)

    @classmethod
    def proposals(cls, case: Case) -> Iterator[Proposal]:
        span, gain = worst_span(case)
        if gain > cost_of(LIMITS.unexplained) - LIMITS.alike:
            yield Proposal([cls.near(case, span)], np.inf)

    @classmethod
    def near(cls, case: Case, span: tuple[float, float]) -> Unexplained:
        """The fault has distorted the orbit, so the span is found again without its passes."""
        for _ in range(2):
            tried = cls(Edit("unexplained", "", *span), case)
            better, gain = worst_span(
                case.under([*case.accepted, tried], iterations=3), tried.passes
            )
            if better == span or gain == -np.inf:
                break
            span = better
        return cls(Edit("unexplained", "", *span), case)

    def findings(self, case: Case) -> list[Finding]:
        return [kept_out(case, self.edit[2:4])]


def kept_out(case: Case, span: tuple[float, float]) -> Finding:
    """From the last pass that was used before the span, to the first one after it."""
    evidence, (first, last) = case.evidence, span
    good = evidence.pass_times[evidence.is_used]
    start, end = case.found.path.frame.times(
        [good[good < first].max(initial=0), good[good > last].min(initial=evidence.span)]
    )
    message = (
        f"the model fails {between(start, end)}, and no cause is found, "
        "so the orbit is kept out there; "
        "check the attitude (--attitude, --timeline) and the manoeuvres (--manoeuvre-file)"
    )
    return Finding("unexplained", KEPT_OUT, start, end, message)
