"""Detection, identification and adaptation: take the likeliest suspect, solve again, and repeat."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from ..dynamics.flights import Dynamics
from ..estimator import Estimate, revised
from ..observations.kinds import GroundLinks
from ..problem import Problem
from .kinds import TELLING, Case, Suspect

_MOST_ROUNDS = 16


def search(
    found: Estimate, dynamics: Dynamics, kinds: Sequence[type[Suspect]]
) -> tuple[Case, Suspect | None]:
    """The last case, and a suspect that it still has if the search gave up."""
    plain, case = found.problem, Case(found, ())
    for rounds in range(_MOST_ROUNDS + 1):
        suspects = sorted(
            (s for kind in kinds for s in kind.likeliest(case)), key=lambda s: -s.score
        )
        if (best := next(iter(suspects), None)) is None or rounds == _MOST_ROUNDS:
            break
        best.beside(max([TELLING, *(rival.score for rival in suspects[1:])]))
        print(
            "TRACE",
            type(best).__name__,
            round(best.score),
            case.evidence.scatter,
            case.found.flights,
            case.found.converged,
            {k: v for k, v in vars(best).items() if isinstance(v, float | str)},
            getattr(best, "_guess", "")[-2:],
        ) if __import__("os").environ.get("TR") else 0
        case = _solved(case, best.adapt(case.found.problem), (*case.accused, best), dynamics)
        if len(
            standing := tuple(s for s in case.accused if s is best or s.stands(case.found))
        ) < len(case.accused):
            case = _solved(
                case, reduce(lambda p, s: s.adapt(p), standing, plain), standing, dynamics
            )
    return case, best


def _solved(case: Case, problem: Problem, accused: tuple[Suspect, ...], dynamics: Dynamics) -> Case:
    is_edited = isinstance(problem.parts[0].kind, GroundLinks)
    weights = case.evidence.weights if is_edited else np.array(case.found.weights)
    return Case(revised(case.found, problem, dynamics, weights), accused)
