"""The design matrix, stored so that its normal equations take the least arithmetic.

Rows with no weight are dropped, and the others are put in order of their pass. The columns of the
orbit are dense. Of the sparse columns a pass has only a few, which it keeps as its near columns.
"""

from __future__ import annotations

from copy import copy
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..base.jit import Array, Indices, kernel, summation


@summation
def _add_products(left: Array, right: Array, start: int, stop: int, sums: Array) -> None:
    """Four rows at a time, which spares three of four stores."""
    whole = stop - (stop - start) % 4
    for j in range(left.shape[1]):
        for k in range(start, whole, 4):
            a, b, c, d = left[k, j], left[k + 1, j], left[k + 2, j], left[k + 3, j]
            if a or b or c or d:
                for n in range(right.shape[1]):
                    sums[j, n] += (
                        a * right[k, n]
                        + b * right[k + 1, n]
                        + c * right[k + 2, n]
                        + d * right[k + 3, n]
                    )
        for k in range(whole, stop):
            for n in range(right.shape[1]):
                sums[j, n] += left[k, j] * right[k, n]


@kernel
def _fill_products(left: Array, right: Array, bounds: Indices, sums: Array) -> None:
    for p in range(len(sums)):
        _add_products(left, right, bounds[p], bounds[p + 1], sums[p])


@kernel
def _weighted(values: Array, weights: Array, rows: Indices) -> Array:
    taken = np.empty((len(rows), values.shape[1]))
    for k in range(len(rows)):
        row, weight = rows[k], weights[rows[k]]
        for n in range(values.shape[1]):
            taken[k, n] = weight * values[row, n]
    return taken


class Design:
    """The partials of the rows by the global unknowns, and by those that each pass has for itself.

    Its methods take columns that are weighted already, and that have all rows.
    """

    def __init__(self, orbit: Array, local: Array, passes: Indices, weights: Array) -> None:
        """`passes` are numbered from zero up. `with_sparse` adds further global unknowns."""
        self.passes, self.pass_count, self._weights = passes, int(passes.max()) + 1, weights
        used = np.flatnonzero(weights)
        self._rows = used[np.argsort(passes[used], kind="stable")]
        self._bounds = np.searchsorted(passes[self._rows], np.arange(self.pass_count + 1))
        self._orbit, self._local = (
            _weighted(np.ascontiguousarray(each), weights, self._rows) for each in (orbit, local)
        )
        count, self.orbit_count = local.shape[1], orbit.shape[1]
        places = count * passes[:, None] + np.arange(count)
        parts = (
            (weights[:, None] * local).ravel(),
            places.ravel(),
            count * np.arange(len(local) + 1),
        )
        self.local = sparse.csr_array(parts, (len(local), count * self.pass_count))
        """Weighted, with the unknowns of each pass in turn."""
        self._dense_normals = self._orbit.T @ self._orbit, self._sums(self._local, self._orbit)
        self.local_normals = self._sums(self._local, self._local)
        self._set_sparse(sparse.csr_array((len(passes), 0)))

    def with_sparse(self, columns: Any) -> Design:
        other = copy(self)
        other._set_sparse(columns)
        return other

    def _set_sparse(self, columns: Any) -> None:
        vars(self).pop("normals", None)
        self._sparse = columns = sparse.csr_array(columns, copy=True)
        columns.data *= np.repeat(self._weights, np.diff(columns.indptr))
        entries = columns[self._rows].tocoo()
        entries.eliminate_zeros()
        owners, is_near = (
            self.passes[self._rows][entries.row],
            np.zeros((self.pass_count, columns.shape[1]), bool),
        )
        is_near[owners, entries.col] = True
        width = int(is_near.sum(axis=1).max())
        self.places = self.orbit_count + np.argsort(~is_near, axis=1, kind="stable")[:, :width]
        """By pass, the unknown of each near column."""
        self._near = np.zeros((len(self._rows), width))
        self._near[entries.row, np.cumsum(is_near, axis=1)[owners, entries.col] - 1] = entries.data
        self.count = self.orbit_count + columns.shape[1]
        parts = np.ones(self.places.size), self.places.ravel(), np.arange(self.places.size + 1)
        self._to_unknowns = sparse.csc_array(parts, (self.count, self.places.size))

    def _sums(self, left: Array, right: Array) -> Array:
        sums = np.zeros((self.pass_count, left.shape[1], right.shape[1]))
        _fill_products(np.ascontiguousarray(left), np.ascontiguousarray(right), self._bounds, sums)
        return sums

    def pass_products(self, factors: Array, columns: Array | None = None) -> Array:
        """By pass, factor and column. The columns are by default the dense and the near ones."""
        factors = factors[self._rows]
        if columns is not None:
            return self._sums(factors, columns[self._rows])
        return np.dstack([self._sums(factors, c) for c in (self._orbit, self._near)])

    def spread(self, narrow: Array) -> Array:
        """With all global unknowns on the last axis, where it has the dense and the near ones."""
        whole, split = np.zeros((*narrow.shape[:2], self.count)), self.orbit_count
        whole[..., :split] = narrow[..., :split]
        np.put_along_axis(whole, self.places[:, None], narrow[..., split:], 2)
        return whole

    def times(self, narrow: Array, matrix: Array) -> Array:
        """The product of what `spread` would give with a matrix."""
        split, (passes, count, _) = self.orbit_count, narrow.shape
        dense = narrow.reshape(passes * count, -1)[:, :split] @ matrix[:split]
        return dense.reshape(passes, count, -1) + narrow[..., split:] @ matrix[self.places]

    def narrowed(self, values: Array) -> Array:
        """For each pass, those of the dense and of its near unknowns."""
        dense = np.broadcast_to(values[: self.orbit_count], (self.pass_count, self.orbit_count))
        return np.hstack([dense, values[self.places]])

    def total(self, narrow: Array) -> Array:
        """The sum over the passes of what each has for the dense and its near unknowns."""
        whole = self._to_unknowns @ narrow[:, self.orbit_count :].ravel()
        whole[: self.orbit_count] = narrow[:, : self.orbit_count].sum(axis=0)
        return whole

    def assembled(self, dense: Array, near: Array) -> Array:
        """A symmetric matrix from its dense block, and from the near rows that each pass adds."""
        split, count = self.orbit_count, self.count
        pairs = count * self.places[:, :, None] + self.places[:, None]
        whole = np.bincount(pairs.ravel(), near[..., split:].ravel(), count**2).astype(float)
        whole = whole.reshape(count, count)
        whole[:, :split] = self._to_unknowns @ near[..., :split].reshape(self.places.size, split)
        whole[:split], whole[:split, :split] = whole[:, :split].T.copy(), dense
        return whole

    def products(self, columns: Array) -> Array:
        return np.vstack([self._orbit.T @ columns[self._rows], self._sparse.T @ columns])

    def effect(self, steps: Array) -> Array:
        whole = self._sparse @ steps[self.orbit_count :]
        whole[self._rows] += self._orbit @ steps[: self.orbit_count]
        return whole

    def of_pass(self, number: int) -> tuple[Indices, Array]:
        """Its rows, and their global columns."""
        own = slice(*self._bounds[number : number + 2])
        rows = self._rows[own]
        return rows, np.hstack([self._orbit[own], self._sparse[rows].toarray()])

    @cached_property
    def normals(self) -> tuple[Array, Array]:
        """Of the global unknowns; and of each pass's own with the dense and its near ones."""
        dense, mixed = self._dense_normals
        near = np.dstack([self._sums(self._near, each) for each in (self._orbit, self._near)])
        return self.assembled(dense, near), np.dstack([mixed, self._sums(self._local, self._near)])
