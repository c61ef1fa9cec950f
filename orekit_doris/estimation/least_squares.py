"""Weighted linear least squares with constraints. It knows nothing of orbits."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..base.jit import Array
from ..base.stack import on_full_stack

_RIDGE = 1e-14
"""On a diagonal of ones. It leaves at zero what nothing determines, and is refined away."""
_BLOCK = 256


class LeastSquares:
    """The design is dense columns, then sparse ones. `holds` is one over each unknown's spread."""

    @on_full_stack
    def __init__(self, dense: Array, thin: Any, weights: Array, holds: Array) -> None:
        self.dense, self.thin = dense, thin
        self._dense, self._thin = weights[:, None] * dense, sparse.diags_array(weights) @ thin
        self._weights, self._holds = weights, holds
        mixed = self._thin.T @ self._dense
        blocks = [[self._dense.T @ self._dense, mixed.T], [mixed, self._thin.T @ self._thin]]
        normal = sparse.block_array([[*map(sparse.coo_array, row)] for row in blocks])
        normal = normal + sparse.diags_array(holds**2)
        self._sizes = np.sqrt(np.where(normal.diagonal() > 0, normal.diagonal(), 1.0))
        scale = sparse.diags_array(1 / self._sizes)
        balanced = scale @ normal @ scale + _RIDGE * sparse.eye_array(len(holds))
        self._factors = splu(balanced.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0)

    def _inverse(self, columns: Array) -> Array:
        sizes = self._sizes[:, None]
        return self._factors.solve(columns / sizes) / sizes

    def _effect(self, steps: Array) -> Array:
        split = self._dense.shape[1]
        return self._dense @ steps[:split] + self._thin @ steps[split:]

    @on_full_stack
    def solve(self, residuals: Array, wanted: Array | None = None, rounds: int = 3) -> Array:
        """The step for residuals, or for each column of them. Constraints pull it to `wanted`.

        The normal equations lose digits, which further `rounds` on their residuals give back.
        """
        weighted = left = self._weights[:, None] * residuals.reshape(len(residuals), -1)
        steps = np.zeros((len(self._holds), weighted.shape[1]))
        aims = steps if wanted is None else wanted[:, None]
        for done in range(rounds):
            left = weighted - self._effect(steps) if done else left
            pulls = np.vstack([self._dense.T @ left, self._thin.T @ left])
            steps = steps + self._inverse(pulls + self._holds[:, None] ** 2 * (aims - steps))
        return steps.reshape(-1, *residuals.shape[1:])

    @on_full_stack
    def unexplained(self, columns: Array, wanted: Array | None = None, rounds: int = 3) -> Array:
        """What is left of each, weighted, when the unknowns have taken up all that they can."""
        return (self._weights * columns.T).T - self._effect(self.solve(columns, wanted, rounds))

    @on_full_stack
    def covariance(self, place: slice) -> Array:
        """Of a run of the unknowns."""
        first, stop, _ = place.indices(len(self._holds))
        return self._inverse(np.eye(len(self._holds), stop - first, -first))[place]

    def variances(self) -> Array:
        blocks = (self.covariance(slice(k, k + _BLOCK)) for k in range(0, len(self._holds), _BLOCK))
        return np.abs(np.concatenate([block.diagonal() for block in blocks]))
