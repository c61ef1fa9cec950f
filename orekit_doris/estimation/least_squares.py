"""Weighted linear least squares with constraints. It knows nothing of orbits."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..base.jit import Array, Indices
from ..base.stack import on_full_stack

_RIDGE = 1e-14
"""On a diagonal of ones. It leaves at zero what nothing determines, and is refined away."""
_BLOCK = 256


def whitening(normal: Array) -> Array:
    """A matrix whose product with its own transpose is the inverse."""
    sizes = np.sqrt(np.maximum(normal.diagonal(), 1e-30))
    strengths, axes = np.linalg.eigh(normal / sizes / sizes[:, None])
    return axes / np.sqrt(np.maximum(strengths, _RIDGE)) / sizes[:, None]


class LeastSquares:
    """Batch least squares with a priori information (Tapley, Schutz and Born, chapter 4).

    The design matrix has dense columns for the orbit, and then sparse ones for the measurement
    parameters. `constraints` is one over the a priori sigma of each unknown.
    """

    @on_full_stack
    def __init__(
        self, orbit_partials: Array, measurement_partials: Any, weights: Array, constraints: Array
    ) -> None:
        self.orbit_partials, self.measurement_partials = orbit_partials, measurement_partials
        self._weighted_orbit, self._weighted_measurement = (
            weights[:, None] * orbit_partials,
            measurement_partials.copy(),
        )
        self._weighted_measurement.data = measurement_partials.data * np.repeat(
            weights, np.diff(measurement_partials.indptr)
        )
        self._weights, self._constraints, self._split = (
            weights,
            constraints,
            orbit_partials.shape[1],
        )
        # The sparse unknowns are eliminated first, which leaves a small dense system.
        normal = self._weighted_measurement.T @ self._weighted_measurement
        diagonal = normal.diagonal() + constraints[self._split :] ** 2
        extra = constraints[self._split :] ** 2 + np.where(diagonal > 0, _RIDGE * diagonal, 1.0)
        self._factors = (
            splu((normal + sparse.diags_array(extra)).tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0)
            if len(extra)
            else None
        )
        mixed = self._weighted_measurement.T @ self._weighted_orbit
        self._taken = self._solve_sparse(mixed)
        self._root = whitening(
            self._weighted_orbit.T @ self._weighted_orbit
            + np.diag(constraints[: self._split] ** 2)
            - mixed.T @ self._taken
        )

    def _solve_sparse(self, columns: Array) -> Array:
        return self._factors.solve(columns) if self._factors and columns.size else columns

    def _inverse(self, columns: Array) -> Array:
        first, rest = columns[: self._split], columns[self._split :]
        steps = self._root @ (self._root.T @ (first - self._taken.T @ rest))
        return np.vstack([steps, self._solve_sparse(rest) - self._taken @ steps])

    def _covariances_with(self, unknowns: Indices) -> Array:
        """A column for each of these, with a row for every unknown."""
        return self._inverse(np.equal.outer(range(len(self._constraints)), unknowns) * 1.0)

    def _effect(self, steps: Array) -> Array:
        effect = self._weighted_measurement @ steps[self._split :]
        return effect + self._weighted_orbit @ steps[: self._split] if self._split else effect

    @on_full_stack
    def solve(self, residuals: Array, wanted: Array | None = None, rounds: int = 2) -> Array:
        """The step for residuals, or for each column of them. Constraints pull it to `wanted`.

        The normal equations lose digits, which further `rounds` on their residuals give back.
        """
        weighted = left = self._weights[:, None] * residuals.reshape(len(residuals), -1)
        steps = np.zeros((len(self._constraints), weighted.shape[1]))
        aims = steps if wanted is None else wanted[:, None]
        for done in range(rounds):
            left = weighted - self._effect(steps) if done else left
            right_side = np.vstack(
                [self._weighted_orbit.T @ left, self._weighted_measurement.T @ left]
            )
            steps = steps + self._inverse(
                right_side + self._constraints[:, None] ** 2 * (aims - steps)
            )
        return steps.reshape(-1, *residuals.shape[1:])

    @on_full_stack
    def confined(self, step: Array, limits: Array) -> Array:
        """The best step with each unknown held at the limit that `step` would take it past.

        To cut that unknown alone would leave the others making up for a change that it never gets.
        """
        is_fixed, aims, confined = np.zeros(len(step), bool), step, step
        while (beyond := ~is_fixed & ((confined < limits[0]) | (confined > limits[1]))).any():
            is_fixed, aims = is_fixed | beyond, np.where(beyond, np.clip(confined, *limits), aims)
            columns = self._covariances_with(np.flatnonzero(is_fixed))
            confined = step + columns @ np.linalg.solve(columns[is_fixed], (aims - step)[is_fixed])
        return confined

    @on_full_stack
    def unexplained(self, columns: Array, wanted: Array | None = None, rounds: int = 2) -> Array:
        """What is left of each, weighted, when the unknowns have taken up all that they can."""
        return (self._weights * columns.T).T - self._effect(self.solve(columns, wanted, rounds))

    @on_full_stack
    def covariance(self, place: slice) -> Array:
        """Of a run of the unknowns."""
        first, stop, _ = place.indices(len(self._constraints))
        return self._inverse(np.eye(len(self._constraints), stop - first, -first))[place]

    @on_full_stack
    def left_out_in_turn(self, residuals: Array, groups: Iterable[Indices]) -> Array:
        """The residuals that each group of rows would have if it alone had no weight."""
        changed = residuals.copy()
        for rows in groups:
            design = np.hstack(
                [self.orbit_partials[rows], self.measurement_partials[rows].toarray()]
            )
            touched = np.flatnonzero(design.any(axis=0))
            covariance = self._covariances_with(touched)[touched]
            design = design[:, touched]
            gain = covariance @ (design.T * self._weights[rows] ** 2)
            changed[rows] += design @ np.linalg.solve(
                np.eye(len(touched)) - gain @ design, gain @ residuals[rows]
            )
        return changed

    @on_full_stack
    def variances(self) -> Array:
        count = len(self._constraints) - self._split
        blocks = (
            self._solve_sparse(np.eye(count, min(_BLOCK, count - k), -k))
            for k in range(0, count, _BLOCK)
        )
        own = (block.diagonal(-_BLOCK * k) for k, block in enumerate(blocks))
        shared = np.sum(np.vstack([self._root, self._taken @ self._root]) ** 2, axis=1)
        return shared + np.abs(np.concatenate([np.zeros(self._split), *own]))
