"""Whether an arc is to be trusted, and at which of its epochs."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.jit import Array, Mask
from ..estimation.estimator import Estimate
from ..physics.interpolation import evenly_resampled
from .checks.burns import UnlistedBurn
from .checks.kinds import Case, Check
from .evidence import WIDEST_SCATTER
from .findings import CORRECTED, KEPT_OUT, WEAK, Finding, between

Verdict = tuple[str, str] | None
"""A status and its message."""

_FAR_OFF = "a model or the coordinates of the sites may be far off"

WEAKEST = 1.0
"""Metres of formal error, over a whole arc."""
_UNRELIABLE, _WEAK = 0.6, 0.2
"""Metres of formal error at an epoch: beyond which it is not written, and from which it is
warned of."""
_NOISIEST = 2.5
"""Times the usual noise; real files leave 0.7 to 1.1."""
_MOST_LOST = 0.25
"""The part of the passes that may fit no orbit."""
_LOST_RUN, _FEWEST_BEYOND = 3, 4
"""So many passes in a row that do not fit tell of the orbit, and so many tell one fault from
another."""
_SLACK, _SILENT_END, _REVOLUTION = 15.0, 3600.0, 7200.0


def unconverged(found: Estimate) -> Verdict:
    if found.converged:
        return None
    return "not converged", f"the orbit still changes after {found.propagations} propagations"


def unexplained(left: Check | None) -> Verdict:
    """Of the check that the search did not get to the end of."""
    if isinstance(left, UnlistedBurn):
        return (
            "manoeuvre",
            "it has more burns than could be solved; give the manoeuvre file (--manoeuvre-file)",
        )
    return ("poor", "it has more faults than could be told apart") if left else None


def too_weak(found: Estimate, remedy: str) -> Verdict:
    if (error := found.formal_error()) <= WEAKEST:
        return None
    return "weak", f"the formal error is {error:.1f} m; it needs more {remedy}"


class Passes(NamedTuple):
    """Those that could have been used, in order of time."""

    starts: Array
    ends: Array
    is_lost: Mask
    """Whether most of its rows do not fit."""
    is_informative: Mask
    """Whether it is long enough to vouch for the orbit."""

    @staticmethod
    def of(case: Case) -> "Passes":
        evidence, parts = case.evidence, case.found.problem.links
        is_judged = np.concatenate([c.precision > 0 for c in case.found.comparisons])
        for part, own in zip(parts, case.found.problem.rows, strict=True):
            for where, reason in part.left_out:
                is_judged[own] &= ~where | (reason == "outlier")
        counts, used = (
            evidence.totals(1.0 * is_judged),
            evidence.totals((case.found.weights > 0).astype(float)),
        )
        starts, ends = np.full(len(counts), np.inf), np.full(len(counts), -np.inf)
        is_lost = used < counts / 2
        rows = np.where(is_lost[evidence.passes], is_judged, case.found.weights > 0)
        np.minimum.at(starts, evidence.passes[rows], evidence.times[rows])
        np.maximum.at(ends, evidence.passes[rows], evidence.times[rows])
        order = [k for k in np.argsort(evidence.pass_times) if used[k] or counts[k] >= 8]
        least = np.zeros(len(counts))
        for part, own in zip(parts, case.found.problem.rows, strict=True):
            least[evidence.passes[own]] = part.kind.SHORTEST_INFORMATIVE_PASS
        return Passes(starts[order], ends[order], is_lost[order], (ends - starts >= least)[order])


def misfit(case: Case, passes: Passes) -> Verdict:
    if (share := passes.is_lost.mean()) > _MOST_LOST:
        return "poor", f"{100 * share:.0f} % of the passes fit no orbit; {_FAR_OFF}"
    used = case.found.weights > 0
    if (
        noise := np.sqrt(np.mean((case.found.weights * case.found.residuals)[used] ** 2))
    ) > _NOISIEST:
        return (
            "poor",
            f"its residuals are {noise:.1f} times the usual noise; {_FAR_OFF}",
        )
    if case.evidence.scatter > WIDEST_SCATTER:
        return "poor", f"its passes disagree by over {WIDEST_SCATTER} m; {_FAR_OFF}"
    return None


class Epochs(NamedTuple):
    errors: Array
    """Formal ones along the Earth's axes."""
    is_reliable: Mask
    is_beyond: Mask
    """Whether it is before the first observation that holds the orbit, or after the last."""
    findings: list[Finding]


def judge_epochs(case: Case, passes: Passes, seconds: Array, earlier: list[Finding]) -> Epochs:
    found, frame = case.found, case.found.path.frame
    roots = frame.earth.to_earth(seconds) @ evenly_resampled(
        case.evidence.errors(), seconds / found.path.step
    )
    errors = np.sqrt(np.sum(roots**2, axis=2))
    sizes, findings = np.linalg.norm(errors, axis=1), []

    def tell(where: Mask, kind: str, action: str, text: str) -> None:
        for first, stop in runs(where):
            start, end, size = (
                *frame.times(seconds[[first, stop - 1]]),
                float(sizes[first:stop].max()),
            )
            message = text.format(span=between(start, end), size=size)
            findings.append(Finding(kind, action, start, end, message, size, "m"))

    first, last = _heard_span(passes)
    is_beyond = _outside(seconds, first, last)
    is_lost = np.zeros(len(seconds), bool)
    is_far = ((seconds < first) & (first > _SILENT_END)) | (
        (seconds > last) & (frame.span - last > _SILENT_END)
    )
    tell(
        is_far & is_beyond & (sizes.max() > _UNRELIABLE),
        "span",
        KEPT_OUT,
        "the orbit is kept out {span}, where no observation could be used",
    )
    steps = [
        t
        for f in earlier
        if f.action == CORRECTED
        for t in frame.seconds(np.array([f.start, f.end]))
    ]
    for start, end in _lost_spans(passes, steps):
        is_lost |= (seconds > start) & (seconds < end)
    tell(
        is_lost,
        "outliers",
        KEPT_OUT,
        "the orbit is kept out {span}, where too few passes agree with it",
    )
    for finding in (f for f in earlier if f.action == KEPT_OUT):
        is_lost |= (seconds >= frame.seconds(finding.start)) & (
            seconds <= frame.seconds(finding.end)
        )
    is_unreliable = _closed(sizes > _UNRELIABLE, seconds) & ~is_lost
    tell(
        is_unreliable & ~is_beyond,
        "span",
        KEPT_OUT,
        "the orbit is kept out {span}, where its formal error reaches {size:.1f} m",
    )

    is_weak, longest = (
        _closed(sizes > _WEAK, seconds),
        min(p.kind.LONGEST_GAP for p in found.problem.links),
    )
    heard = np.sort(case.evidence.times[found.weights > 0])
    for k in np.flatnonzero(np.diff(heard) > longest):
        # A short stretch between a gap and an end of the arc is no better than the gap.
        since = heard[k] if heard[k] - heard[0] > _REVOLUTION else -np.inf
        until = heard[k + 1] if heard[-1] - heard[k + 1] > _REVOLUTION else np.inf
        is_weak |= (seconds > since) & (seconds < until)
    text = (
        "the orbit is weak {span}, as observations are few; its formal error reaches {size:.2f} m"
    )
    is_reliable = ~is_lost & ~is_unreliable
    tell(is_weak & is_reliable & ~is_beyond, "span", WEAK, text)
    # Passes that are too short to tell leave an end as unchecked as none would.
    telling = passes.is_informative & ~passes.is_lost
    first, last = passes.starts[telling].min(initial=np.inf), passes.ends[telling].max(initial=0)
    is_beyond |= _outside(seconds, first, last) & ~is_weak
    return Epochs(errors, is_reliable, is_beyond, findings)


def _outside(seconds: Array, first: float, last: float) -> Mask:
    return (seconds < first - _SLACK) | (seconds > last + 2 * _SLACK)


def _heard_span(passes: Passes) -> tuple[float, float]:
    """A pass that does not fit, with too few beyond it to clear the orbit, may be of a burn."""
    good, few = ~passes.is_lost, _FEWEST_BEYOND - 1
    first, last = passes.starts[good].min(initial=np.inf), passes.ends[good].max(initial=-np.inf)
    first = passes.ends[:few][passes.is_lost[:few]].max(initial=first)
    return first, passes.starts[-few:][passes.is_lost[-few:]].min(initial=last)


def _lost_spans(passes: Passes, changes: list[float]) -> Iterator[tuple[float, float]]:
    """From good pass to good pass; and an end of the arc that has too few to tell what changed."""
    good = np.flatnonzero(~passes.is_lost)
    for first, stop in runs(passes.is_lost):
        if stop - first >= _LOST_RUN:
            start, end = passes.ends[good[good < first]], passes.starts[good[good >= stop]]
            yield start[-1] if len(start) else -np.inf, end[0] if len(end) else np.inf
    for time in changes:
        before, after = (
            np.sum(passes.starts[good] < time - _SLACK),
            np.sum(passes.ends[good] > time + _SLACK),
        )
        if 0 < before < _FEWEST_BEYOND:
            yield -np.inf, time + 300
        if 0 < after < _FEWEST_BEYOND:
            yield time - 300, np.inf


def _closed(where: Mask, seconds: Array) -> Mask:
    """An error swings with each revolution, so what lies between two of its peaks goes with
    them."""
    closed = where.copy()
    for (_, first), (stop, _) in pairwise(runs(where)):
        closed[first:stop] = seconds[stop] - seconds[first] < _REVOLUTION
    return closed


def runs(where: Mask) -> list[list[int]]:
    """The first and the stop of each."""
    return np.flatnonzero(np.diff(where, prepend=False, append=False)).reshape(-1, 2).tolist()
