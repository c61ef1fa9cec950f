"""Whether an arc is to be trusted, and what is said of it as a whole."""

from collections.abc import Iterator
from math import hypot
from typing import NamedTuple

import numpy as np

from ..base.jit import Array, Mask
from ..estimation.covariance import covariance_roots
from ..estimation.linearization import Estimate
from ..estimation.parameters.process_noise import PROCESSES
from .epochs import Passes, closed, judge_epochs, runs
from .findings import FREED, IN_DOUBT, WEAK, Finding, between
from .hypothesis import Case
from .limits import LIMITS
from .search import Outcome

Verdict = tuple[str, str] | None
"""A status and its message."""

TOO_MANY_BURNS = (
    "manoeuvre",
    "it has more burns than could be solved; give the manoeuvre file (--manoeuvre-file)",
)
_FAR_OFF = "a model or the coordinates of the sites may be far off"


def unconverged(found: Estimate) -> Verdict:
    if found.converged:
        return None
    return "not converged", f"the orbit still changes after {found.propagations} propagations"


def _unfinished(outcome: Outcome) -> Verdict:
    if outcome.is_complete:
        return None
    return (
        "poor",
        "no small set of causes explains its residuals; check the attitude and the manoeuvres",
    )


def too_weak(error: float, remedy: str) -> Verdict:
    if error <= LIMITS.weakest_arc:
        return None
    return "weak", f"the formal error is {error:.1f} m; it needs more {remedy}"


def misfit(case: Case, passes: Passes) -> Verdict:
    if (share := passes.is_lost.mean()) > LIMITS.poor_share:
        return "poor", f"{100 * share:.0f} % of the passes fit no orbit; {_FAR_OFF}"
    found = case.found
    precision = np.concatenate([comparison.precision for comparison in found.comparisons])
    if (
        noise := np.sqrt(np.mean((precision * found.residuals)[found.weights > 0] ** 2))
    ) > LIMITS.poor_residuals:
        return "poor", f"its residuals are {noise:.1f} times the usual noise; {_FAR_OFF}"
    if case.pass_sigma > LIMITS.poor_pass:
        return "poor", f"its passes disagree by {case.pass_sigma:.2f} m; {_FAR_OFF}"
    return None


def _findings_of(outcome: Outcome, seconds: Array) -> Iterator[Finding]:
    """Those of the accepted hypotheses. One that has a rival of another kind names no cause."""
    case, doubtful = outcome.case, set()
    for chosen, other in outcome.rivalries:
        rival, ours = (
            other.accepted[-1],
            [each for each in chosen.accepted if each not in other.accepted],
        )
        if rival.NAMES_A_CAUSE:
            doubtful |= {
                each
                for each in ours
                if each.edit.kind != rival.edit.kind and each.IS_EVENT and each.NAMES_A_CAUSE
            }
        else:
            yield from (each for each in rival.findings(other) if each.action == IN_DOUBT)
        kind, reason = rival.doubt()
        yield from _apart(chosen.found, other.found, seconds, kind, reason)
    for hypothesis in case.accepted:
        for finding in hypothesis.findings(case):
            if hypothesis not in doubtful or finding.kind == "span":
                yield finding
            elif finding.action == IN_DOUBT:
                message = (
                    f"the data allow an error of {finding.size:.1f} m "
                    f"{between(finding.start, finding.end)}"
                )
                yield finding._replace(kind="unexplained", message=message)


def _apart(
    first: Estimate, second: Estimate, seconds: Array, kind: str, reason: str
) -> Iterator[Finding]:
    sizes = np.linalg.norm((first.path.at(seconds) - second.path.at(seconds))[:, :3], axis=1)
    if sizes.max() > LIMITS.smallest_fault * 2 / 3:
        for begin, stop in runs(closed(sizes > LIMITS.smallest_fault / 3, seconds)):
            (start, end), size = (
                first.path.frame.times(seconds[[begin, stop - 1]]),
                float(sizes[begin:stop].max()),
            )
            if size > LIMITS.smallest_fault * 2 / 3:
                message = f"the orbit may be {size:.1f} m off {between(start, end)}: {reason}"
                yield Finding(kind, IN_DOUBT, start, end, message, size, "m")


def _disagreement(full: Estimate, asked: Estimate, seconds: Array) -> Iterator[Finding]:
    """Of the orbit that the user asked for, with the one that has all process noise."""
    reason = "the forces vary more than the estimated parameters allow (--estimate, --dynamics)"
    return _apart(full, asked, seconds, "drag", reason)


def _unusual_passes(case: Case) -> Iterator[Finding]:
    """What the variance components have absorbed. It is measured, and its cause is not known."""
    start, end = case.found.path.frame.times([0, case.evidence.span])
    if case.pass_sigma > LIMITS.usual_pass:
        size = LIMITS.sigmas * hypot(*[case.pass_sigma] * 3)
        message = (
            f"the passes disagree by {case.pass_sigma:.2f} m {between(start, end)}, "
            "and no cause is found; "
            f"the orbit may be {size:.1f} m off"
        )
        yield Finding("unexplained", IN_DOUBT, start, end, message, size, "m")


def _unusual_forces(case: Case, figures: dict[str, float]) -> Iterator[Finding]:
    (start, end), strengths = (
        case.found.path.frame.times([0, case.evidence.span]),
        case.found.strengths,
    )
    strongest = {
        word: max(strengths[p.component] for p in PROCESSES if p.parameter == word)
        for word in ("drag", "1cpr")
    }
    if strongest["drag"] > LIMITS.usual_drag:
        message = (
            f"the along-track forces vary {strongest['drag']:.0f} times as much as usual "
            f"{between(start, end)}, "
            "as in a magnetic storm or with a leak; the process noise follows them"
        )
        yield Finding("drag", FREED, start, end, message, strongest["drag"], "times")
    elif (
        strongest["1cpr"] > LIMITS.usual_noise
        or figures.get("along_1cpr_nm_s2", 0) > LIMITS.usual_empirical
    ):
        message = (
            f"the empirical accelerations are unusually large {between(start, end)}, "
            "so a force is missing or wrong; "
            "check the attitude law, the solar array and the mass"
        )
        yield Finding(
            "forces", FREED, start, end, message, figures.get("along_1cpr_nm_s2", np.nan), "nm/s2"
        )


class Judgement(NamedTuple):
    roots: Array
    """Of the covariance of the Earth-fixed state at each epoch."""
    is_reliable: Mask
    formal_error: float
    findings: list[Finding]
    verdict: Verdict


def judge(
    outcome: Outcome, asked: Estimate, seconds: Array, is_shown: Mask, figures: dict[str, float]
) -> Judgement:
    """`asked` is the outcome with only the parameters that the user wants."""
    case, passes = outcome.case, Passes.of(outcome.case)
    roots = covariance_roots(asked, case.found.strengths, seconds)
    errors = np.linalg.norm(roots[:, :3], axis=(1, 2))
    findings = [*_findings_of(outcome, seconds), *_unusual_passes(case)]
    if not outcome.rivalries:  # else a rival may be what has inflated them
        findings += _unusual_forces(case, figures)
    if asked is not case.found:
        findings += _disagreement(case.found, asked, seconds)
    is_reliable, further = judge_epochs(case, passes, seconds, errors, findings)
    written = case.found.path.frame.times(seconds[is_reliable])
    findings = [
        f
        for f in findings
        if f.action not in (IN_DOUBT, WEAK) or ((written >= f.start) & (written <= f.end)).any()
    ]
    counted = is_shown & (is_reliable if (is_shown & is_reliable).any() else True)
    error = float(np.sqrt(np.mean(errors[counted] ** 2)))
    verdict = (
        _unfinished(outcome)
        or unconverged(case.found)
        or unconverged(asked)
        or misfit(case, passes)
        or too_weak(error, "passes")
    )
    if not verdict and not (is_shown & is_reliable).any():
        verdict = "weak", "none of its epochs is reliable; more passes are needed"
    return Judgement(roots, is_reliable, error, [*findings, *further], verdict)
