"""Parameters that arcs share. Each arc takes its own unknowns out of the normal equations, and
what is left adds up over arcs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.jit import Array
from .linearization import Estimate


@dataclass(frozen=True, eq=False)
class NormalEquations:
    names: tuple[str, ...]
    matrix: Array
    right_side: Array

    def about(self, applied: Mapping[str, float]) -> NormalEquations:
        """For the whole of each unknown, where the arcs had so much of it applied already."""
        values = np.array([applied.get(name, 0.0) for name in self.names])
        return NormalEquations(self.names, self.matrix, self.right_side + self.matrix @ values)

    def to_table(self) -> pd.DataFrame:
        """As an arc's result holds it: the lower triangle, with the right-hand side as a further
        row.
        """
        whole = np.vstack([self.matrix, self.right_side])
        return pd.DataFrame({"value": whole[np.tril_indices(len(whole), 0, len(self.names))]})

    @staticmethod
    def of_table(names: Iterable[str], table: pd.DataFrame) -> NormalEquations:
        count = len(names := tuple(names))
        whole = np.zeros((count + 1, count))
        whole[np.tril_indices(count + 1, 0, count)] = table["value"]
        return NormalEquations(names, whole[:-1] + np.tril(whole[:-1], -1).T, whole[-1])


def total(each: Iterable[NormalEquations], names: Iterable[str]) -> NormalEquations:
    """For these unknowns; any other is held at zero."""
    places = {name: k for k, name in enumerate(names)}
    matrix, right_side = np.zeros((len(places), len(places))), np.zeros(len(places))
    for part in each:
        own = [k for k, name in enumerate(part.names) if name in places]
        there = [places[part.names[k]] for k in own]
        matrix[np.ix_(there, there)] += part.matrix[np.ix_(own, own)]
        right_side[there] += part.right_side[own]
    return NormalEquations(tuple(places), matrix, right_side)


def reduced(found: Estimate, names: Iterable[str], columns: Array) -> NormalEquations:
    """Of further columns, about zero, with all unknowns of the arc eliminated."""
    solver, weighted = found.solver, found.weights[:, None] * columns
    free = solver.without_passes(weighted)
    shared = solver.root.T @ solver.design.products(free)
    matrix, variance = weighted.T @ free - shared.T @ shared, max(found.unit_variance, 0.01)
    return NormalEquations(
        tuple(names),
        (matrix + matrix.T) / (2 * variance),
        found.step.residuals @ weighted / variance,
    )
