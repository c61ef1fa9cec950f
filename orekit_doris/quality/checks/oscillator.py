"""The receiver's oscillator in the South Atlantic Anomaly, whose protons make it drift."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...base.jit import Mask
from ...estimation.estimator import Estimate
from ...estimation.observations.doppler import DopplerCounts
from ...estimation.parameters.passes import FrequencyDrift
from ...estimation.problem import Problem
from ..findings import Finding
from .kinds import SIGNIFICANT_SCORE, Case, Check

_LATITUDES, _LONGITUDES = (-55, 15), (-115, 35)
"""Of the beacons that are heard from within it."""
_SIZES = 3e-4 * np.array([1.0, 3.0, 10.0, 30.0])


class SouthAtlanticAnomaly(Check):
    """Jason-1's drift would pass for beacons that are metres too high."""

    def __init__(
        self, score: float, part: int, kind: DopplerCounts, is_inside: Mask, size: float
    ) -> None:
        self.score, self._part = score, part
        self._drifts = [FrequencyDrift(kind, is_inside, power, size / power) for power in (1, 2, 3)]

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Check]:
        for k, kind in enumerate(part.kind for part in case.found.problem.parts):
            if isinstance(kind, DopplerCounts) and not any(
                isinstance(s, cls) for s in case.accepted
            ):
                latitude, longitude = kind.places["latitude_deg"], kind.places["longitude_deg"]
                is_inside = (
                    latitude.between(*_LATITUDES) & longitude.between(*_LONGITUDES)
                ).to_numpy()
                if len(np.unique(kind.sites[is_inside[kind.passes]])) > 2:
                    column = FrequencyDrift(kind, is_inside, 1, 1.0).column
                    sums = case.evidence.of_passes(case.evidence.embed(k, {"drift": column}))
                    scores = [sums.scores([size])[0].sum() for size in _SIZES]
                    if max(scores) > SIGNIFICANT_SCORE:
                        yield cls(
                            max(scores),
                            k,
                            kind,
                            is_inside,
                            _SIZES[np.argmax(scores)],
                        )

    def adapt(self, problem: Problem) -> Problem:
        return problem.adding_to(self._part, *self._drifts)

    def findings(self, found: Estimate) -> list[Finding]:
        return []  # it is the usual state of some satellites, and the arc's figures tell of it
