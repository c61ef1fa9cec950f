"""The score test of further parameters, for many candidates at once and with no new solution.

It only proposes hypotheses. The search decides among them, by solving each.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.jit import Array, Mask
from ..estimation.design import Design
from ..estimation.dynamics.response import Response
from ..estimation.least_squares import LeastSquares
from ..estimation.linearization import Estimate

_MOST_EDGES = 64
"""Of the spans that are scanned. The best span is then refined."""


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

    def gains(self) -> Array:
        """By how much the cost falls, if the one column of each set is a signal of known size."""
        return 2 * self.right_side[:, 0] - self.normals[:, 0, 0]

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
    """Columns are given without weights, for all rows of the problem."""

    def __init__(self, found: Estimate) -> None:
        self.found, self.problem, self._solver = found, found.problem, found.solver
        kinds = [part.kind for part in self.problem.links]
        self.passes, self.times = (
            self.problem.passes,
            np.concatenate([kind.times for kind in kinds]),
        )
        self.starts, self.ends = map(
            np.concatenate, zip(*(kind.pass_spans for kind in kinds), strict=True)
        )
        self.pass_times, self.span = (self.starts + self.ends) / 2, found.linear.path.frame.span
        self.is_used: Mask = self.totals(found.weights) > 0
        """For each pass."""

    def totals(self, values: Array | Mask) -> Array:
        return np.bincount(self.passes, values).astype(float)

    def embed(self, part: int, columns: Mapping[str, Array]) -> Array:
        """The columns of one part, over all rows."""
        whole = np.zeros((len(self.times), len(columns)))
        whole[self.problem.rows[part]] = np.column_stack([*columns.values()])
        return whole

    def of_passes(self, columns: Array) -> Sums:
        design, weighted = self._solver.design, self.found.weights[:, None] * columns
        free = self._solver.without_passes(weighted)
        shared = design.times(design.pass_products(free), self._solver.root)
        right_side = design.pass_products(weighted, self.found.step.residuals[:, None])[..., 0]
        return Sums(design.pass_products(free, weighted), shared.mT, right_side)

    def of_each(self, columns: Array) -> Sums:
        """A set for each column by itself."""
        weighted = self.found.weights[:, None] * columns
        free = self._solver.without_passes(weighted)
        shared = self._solver.design.products(free).T @ self._solver.root
        own = np.sum(free * weighted, axis=0)
        return Sums(
            own[:, None, None], shared[..., None], (self.found.step.residuals @ weighted)[:, None]
        )

    def until(self, sums: Sums, times: Array, sign: int = 1) -> Sums:
        """From those of passes, the sums of all before each time; with a `sign` of -1, after it."""
        order = np.argsort(sign * self.pass_times)
        places = np.searchsorted(sign * self.pass_times[order], sign * times)
        return sums.map(
            lambda each: np.cumsum(np.concatenate([0 * each[:1], each[order]]), axis=0)[places]
        )

    def of_spans(self, column: Array) -> tuple[Sums, Array]:
        """The sums of a column over many spans of time, and the start and the end of each."""
        tracked = np.sort(self.pass_times[self.is_used])
        middles = (tracked[1:] + tracked[:-1]) / 2
        edges = np.unique(
            [
                0,
                *middles[:3],
                *middles[:: len(middles) // _MOST_EDGES + 1],
                *middles[-3:],
                self.span,
            ]
        )
        first, last = np.triu_indices(len(edges), 1)
        before = self.until(self.of_passes(column[:, None]), edges)
        return before.map(lambda each: each[last] - each[first]), edges[
            np.column_stack([first, last])
        ]

    def refined(self, signal: Array, span: Array) -> tuple[tuple[float, float], float]:
        """The ends within which a known signal best explains the rows, and the gain then."""
        ends, gain = (
            [*span],
            self.of_each(signal[:, None] * within(self.times, span)[:, None]).gains()[0],
        )
        for reach in (2400.0, 300.0):
            for k in np.flatnonzero(self.inner(span)):
                trials = np.tile(ends, (17, 1))
                trials[:, k] = np.clip(
                    trials[:, k] + np.linspace(-reach, reach, 17), 1, self.span - 1
                )
                gains = self.of_each(
                    signal[:, None] * within(self.times[:, None], trials.T)
                ).gains()
                ends[k], gain = float(np.median(trials[gains >= gains.max() - 1, k])), gains.max()
        return (ends[0], ends[1]), float(gain)

    def inner(self, spans: Any) -> Mask:
        """Which ends lie within the arc."""
        return (np.asarray(spans) > 0) & (np.asarray(spans) < self.span)

    def touching(self, start: float, end: float) -> Mask:
        """The passes that have a part between two times."""
        return (self.ends >= start) & (self.starts <= end)

    @cached_property
    def of_state(self) -> Sums:
        """Of a change of the orbit's state, as far as each pass sees it."""
        linear = self.found.linear
        return self.of_passes(
            linear.once("state", lambda: linear.project(Response(linear.variational.to_state)))
        )

    def passes_alone(self, sigma: float) -> LeastSquares:
        """With the orbit fixed, and each pass displaced by this sigma in metres."""
        sigmas = self._solver.pass_sigmas.copy()
        for part, own in zip(self.problem.parts, self.problem.pass_rows, strict=True):
            sigmas[own, [k for k, each in enumerate(part.pass_parameters) if each.is_noise]] = sigma
        return LeastSquares(self._every_pass, np.empty(0), sigmas)

    @property
    def _every_pass(self) -> Design:
        """With the weights of the passes that were left out too."""
        linear = self.found.linear
        return linear.once("every pass", lambda: linear.passes_design(linear.weights.values))


def within(times: Array, span: Any) -> Mask:
    return (times >= span[0]) & (times <= span[1])
