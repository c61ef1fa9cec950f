"""Orekit's own estimators, set up as a user would."""

import numpy as np
from org.hipparchus.linear import QRDecomposer
from org.hipparchus.optim.nonlinear.vector.leastsquares import GaussNewtonOptimizer
from org.orekit.estimation.leastsquares import BatchLSEstimator
from org.orekit.orbits import CartesianOrbit, PositionAngleType
from org.orekit.propagation.conversion import (
    DormandPrince853IntegratorBuilder,
    NumericalPropagatorBuilder,
)

import orekit_doris as od
from orekit_doris.jvm.states import coordinates
from support import GCRF, MU, tai


def builder_near(satellite, solution, metres, degree=None, integrator=None):
    """It starts that far along X from the solution's own state."""
    state = solution.parameters["value"].to_numpy()[:6] + metres * np.eye(6)[0]
    start = CartesianOrbit(
        coordinates(state), GCRF, tai(solution.parameters["start_tai"][0].isoformat()), MU
    )
    integrator = integrator or DormandPrince853IntegratorBuilder(1e-3, 60.0, 1e-3)
    builder = NumericalPropagatorBuilder(start, integrator, PositionAngleType.TRUE, 1.0)
    od.configure_background(builder, degree=degree)
    satellite.configure(builder)
    return builder


def batch_fit(builder, measurements):
    estimator = BatchLSEstimator(GaussNewtonOptimizer(QRDecomposer(1e-11), False), builder)
    for measurement in measurements:
        estimator.addMeasurement(measurement)
    estimator.setParametersConvergenceThreshold(1e-2)
    estimator.setMaxIterations(10)
    estimator.setMaxEvaluations(15)
    return estimator.estimate()[0]
