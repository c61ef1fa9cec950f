"""The observations against one orbit, and the solution of the linear problem about it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from ..base.jit import Array, Mask
from .design import Design
from .dynamics.partials import VariationalEquations
from .dynamics.propagation import Forces
from .dynamics.reference import Reference
from .dynamics.response import Response
from .dynamics.trajectory import Trajectory
from .least_squares import FIXED, LeastSquares, Step
from .observations.kinds import GroundLinks
from .parameters.kinds import OrbitParameter, Parameter
from .problem import Problem
from .variance_components import Strengths, adjusted
from .weights import Weights, robust_weights

T = TypeVar("T")

ITERATIONS = 20
"""The most that the variance components get."""


@dataclass(frozen=True, eq=False)
class Linearization:
    """The observations against one orbit, from which any small change of it follows."""

    problem: Problem
    values: Array
    path: Trajectory
    forces: Forces | None = None
    """None for a fixed orbit."""
    _variational: VariationalEquations | None = None
    responses: dict[OrbitParameter, Response] = field(default_factory=dict)
    """Those that are known already."""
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

    @cached_property
    def comparisons(self) -> list[Any]:
        """Of each part."""
        return [part.kind.compare(self.path) for part in self.problem.parts]

    def project(self, response: Response) -> Array:
        each = [comparison.project(response) for comparison in self.comparisons]
        return np.vstack(each) if len(each) > 1 else each[0]

    def response(self, problem: Problem) -> Response:
        """Of the orbit, to the parameters of this problem or of another."""
        return self._response_of(problem.orbit_parameters, problem)

    def _response_of(self, kinds: Sequence[OrbitParameter], problem: Problem) -> Response:
        def joined() -> Response:
            each = [self._response(kind, problem) for kind in kinds]
            return Response.joined(each, len(self.path.states))

        return self._latest("response", tuple(kinds), joined)

    def _response(self, kind: OrbitParameter, problem: Problem) -> Response:
        if kind not in self.responses:
            values = problem.values_from(self.problem, self.values)[problem.places[kind]]
            self.responses[kind] = kind.response(values, self.variational, self.along)
        return self.responses[kind]

    def undone(self, problem: Problem) -> Iterator[tuple[OrbitParameter, Array]]:
        """The parameters that another problem lacks, each with the step that ends its effect."""
        for kind in self.problem.orbit_parameters:
            if kind not in problem.places:
                values = self.values[self.problem.places[kind]]
                yield kind, kind.neutral(values) - values

    def orbit_partials(self, problem: Problem) -> Array:
        """It is kept, and must not be changed."""

        def joined() -> Array:
            if new := [kind for kind in kinds if kind not in self._known]:
                whole = self.project(self._response_of(new, problem))
                edges = np.cumsum([len(kind.unknowns) for kind in new])[:-1]
                self._known.update(zip(new, np.split(whole, edges, axis=1), strict=True))
                if len(new) == len(kinds):
                    return whole
            return np.hstack([np.empty((len(problem.passes), 0)), *(self._known[k] for k in kinds)])

        kinds = tuple(problem.orbit_parameters)
        return self._latest("partials", kinds, joined)

    def _latest(self, what: str, key: Any, compute: Callable[[], T]) -> T:
        """Like `once` for what is large: only the first and the latest of its kind are kept."""
        kept = self._known.setdefault(what, {})
        if key not in kept:
            if len(kept) > 1:
                kept.popitem()
            kept[key] = compute()
        return kept[key]

    def passes_design(self, weights: Array) -> Design:
        """With no global unknown."""
        passes = self.problem.passes
        return Design(np.empty((len(passes), 0)), self.pass_partials, passes, weights)

    def _design(self, problem: Problem, is_allowed: Mask) -> Design:
        """Problems that differ only in their sparse columns share the rest."""

        def dense() -> Design:
            weights = self.weights.values * is_allowed
            return Design(self.orbit_partials(problem), self.pass_partials, problem.passes, weights)

        def whole() -> Design:
            return self._latest("dense", key, dense).with_sparse(self.measurement_partials(problem))

        key = tuple(problem.orbit_parameters), is_allowed.tobytes()
        return self._latest("design", (key, tuple(problem.places)), whole)

    def measurement_partials(self, problem: Problem) -> Any:
        def block(k: int) -> Any:
            none, seen = sparse.csr_array((len(problem.parts[k].passes), 0)), self.comparisons[k]
            each = (
                self.once(kind, partial(kind.partials, seen))
                for kind in problem.parts[k].parameters
            )
            return sparse.hstack([none, *each], "csr")

        def joined() -> Any:
            blocks = [*map(block, range(len(problem.parts)))]
            return sparse.block_diag(blocks, "csr") if len(blocks) > 1 else blocks[0]

        return self.once(tuple(tuple(part.parameters) for part in problem.parts), joined)

    @cached_property
    def pass_partials(self) -> Array:
        problem = self.problem
        partials = np.zeros((len(problem.passes), problem.priors.pass_sigmas.shape[1]))
        for part, rows, comparison in zip(
            problem.parts, problem.rows, self.comparisons, strict=True
        ):
            for k, parameter in enumerate(part.pass_parameters):
                partials[rows, k] = parameter.partials(comparison)
        return partials

    @cached_property
    def residuals(self) -> Array:
        """With the passes' unknowns at their a priori values, and no `ObservationParameter`."""
        residuals = np.concatenate([comparison.residuals for comparison in self.comparisons])
        for part, rows in zip(self.problem.parts, self.problem.rows, strict=True):
            for k, parameter in enumerate(part.pass_parameters):
                a_priori = np.broadcast_to(parameter.a_priori, part.passes.max() + 1)
                residuals[rows] -= a_priori[part.passes] * self.pass_partials[rows, k]
        return residuals

    @cached_property
    def weights(self) -> Weights:
        problem, each = self.problem, []
        residuals = (
            self.residuals - self.measurement_partials(problem) @ self.values[problem.orbit_count :]
        )
        for part, rows, comparison in zip(
            problem.parts, problem.rows, self.comparisons, strict=True
        ):
            if isinstance(part.kind, GroundLinks):
                own = [(k, p) for k, p in enumerate(part.pass_parameters) if not p.component]
                sigmas = np.array([p.a_priori_sigma for _, p in own])
                partials = self.pass_partials[rows][:, [k for k, _ in own]] * sigmas
                each.append(robust_weights(part.kind, comparison, residuals[rows], partials))
            else:
                each.append(Weights(comparison.precision, comparison.precision < 0, np.zeros(1)))
        return Weights(*map(np.concatenate, zip(*each, strict=True)))

    def solved(
        self,
        problem: Problem,
        strengths: Strengths | None = None,
        iterations: int = ITERATIONS,
    ) -> Estimate:
        """One linear step for this problem, or for one with other parameters.

        `strengths` are to start from. The cost includes the passes that are left out.
        """
        values, split = problem.values_from(self.problem, self.values), problem.orbit_count
        for kind in problem.orbit_parameters:
            if kind not in self.problem.places:
                values[problem.places[kind]] = kind.neutral(values[problem.places[kind]])
        is_allowed = np.concatenate([part.is_allowed for part in problem.parts])
        weights = self.weights.values * is_allowed
        before = self.residuals - self.measurement_partials(problem) @ values[split:]
        for kind, undo in self.undone(problem):
            before -= self.orbit_partials(self.problem)[:, self.problem.places[kind]] @ undo
        if problem.strengths is not None:
            strengths, iterations = problem.strengths, 0
        solver, step, strengths, cost = adjusted(
            self._design(problem, is_allowed),
            weights * before,
            problem.priors,
            problem.a_priori - values,
            problem.limits - values,
            strengths or {},
            iterations,
        )
        cost += self.weights.pass_costs[np.bincount(problem.passes, is_allowed) == 0].sum()
        values = np.clip(values + step.values, *problem.limits)  # against rounding
        return Estimate(problem, values, self, before, weights, solver, step, strengths, cost)


@dataclass(frozen=True, eq=False)
class Estimate:
    problem: Problem
    values: Array
    linear: Linearization
    before: Array
    """The residuals before the step."""
    weights: Array
    solver: LeastSquares
    step: Step
    strengths: Strengths
    cost: float
    propagations: int = 0
    converged: bool = True

    @property
    def comparisons(self) -> list[Any]:
        return self.linear.comparisons

    @cached_property
    def response(self) -> Response:
        return self.linear.response(self.problem)

    @cached_property
    def path(self) -> Trajectory:
        linear, path = self.linear, self.linear.path
        for kind, step in linear.undone(self.problem):
            path = linear.responses[kind].moved(path, step)
        return self.response.moved(path, self.step.values[: self.problem.orbit_count])

    def revised(self, problem: Problem, iterations: int = ITERATIONS) -> Estimate:
        """The step for another problem, from the same linearization and with the same weights."""
        return replace(
            self.linear.solved(problem, self.strengths, iterations), propagations=self.propagations
        )

    @property
    def unit_variance(self) -> float:
        freedom = max(int(np.count_nonzero(self.weights)) - len(self.values), 1)
        return float(np.sum(self.step.residuals**2) / freedom)

    def of(self, parameter: Parameter) -> Array:
        return self.values[self.problem.places[parameter]]

    def covariance_of(self, parameter: Parameter) -> Array:
        root = self.solver.root[self.problem.places[parameter]]
        return root @ root.T

    def effect(self, steps: Array, with_noise: bool = False) -> Array:
        """On each row, of a change of the global unknowns."""
        problem, split = self.problem, self.problem.orbit_count
        taken = steps if with_noise else (steps.T * ~problem.is_noise).T
        return (
            self.linear.orbit_partials(problem) @ steps[:split]
            + self.linear.measurement_partials(problem) @ taken[split:]
        )

    @cached_property
    def _against_orbit(self) -> tuple[Array, Array, Array]:
        problem = self.problem
        noise = np.where(problem.is_noise, self.values - self.step.values, 0.0)[
            problem.orbit_count :
        ]
        left = (
            self.before
            - self.effect(self.step.values)
            + self.linear.measurement_partials(problem) @ noise
        )
        sigmas = self.solver.pass_sigmas.copy()
        for part, own in zip(problem.parts, problem.pass_rows, strict=True):
            sigmas[own, [k for k, each in enumerate(part.pass_parameters) if each.is_noise]] = FIXED
        alone = self.linear.passes_design(self.weights)
        values = (
            LeastSquares(alone, np.empty(0), sigmas)
            .step(self.weights * left, np.empty(0))
            .pass_values
        )
        left -= np.sum(self.linear.pass_partials * values[problem.passes], axis=1)
        return left, values, np.sqrt(self.solver.pass_variances(sigmas != FIXED))

    @property
    def residuals(self) -> Array:
        """Observed minus computed. The errors of the sites and passes are still in them."""
        return self._against_orbit[0]

    def pass_values(self, k: int, name: str) -> tuple[Array, Array]:
        """The estimates of one unknown of each pass of a part, and their sigmas."""
        (_, values, sigmas), parameters = self._against_orbit, self.problem.parts[k].pass_parameters
        column = [each.name for each in parameters].index(name)
        own = self.problem.pass_rows[k], column
        return values[own] + parameters[column].a_priori, sigmas[own]

    def parameters(self) -> pd.DataFrame:
        """Without those that are noise, or are not estimated."""
        values, root, shown = self.values.copy(), self.solver.root.copy(), []
        for kind, place in self.problem.places.items():
            shown += kind.described(self.of(kind))
            if (basis := kind.to_shown) is not None:
                values[place], root[place] = basis @ values[place], basis @ root[place]
        columns = {
            name: [getattr(each, name) for each in shown]
            for name in ("name", "start", "end", "unit")
        }
        frame = self.linear.path.frame
        table = pd.DataFrame(
            {
                "parameter": np.array(columns["name"], str),
                "start_tai": frame.times(columns["start"]),
                "end_tai": frame.times(columns["end"]),
                "value": values,
                "sigma": np.sqrt(self.unit_variance * np.sum(root**2, axis=1)),
                "unit": np.array(columns["unit"], str),
            }
        )
        is_shown = [k.IS_SHOWN for k in self.problem.places for _ in k.unknowns]
        return table[
            np.array(is_shown, bool) & ~self.problem.is_noise & (self.solver.sigmas != FIXED)
        ].reset_index(drop=True)

    def formal_error(self) -> float:
        """Of the position, as an RMS from the first observation that was used to the last."""
        heard = np.concatenate([part.kind.times for part in self.problem.parts])[self.weights > 0]
        first, last = (heard.min(), heard.max()) if len(heard) else (0, self.path.frame.span)
        moves = self.response.states[
            int(first / self.path.step) : int(last / self.path.step) + 2, :3
        ]
        variance = np.sum((moves @ self.solver.root[: self.problem.orbit_count]) ** 2) / len(moves)
        return float(np.sqrt(variance * max(self.unit_variance, 1.0)))
