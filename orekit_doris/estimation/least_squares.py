"""Batch least squares with a priori information (Tapley, Schutz and Born, chapter 4).

It knows nothing of orbits. Unknowns are global, or belong to one pass. Those of the passes are
eliminated first, which leaves small normal equations.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ..base.jit import Array, Indices, Mask, kernel, summation
from ..base.stack import on_full_stack
from .design import Design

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


class Step(NamedTuple):
    values: Array
    pass_values: Array
    residuals: Array
    """Weighted."""


class RightSides(NamedTuple):
    whole: Array
    of_passes: Array


@on_full_stack
def right_sides(design: Design, residuals: Array) -> RightSides:
    """Of the normal equations, for weighted residuals."""
    own = (design.local.T @ residuals).reshape(design.local_normals.shape[:2])
    return RightSides(design.products(residuals[:, None])[:, 0], own)


@summation
def _dot(first: Array, second: Array, count: int) -> float:
    total = 0.0
    for k in range(count):
        total += first[k] * second[k]
    return total


@kernel
def _quadratic_forms(rows: Array, of_dense: Array, places: Indices, matrix: Array) -> Array:
    """Of rows of dense and near columns. `of_dense` is the product of the dense parts alone."""
    forms, split = np.empty(len(rows)), of_dense.shape[1]
    for n in range(len(rows)):
        forms[n] = _dot(rows[n], of_dense[n], split)
        for j in range(places.shape[1]):
            part = 2 * _dot(rows[n], matrix[places[n, j]], split)
            for k in range(places.shape[1]):
                part += rows[n, split + k] * matrix[places[n, j], places[n, k]]
            forms[n] += rows[n, split + j] * part
    return forms


def _inverted(lower: Array) -> Array:
    """Many small triangular matrices at once, row by row."""
    inverse = np.zeros_like(lower)
    for k, unit in enumerate(np.eye(lower.shape[1])):
        inverse[:, k] = (unit - (lower[:, k, None] @ inverse)[:, 0]) / lower[:, k, k, None]
    return inverse


class LeastSquares:
    """The factorized normal equations of a design. A global a priori sigma may be infinite."""

    @on_full_stack
    def __init__(self, design: Design, sigmas: Array, pass_sigmas: Array) -> None:
        self.design, self.sigmas, self.pass_sigmas = design, sigmas, pass_sigmas
        (whole, mixed), eye = design.normals, np.eye(pass_sigmas.shape[1])
        lower = np.linalg.cholesky(
            (design.local_normals + pass_sigmas[..., None] ** -2.0 * eye) * (1 + _RIDGE * eye)
        )
        self._pass_roots = _inverted(np.asarray(lower, float))
        self._mixed, split = self._pass_roots @ mixed, design.orbit_count
        dense = self._mixed[pass_sigmas != FIXED, :split]
        self.reduced = whole - design.assembled(
            dense.T @ dense, self._mixed[..., split:].mT @ self._mixed
        )
        """The normal matrix of the global unknowns, without their a priori information."""
        self.root, determinant = factorized(self.reduced + np.diag(sigmas**-2.0))
        self._complexity = determinant + 2 * np.log(sigmas[np.isfinite(sigmas)]).sum()
        self._pass_complexity = 2 * np.log(lower.diagonal(0, 1, 2) * pass_sigmas).sum(axis=1)

    def _of_passes(self, columns: Array) -> Array:
        """Their unknowns, one pass after the other, for each column."""
        sums = (self.design.local.T @ columns).reshape(*self.pass_sigmas.shape, columns.shape[1])
        return (self._pass_roots.mT @ (self._pass_roots @ sums)).reshape(-1, columns.shape[1])

    def without_passes(self, columns: Array) -> Array:
        """What the unknowns of the passes leave of weighted columns."""
        return columns - self.design.local @ self._of_passes(columns)

    @on_full_stack
    def solve(self, columns: Array) -> Array:
        """The global step for each weighted column."""
        return self.root @ (self.root.T @ self.design.products(self.without_passes(columns)))

    @on_full_stack
    def unknowns(
        self, sides: RightSides, wanted: Array, limits: Array | None
    ) -> tuple[Array, Array]:
        """The step of the global unknowns, between two rows of limits, and that of the passes'.

        `wanted` is the step to the a priori values.
        """
        own = self._pass_roots @ sides.of_passes[..., None]
        right = (
            sides.whole - self.design.total((own.mT @ self._mixed)[:, 0]) + wanted / self.sigmas**2
        )
        values = self.root @ (self.root.T @ right)
        values = values if limits is None else self._confined(values, limits)
        left = own - self._mixed @ self.design.narrowed(values)[..., None]
        return values, (self._pass_roots.mT @ left)[..., 0]

    def step(self, residuals: Array, wanted: Array, limits: Array | None = None) -> Step:
        """The solution for weighted residuals."""
        values, _ = self.unknowns(right_sides(self.design, residuals), wanted, limits)
        return self.step_of(residuals, values)

    def step_of(self, residuals: Array, values: Array) -> Step:
        """The best unknowns of the passes, for a given global step."""
        left = (residuals - self.design.effect(values))[:, None]
        local = self._of_passes(left)
        return Step(
            values, local.reshape(self.pass_sigmas.shape), (left - self.design.local @ local)[:, 0]
        )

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
    def pass_variances(self, where: Mask) -> Array:
        """By pass and unknown. Only those of the mask `where` are complete."""
        split, inverse = self.design.orbit_count, self.root @ self.root.T
        variances, gains = (
            np.sum(self._pass_roots**2, axis=1),
            (self._pass_roots.mT @ self._mixed)[where],
        )
        of_dense = gains[:, :split] @ inverse[:split, :split]
        places = self.design.places[np.nonzero(where)[0]]
        variances[where] += _quadratic_forms(gains, of_dense, places, inverse)
        return variances

    @on_full_stack
    def covariance(self, sigmas: Array, pass_sigmas: Array) -> Array:
        """That of the global unknowns' errors, if those that are fixed here really vary so much.

        It is the consider covariance of Tapley, Schutz and Born, chapter 6.
        """
        inverse, mixed, local = (
            self.root @ self.root.T,
            self.design.normals[1],
            self.design.local_normals,
        )
        ignored = np.where(self.pass_sigmas == FIXED, pass_sigmas, 0.0)
        leaks = ignored[..., None] * (mixed - local @ (self._pass_roots.mT @ self._mixed))
        leaks = self.design.spread(leaks)[ignored > 0] @ inverse
        is_fixed = self.sigmas == FIXED
        errors = (np.eye(len(sigmas))[:, is_fixed] - inverse @ self.reduced[:, is_fixed]) * sigmas[
            is_fixed
        ]
        return inverse + leaks.T @ leaks + errors @ errors.T

    @on_full_stack
    def steps_without(self, step: Step, passes: Indices) -> Array:
        """For each of these passes, how the global unknowns change if it alone is left out."""
        changes, mixed = [], self.design.spread(self._mixed)
        for number in passes:
            rows, columns = self.design.of_pass(number)
            partials, taken = columns @ self.root, mixed[number] @ self.root
            others = np.eye(len(self.root)) - partials.T @ partials + taken.T @ taken
            root = whitening(others)
            changes.append(-self.root @ (root @ (root.T @ (partials.T @ step.residuals[rows]))))
        return np.array(changes)
