"""The choice among hypotheses, by one measure: their posterior probability.

In each round the likeliest hypothesis of each kind is solved from the same start, and the one of
lowest cost is accepted. It is stepwise selection, with the marginal likelihood as its criterion
(Kass and Raftery, "Bayes factors", 1995).
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..estimation.dynamics.propagation import Dynamics
from ..estimation.estimator import iterated, settled
from .checks.attitude import OtherYaw
from .checks.burns import UnlistedBurn
from .checks.lever_arm import WrongLeverArm
from .checks.sites import MovedSite, OutlierPass
from .checks.time_bias import TimeBias
from .checks.unexplained import Unexplained
from .hypothesis import Case, Hypothesis
from .limits import LIMITS

CHECKS: tuple[type[Hypothesis], ...] = (
    UnlistedBurn,
    MovedSite,
    OutlierPass,
    OtherYaw,
    TimeBias,
    WrongLeverArm,
    Unexplained,
)


class Rivalry(NamedTuple):
    """Two solutions that the data cannot choose between."""

    chosen: Case
    other: Case


class Outcome(NamedTuple):
    case: Case
    rivalries: list[Rivalry]
    is_complete: bool
    """False if the search was stopped while it still found causes."""


def search(case: Case, dynamics: Dynamics, kinds: Collection[str]) -> Outcome:
    """The hypotheses that the case has already are the user's, and are not questioned."""
    given, rivalries = len(case.accepted), list[Rivalry]()
    for _ in range(LIMITS.most_rounds):
        rivals = sorted([case, *_rivals(case, kinds)], key=_cost)
        alike = [rival for rival in rivals if rival.cost < rivals[0].cost + LIMITS.alike]
        best = min(alike, key=_named)
        if named := _burns_in_a_row(case, best, rivals, given, dynamics):
            case = named
            continue
        rivalries += [Rivalry(best, other) for other in alike if other not in (best, case)]
        if best is case:
            standing = (
                each for each in rivalries if set(each.chosen.accepted) <= set(case.accepted)
            )
            return Outcome(case, [*standing], True)
        case = _reconsidered(accepting(best, dynamics), given, dynamics, kinds)
        if sum(each.IS_EVENT for each in case.accepted[given:]) > LIMITS.most_events:
            return Outcome(case, [], False)
    return Outcome(case, [], not case.accepted[-1].IS_EVENT)


def _burns_in_a_row(
    case: Case, best: Case, rivals: list[Case], given: int, dynamics: Dynamics
) -> Case | None:
    """A few burns together that beat an unexplained span, which each alone cannot.

    No other events come in a row. A burn is judged after its iterations, since one linear step
    does not show its gain.
    """
    if best is case or not isinstance(best.accepted[-1], Unexplained):
        return None
    trial, kinds = case, UnlistedBurn.KINDS
    for _ in range(LIMITS.most_events - 1):
        burns = (r for r in rivals if r is not trial and isinstance(r.accepted[-1], UnlistedBurn))
        better = min(burns, key=_cost, default=trial)
        if better.cost > trial.cost - LIMITS.alike or not (better.is_inflated or trial is not case):
            return None
        trial = _reconsidered(accepting(better, dynamics), given, dynamics, kinds)
        if trial.cost < trial.under(best.accepted).cost - LIMITS.alike:
            # While a burn was still unknown, the durations of the others absorbed a part of it.
            burns_now = [
                b.shortest(trial)
                for b in trial.accepted
                if isinstance(b, UnlistedBurn) and b not in case.accepted
            ]
            return accepting(
                trial.under([*(h for h in trial.accepted if h in case.accepted), *burns_now]),
                dynamics,
            )
        rivals = [*_rivals(trial, kinds)]
    return None


def _named(case: Case) -> int:
    """A cause is named only if it is clearly better than naming none."""
    return sum(each.NAMES_A_CAUSE for each in case.accepted)


def accepting(case: Case, dynamics: Dynamics) -> Case:
    """A cause may have spoilt the weights of its passes, which a new linearization restores."""
    is_event = case.accepted and case.accepted[-1].IS_EVENT
    return replace(case, found=(iterated if is_event else settled)(case.found, dynamics))


def _rivals(case: Case, kinds: Collection[str]) -> Iterator[Case]:
    proposals = [
        each
        for check in CHECKS
        if not set(check.KINDS).isdisjoint(kinds)
        for each in check.proposals(case)
        if each.hypotheses[0].edit.kind in kinds
    ]
    most = max((each.gain for each in proposals if each.gain < np.inf), default=0.0)
    worthy = [
        p for p in proposals if p.net_gain > -LIMITS.alike and p.gain >= LIMITS.contender * most
    ]
    solved = [case.adding(*proposal.hypotheses) for proposal in worthy]
    yield from solved
    if not any(isinstance(each, OtherYaw) for each in case.accepted):
        yield from _general_rivals(case, solved, kinds)


def _general_rivals(case: Case, solved: list[Case], kinds: Collection[str]) -> Iterator[Case]:
    """Free yaw is costly to solve, so it waits for a sign of it that no definite cause removes."""
    spanning = [
        each
        for each in solved
        if isinstance(each.accepted[-1], OtherYaw | Unexplained | WrongLeverArm | TimeBias)
    ]
    best, whole = min([case, *solved], key=_cost), (0.0, case.evidence.span)
    is_vague = best is not case and isinstance(best.accepted[-1], Unexplained | WrongLeverArm)
    if not (is_vague or best.is_inflated) or not (spanning or best.pass_sigma > LIMITS.usual_pass):
        return
    likeliest = min(spanning, key=_cost, default=None)
    span = likeliest.accepted[-1].edit[2:4] if likeliest else whole
    if likeliest and span != whole:
        if not isinstance(likeliest.accepted[-1], Unexplained):
            likeliest = case.adding(Unexplained.near(case, span))
            if (
                "unexplained" in kinds
                and likeliest.evidence.is_used.sum() >= LIMITS.confirming_passes
            ):
                yield likeliest
        if "attitude" in kinds:
            yield from map(
                case.adding, OtherYaw.free(case, likeliest.accepted[-1].edit[2:4], likeliest)
            )
        if not likeliest.is_inflated and span[1] - span[0] < whole[1] / 2:
            return
    if "attitude" in kinds:
        yield from map(case.adding, OtherYaw.free(case, whole))


def _cost(case: Case) -> float:
    return case.cost


def _reconsidered(case: Case, given: int, dynamics: Dynamics, kinds: Collection[str]) -> Case:
    """Each earlier hypothesis was chosen while a later cause was unknown, so it competes again.

    Others can only replace it while a variance component is still inflated.
    """
    earlier, newest = case.accepted[given:-1], case.accepted[-1]
    if not newest.IS_EVENT:
        return case
    local = [each for each in earlier if not each.IS_EVENT]
    groups = [*filter(None, [local, *([each] for each in earlier if each.IS_EVENT)])]
    for group in groups:
        without = case.under([each for each in case.accepted if each not in group])
        rivals = _rivals(without, kinds) if case.is_inflated and group is not local else ()
        best = min([without, *rivals], key=_cost)
        if best.cost < case.cost - LIMITS.alike * (best is not without):
            case = accepting(best, dynamics)
    if case.accepted[-1] is not newest:  # a replacement may have made it needless
        without = case.under([each for each in case.accepted if each is not newest])
        return accepting(without, dynamics) if without.cost < case.cost else case
    return case
