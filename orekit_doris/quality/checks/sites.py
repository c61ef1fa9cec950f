"""A site that is not where its file says, or is biased; and a pass that is wrong by itself."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...base.jit import Array, Indices
from ...estimation.linearization import Estimate
from ...estimation.parameters.offsets import METRES_A_MICROSECOND, SiteOffset, site_errors
from ...estimation.parameters.passes import ANOMALY
from ...laser.screening import LEAST_BIAS, screen
from ...physics.orbital_frame import in_orbital_frame
from ..evidence import Evidence, Sums
from ..findings import FREED, LEFT_OUT, Edit, Finding
from ..hypothesis import Case, Hypothesis, Proposal
from ..limits import LIMITS, cost_of

_SIZES = 0.03 * 3.0 ** np.arange(14)
_POSITION, _CLOCK = "station position", "station clock"
_SMALLEST = {
    "beacon": LIMITS.smallest_fault,
    "station": LEAST_BIAS,
    _POSITION: 2 * LEAST_BIAS,
    _CLOCK: LEAST_BIAS,
}


def of_sites(evidence: Evidence, part: int, what: str = "") -> tuple[list[str], Sums]:
    kind, rows = evidence.problem.links[part].kind, evidence.problem.rows[part]
    sums = evidence.of_passes(
        evidence.embed(part, site_errors(kind, what)[1](evidence.found.comparisons[part]))
    )
    places, sites = pd.factorize(kind.sites, sort=True)
    members = np.zeros((len(sites), len(sums.right_side)))
    members[places, evidence.passes[rows]] = 1
    return [*map(str, sites)], sums.map(lambda each: np.tensordot(members, each, 1))


def freed_sites(found: Estimate, part: int) -> dict[str, SiteOffset]:
    return {
        each.site: each
        for each in found.problem.parts[part].parameters
        if isinstance(each, SiteOffset)
    }


def site_table(case: Case, part: int) -> pd.DataFrame:
    """How far each site seems to be off."""
    found, (sites, sums) = case.found, of_sites(case.evidence, part)
    names = found.problem.links[part].kind.SITE_ERRORS
    covariances = np.linalg.inv(sums.normals + np.eye(len(names)) / LIMITS.largest_offset**2)
    offsets, variances = (
        (covariances @ sums.right_side[..., None])[..., 0],
        np.abs(covariances.diagonal(0, 1, 2)),
    )
    for site, parameter in freed_sites(found, part).items():
        if parameter.parts == names:
            offsets[sites.index(site)] = found.of(parameter)
            variances[sites.index(site)] = found.covariance_of(parameter).diagonal()
    columns = [*(f"{name}_m" for name in names), *(f"{name}_sigma_m" for name in names)]
    return pd.DataFrame(np.hstack([offsets, np.sqrt(variances)]), columns=columns).assign(
        site=sites
    )


def _leading(gains: Array, probability: float) -> Indices:
    """The best, and those that are too large to be its echo in the orbit."""
    is_taken = (gains > max(cost_of(probability), gains.max() * LIMITS.contender)) | (
        gains == gains.max()
    )
    return np.flatnonzero(is_taken & (gains > 0))


def _biased_stations(found: Estimate, part: int, what: str) -> list[str]:
    """By the screening of `validate`, so that both jobs name the same stations."""
    kind, rows, seen = (
        found.problem.links[part].kind,
        found.problem.rows[part],
        found.comparisons[part],
    )
    is_used, sights = found.weights[rows] > 0, in_orbital_frame(seen.sights[0], seen.states)
    if not is_used.any():
        return []
    residuals = found.residuals[rows][is_used]
    screened = screen(residuals, sights[is_used], kind.passes[is_used], kind.sites[is_used])
    return [*screened.late] if what == _CLOCK else screened.biased


class MovedSite(Hypothesis):
    KINDS, IS_EVENT = ("beacon", "station", _POSITION, _CLOCK), False
    probability = LIMITS.site

    def __init__(self, edit: Edit, case: Case) -> None:
        super().__init__(edit, case)
        k, self._kind = next(
            (k, p.kind) for k, p in enumerate(case.plain.links) if edit.kind.startswith(p.kind.SITE)
        )
        self._parameter = None
        self.NAMES_A_CAUSE = edit.kind not in (
            "station",
            _CLOCK,
        )  # the screening has named it already
        if edit.size >= LIMITS.largest_offset:
            passes = np.zeros(len(case.evidence.starts), bool)
            passes[case.plain.passes[case.plain.rows[k]][self._kind.sites == edit.subject]] = True
            self.left_out = passes, f"{self._kind.SITE} off"
        else:
            self._parameter = SiteOffset(
                self._kind,
                edit.subject,
                3 * np.fmax(edit.size, _SMALLEST[edit.kind]),
                edit.kind,
            )
            self.offsets = [(k, self._parameter)]

    @classmethod
    def proposals(cls, case: Case) -> Iterator[Proposal]:
        """The oscillator's drift can imitate beacons, so the scan is without it."""
        evidence, found = case.scan, case.scan.found
        if found.strengths.get(ANOMALY, 1) > LIMITS.usual_noise:
            evidence = Evidence(
                found.linear.solved(found.problem, {**found.strengths, ANOMALY: 1}, 0)
            )
        parts = enumerate(case.plain.links)
        for k, word in (
            (k, word) for k, part in parts for word in cls.KINDS if word.startswith(part.kind.SITE)
        ):
            sites, sums = of_sites(evidence, k, word)
            gains, offsets = sums.scores(_SIZES)
            sizes = np.linalg.norm(offsets, axis=1)
            gains[(sizes < _SMALLEST[word]) | np.isin(sites, [*freed_sites(case.found, k)])] = 0
            if word in ("station", _CLOCK) and gains.any():
                gains[~np.isin(sites, _biased_stations(case.found, k, word))] = 0
            if len(best := _leading(gains, cls.probability)):
                edits = (Edit(word, sites[n], 0.0, case.evidence.span, sizes[n]) for n in best)
                yield Proposal([cls(edit, case) for edit in edits], gains[best].sum())

    def findings(self, case: Case) -> list[Finding]:
        kind, site, action, size, parts = (
            self._kind,
            self.edit.subject,
            LEFT_OUT,
            self.edit.size,
            "",
        )
        if self._parameter:
            offset = case.found.of(self._parameter)
            each = (
                f"{name} {value:z.2f}"
                for name, value in zip(self._parameter.parts, offset, strict=True)
            )
            action, size, parts = FREED, float(np.linalg.norm(offset)), f" ({', '.join(each)})"
        times = kind.times[kind.sites == site]
        start, end = kind.frame.times([times.min(), times.max()])
        message = f"the {kind.SITE} {site} is {size:.2f} m off{parts}, and is {action}"
        if self.edit.kind == _CLOCK and self._parameter:
            message = (
                f"the station {site} has a time bias of "
                f"{offset[0] / METRES_A_MICROSECOND:+.0f} us, and is freed"
            )
        return [Finding(kind.SITE, action, start, end, message, size, "m", site)]


class OutlierPass(Hypothesis):
    """The rival of every cause: what one pass alone shows is no fault of the orbit."""

    KINDS, IS_EVENT, NAMES_A_CAUSE = ("outliers",), False, False
    probability = LIMITS.outlier_pass

    def __init__(self, edit: Edit, case: Case) -> None:
        super().__init__(edit, case)
        self.left_out = (
            case.evidence.touching(edit.start, edit.end) & (_sites_of(case) == edit.subject),
            "outlier",
        )

    @classmethod
    def proposals(cls, case: Case) -> Iterator[Proposal]:
        evidence, sites = case.scan, _sites_of(case)
        shifts = np.vstack([comparison.sights.sum(axis=0) for comparison in case.found.comparisons])
        gains, offsets = evidence.of_passes(shifts).scores(_SIZES)
        sizes = np.linalg.norm(offsets, axis=1)
        gains[sizes < LIMITS.smallest_fault] = 0
        # Two passes of one site are to be tried as that site first.
        gains[gains < pd.Series(gains).groupby(sites).transform("max")] = 0
        if len(best := _leading(gains, cls.probability)):
            edits = (
                Edit("outliers", sites[n], evidence.starts[n], evidence.ends[n], sizes[n])
                for n in best
            )
            yield Proposal([cls(edit, case) for edit in edits], gains[best].sum())

    def findings(self, case: Case) -> list[Finding]:
        return []  # its rows are listed among the outliers


def _sites_of(case: Case) -> Array:
    """That of each pass."""
    every = np.concatenate([part.kind.sites for part in case.plain.links])
    return every[np.unique(case.plain.passes, return_index=True)[1]]
