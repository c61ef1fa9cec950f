"""The linear solver, beside NumPy and SciPy."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import lsq_linear

from orekit_doris.estimation.least_squares import LeastSquares

RANDOM = np.random.default_rng(0)
DESIGN, VALUES = RANDOM.normal(size=(30, 5)), RANDOM.normal(size=30)
WEIGHTS = RANDOM.uniform(1, 2, 30)


def solved(weights=WEIGHTS):
    solver = LeastSquares(DESIGN[:, :3], sparse.csr_array(DESIGN[:, 3:]), weights, np.ones(5))
    return solver, VALUES - DESIGN @ solver.solve(VALUES)


def test_leaving_out_in_turn_is_solving_again_without():
    solver, residuals = solved()
    without = solved(WEIGHTS * (np.arange(30) > 5))[1]
    assert solver.left_out_in_turn(residuals, [np.arange(6)])[:6] == pytest.approx(without[:6])
    inverse = np.linalg.inv((DESIGN.T * WEIGHTS**2) @ DESIGN + np.eye(5))
    assert solver.variances() == pytest.approx(inverse.diagonal())


@pytest.mark.parametrize("most", [-1.0, np.inf])
@pytest.mark.parametrize("least", [1.0, -np.inf])
def test_a_confined_step_is_that_of_bounded_least_squares(least, most):
    limits, solver = np.repeat([[-np.inf], [np.inf]], 5, axis=1), solved()[0]
    limits[0, 1], limits[1, 4] = least, most
    whole = np.vstack([WEIGHTS[:, None] * DESIGN, np.eye(5)]), np.pad(WEIGHTS * VALUES, (0, 5))
    expected = lsq_linear(*whole, limits, method="bvls").x
    assert solver.confined(solver.solve(VALUES), limits) == pytest.approx(expected)
