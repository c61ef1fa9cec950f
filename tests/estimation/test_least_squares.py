"""The linear solver and its variance components, beside NumPy, SciPy and closed forms."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import lsq_linear, minimize_scalar
from scipy.stats import multivariate_normal

from orekit_doris.estimation.design import Design
from orekit_doris.estimation.least_squares import FIXED, LeastSquares
from orekit_doris.estimation.variance_components import Priors, adjusted

RANDOM = np.random.default_rng(0)
GLOBAL, LOCAL, VALUES = (
    RANDOM.normal(size=(30, 5)),
    RANDOM.normal(size=(30, 2)),
    RANDOM.normal(size=30),
)
PASSES = np.arange(30) % 3
GLOBAL[:, 2:] *= np.array([[1, 0, 1], [0, 1, 0], [0, 1, 1]])[
    PASSES
]  # each pass has its own columns
WHOLE = np.hstack([GLOBAL, *(LOCAL * (k == PASSES)[:, None] for k in range(3))])
SIGMAS, NONE = RANDOM.uniform(0.5, 2, 11), np.zeros(5)


def solver(sigmas=SIGMAS, weights=1.0):
    design = Design(GLOBAL[:, :2], LOCAL, PASSES, np.ones(30) * weights).with_sparse(
        sparse.csr_array(GLOBAL[:, 2:])
    )
    return LeastSquares(design, sigmas[:5], sigmas[5:].reshape(3, 2))


def test_the_solution_and_its_variances_are_those_of_the_whole_normal_equations():
    inverse, step = (
        np.linalg.inv(WHOLE.T @ WHOLE + np.diag(SIGMAS**-2)),
        solver().step(VALUES, NONE),
    )
    assert np.append(step.values, step.pass_values) == pytest.approx(inverse @ WHOLE.T @ VALUES)
    assert np.append(
        solver().variances(), solver().pass_variances(np.ones((3, 2), bool))
    ) == pytest.approx(inverse.diagonal())


def test_the_cost_is_the_marginal_likelihood():
    density = multivariate_normal(cov=np.eye(30) + WHOLE * SIGMAS**2 @ WHOLE.T).logpdf(VALUES)
    assert solver().cost(solver().step(VALUES, NONE), NONE) == pytest.approx(
        -2 * density - 30 * np.log(2 * np.pi)
    )


def test_leaving_out_a_pass_is_solving_again_without_it():
    step, without = (
        solver().step(VALUES, NONE),
        solver(weights=PASSES > 0).step(VALUES * (PASSES > 0), NONE),
    )
    assert step.values + solver().steps_without(step, [0])[0] == pytest.approx(without.values)


def test_the_covariance_includes_what_is_fixed_but_really_varies():
    is_fixed = np.isin(np.arange(11), [1, 4, 6, 8, 10])
    assumed = np.where(is_fixed, FIXED, SIGMAS)
    gain = np.linalg.solve(WHOLE.T @ WHOLE + np.diag(assumed**-2), WHOLE.T)
    leak = gain @ WHOLE - np.eye(11)
    expected = (gain @ gain.T + leak * SIGMAS**2 @ leak.T)[:5, :5]
    assert solver(assumed).covariance(SIGMAS[:5], SIGMAS[5:].reshape(3, 2)) == pytest.approx(
        expected, abs=1e-9
    )


@pytest.mark.parametrize("most", [-1.0, np.inf])
@pytest.mark.parametrize("least", [1.0, -np.inf])
def test_a_confined_step_is_that_of_bounded_least_squares(least, most):
    limits = np.repeat([[-np.inf], [np.inf]], 11, axis=1)
    limits[0, 1], limits[1, 4] = least, most
    expected = lsq_linear(
        np.vstack([WHOLE, np.diag(1 / SIGMAS)]), np.pad(VALUES, (0, 11)), limits, method="bvls"
    ).x
    assert solver().step(VALUES, NONE, limits[:, :5]).values == pytest.approx(expected[:5])


@pytest.mark.parametrize("truth", [1.0, 30.0])
def test_a_variance_component_comes_back_and_minimizes_the_cost(truth):
    random, passes = np.random.default_rng(1), np.arange(3000) % 300
    values = random.normal(0, truth, 300)[passes] + random.normal(size=3000)
    design = Design(np.ones((3000, 1)), np.ones((3000, 1)), passes, np.ones(3000))
    priors = Priors(
        np.array([np.inf]), np.array([""]), np.ones((300, 1)), np.full((300, 1), "a"), {}
    )

    def solved(strength, iterations=0):
        return adjusted(
            design,
            values,
            priors,
            np.zeros(1),
            np.array([[-np.inf], [np.inf]]),
            {"a": strength},
            iterations,
        )

    best = minimize_scalar(lambda strength: solved(strength).cost, bounds=(0.1, 100)).x
    assert solved(1.0, 20).strengths["a"] == pytest.approx(best, rel=0.05)
    assert best == pytest.approx(truth, rel=0.15)
