"""The estimation of one arc, from any kinds of observation and for any kinds of parameter.

Every orbit is an Orekit propagation and a last correction that is small enough to be linear.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..base.jit import Array
from .dynamics.flights import Dynamics
from .dynamics.partials import Sensitivity
from .dynamics.reference import Reference
from .dynamics.response import Response
from .dynamics.trajectory import Trajectory
from .least_squares import LeastSquares
from .parameters.kinds import Parameter
from .problem import Problem

MAX_FLIGHTS = 10
_LINEAR = 2.0
"""Metres of correction that need no new propagation."""
_SAME_FORCES = 20.0
"""Metres from a reference within which its surface forces serve."""
_SAME_PARTIALS = 300.0
_MAX_EDITS = 8


class Flight(NamedTuple):
    """A propagation, with what went into it and its partials."""

    path: Trajectory
    along: Reference
    sensitivity: Sensitivity


@dataclass(frozen=True, eq=False)
class Estimate:
    problem: Problem
    values: Array
    path: Trajectory
    comparisons: list[Any]
    """Of each part, with the orbit before the last correction."""
    residuals: Array
    weights: Array
    solver: LeastSquares
    response: Response
    flight: Flight | None = None
    flights: int = 0
    converged: bool = True

    @property
    def unit_variance(self) -> float:
        freedom = max(int(np.count_nonzero(self.weights)) - len(self.values), 1)
        return float(np.sum((self.weights * self.residuals) ** 2) / freedom)

    def of(self, parameter: Parameter) -> Array:
        return self.values[self.problem.places[parameter]]

    def values_for(self, problem: Problem) -> Array:
        """Its own, for the parameters that another problem shares with it."""
        values = problem.initial.copy()
        for kind in problem.places.keys() & self.problem.places.keys():
            values[problem.places[kind]] = self.of(kind)
        return values

    def project(self, response: Response) -> Array:
        return np.vstack([comparison.project(response) for comparison in self.comparisons])

    def parameters(self) -> pd.DataFrame:
        shown = (
            unknown for kind in self.problem.places for unknown in kind.described(self.of(kind))
        )
        names, units, _, starts, ends, _ = zip(*shown, strict=True)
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
        """Of the position, as an RMS over the arc."""
        moves = self.response.states[:, :3]
        covariance = self.solver.covariance(slice(self.problem.orbit_count))
        spread = np.sum((moves @ covariance) * moves) / len(moves)
        return float(np.sqrt(abs(spread) * max(self.unit_variance, 1.0)))


def adjust(
    problem: Problem,
    values: Array,
    path: Trajectory,
    response: Response,
    weights: Array | None = None,
) -> Estimate:
    """One linear step from an orbit that has these values. With no `weights` it edits."""
    split, parts = problem.orbit_count, problem.parts
    comparisons = [part.kind.compare(path) for part in parts]
    dense = np.vstack([comparison.project(response) for comparison in comparisons])
    blocks = [
        sparse.hstack(
            [sparse.csr_array((len(c.residuals), 0)), *(k.partials(c) for k in part.parameters)],
            "csr",
        )
        for part, c in zip(parts, comparisons, strict=True)
    ]
    thin = sparse.block_diag(blocks, "csr") if len(blocks) > 1 else blocks[0]
    before = np.concatenate([c.residuals for c in comparisons]) - thin @ values[split:]

    def edited(residuals: Array) -> Array:
        each = zip(parts, comparisons, problem.rows, strict=True)
        return np.concatenate(
            [c.precision * p.kind.is_used(residuals[rows], c, p.is_allowed) for p, c, rows in each]
        )

    following = edited(before) if weights is None else weights
    for _ in range(_MAX_EDITS):
        solver = LeastSquares(dense, thin, used := following, problem.holds)
        step = solver.solve(before, problem.initial - values)
        after = before - dense @ step[:split] - thin @ step[split:]
        if weights is not None or np.array_equal(used, following := edited(after)):
            break
    moved = response.moved(path, step[:split])
    return Estimate(problem, values + step, moved, comparisons, after, used, solver, response)


def estimate(
    problem: Problem,
    dynamics: Dynamics,
    guess: Trajectory,
    values: Array,
    last: Flight | None = None,
) -> Estimate:
    """`guess` is near the true orbit, and `values` are those to start from."""
    dynamics = dynamics.of(problem.model)
    along, sensitivity = (last.along, last.sensitivity) if last else (None, None)
    for flights in range(1, MAX_FLIGHTS + 1):
        if along is None or along.model is not problem.model or not _is_near(guess, along):
            along = dynamics.follow(guess)
        flown = dynamics.fly(problem.terms(values, along), along)
        if sensitivity is None or flown.distance(sensitivity.path) > _SAME_PARTIALS:
            sensitivity = Sensitivity(flown, dynamics.background)
        result = adjust(problem, values, flown, problem.response(values, sensitivity, along))
        result = replace(result, flight=Flight(flown, along, sensitivity), flights=flights)
        if _is_settled(result, values):
            return result
        guess, values = result.path, result.values
    return replace(result, converged=False)


def _is_near(path: Trajectory, along: Reference) -> bool:
    return path.distance(along.trajectory) < _SAME_FORCES


def _is_settled(result: Estimate, before: Array) -> bool:
    assert result.flight
    problem, (flown, along, _) = result.problem, result.flight
    return (
        along.model is problem.model
        and result.path.distance(flown) < _LINEAR
        and _is_near(result.path, along)
        and all(
            k.is_linear(before[problem.places[k]], result.of(k)) for k in problem.orbit_parameters
        )
    )


def revised(found: Estimate, problem: Problem, dynamics: Dynamics, weights: Array) -> Estimate:
    """For a changed problem. The first step has these weights, as editing would hide its cause."""
    assert found.flight
    values, (_, along, sensitivity) = found.values_for(problem), found.flight
    if found.problem.places.keys() <= problem.places.keys():
        response = problem.response(values, sensitivity, along)
        allowed = np.concatenate([part.is_allowed for part in problem.parts])
        first = adjust(problem, values, found.path, response, allowed * weights)
        first = replace(first, flight=found.flight, flights=found.flights)
        if found.converged and _is_settled(first, values):
            result = adjust(problem, first.values, first.path, response)
            result = replace(result, flight=found.flight, flights=found.flights)
            if _is_settled(result, values):
                return result
        found = first
    result = estimate(problem, dynamics, found.path, found.values_for(problem), found.flight)
    return replace(result, flights=found.flights + result.flights)
