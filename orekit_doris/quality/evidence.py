"""All the observations of an arc, unedited, as a test of any further columns.

Only rows that leap from their neighbours are left out, as no fault of an orbit does that. Real
passes have errors of their own, from the site, the air and the oscillator, so each may be displaced
by as much as this arc's passes usually are. Without that, every test would fire on real data.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..base.jit import Array, Indices
from ..estimation.dynamics.response import Response
from ..estimation.dynamics.thrust import sharp_part
from ..estimation.estimator import Estimate
from ..estimation.least_squares import LeastSquares, whitening
from ..estimation.parameters.kinds import Parameter
from ..estimation.parameters.offsets import lever_arm_partials

_SCATTERS = (0.03, 0.04, 0.055, 0.075, 0.1, 0.15, 0.3, 1.0)
"""Metres by which a pass may be displaced. Under the least is what the dynamics miss."""
WIDEST_SCATTER = 0.15
"""Real files have up to 0.1 m, and more than this is a fault."""
_ARM = 0.09
"""Metres: the most that a real centre of gravity was found to be from the catalogue's."""
_LEAP = 5.0
_MEDIAN_SQUARE = 0.455
"""Of a normal variable."""


class Sums(NamedTuple):
    """Of some columns over each of many sets of passes, which is the first axis."""

    own: Array
    shared: Array
    """With the unknowns of the arc, which are scaled to have no covariance and unit variance."""
    right_side: Array

    def map(self, function: Any) -> Sums:
        return Sums(*map(function, self))

    def turned(self, bases: Array) -> Sums:
        """For sums of the columns, which each set has its own matrix for."""
        return Sums(
            bases.mT @ self.own @ bases,
            self.shared @ bases,
            (self.right_side[:, None] @ bases)[:, 0],
        )

    @property
    def normals(self) -> Array:
        """What the unknowns of the arc leave of the columns; never less than rounding would."""
        return self.own * (1 + 1e-6 * np.eye(self.own.shape[-1])) - self.shared.mT @ self.shared

    def scores(self, sizes: Any) -> tuple[Array, Array]:
        """Twice the logarithm of how much likelier each set is with its columns free, at the best
        of these sizes for them; and the estimates then."""
        strengths, axes = np.linalg.eigh(self.normals)
        strengths, right_side = np.maximum(strengths, 0), (self.right_side[:, None] @ axes)[:, 0]
        squares = np.square(sizes)[:, None, None]
        gains = squares / (1 + strengths * squares)
        scores = np.sum(right_side**2 * gains - np.log1p(strengths * squares), axis=2)
        best = scores.argmax(axis=0), np.arange(len(right_side))
        return scores[best], (axes @ (gains[best] * right_side)[..., None])[..., 0]


class Evidence:
    def __init__(self, found: Estimate) -> None:
        self.found, self.problem = found, (problem := found.problem)
        kinds = [part.kind for part in problem.links]
        firsts = np.cumsum([0, *(kind.passes.max() + 1 for kind in kinds)])
        self.passes = np.concatenate([k.passes + n for k, n in zip(kinds, firsts, strict=False)])
        self.times, self._count = np.concatenate([kind.times for kind in kinds]), int(firsts[-1])
        self.pass_times = self.totals(self.times) / np.bincount(self.passes)
        is_allowed = np.concatenate([part.is_allowed for part in problem.links])
        self.precision = np.concatenate([c.precision for c in found.comparisons]) * is_allowed
        self.weights = _smooth_weights(found.residuals, self.precision, self.passes)
        self.shifts = np.vstack([comparison.sights.sum(axis=0) for comparison in found.comparisons])

        is_local = problem.is_of_passes
        of_passes, split = is_local[problem.orbit_count :], problem.orbit_count
        wanted, local = (
            problem.a_priori - found.values,
            found.solver.measurement_partials[:, of_passes],
        )
        self._judge_passes(local, problem.constraints[is_local], wanted[is_local])

        shifts = sparse.csr_array(
            (
                self.shifts.ravel(),
                (3 * self.passes[:, None] + np.arange(3)).ravel(),
                3 * np.arange(len(self.times) + 1),
            )
        )
        constraints = np.append(
            problem.constraints[is_local], [1 / min(self.scatter, WIDEST_SCATTER)] * shifts.shape[1]
        )
        self._of_passes = LeastSquares(
            self.shifts[:, :0], sparse.hstack([local, shifts], "csr"), self.weights, constraints
        )
        left = self._of_passes.unexplained(
            found.residuals, np.pad(wanted[is_local], (0, shifts.shape[1]))
        )

        arms = [self.embed(k, lever_arm_partials(c)) for k, c in enumerate(found.comparisons)]
        design = np.hstack(
            [
                found.solver.orbit_partials,
                found.solver.measurement_partials[:, ~of_passes].toarray(),
                *arms,
            ]
        )
        constraints = np.append(problem.constraints[~is_local], [1 / _ARM] * 3 * len(arms))
        free = self._free(design)
        normal = (self.weights[:, None] * design).T @ free + np.diag(constraints**2)
        whiten, self._normal = whitening(normal), normal[: -3 * len(arms), : -3 * len(arms)]
        right_side = design.T @ (self.weights * left) + constraints**2 * np.pad(
            wanted[~is_local], (0, 3 * len(arms))
        )
        self._left = left - free @ (whiten @ (right_side @ whiten))
        self._design, self._of_orbit, self._whiten = design @ whiten, whiten[:split], whiten

    def _judge_passes(self, local: Any, constraints: Array, wanted: Array) -> None:
        """How far passes are usually displaced, and how much each counts for."""
        solver = LeastSquares(self.shifts[:, :0], local, self.weights, constraints)
        left, shifts = (
            solver.unexplained(self.found.residuals, wanted),
            solver.unexplained(self.shifts, rounds=1),
        )
        strengths, axes = np.linalg.eigh(self._products(self.shifts, shifts))
        strengths = np.maximum(strengths, 1e-6)
        squares = (self.totals(shifts * left[:, None])[:, None] @ axes)[:, 0] ** 2 / strengths
        rows = np.bincount(self.passes, self.weights > 0)
        # A pass that no displacement explains counts for less. Real ones have 1.7 times the noise.
        excess = np.maximum((self.totals(left**2) - squares.sum(axis=1)) / (3 * rows + 1), 1)[
            :, None
        ]
        self.weights = self.weights / np.sqrt(excess[self.passes, 0])
        squares, strengths, self.is_rough = squares / excess, strengths / excess, excess[:, 0] > 1
        is_informative = strengths * _SCATTERS[0] ** 2 > 0.3
        is_within = (
            np.median((squares / (1 + strengths * size**2))[is_informative]) < _MEDIAN_SQUARE
            for size in _SCATTERS
        )
        self.scatter = _SCATTERS[0]
        if is_informative.sum() > 3:
            self.scatter = next(
                (s for s, fits in zip(_SCATTERS, is_within, strict=True) if fits), np.inf
            )

    def totals(self, values: Array) -> Array:
        """Of each pass."""
        return self._adder(np.ones(len(self.passes))) @ values

    def _adder(self, factors: Array) -> Any:
        places = np.arange(len(factors) + 1)
        return sparse.csc_array((factors, self.passes, places), (self._count, len(factors)))

    def _products(self, columns: Array, free: Array) -> Array:
        return np.dstack([self._adder(self.weights * each) @ columns for each in free.T])

    def _free(self, columns: Array) -> Array:
        """Weighted, and without what each pass's own unknowns take up."""
        return self._of_passes.unexplained(columns, rounds=1)

    def embed(self, part: int, columns: dict[str, Array]) -> Array:
        """The columns of one part, over all rows."""
        whole = np.zeros((len(self.times), len(columns)))
        whole[self.problem.rows[part]] = np.column_stack([*columns.values()])
        return whole

    def of_passes(self, columns: Array) -> Sums:
        free = self._free(columns)
        right_side = self._adder(self.weights * self._left) @ columns
        return Sums(self._products(columns, free), self._products(self._design, free), right_side)

    def of_whole(self, columns: Array) -> Sums:
        """One set, of all passes."""
        free = self.weights[:, None] * self._free(columns)
        return Sums(
            (columns.T @ free)[None],
            (self._design.T @ free)[None],
            ((self.weights * self._left) @ columns)[None],
        )

    def of_each(self, columns: Array) -> Sums:
        """A set for each column by itself."""
        own, shared, right_side = self.of_whole(columns)
        return Sums(own[0].diagonal()[:, None, None], shared[0].T[..., None], right_side.T)

    def until(self, sums: Sums, times: Array) -> Sums:
        """From those of passes, the sums of all before each time."""
        order = np.argsort(self.pass_times)
        places = np.searchsorted(self.pass_times[order], times)
        return sums.map(
            lambda each: np.cumsum(np.concatenate([0 * each[:1], each[order]]), axis=0)[places]
        )

    def since(self, sums: Sums, times: Array) -> Sums:
        order = np.argsort(-self.pass_times)
        places = np.searchsorted(-self.pass_times[order], -times, "right")
        return sums.map(
            lambda each: np.cumsum(np.concatenate([0 * each[:1], each[order]]), axis=0)[places]
        )

    def reach(self, shared: Array, estimate: Array, own: Any = 0.0) -> float:
        """The most that the orbit would move, for one set's columns at their estimate."""
        moves = own - self.found.response.states[:, :3] @ (self._of_orbit @ (shared @ estimate))
        return float(np.linalg.norm(moves, axis=1).max())

    @cached_property
    def of_state(self) -> Sums:
        """Of a change of the orbit's state, as far as each pass sees it."""
        moves = Response(self.found.linear.variational.to_state)
        return self.of_passes(self.found.linear.once("state", lambda: self.found.project(moves)))

    def variances(self, parameter: Parameter) -> Array:
        place = self.problem.places[parameter]
        first = np.count_nonzero(~self.problem.is_of_passes[: place.start])
        return np.sum(self._whiten[first : first + place.stop - place.start] ** 2, axis=1)

    def errors(self) -> Array:
        """At each node, a matrix whose product with itself is the covariance of the position."""
        moves = self.found.response.states[:, :3].copy()
        for k, thrusts in self.found.response.thrusts.items():  # within a burn nothing is linear
            moves[..., k] -= sharp_part(thrusts, self.found.path.nodes)[:, :3]
        return moves @ whitening(self._normal)[: self.problem.orbit_count]


def _smooth_weights(residuals: Array, precision: Array, passes: Indices) -> Array:
    """None for a row that leaps from its neighbours, and less for a pass that is noisy
    throughout."""
    rows = np.flatnonzero(precision)
    rows = rows[np.argsort(passes[rows], kind="stable")]
    values, groups, places = residuals[rows], passes[rows], np.arange(len(rows))
    first, stop = np.searchsorted(groups, groups), np.searchsorted(groups, groups, "right")
    around = values[np.clip(places[:, None] + np.arange(-2, 3), first[:, None], stop[:, None] - 1)]
    bends = np.abs(around[:, 1] + around[:, 3] - 2 * values) * precision[rows]
    is_inside = (places > first) & (places < stop - 1)
    noise = pd.Series(np.where(is_inside, bends, np.nan)).groupby(groups).transform("median")
    scales = np.fmax(1.4826 / np.sqrt(6) * noise.to_numpy() / 1.5, 1) ** (stop - first > 4)
    # An end has neighbours on one side only, and is held against the line through them.
    inward = np.where(places == first, 1, -1)
    near, far = (values[np.clip(places + k * inward, first, stop - 1)] for k in (1, 2))
    at_end = np.minimum(np.abs(values - near), np.abs(values - 2 * near + far) / 2)
    leaps = np.where(is_inside, np.abs(values - np.median(around, axis=1)), at_end)
    weights = np.zeros(len(residuals))
    weights[rows] = precision[rows] / scales * (leaps * precision[rows] < _LEAP * scales)
    return weights
