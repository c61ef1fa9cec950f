"""The detection, identification and adaptation procedure (Teunissen, 1990).

The likeliest hypothesis is accepted, the arc is solved again, and so on until none is left.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import takewhile

from ..estimation.dynamics.propagation import Dynamics
from ..estimation.estimator import Estimate, revised
from ..estimation.observations.kinds import GroundLinks
from ..estimation.problem import Problem
from .checks.kinds import Case, Check

_MOST_ROUNDS = 16
_CLOSE = 0.6
_SPILL = 0.03
"""The most of its score that the fault of one site lends to another."""


def search(
    found: Estimate, dynamics: Dynamics, kinds: Sequence[type[Check]]
) -> tuple[Case, Check | None]:
    """The last case, and a check that it still has if the search gave up."""
    plain, case, asked, may_restart = found.problem, Case(found, ()), kinds, True
    for rounds in range(_MOST_ROUNDS + 1):
        checks = _ranked([s for kind in asked for s in kind.likeliest(case)])
        if not checks or rounds == _MOST_ROUNDS:
            break
        before, taken = case, _taken(checks)
        case = _solved(case, case.found.problem, taken, case.accepted, dynamics)
        if before.accepted and not case.found.converged:
            earlier = [s.afresh() for s in before.accepted]
            case = _solved(case, plain, [*earlier, *taken], (), dynamics)
        standing = [s for s in case.accepted if s is checks[0] or s.stands(case.found)]
        if may_restart and before.accepted and not case.found.converged:
            # An earlier cause may have lost its way, and will be found again.
            standing, may_restart = checks[:1], False
        if len(standing) < len(case.accepted):
            case = _solved(case, plain, standing, (), dynamics)
        # Where only sites were check, and did not widen the scatter, the rest stay cleared.
        is_clear = len(kinds) > 1 and all(s.IS_LOCAL for s in checks)
        is_clear = is_clear and case.evidence.scatter == before.evidence.scatter
        asked = [kind for kind in kinds if kind.IS_LOCAL or not is_clear]
    return case, next(iter(checks), None)


def _ranked(checks: list[Check]) -> list[Check]:
    highest = max((s.score for s in checks), default=0.0)
    for rival in (s for s in checks if s.score > _CLOSE * highest):
        rival.sharpen()
    staying = (
        s
        for s in checks
        if not any(s.gives_way_to(r) for r in checks if r.score > _CLOSE * s.score)
    )
    return sorted(staying, key=lambda s: -s.score)


def _taken(checks: list[Check]) -> list[Check]:
    """The likeliest; and beside one of a site, those of other sites that beat all the rest."""
    best = checks[0]
    alike = [*takewhile(lambda s: s.IS_LOCAL and s.score > _SPILL * best.score, checks)]
    return [*{check.site: check for check in reversed(alike)}.values()] or [best]


def _solved(
    case: Case,
    problem: Problem,
    taken: list[Check],
    earlier: tuple[Check, ...],
    dynamics: Dynamics,
) -> Case:
    problem = reduce(lambda changed, check: check.adapt(changed), taken, problem)
    is_hidden = isinstance(problem.parts[0].kind, GroundLinks)  # by editing
    weights = case.evidence.weights if is_hidden else case.found.weights
    return Case(revised(case.found, problem, dynamics, weights), (*earlier, *taken))
