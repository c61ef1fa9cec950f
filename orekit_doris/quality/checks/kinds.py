"""What a check is, and what is said of one that was found."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

import numpy as np

from ...base.jit import Array, Mask
from ...estimation.estimator import Estimate
from ...estimation.problem import Problem
from ..evidence import Evidence, Sums
from ..findings import Finding

SIGNIFICANT_SCORE = 35.0
"""The least score of a check that is believed."""
SIGNIFICANT_ERROR = 0.15
"""Metres by which it must move the orbit somewhere, which the usual errors of a day do not."""


class Case:
    """A solution under suspicion."""

    def __init__(self, found: Estimate, accepted: tuple[Check, ...]) -> None:
        self.found, self.accepted = found, accepted

    @cached_property
    def evidence(self) -> Evidence:
        return Evidence(self.found)


class Check(ABC):
    """One cause, at the time and of the size that the evidence likes best."""

    score: float
    site: str | None = None
    """Where it concerns one site alone. Checks of different sites can be taken together."""
    IS_LOCAL: ClassVar[bool] = False

    @classmethod
    @abstractmethod
    def likeliest(cls, case: Case) -> Iterator[Check]:
        """The best of its kind, or of each site, that is telling and matters."""

    def gives_way_to(self, rival: Check) -> bool:
        """Whether a close rival is to be tried first, whatever their scores."""
        return False

    def sharpen(self) -> None:  # noqa: B027 (most have nothing to do)
        """Takes a closer look, and may raise its score. It is asked of close rivals only."""

    @abstractmethod
    def adapt(self, problem: Problem) -> Problem:
        """To one that allows for it."""

    def afresh(self) -> Check:
        """Without what it took up of a cause that was not known yet, where that could stick."""
        return self

    def stands(self, found: Estimate) -> bool:
        """Whether it is still needed beside the causes that were found later."""
        return True

    @abstractmethod
    def findings(self, found: Estimate) -> list[Finding]: ...


def spans(evidence: Evidence, sums: Sums, most: int = 96) -> tuple[Sums, Array]:
    """From those of passes, the sums of many spans of time; and the start and end of each."""
    heard = np.sort(evidence.pass_times[np.bincount(evidence.passes, evidence.weights) > 0])
    middles = (heard[1:] + heard[:-1]) / 2
    edges = np.array([-np.inf, *middles[:: len(middles) // most + 1], *middles[-1:], np.inf])
    first, last = np.triu_indices(len(edges := np.unique(edges)), 1)
    before = evidence.until(sums, edges)
    return before.map(lambda each: each[last] - each[first]), edges[np.column_stack([first, last])]


def sharpened(evidence: Evidence, signal: Array, span: Array) -> tuple[float, float]:
    """The ends within which a known signal best explains the rows."""
    ends, times = [*span], evidence.times
    for reach in (2400.0, 200.0):
        for k in np.flatnonzero(np.isfinite(span)):
            trials = np.tile(ends, (25, 1))
            trials[:, k] += np.linspace(-reach, reach, 25)
            inside = (times[:, None] >= trials[:, 0]) & (times[:, None] < trials[:, 1])
            sums = evidence.of_each(signal[:, None] * inside)
            gains = 2 * sums.right_side[:, 0] - sums.normals[:, 0, 0]
            ends[k] = float(np.median(trials[gains >= gains.max() - 1, k]))
    return ends[0], ends[1]


def within(times: Array, span: tuple[float, float]) -> Mask:
    return (times >= span[0]) & (times < span[1])
