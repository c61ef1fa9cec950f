"""A yaw that is not the model's: another commanded state, or any yaw at all."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.jit import Array
from ...estimation.parameters.offsets import LEVER_ARM
from ...estimation.parameters.process_noise import PROCESSES
from ...estimation.parameters.yaw import (
    FreeYaw,
    YawAngles,
    YawError,
    YawForce,
    orbital_rate,
    yaw_effect,
    yaw_of,
)
from ...jvm.sky_samples import betas
from ...model.commands import commanding, may_switch, states_of
from ..findings import CORRECTED, IN_DOUBT, Edit, Finding, between
from ..hypothesis import Case, Hypothesis, Proposal
from ..limits import LIMITS, cost_of
from ..yaw_search import likeliest_yaws
from .unexplained import Unexplained

FREE_YAW = "free yaw"
_ADVICE = "give the attitude event file (--timeline) or measured attitude (--attitude)"
_ITERATIONS = 2


def _commanded(case: Case, state: str) -> Array:
    """At the nodes, the yaw of a commanded state minus the model's."""
    model, linear = case.plain.model, case.found.linear

    def yaw(state: str) -> Array:
        other = commanding(model, state, -np.inf, np.inf) if state else model
        return linear.once(("yaw", state), lambda: yaw_of(other, linear.path))

    return yaw(state) - yaw("")


def _is_due(case: Case) -> bool:
    path = case.found.linear.path
    beta = betas(path.frame.origin + path.nodes[::60], path.states[::60])
    return may_switch(
        case.plain.model, path.frame.origin, path.frame.origin + path.frame.span, beta
    )


class OtherYaw(Hypothesis):
    """The subject of its edit is a commanded state, or `FREE_YAW`."""

    KINDS = ("attitude",)

    def __init__(self, edit: Edit, case: Case, error: YawError | None = None) -> None:
        super().__init__(edit, case)
        span, is_free = (edit.start, edit.end), edit.subject == FREE_YAW
        if error is None:
            nodes = case.found.linear.path.nodes
            error = (
                min(_free_yaws(case, span), key=lambda each: each[1])[0]
                if is_free
                else YawError(nodes, _commanded(case, edit.subject), span)
            )
        kind, rate = case.plain.links[0].kind, orbital_rate(case.found.linear.path)
        self.angles = FreeYaw(kind, error, rate) if is_free else YawAngles(kind, error)
        others = (YawAngles(part.kind, error) for part in case.plain.links[1:])
        self.offsets, self.forces = [*enumerate([self.angles, *others])], [YawForce(error)]
        self.left_out = case.at_edges(span, LIMITS.turn), "at a step"
        self._is_due = not is_free and _is_due(case)
        self.probability = (
            LIMITS.due_attitude if self._is_due else LIMITS.attitude
        ) * case.chance_of(span)

    @classmethod
    def proposals(cls, case: Case) -> Iterator[Proposal]:
        evidence, nodes = case.scan, case.found.linear.path.nodes
        if any(isinstance(each, cls) for each in case.accepted):
            return
        for state in states_of(case.plain.model):
            error = YawError(nodes, _commanded(case, state), (0.0, evidence.span))
            if _reach(case, error) < LIMITS.smallest_fault / 2:
                continue
            each = zip(case.plain.links, case.found.comparisons, strict=True)
            signal = np.concatenate([yaw_effect(part.kind, seen, error) for part, seen in each])
            sums, spans = evidence.of_spans(signal)
            k = np.argmax(sums.gains() - cost_of(LIMITS.edge) * evidence.inner(spans).sum(axis=1))
            span, gain = (spans[k, 0], spans[k, 1]), sums.gains()[k]
            if gain > 0:
                span, gain = evidence.refined(signal, spans[k])
            if _reach(
                case, error := replace(error, span=span)
            ) > LIMITS.smallest_fault / 2 and case.shows(span, LIMITS.turn):
                yield Proposal([cls(Edit("attitude", state, *span), case, error)], gain)

    @classmethod
    def free(
        cls, case: Case, span: tuple[float, float], without: Case | None = None
    ) -> Iterator[OtherYaw]:
        for error, _ in _free_yaws(case, span, without) if case.shows(span, LIMITS.turn) else ():
            yield cls(Edit("attitude", FREE_YAW, *span), case, error)

    def doubt(self) -> tuple[str, str]:
        if not self._is_due:
            return super().doubt()
        return (
            "attitude",
            f"a yaw switch is due, and the data do not show whether it has come; {_ADVICE}",
        )

    def findings(self, case: Case) -> list[Finding]:
        error, state = self.angles.corrected(case.found.of(self.angles)), self.edit.subject
        turns = np.abs(np.angle(np.exp(1j * error.at(error.nodes))))
        changed, size = error.nodes[turns >= turns.max() / 100], _reach(case, error)
        start, end = case.found.path.frame.times([changed[0], changed[-1]])
        what = (
            f"was {state}"
            if state != FREE_YAW
            else f"was up to {np.degrees(turns.max()):.0f} degrees off in yaw"
        )
        message = (
            f"the attitude {what} {between(start, end)}, unlike the model's, "
            "which moves the antenna by "
            f"{size:.1f} m; it is corrected, but {_ADVICE}"
        )
        findings = [Finding("attitude", CORRECTED, start, end, message, size, "m", state)]
        strengths = case.found.strengths
        if (
            max(strengths[name] for name in (LEVER_ARM, *(p.component for p in PROCESSES)))
            > LIMITS.scanned_strength
        ):
            start, end = case.found.path.frame.times([0, case.evidence.span])
            message = (
                "that attitude does not explain everything, "
                f"so the orbit may be {size / 2:.1f} m off {between(start, end)}"
            )
            findings.append(Finding("attitude", IN_DOUBT, start, end, message, size / 2, "m"))
        return findings


def _reach(case: Case, error: YawError) -> float:
    """The most that it moves the antenna, in metres."""
    lever_arm, nadir = case.plain.links[0].kind.lever_arms[0], case.plain.model.mission.law.nadir
    return float(
        2
        * np.linalg.norm(np.cross(lever_arm, nadir))
        * np.abs(np.sin(error.at(error.nodes) / 2)).max()
    )


def _free_yaws(
    case: Case, span: tuple[float, float], without: Case | None = None
) -> Iterator[tuple[YawError, float]]:
    """With their costs. A whole arc may have two, as a shift along track can mirror a yaw.

    The search needs an orbit that the fault has not distorted: that `without` the span.
    """
    if without is None and case.evidence.inner(span).any():
        without = case.adding(Unexplained(Edit("unexplained", "", *span), case))
    for error in likeliest_yaws(without or case, span):
        trial = case
        for done in range(_ITERATIONS):
            hypothesis = OtherYaw(Edit("attitude", FREE_YAW, *span), case, error)
            trial = trial.under([*case.accepted, hypothesis], iterations=3)
            error = hypothesis.angles.corrected(trial.found.of(hypothesis.angles))
            if not done and not without:  # the orbit is better now
                (error,) = likeliest_yaws(trial, span, error)
        yield error, trial.cost
