"""A site that is not where its file says, or is biased; and a pass that is wrong by itself."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

import numpy as np
import pandas as pd

from ...base.jit import Array
from ...estimation.estimator import Estimate
from ...estimation.observations.kinds import GroundLinks
from ...estimation.parameters.offsets import SiteOffset
from ...estimation.problem import Problem
from ..evidence import Evidence, Sums
from ..findings import FREED, LEFT_OUT, Finding
from .kinds import SIGNIFICANT_SCORE, Case, Check

_SIZES = 0.03 * 3.0 ** np.arange(14)
_LINEAR = 30.0
"""Metres beyond which an offset is too large to be linear."""
_LEAST_PASS = 0.5
"""Metres. A pass that is displaced less is left to the editing."""


def of_sites(evidence: Evidence, part: int) -> tuple[list[str], Sums]:
    kind, rows = evidence.problem.links[part].kind, evidence.problem.rows[part]
    sums = evidence.of_passes(
        evidence.embed(part, kind.site_partials(evidence.found.comparisons[part]))
    )
    places, sites = pd.factorize(kind.sites, sort=True)
    owners = np.zeros((len(sites), len(sums.right_side)))
    owners[places, evidence.passes[rows]] = 1
    return [*map(str, sites)], sums.map(lambda each: np.tensordot(owners, each, 1))


def freed_sites(found: Estimate, part: int) -> dict[str, SiteOffset]:
    return {
        each.site: each
        for each in found.problem.links[part].parameters
        if isinstance(each, SiteOffset)
    }


def site_table(case: Case, part: int) -> pd.DataFrame:
    """How far each site seems to be off, with the others held."""
    found, (sites, sums) = case.found, of_sites(case.evidence, part)
    names = found.problem.links[part].kind.SITE_ERRORS
    covariances = np.linalg.inv(sums.normals + np.eye(len(names)) / _LINEAR**2)
    offsets, variances = (
        (covariances @ sums.right_side[..., None])[..., 0],
        np.abs(covariances.diagonal(0, 1, 2)),
    )
    for site, parameter in freed_sites(found, part).items():
        offsets[sites.index(site)] = found.of(parameter)
        variances[sites.index(site)] = case.evidence.variances(parameter)
    columns = [*(f"{name}_m" for name in names), *(f"{name}_sigma_m" for name in names)]
    return pd.DataFrame(np.hstack([offsets, np.sqrt(variances)]), columns=columns).assign(
        site=sites
    )


class MovedSite(Check):
    IS_LOCAL = True

    def __init__(
        self, score: float, part: int, kind: GroundLinks, site: str, offset: Array
    ) -> None:
        self.score, self._part, self._kind, self._site, self._offset = (
            score,
            part,
            kind,
            site,
            offset,
        )
        self.site, size = site, float(np.linalg.norm(offset))
        self._parameter = SiteOffset(kind, site, 3 * size) if size < _LINEAR else None

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Check]:
        for k, part in enumerate(case.found.problem.links):
            sites, sums = of_sites(case.evidence, k)
            scores, offsets = sums.scores(_SIZES)
            scores[np.linalg.norm(offsets, axis=1) < part.kind.LEAST_OFFSET] = -inf
            passes = case.evidence.passes[case.found.problem.rows[k]]
            is_smooth = ~case.evidence.is_rough[passes] & (
                case.evidence.weights[case.found.problem.rows[k]] > 0
            )
            scores[
                ~np.isin(sites, part.kind.sites[is_smooth])
                | np.isin(sites, [*freed_sites(case.found, k)])
            ] = -inf
            for best in np.flatnonzero(scores > SIGNIFICANT_SCORE):
                # A pass that is wrong by itself would tie with a site that has no other.
                yield cls(1.001 * scores[best], k, part.kind, sites[best], offsets[best])

    def adapt(self, problem: Problem) -> Problem:
        if self._parameter:
            return problem.adding_to(self._part, self._parameter)
        return problem.leaving_out(
            self._part, self._kind.sites == self._site, f"{self._kind.SITE} off"
        )

    def stands(self, found: Estimate) -> bool:
        return not self._parameter or bool(
            np.linalg.norm(found.of(self._parameter)) > self._kind.LEAST_OFFSET / 2
        )

    def findings(self, found: Estimate) -> list[Finding]:
        kind, action = self._kind, FREED if self._parameter else LEFT_OUT
        offset = found.of(self._parameter) if self._parameter else self._offset
        size, times = float(np.linalg.norm(offset)), kind.times[kind.sites == self._site]
        parts = ", ".join(
            f"{name} {value:z.2f}" for name, value in zip(kind.SITE_ERRORS, offset, strict=True)
        )
        message = f"the {kind.SITE} {self._site} is {size:.2f} m off ({parts}), and is {action}"
        start, end = kind.frame.times([times.min(), times.max()])
        return [Finding(kind.SITE, action, start, end, message, size, "m", self._site)]


class OutlierPass(Check):
    """The rival of every other suspect: what one pass alone shows is no fault of the orbit."""

    IS_LOCAL = True

    def __init__(self, score: float, evidence: Evidence, number: int) -> None:
        """It loses its outliers, which so stop being evidence; with none, it goes whole."""
        rows, problem = evidence.passes == number, evidence.problem
        outliers = rows & (evidence.weights > 0) & (evidence.found.weights == 0)
        self.score, self._part = (
            score,
            next(k for k, part in enumerate(problem.rows) if rows[part].any()),
        )
        self._rows = (outliers if outliers.any() else rows)[problem.rows[self._part]]
        self.site = problem.links[self._part].kind.sites[self._rows][0]

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Check]:
        scores, offsets = case.evidence.of_passes(case.evidence.shifts).scores(_SIZES)
        for k in np.flatnonzero(
            (scores > SIGNIFICANT_SCORE) & (np.linalg.norm(offsets, axis=1) > _LEAST_PASS)
        ):
            yield cls(scores[k], case.evidence, int(k))

    def adapt(self, problem: Problem) -> Problem:
        return problem.leaving_out(self._part, self._rows, "outlier")

    def findings(self, found: Estimate) -> list[Finding]:
        return []  # its rows stand among the outliers
