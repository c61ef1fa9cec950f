"""Batch least squares with a priori information (Tapley, Schutz and Born, chapter 4).

It knows nothing of orbits. Unknowns are global, or belong to one pass. Those of the passes are
eliminated first, which leaves small normal equations.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from ..base.jit import Array, Indices
from ..base.stack import on_full_stack

FIXED = 1e-12
"""The a priori sigma of an unknown that is not to move."""
_RIDGE = 1e-13
"""It is added to a diagonal of ones, and leaves at zero what nothing determines."""


def whitening(normal: Array) -> Array:
    """A matrix whose product with its own transpose is the inverse."""
    return factorized(normal)[0]


@on_full_stack
def factorized(normal: Array) -> tuple[Array, float]:
    """The `whitening` of a normal matrix, and the logarithm of its determinant."""
    if not len(normal):
        return normal, 0.0
    sizes = np.sqrt(np.where(normal.diagonal() > 0, normal.diagonal(), 1.0))
    scaled = normal / sizes / sizes[:, None]
    upper, failed = lapack.dpotrf(scaled + _RIDGE * np.eye(len(sizes)))
    if failed:  # rounding has made it indefinite
        values, axes = np.linalg.eigh(scaled)
        pivots = np.sqrt(np.maximum(values, _RIDGE))
        root = axes / pivots
    else:
        pivots, root = upper.diagonal(), lapack.dtrtri(upper)[0]
    return root / sizes[:, None], 2 * float(np.log(pivots * sizes).sum())


@dataclass(frozen=True, eq=False)
class Design:
    """The partials of the rows, each already multiplied by the row's weight."""

    orbit: Array
    """Dense columns of global unknowns."""
    measurement: Any
    """Sparse columns of further global unknowns."""
    local: Array
    """Columns of the unknowns that each pass has for itself."""
    passes: Indices
    """The pass of each row, from zero up."""

    @cached_property
    def pass_count(self) -> int:
        return int(self.passes.max()) + 1

    def by_pass(self, factors: Array) -> Any:
        """The sparse matrix that sums the rows of each pass, for each column of `factors`."""
        rows, count = factors.shape
        places = (count * self.passes[:, None] + np.arange(count)).ravel()
        parts = factors.ravel(), places, count * np.arange(rows + 1)
        return sparse.csc_array(parts, (count * self.pass_count, rows))

    def pass_products(self, factors: Array, columns: Array | None = None) -> Array:
        """By pass, factor and column. The columns are by default those of the global unknowns."""
        adder = self.by_pass(factors)
        if columns is None:
            sums = np.hstack([adder @ self.orbit, (adder.tocsr() @ self.measurement).toarray()])
        else:
            sums = adder @ columns
        return sums.reshape(self.pass_count, factors.shape[1], sums.shape[1])

    def products(self, columns: Array) -> Array:
        return np.vstack([self.orbit.T @ columns, self.measurement.T @ columns])

    def effect(self, steps: Array) -> Array:
        split = self.orbit.shape[1]
        return self.orbit @ steps[:split] + self.measurement @ steps[split:]

    def local_effect(self, steps: Array) -> Array:
        """`steps` is by pass, unknown and column."""
        return self.by_pass(self.local).T @ steps.reshape(-1, steps.shape[2])

    @cached_property
    def normals(self) -> tuple[Array, Array, Array]:
        """Of the global unknowns; of each pass's with those; and of each pass's alone."""
        mixed = self.measurement.T @ self.orbit
        own = (self.measurement.T @ self.measurement).toarray()
        return (
            np.block([[self.orbit.T @ self.orbit, mixed.T], [mixed, own]]),
            self.pass_products(self.local),
            self.pass_products(self.local, self.local),
        )


class Step(NamedTuple):
    values: Array
    pass_values: Array
    residuals: Array
    """Weighted."""


class LeastSquares:
    """The factorized normal equations of a design. A global a priori sigma may be infinite."""

    @on_full_stack
    def __init__(self, design: Design, sigmas: Array, pass_sigmas: Array) -> None:
        self.design, self.sigmas, self.pass_sigmas = design, sigmas, pass_sigmas
        whole, mixed, local = design.normals
        local = local + pass_sigmas[..., None] ** -2.0 * np.eye(local.shape[1])
        local *= 1 + _RIDGE * np.eye(local.shape[1])
        lower = np.linalg.cholesky(local)
        self._pass_roots = np.linalg.inv(lower)
        self._mixed = self._pass_roots @ mixed
        flat = self._mixed.reshape(len(lower) * lower.shape[1], len(sigmas))
        self.reduced = whole - flat.T @ flat
        """The normal matrix of the global unknowns, without their a priori information."""
        self.root, determinant = factorized(self.reduced + np.diag(sigmas**-2.0))
        self._complexity = determinant + 2 * np.log(sigmas[np.isfinite(sigmas)]).sum()
        self._pass_complexity = 2 * np.log(lower.diagonal(0, 1, 2) * pass_sigmas).sum(axis=1)

    def _of_passes(self, columns: Array) -> Array:
        return self._pass_roots.mT @ (
            self._pass_roots @ self.design.pass_products(self.design.local, columns)
        )

    def without_passes(self, columns: Array) -> Array:
        """What the unknowns of the passes leave of weighted columns."""
        if not self.design.local.size:
            return columns
        return columns - self.design.local_effect(self._of_passes(columns))

    @on_full_stack
    def solve(self, columns: Array, wanted: Array | None = None) -> Array:
        """The global step for each weighted column. `wanted` is the step to the a priori values."""
        right = self.design.products(self.without_passes(columns))
        if wanted is not None:
            right += (wanted / self.sigmas**2)[:, None]
        return self.root @ (self.root.T @ right)

    @on_full_stack
    def step(self, residuals: Array, wanted: Array, limits: Array | None = None) -> Step:
        """The solution for weighted residuals, with the global step between two rows of limits."""
        values = self.solve(residuals[:, None], wanted)[:, 0]
        return self.step_of(residuals, values if limits is None else self._confined(values, limits))

    def step_of(self, residuals: Array, values: Array) -> Step:
        """The best unknowns of the passes, for a given global step."""
        left = (residuals - self.design.effect(values))[:, None]
        local = self._of_passes(left)
        return Step(values, local[..., 0], (left - self.design.local_effect(local))[:, 0])

    def _confined(self, step: Array, limits: Array) -> Array:
        """Fixes each unknown at the limit that it would pass, and solves for the others again."""
        is_fixed, aims, confined = np.zeros(len(step), bool), step, step
        while (beyond := ~is_fixed & ((confined < limits[0]) | (confined > limits[1]))).any():
            is_fixed, aims = is_fixed | beyond, np.where(beyond, np.clip(confined, *limits), aims)
            columns = self.root @ self.root[is_fixed].T
            confined = step + columns @ np.linalg.solve(columns[is_fixed], (aims - step)[is_fixed])
        return confined

    def pass_costs(self, step: Step) -> Array:
        """The share of each pass in `cost`."""
        own = np.sum((step.pass_values / self.pass_sigmas) ** 2, axis=1)
        return np.bincount(self.design.passes, step.residuals**2) + own + self._pass_complexity

    def cost(self, step: Step, wanted: Array) -> float:
        """Minus twice the logarithm of the marginal likelihood, but for a constant of the rows."""
        own = np.sum(((step.values - wanted) / self.sigmas) ** 2)
        return float(self.pass_costs(step).sum() + own + self._complexity)

    def variances(self) -> Array:
        return np.sum(self.root**2, axis=1)

    @on_full_stack
    def pass_variances(self, where: Any = True) -> Array:
        """By pass and unknown. Only those of the mask `where` are complete."""
        variances = np.sum(self._pass_roots**2, axis=1)
        where = np.broadcast_to(where, variances.shape)
        variances[where] += np.sum(
            ((self._pass_roots.mT @ self._mixed)[where] @ self.root) ** 2, axis=1
        )
        return variances

    @on_full_stack
    def covariance(self, sigmas: Array, pass_sigmas: Array) -> Array:
        """That of the global unknowns' errors, if those that are fixed here really vary so much.

        It is the consider covariance of Tapley, Schutz and Born, chapter 6.
        """
        inverse, (_, mixed, local) = self.root @ self.root.T, self.design.normals
        ignored = np.where(self.pass_sigmas == FIXED, pass_sigmas, 0.0)
        leaks = ignored[..., None] * (mixed - local @ (self._pass_roots.mT @ self._mixed))
        leaks = leaks[ignored > 0] @ inverse
        is_fixed = self.sigmas == FIXED
        errors = (np.eye(len(sigmas))[:, is_fixed] - inverse @ self.reduced[:, is_fixed]) * sigmas[
            is_fixed
        ]
        return inverse + leaks.T @ leaks + errors @ errors.T

    @on_full_stack
    def steps_without(self, step: Step, passes: Indices) -> Array:
        """For each of these passes, how the global unknowns change if it alone is left out."""
        design, changes = self.design, []
        for number in passes:
            rows = design.passes == number
            partials = (
                np.hstack([design.orbit[rows], design.measurement[rows].toarray()]) @ self.root
            )
            taken = self._mixed[number] @ self.root
            others = np.eye(len(self.root)) - partials.T @ partials + taken.T @ taken
            root = whitening(others)
            changes.append(-self.root @ (root @ (root.T @ (partials.T @ step.residuals[rows]))))
        return np.array(changes)
