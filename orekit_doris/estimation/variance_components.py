"""The strengths of process noise and of correlated measurement errors, from the arc's own data.

A variance component is a group of unknowns whose a priori sigmas share one factor, its strength.
The strengths maximize the marginal likelihood. They are found by Förstner's iteration (Koch,
"Parameter Estimation and Hypothesis Testing in Linear Models", section 3.6).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import Any, NamedTuple

import numpy as np

from ..base.jit import Array, Mask
from .design import Design
from .least_squares import FIXED, LeastSquares, Step, right_sides

Strengths = Mapping[str, float]

_PRIOR_WEIGHT = 2.0
"""The nominal strength, which is 1, counts as much as so many unknowns that the data determine."""
_TOLERANCE = 0.05
"""A strength that changes by this share moves an orbit by about 0.1 mm."""


@dataclass(frozen=True, eq=False)
class Priors:
    """The nominal a priori sigma of each unknown, and the name of its component or ""."""

    sigmas: Array
    components: Any
    pass_sigmas: Array
    pass_components: Any
    strongest: Strengths
    """The limit of each component that has one."""

    @cached_property
    def groups(self) -> dict[str, tuple[Any, Any]]:
        names = sorted(
            {*self.components.tolist(), *np.unique(self.pass_components).tolist()} - {""}
        )
        return {name: (self.components == name, self.pass_components == name) for name in names}

    @cached_property
    def has_component(self) -> Mask:
        """For each unknown of each pass."""
        return self.pass_components != ""

    def scaled(self, strengths: Strengths) -> tuple[Array, Array]:
        """A strength of zero fixes its unknowns."""
        both = self.sigmas.copy(), self.pass_sigmas.copy()
        for name, masks in self.groups.items():
            for sigmas, mask in zip(both, masks, strict=True):
                sigmas[mask] = np.maximum(sigmas[mask] * strengths.get(name, 1.0), FIXED)
        return both


class Adjustment(NamedTuple):
    solver: LeastSquares
    step: Step
    strengths: Strengths
    cost: float
    """Minus twice the logarithm of the marginal likelihood, with the strengths' own prior."""


def adjusted(
    design: Design,
    residuals: Array,
    priors: Priors,
    wanted: Array,
    limits: Array,
    strengths: Strengths,
    iterations: int,
) -> Adjustment:
    """From these strengths, improved up to so many times. Any that is not given starts at 1."""
    strengths = {name: strengths.get(name, 1.0) for name in priors.groups}
    sides = right_sides(design, residuals)
    while True:
        solver = LeastSquares(design, *priors.scaled(strengths))
        values, pass_values = solver.unknowns(sides, wanted, limits)
        changes = values - wanted, pass_values
        better = _improved(solver, changes, priors, strengths) if iterations else strengths
        if all(abs(log(better[name] / now)) < _TOLERANCE for name, now in strengths.items() if now):
            step = solver.step_of(residuals, values)
            prior = sum(now**-2 + log(now**2) - 1 for now in strengths.values() if now)
            return Adjustment(
                solver, step, strengths, solver.cost(step, wanted) + _PRIOR_WEIGHT * prior
            )
        strengths, iterations = better, iterations - 1


def _improved(
    solver: LeastSquares, values: tuple[Array, Array], priors: Priors, strengths: Strengths
) -> dict[str, float]:
    """The sum of the squares of each component's unknowns, over their redundancy."""
    if not strengths:
        return {}
    sigmas = solver.sigmas, solver.pass_sigmas
    variances = solver.variances(), solver.pass_variances(priors.has_component)
    better = {}
    for name, masks in priors.groups.items():
        squares = redundancy = 0.0
        for mask, sigma, value, variance in zip(masks, sigmas, values, variances, strict=True):
            squares += np.sum((strengths[name] * value[mask] / sigma[mask]) ** 2)
            redundancy += np.sum(np.clip(1 - variance[mask] / sigma[mask] ** 2, 0, 1))
        better[name] = float(np.sqrt((squares + _PRIOR_WEIGHT) / (redundancy + _PRIOR_WEIGHT)))
    for name in better.keys() & priors.strongest.keys():
        better[name] = min(better[name], priors.strongest[name])
    return better
