"""The estimation of one arc, from any kind of observation and for any kind of parameter.

Every orbit is an Orekit propagation and a last correction that is small enough to be linear.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from ..base.jit import Array
from ..physics.orbital_frame import rms
from .dynamics.flights import Dynamics
from .dynamics.partials import Sensitivity
from .dynamics.reference import Reference
from .dynamics.terms import Terms
from .dynamics.trajectory import Trajectory
from .least_squares import LeastSquares
from .observations.kinds import Comparison, Observations
from .parameters.kinds import ObservationParameter, OrbitParameter, Unknown

MAX_FLIGHTS = 10
_LINEAR = 2.0
"""Metres of correction that need no new propagation."""
_SAME_FORCES = 20.0
"""Metres from a reference within which its surface forces serve."""
_SAME_PARTIALS = 300.0
_MAX_EDITS = 8


@dataclass(frozen=True)
class Problem:
    observations: Observations
    orbit_parameters: Sequence[OrbitParameter]
    observation_parameters: Sequence[ObservationParameter] = ()

    @cached_property
    def unknowns(self) -> list[Unknown]:
        kinds: list[OrbitParameter | ObservationParameter] = [*self.orbit_parameters]
        kinds += self.observation_parameters
        return [unknown for kind in kinds for unknown in kind.unknowns]

    @property
    def initial(self) -> Array:
        return np.array([unknown.initial for unknown in self.unknowns])

    @property
    def orbit_count(self) -> int:
        """The unknowns of the orbit come first."""
        return sum(len(kind.unknowns) for kind in self.orbit_parameters)

    def terms(self, values: Array, along: Reference) -> Terms:
        terms, first = Terms(), 0
        for kind in self.orbit_parameters:
            kind.apply(values[first : (first := first + len(kind.unknowns))], terms, along)
        return terms

    def response(self, sensitivity: Sensitivity, along: Reference) -> Array:
        return np.dstack([kind.response(sensitivity, along) for kind in self.orbit_parameters])


@dataclass(frozen=True, eq=False)
class Estimate:
    problem: Problem
    values: Array
    path: Trajectory
    comparison: Comparison
    residuals: Array
    weights: Array
    solver: LeastSquares
    response: Array
    sensitivity: Sensitivity | None = None
    flights: int = 0
    converged: bool = True

    @property
    def unit_variance(self) -> float:
        freedom = max(int(np.count_nonzero(self.weights)) - len(self.values), 1)
        return float(np.sum((self.weights * self.residuals) ** 2) / freedom)

    def parameters(self) -> pd.DataFrame:
        names, units, _, starts, ends, _ = zip(*self.problem.unknowns, strict=True)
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
        moves = self.response[:, :3]
        covariance = self.solver.covariance(0, self.problem.orbit_count)
        spread = np.sum((moves @ covariance) * moves) / len(moves)
        return float(np.sqrt(abs(spread) * max(self.unit_variance, 1.0)))


def adjust(problem: Problem, values: Array, path: Trajectory, response: Array) -> Estimate:
    """One linear step from an orbit that was flown with these values, with its editing."""
    observations, split = problem.observations, problem.orbit_count

    def compare(path: Trajectory, values: Array) -> tuple[Comparison, Array, sparse.csr_array]:
        comparison = observations.compare(path)
        blocks = [kind.partials(comparison) for kind in problem.observation_parameters]
        thin = sparse.hstack([sparse.csr_array((len(comparison.residuals), 0)), *blocks], "csr")
        return comparison, comparison.residuals - thin @ values[split:], thin

    comparison, before, thin = compare(path, values)
    dense = (
        observations.project(response, path, comparison) if split else np.empty((len(before), 0))
    )
    holds = 1 / np.array([unknown.spread for unknown in problem.unknowns])
    edited = observations.weights(before, comparison)
    for _ in range(_MAX_EDITS):
        solver = LeastSquares(dense, thin, weights := edited, holds)
        step = solver.solve(before, problem.initial - values)
        after = before - dense @ step[:split] - thin @ step[split:]
        if np.array_equal(weights, edited := observations.weights(after, comparison)):
            break
    path = Trajectory(path.frame, path.states + response @ step[:split])
    return Estimate(problem, values + step, path, comparison, after, weights, solver, response)


def estimate(problem: Problem, dynamics: Dynamics, guess: Trajectory, values: Array) -> Estimate:
    """`guess` is near the true orbit, and `values` are those to start from."""
    along, sensitivity = dynamics.follow(guess), None
    for flights in range(1, MAX_FLIGHTS + 1):
        flown = dynamics.fly(problem.terms(values, along), along)
        if sensitivity is None or flown.distance(sensitivity.path) > _SAME_PARTIALS:
            sensitivity = Sensitivity(flown, dynamics.background)
            response = problem.response(sensitivity, along)
        result = adjust(problem, values, flown, response)
        values, moved = result.values, rms(result.path.states[:, :3] - flown.states[:, :3])
        is_near = result.path.distance(along.trajectory) < _SAME_FORCES
        result = replace(result, sensitivity=sensitivity, flights=flights)
        if is_near and moved < _LINEAR:
            return result
        along = along if is_near else dynamics.follow(result.path)
    return replace(result, converged=False)
