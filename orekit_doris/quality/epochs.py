"""Which epochs of an arc are reliable enough to be written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.jit import Array, Mask
from .findings import KEPT_OUT, WEAK, Finding, between
from .hypothesis import Case
from .limits import LIMITS

_SLACK = 15.0
"""Seconds: longer than any count."""


class Passes(NamedTuple):
    """Those that could have been used, in order of time."""

    starts: Array
    ends: Array
    is_lost: Mask
    """Whether most of its rows do not fit."""
    is_informative: Mask
    """Whether it is long enough to show where the satellite is."""

    @staticmethod
    def of(case: Case) -> Passes:
        evidence, problem, is_used = case.evidence, case.found.problem, case.found.weights > 0
        is_judged = np.concatenate([c.precision > 0 for c in case.found.comparisons])
        shortest, fewest = np.zeros((2, len(evidence.starts)))
        for part, rows, passes in zip(problem.links, problem.rows, problem.pass_rows, strict=True):
            shortest[passes], fewest[passes] = (
                part.kind.SHORTEST_INFORMATIVE_PASS,
                2 * part.kind.FEWEST_ROWS,
            )
            for where, reason in part.left_out:
                is_judged[rows] &= ~where | (reason == "outlier")
        counts, used = evidence.totals(is_judged), evidence.totals(is_used)
        starts, ends, is_lost = (
            np.full(len(counts), np.inf),
            np.full(len(counts), -np.inf),
            used < counts / 2,
        )
        taken = np.where(is_lost[evidence.passes], is_judged, is_used)
        np.minimum.at(starts, evidence.passes[taken], evidence.times[taken])
        np.maximum.at(ends, evidence.passes[taken], evidence.times[taken])
        order = [k for k in np.argsort(evidence.pass_times) if used[k] or counts[k] >= fewest[k]]
        return Passes(
            starts[order], ends[order], is_lost[order], (ends - starts >= shortest)[order]
        )

    def tracked(self, where: Mask | bool = True) -> tuple[float, float]:
        """From the first of these good passes to the last.

        A pass that does not fit, with too few beyond it to confirm the orbit, may show a burn.
        """
        good, few = ~self.is_lost & where, LIMITS.lost_passes
        first, last = self.starts[good].min(initial=np.inf), self.ends[good].max(initial=-np.inf)
        first = self.ends[:few][self.is_lost[:few]].max(initial=first)
        return first - _SLACK, self.starts[-few:][self.is_lost[-few:]].min(
            initial=last
        ) + 2 * _SLACK

    def lost_spans(self) -> Iterator[tuple[float, float]]:
        """From good pass to good pass."""
        for first, stop in runs(self.is_lost):
            if stop - first >= LIMITS.lost_passes:
                yield (
                    self.ends[first - 1] if first else -np.inf,
                    self.starts[stop] if stop < len(self.starts) else np.inf,
                )


def judge_epochs(
    case: Case, passes: Passes, seconds: Array, errors: Array, earlier: Sequence[Finding]
) -> tuple[Mask, list[Finding]]:
    """Which are reliable, given their formal 3D errors; and what is to be said of the others."""
    frame, findings = case.found.path.frame, []

    def report(where: Mask, kind: str, action: str, text: str) -> None:
        for first, stop in runs(where):
            (start, end), error = (
                frame.times(seconds[[first, stop - 1]]),
                float(errors[first:stop].max()),
            )
            size = LIMITS.sigmas * error
            findings.append(
                Finding(kind, action, start, end, text.format(between(start, end), size), size, "m")
            )

    def inside(start: float, end: float) -> Mask:
        return (seconds >= start) & (seconds <= end)

    first, last = passes.tracked()
    is_tracked, is_lost = inside(first, last), np.zeros(len(seconds), bool)
    is_long = np.where(seconds < first, first, frame.span - last) > LIMITS.revolution / 2
    for start, end in passes.lost_spans():
        is_lost |= inside(start, end)
    is_out = np.zeros(len(seconds), bool)
    for finding in (f for f in earlier if f.action == KEPT_OUT):
        is_out |= inside(frame.seconds(finding.start), frame.seconds(finding.end))
    report(
        is_lost & ~is_out,
        "outliers",
        KEPT_OUT,
        "the orbit is kept out {}, where too few passes agree with it",
    )
    is_out |= is_lost
    report(
        ~is_tracked & is_long & ~is_out,
        "span",
        KEPT_OUT,
        "the orbit is kept out {}, where no observation could be used",
    )
    is_unreliable = closed(errors > LIMITS.unreliable, seconds) & is_tracked & ~is_out
    report(
        is_unreliable, "span", KEPT_OUT, "the orbit is kept out {}, where it may be {:.1f} m off"
    )

    is_weak = closed(LIMITS.sigmas * errors > LIMITS.smallest_fault, seconds)
    times = np.sort(case.evidence.times[case.found.weights > 0])
    for k in np.flatnonzero(
        np.diff(times) > min(part.kind.LONGEST_GAP for part in case.plain.links)
    ):
        if not is_out[inside(times[k], times[k + 1])].mean() > 0.5:
            is_weak |= inside(times[k], times[k + 1])
    # Passes that are too short leave an end as unchecked as none would.
    is_reliable = (
        is_tracked
        & ~is_out
        & ~is_unreliable
        & (is_weak | inside(*passes.tracked(passes.is_informative)))
    )
    report(
        is_weak & is_reliable,
        "span",
        WEAK,
        "the orbit is weak {}, where the observations leave it up to {:.2f} m uncertain",
    )
    return is_reliable, findings


def closed(where: Mask, seconds: Array) -> Mask:
    """An error swings with each revolution, so what lies between two of its peaks is included."""
    filled = where.copy()
    for (_, first), (stop, _) in pairwise(runs(where)):
        filled[first:stop] = seconds[stop] - seconds[first] < LIMITS.revolution
    return filled


def runs(where: Mask) -> list[list[int]]:
    """The first and the stop of each."""
    return np.flatnonzero(np.diff(where, prepend=False, append=False)).reshape(-1, 2).tolist()
