"""The estimation of one arc, from any kinds of observation and for any kinds of parameter.

Every orbit is a propagation and a last correction that is small enough to be linear.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from ..base.jit import Array
from .dynamics.partials import VariationalEquations
from .dynamics.propagation import SAME_FORCES, Dynamics, Forces
from .dynamics.reference import Reference
from .dynamics.response import Response
from .dynamics.trajectory import Trajectory
from .least_squares import LeastSquares, whitening
from .parameters.kinds import Parameter
from .problem import Problem

T = TypeVar("T")

MAX_PROPAGATIONS = 15
_LINEAR = 3.0
"""Metres of correction that need no new propagation."""
_ROUGH_LINEAR, _SAME_ROUGH_FORCES = 1e3, 3e3
"""The same while the forces are rough, and how far from their reference those serve."""
_SAME_PARTIALS, _ASTRAY = 300.0, 1e6
_MAX_EDITS, _STRICT = 8, 1.15


@dataclass(frozen=True, eq=False)
class Linearization:
    """The observations against one orbit, from which any small change of it follows."""

    problem: Problem
    values: Array
    path: Trajectory
    comparisons: list[Any]
    """Of each part."""
    forces: Forces | None = None
    """None for an orbit that is held."""
    _variational: VariationalEquations | None = None
    _known: dict[Any, Any] = field(default_factory=dict)

    @property
    def along(self) -> Reference:
        assert self.forces
        return self.forces.along

    @property
    def variational(self) -> VariationalEquations:
        assert self._variational
        return self._variational

    def once(self, key: Any, compute: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

    def project(self, response: Response) -> Array:
        return np.vstack([comparison.project(response) for comparison in self.comparisons])


@dataclass(frozen=True, eq=False)
class Estimate:
    problem: Problem
    values: Array
    path: Trajectory
    linear: Linearization
    residuals: Array
    weights: Array
    solver: LeastSquares
    response: Response
    propagations: int = 0
    converged: bool = True

    @property
    def comparisons(self) -> list[Any]:
        return self.linear.comparisons

    @property
    def unit_variance(self) -> float:
        freedom = max(int(np.count_nonzero(self.weights)) - len(self.values), 1)
        return float(np.sum((self.weights * self.residuals) ** 2) / freedom)

    def of(self, parameter: Parameter) -> Array:
        return self.values[self.problem.places[parameter]]

    def project(self, response: Response) -> Array:
        return self.linear.project(response)

    def parameters(self) -> pd.DataFrame:
        shown = (
            unknown for kind in self.problem.places for unknown in kind.described(self.of(kind))
        )
        names, units, _, starts, ends, *_ = zip(*shown, strict=True)
        return pd.DataFrame(
            {
                "parameter": names,
                "start_tai": self.path.frame.times(starts),
                "end_tai": self.path.frame.times(ends),
                "value": self.values,
                "sigma": np.sqrt(self.unit_variance * self.solver.variances()),
                "unit": units,
            }
        )

    def formal_error(self) -> float:
        """Of the position, as an RMS from the first observation that was used to the last."""
        heard = np.concatenate([part.kind.times for part in self.problem.parts])[self.weights > 0]
        first, last = (heard.min(), heard.max()) if len(heard) else (0, self.path.frame.span)
        moves = self.response.states[
            int(first / self.path.step) : int(last / self.path.step) + 2, :3
        ]
        covariance = self.solver.covariance(slice(self.problem.orbit_count))
        variance = np.sum((moves @ covariance) * moves) / len(moves)
        return float(np.sqrt(abs(variance) * max(self.unit_variance, 1.0)))


def against_fixed_orbit(problem: Problem, path: Trajectory) -> Estimate:
    """Against an orbit that is not estimated."""
    linear = Linearization(
        problem, problem.a_priori, path, [part.kind.compare(path) for part in problem.parts]
    )
    return _adjust(problem, problem.a_priori, linear, Response.joined([], len(path.states)))


def _adjust(
    problem: Problem,
    values: Array,
    linear: Linearization,
    response: Response,
    weights: Array | None = None,
    edits: int = _MAX_EDITS,
) -> Estimate:
    """One linear step from these values. It starts with `weights`, and else by editing."""
    split, parts, comparisons = problem.orbit_count, problem.parts, linear.comparisons
    orbit_partials = linear.once(response, lambda: linear.project(response))
    blocks = [
        sparse.hstack(
            [sparse.csr_array((len(c.residuals), 0)), *(k.partials(c) for k in part.parameters)],
            "csr",
        )
        for part, c in zip(parts, comparisons, strict=True)
    ]
    measurement_partials = sparse.block_diag(blocks, "csr") if len(blocks) > 1 else blocks[0]
    change = (values - problem.values_from(linear.problem, linear.values))[:split]
    before = (
        np.concatenate([c.residuals for c in comparisons])
        - orbit_partials @ change
        - measurement_partials @ values[split:]
    )

    def edited(residuals: Array, strictness: float = 1.0) -> Array:
        each = zip(parts, comparisons, problem.rows, strict=True)
        return np.concatenate(
            [
                c.precision * p.kind.is_used(residuals[rows], c, p.is_allowed, strictness)
                for p, c, rows in each
            ]
        )

    following = edited(before) if weights is None else weights
    for done in range(edits):
        solver = LeastSquares(
            orbit_partials, measurement_partials, used := following, problem.constraints
        )
        step = solver.confined(
            solver.solve(before, problem.a_priori - values), problem.limits - values
        )
        after = before - orbit_partials @ step[:split] - measurement_partials @ step[split:]
        # A row on the edge can hold itself in. So all start outside, whatever the first guess.
        following = edited(after, 1.0 if done else _STRICT)
        if np.array_equal(used, following) and (done or used.all()):
            break
    path = response.moved(linear.path, change + step[:split])
    values = np.clip(values + step, *problem.limits)  # against rounding
    return Estimate(problem, values, path, linear, after, used, solver, response)


def estimate(
    problem: Problem,
    dynamics: Dynamics,
    guess: Trajectory,
    values: Array,
    is_rough: bool = False,
    last: Linearization | None = None,
) -> Estimate:
    """`guess` is near the true orbit, or if it `is_rough`, kilometres off.

    `values` are to start from. If it does not converge, the step that fitted best is given, as the
    ground on which to look for what the problem lacks.
    """
    dynamics = dynamics.of(problem.model)
    forces, variational = (last.forces, last.variational) if last else (None, None)
    best: Estimate | None = None
    for propagations in range(1, MAX_PROPAGATIONS + 1):
        if (
            is_new := forces is None
            or not _serve(forces, guess, problem)
            or forces.is_rough != is_rough
        ):
            forces = dynamics.follow(guess, forces, is_rough)
        assert forces
        if variational is None or guess.distance(variational.path) > _SAME_PARTIALS:
            variational, is_new = VariationalEquations(guess, forces.gradients), True
        if is_new or propagations == 1 or any(kind.IS_CURVED for kind in problem.orbit_parameters):
            response = problem.response(values, variational, forces.along)
        propagated, values = _propagated_near(guess, problem, values, response, dynamics, forces)
        if best and not propagated.distance(guess) < _ASTRAY:
            break
        linear = Linearization(
            problem,
            values,
            propagated,
            [part.kind.compare(propagated) for part in problem.parts],
            forces,
            variational,
        )
        result = replace(
            _adjust(problem, values, linear, response, edits=2 if is_rough else _MAX_EDITS),
            propagations=propagations,
        )
        if _is_settled(result):
            if not is_rough:
                return result
            is_rough = False
        if not result.path.distance(guess) < _ASTRAY:
            best = best or replace(result, path=propagated, values=values)
            break
        best = min(best or result, result, key=_misfit)
        is_rough &= propagations < MAX_PROPAGATIONS // 2
        guess, values = result.path, result.values
    assert best
    return replace(best, propagations=propagations, converged=False)


def _misfit(result: Estimate) -> float:
    """Of all rows, as editing can leave a few that fit anything."""
    precision = np.concatenate([comparison.precision for comparison in result.comparisons])
    return float(np.median(np.abs(precision * result.residuals)[precision > 0]))


def _propagated_near(
    guess: Trajectory,
    problem: Problem,
    values: Array,
    response: Response,
    dynamics: Dynamics,
    forces: Forces,
) -> tuple[Trajectory, Array]:
    """Other forces lead the same values far astray. To steer the propagation back costs far less
    than to hold the observations against it.
    """

    def propagate(values: Array) -> Trajectory:
        return dynamics.propagate(problem.terms(values, forces.along), forces)

    moves, split = response.states[::8, :3].reshape(-1, problem.orbit_count), problem.orbit_count
    root, propagated = (
        whitening(moves.T @ moves + np.diag(problem.constraints[:split] ** 2) * len(moves) / 30),
        propagate(values),
    )
    for _ in range(3):
        apart = (guess.states - propagated.states)[::8, :3].ravel()
        step = root @ (root.T @ (moves.T @ apart))
        if not max(_LINEAR, 1.0) < np.sqrt(3 * np.mean((moves @ step) ** 2)) < inf:
            break
        values = np.clip(values + np.pad(step, (0, len(values) - split)), *problem.limits)
        propagated = propagate(values)
    return propagated, values


def _serve(forces: Forces, path: Trajectory, problem: Problem) -> bool:
    reach = _SAME_ROUGH_FORCES if forces.is_rough else SAME_FORCES
    return forces.along.model is problem.model and path.distance(forces.along.trajectory) < reach


def _is_settled(result: Estimate) -> bool:
    problem, linear = result.problem, result.linear
    assert linear.forces
    before = problem.values_from(linear.problem, linear.values)
    return (
        result.path.distance(linear.path) < (_ROUGH_LINEAR if linear.forces.is_rough else _LINEAR)
        and _serve(linear.forces, result.path, problem)
        and (
            linear.forces.is_rough
            or all(
                k.is_linear(before[problem.places[k]], result.of(k))
                for k in problem.orbit_parameters
            )
        )
    )


def revised(found: Estimate, problem: Problem, dynamics: Dynamics, weights: Array) -> Estimate:
    """For a changed problem. The first step has these weights, as editing would hide its cause."""
    linear, values = found.linear, problem.values_from(found.problem, found.values)
    if found.problem.places.keys() <= problem.places.keys():
        if problem.model is not linear.problem.model:
            comparisons = [part.kind.compare(linear.path) for part in problem.parts]
            linear = replace(linear, comparisons=comparisons, _known={})
        response = found.response
        if problem.orbit_count > found.problem.orbit_count:
            response = problem.response(
                problem.values_from(linear.problem, linear.values), linear.variational, linear.along
            )
        allowed = np.concatenate([part.is_allowed for part in problem.parts])
        first = replace(
            _adjust(problem, values, linear, response, allowed * weights),
            propagations=found.propagations,
        )
        if found.converged and _is_settled(first):
            return first
        if not first.path.distance(linear.path) < _ASTRAY:
            return replace(first, path=linear.path, converged=False)
        found, values = first, first.values
    is_far = found.path.distance(linear.along.trajectory) > _SAME_PARTIALS
    result = estimate(problem, dynamics, found.path, values, is_far, linear)
    return replace(result, propagations=found.propagations + result.propagations)
