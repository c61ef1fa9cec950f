"""The Gauss-Newton iterations of one arc, for any kinds of observation and of parameter.

Every orbit is a propagation and a last correction that is small enough to be linear.
"""

from __future__ import annotations

from dataclasses import replace
from math import inf

import numpy as np

from ..base.jit import Array
from .dynamics.partials import VariationalEquations
from .dynamics.propagation import SAME_FORCES, Dynamics, Forces
from .dynamics.trajectory import Trajectory
from .least_squares import whitening
from .linearization import ITERATIONS, Estimate, Linearization
from .parameters.kinds import OrbitParameter
from .problem import Problem
from .variance_components import Strengths

MAX_PROPAGATIONS = 15
_LINEAR = 3.0
"""Metres of correction that need no new propagation."""
_ROUGH_LINEAR, _SAME_ROUGH_FORCES = 1e3, 3e3
"""The same while the forces are rough, and how far from their reference those are valid."""
_SAME_PARTIALS, _DIVERGED = 300.0, 1e6


def against_fixed_orbit(problem: Problem, path: Trajectory) -> Estimate:
    return Linearization(problem, problem.a_priori, path).solved(problem)


def estimate(
    problem: Problem,
    dynamics: Dynamics,
    guess: Trajectory,
    values: Array,
    is_rough: bool = False,
    last: Linearization | None = None,
    strengths: Strengths | None = None,
) -> Estimate:
    """`guess` is near the true orbit, or if it `is_rough`, kilometres off.

    `values` and `strengths` are to start from, and `last` lends its forces and partials. If the
    iterations do not converge, the step that fitted best is returned, so that the checks can look
    for what the problem lacks.
    """
    forces, variational = (last.forces, last.variational) if last else (None, None)
    responses = last.responses if last else {}
    tried: list[Estimate] = []
    for propagations in range(1, MAX_PROPAGATIONS + 1):
        if forces is None or not _are_valid(forces, guess) or forces.is_rough != is_rough:
            forces, responses = dynamics.follow(guess, forces, is_rough), {}
        if variational is None or guess.distance(variational.path) > _SAME_PARTIALS:
            variational, responses = VariationalEquations(guess, forces.gradients), {}
        responses = {kind: known for kind, known in responses.items() if not kind.IS_CURVED}
        linear = Linearization(problem, values, guess, forces, variational, responses)
        path, values = _propagated_near(linear, dynamics)
        if tried and not path.distance(guess) < _DIVERGED:
            break
        linear = replace(linear, values=values, path=path)
        result = linear.solved(problem, strengths, 0 if is_rough else ITERATIONS)
        result = replace(result, propagations=propagations)
        if is_settled(result, is_last=propagations > MAX_PROPAGATIONS // 2):
            if not is_rough:
                return result
            is_rough = False
        if not result.path.distance(guess) < _DIVERGED:
            tried = tried or [
                replace(result, values=values, step=result.step._replace(values=0 * values))
            ]
            break
        # To rank them takes time, and the first few seldom need it.
        tried = [*tried, result] if len(tried) < 3 else [min(*tried, result, key=_misfit)]
        is_rough &= propagations < MAX_PROPAGATIONS // 2
        guess, values = result.path, result.values
    return replace(min(tried, key=_misfit), propagations=propagations, converged=False)


def _misfit(result: Estimate) -> float:
    """Of all rows, as editing can leave a few that fit anything."""
    precision = np.concatenate([comparison.precision for comparison in result.comparisons])
    return float(np.median(np.abs(precision * result.residuals)[precision > 0]))


def _propagated_near(linear: Linearization, dynamics: Dynamics) -> tuple[Trajectory, Array]:
    """With other forces the same values lead far from the guess.

    To steer the propagation back costs far less than to compare the observations with it.
    """
    problem, values, forces = linear.problem, linear.values, linear.forces
    assert forces

    def propagate(values: Array) -> Trajectory:
        return dynamics.propagate(problem.terms(values, forces.along), forces)

    split, path = problem.orbit_count, propagate(values)
    moves = linear.response(problem).states[::8, :3].reshape(-1, split)
    constraints = problem.priors.scaled(problem.strengths or {})[0][:split] ** -2.0
    root = whitening(moves.T @ moves + np.diag(constraints) * len(moves) / 30)
    for _ in range(3):
        apart = (linear.path.states - path.states)[::8, :3].ravel()
        step = root @ (root.T @ (moves.T @ apart))
        if not max(_LINEAR, 1.0) < np.sqrt(3 * np.mean((moves @ step) ** 2)) < inf:
            break
        values = np.clip(values + np.pad(step, (0, len(values) - split)), *problem.limits)
        path = propagate(values)
    return path, values


def _are_valid(forces: Forces, path: Trajectory) -> bool:
    reach = _SAME_ROUGH_FORCES if forces.is_rough else SAME_FORCES
    return path.distance(forces.along.trajectory) < reach


def is_settled(result: Estimate, is_last: bool = False) -> bool:
    """Whether its step was small enough to be linear."""
    linear = result.linear
    assert linear.forces
    return (
        result.path.distance(linear.path) < (_ROUGH_LINEAR if linear.forces.is_rough else _LINEAR)
        and _are_valid(linear.forces, result.path)
        and (
            linear.forces.is_rough
            or all(_has_settled(kind, result, is_last) for kind in result.problem.orbit_parameters)
        )
    )


def _has_settled(kind: OrbitParameter, result: Estimate, is_last: bool) -> bool:
    """What the data hardly determine may swing for ever, and does no harm within its errors."""
    problem, linear = result.problem, result.linear
    before, after = (
        problem.values_from(linear.problem, linear.values)[problem.places[kind]],
        result.of(kind),
    )
    return kind.is_linear(before, after) or bool(
        is_last and np.all((after - before) ** 2 < result.covariance_of(kind).diagonal())
    )


def iterated(found: Estimate, dynamics: Dynamics) -> Estimate:
    """New iterations from an estimate."""
    linear, problem = found.linear, found.problem
    is_far = found.path.distance(linear.along.trajectory) > _SAME_PARTIALS
    result = estimate(problem, dynamics, found.path, found.values, is_far, linear, found.strengths)
    return replace(result, propagations=found.propagations + result.propagations)


def settled(found: Estimate, dynamics: Dynamics) -> Estimate:
    """A linear step, with new iterations if it was too large to be linear."""
    if is_settled(found):
        return found
    if not found.path.distance(found.linear.path) < _DIVERGED:
        return replace(found, converged=False)
    return iterated(found, dynamics)
