"""A hypothesis about what is wrong with an arc, and a solution under some hypotheses."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import ClassVar, NamedTuple

import numpy as np

from ..base.jit import Mask
from ..estimation.linearization import ITERATIONS, Estimate
from ..estimation.parameters.kinds import ObservationParameter, OrbitParameter
from ..estimation.parameters.passes import ANOMALY, pass_component
from ..estimation.parameters.yaw import YAW_COMPONENT
from ..estimation.problem import Problem
from .evidence import Evidence
from .findings import Edit, Finding
from .limits import LIMITS, cost_of


class Hypothesis(ABC):
    """One cause. It adds parameters to the problem, or leaves out some passes."""

    KINDS: ClassVar[tuple[str, ...]]
    """Those of its edits."""
    IS_EVENT: ClassVar[bool] = True
    """Whether it concerns the satellite, and not one site or one pass."""
    NAMES_A_CAUSE = True

    probability: float
    """Its prior."""
    forces: Sequence[OrbitParameter] = ()
    offsets: Sequence[tuple[int, ObservationParameter]] = ()
    """Each with the number of its part."""
    left_out: tuple[Mask, str] | None = None
    """Passes, and the reason."""

    def __init__(self, edit: Edit, case: Case) -> None:
        self.edit = edit

    @classmethod
    @abstractmethod
    def proposals(cls, case: Case) -> Iterator[Proposal]:
        """The likeliest of its kind."""

    @abstractmethod
    def findings(self, case: Case) -> list[Finding]: ...

    def decision(self, case: Case) -> Edit:
        """Its edit, with the values that were estimated."""
        return self.edit

    def doubt(self) -> tuple[str, str]:
        """The kind and the reason of the finding, if it fits about as well as what was accepted."""
        return "unexplained", "the data allow two explanations that give different orbits"

    def adapt(self, problem: Problem) -> Problem:
        problem = problem.adding(*self.forces)
        for k, parameter in self.offsets:
            problem = problem.adding_to(k, parameter)
        if self.left_out:
            passes, reason = self.left_out
            for k, rows in enumerate(problem.rows):
                problem = problem.leaving_out(k, passes[problem.passes[rows]], reason)
        return problem


class Proposal(NamedTuple):
    hypotheses: Sequence[Hypothesis]
    gain: float
    """By how much they are expected to lower the cost of the data."""

    @property
    def net_gain(self) -> float:
        return self.gain - prior_cost(self.hypotheses)


def prior_cost(hypotheses: Sequence[Hypothesis]) -> float:
    return sum(cost_of(each.probability) for each in hypotheses)


@dataclass(frozen=True, eq=False)
class Case:
    plain: Problem
    """With no hypothesis."""
    found: Estimate
    accepted: tuple[Hypothesis, ...] = ()

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.found)

    @cached_property
    def _usual_strengths(self) -> dict[str, float]:
        most = dict.fromkeys(self.found.strengths, LIMITS.scanned_strength) | {
            ANOMALY: inf,
            YAW_COMPONENT: inf,
        }
        return {name: min(each, most[name]) for name, each in self.found.strengths.items()}

    @property
    def is_inflated(self) -> bool:
        """Whether a variance component may be absorbing a fault."""
        return self._usual_strengths != self.found.strengths

    @cached_property
    def scan(self) -> Evidence:
        """With no variance component inflated, since that would hide the fault that inflated it."""
        if not self.is_inflated:
            return self.evidence
        return Evidence(self.found.linear.solved(self.found.problem, self._usual_strengths, 0))

    @property
    def cost(self) -> float:
        """Minus twice the logarithm of its posterior probability. It is the one measure."""
        return self.found.cost + prior_cost(self.accepted)

    def under(self, hypotheses: Sequence[Hypothesis], iterations: int = ITERATIONS) -> Case:
        """Solved from the same linearization and with the same weights, so that costs compare."""
        problem = self.plain
        for hypothesis in hypotheses:
            problem = hypothesis.adapt(problem)
        return replace(
            self, found=self.found.revised(problem, iterations), accepted=tuple(hypotheses)
        )

    def adding(self, *hypotheses: Hypothesis) -> Case:
        """An event starts from usual strengths, since inflated ones would absorb it."""
        start = self
        if hypotheses[0].IS_EVENT:
            start = replace(self, found=replace(self.found, strengths=self._usual_strengths))
        return start.under([*self.accepted, *hypotheses])

    @property
    def pass_sigma(self) -> float:
        """By how many metres the passes of the leading kind are displaced."""
        kind = self.plain.links[0].kind
        return kind.PASS_SIGMA * self.found.strengths[pass_component(kind)]

    def at_edges(self, span: tuple[float, float], seconds: float) -> Mask:
        """The passes that are so near to an end of a span that lies within the arc."""
        edges = np.array(span)[self.evidence.inner(span)]
        near = (self.evidence.touching(edge - seconds, edge + seconds) for edge in edges)
        return np.any([np.zeros(len(self.evidence.starts), bool), *near], axis=0)

    def passes_within(self, span: tuple[float, float], seconds: float) -> int:
        """How many passes are left within a span, besides those so near to its ends."""
        is_inside = self.evidence.touching(*span) & self.evidence.is_used
        return int(np.sum(is_inside & ~self.at_edges(span, seconds)))

    def shows(self, span: tuple[float, float], seconds: float) -> bool:
        """Whether enough passes are left within a span. Else it only serves to leave some out."""
        return self.passes_within(span, seconds) >= LIMITS.lost_passes

    def chance_of(self, span: tuple[float, float]) -> float:
        """The prior probability of the ends of a span."""
        return LIMITS.edge ** int(self.evidence.inner(span).sum())
