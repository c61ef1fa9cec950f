"""Parameters that arcs share. Each arc takes its own unknowns out of the normal equations, and
what is left adds up over arcs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from ..base.jit import Array, Mask
from .least_squares import whitening
from .linearization import Estimate


@dataclass(frozen=True, eq=False)
class NormalEquations:
    names: tuple[str, ...]
    matrix: Array
    right_side: Array
    squares: float = 0.0
    """The weighted sum of the squares of the residuals, with these unknowns at zero."""
    observations: int = 0
    eliminated: int = 0
    """How many unknowns with no a priori information were taken out."""

    def about(self, applied: Mapping[str, float]) -> NormalEquations:
        """For the whole of each unknown, where the arcs had so much of it applied already."""
        values = np.array([applied.get(name, 0.0) for name in self.names])
        right_side = self.right_side + self.matrix @ values
        squares = self.squares + values @ (self.right_side + right_side)
        return replace(self, right_side=right_side, squares=float(squares))

    def reduced_to(self, kept: Mask, weights: Array) -> NormalEquations:
        """The other unknowns are eliminated, with their a priori weights."""
        root = whitening(self.matrix[np.ix_(~kept, ~kept)] + np.diag(weights[~kept]))
        mixed, right = root.T @ self.matrix[np.ix_(~kept, kept)], root.T @ self.right_side[~kept]
        return NormalEquations(
            tuple(compress(self.names, kept)),
            self.matrix[np.ix_(kept, kept)] - mixed.T @ mixed,
            self.right_side[kept] - right @ mixed,
            self.squares - float(right @ right),
            self.observations,
            self.eliminated + int(np.sum(~kept)),
        )

    def to_table(self) -> pd.DataFrame:
        """As an arc's result holds it: the lower triangle, and then all else."""
        lower = self.matrix[np.tril_indices(len(self.names))]
        rest = self.squares, self.observations, self.eliminated
        return pd.DataFrame({"value": np.concatenate([lower, self.right_side, rest])})

    @staticmethod
    def of_table(names: Iterable[str], table: pd.DataFrame) -> NormalEquations:
        count, values = len(names := tuple(names)), table["value"].to_numpy()
        matrix, (squares, observations, eliminated) = np.zeros((count, count)), values[-3:]
        matrix[np.tril_indices(count)] = values[: -count - 3]
        matrix += np.tril(matrix, -1).T
        return NormalEquations(
            names, matrix, values[-count - 3 : -3], squares, int(observations), int(eliminated)
        )


def total(each: Sequence[NormalEquations], names: Iterable[str]) -> NormalEquations:
    """For these unknowns; any other is held at zero."""
    places = {name: k for k, name in enumerate(names)}
    matrix, right_side = np.zeros((len(places), len(places))), np.zeros(len(places))
    for part in each:
        own = [k for k, name in enumerate(part.names) if name in places]
        there = [places[part.names[k]] for k in own]
        matrix[np.ix_(there, there)] += part.matrix[np.ix_(own, own)]
        right_side[there] += part.right_side[own]
    sums = (
        sum(getattr(part, k) for part in each) for k in ("squares", "observations", "eliminated")
    )
    return NormalEquations(tuple(places), matrix, right_side, *sums)


def reduced(found: Estimate, names: Iterable[str], columns: Array) -> NormalEquations:
    """Of further columns, about zero, with all unknowns of the arc eliminated."""
    solver, weighted = found.solver, found.weights[:, None] * columns
    free = solver.without_passes(weighted)
    shared = solver.root.T @ solver.design.products(free)
    matrix, variance = weighted.T @ free - shared.T @ shared, max(found.unit_variance, 0.01)
    step, problem = found.step, found.problem
    parts = (
        step.residuals,
        step.pass_values / solver.pass_sigmas,
        (found.values - problem.a_priori) / solver.sigmas,
    )
    passes = len(np.unique(problem.passes[found.weights > 0]))  # each has a free bias
    return NormalEquations(
        tuple(names),
        (matrix + matrix.T) / (2 * variance),
        step.residuals @ weighted / variance,
        float(sum(np.sum(part**2) for part in parts)) / variance,
        int(np.count_nonzero(found.weights)),
        passes + int(np.isinf(solver.sigmas).sum()),
    )
