"""Our counts in Orekit's own estimators."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from org.hipparchus.linear import MatrixUtils
from org.orekit.estimation.sequential import ConstantProcessNoise, KalmanEstimatorBuilder
from org.orekit.propagation.conversion import ClassicalRungeKuttaIntegratorBuilder
from org.orekit.utils import ParameterDriversList
from support.estimators import batch_fit, builder_near
from support.simulation import DEGREE, JASON, QUICK, beacons, tracking

import orekit_doris as od

pytestmark = pytest.mark.filterwarnings("ignore:.*orbit is weak")


@cache
def short():
    """Orekit's estimators are dynamic, and get no margins."""
    counts = replace(tracking(), _counts=tracking()._counts.query("time_tai < '2014-03-01T00:24'"))
    return JASON.determine(counts, beacons(), estimate="none", dynamics="dynamic", **QUICK)


def measurements():
    return JASON.measurements(tracking(), beacons(), solution=short())


def test_each_pass_has_two_selected_drivers():
    listed = measurements()
    drivers = {d.getName(): d for m in listed for d in m.getParametersDrivers()}
    assert len(drivers) == 2 * short().arcs["passes"][0]
    assert all(driver.isSelected() for driver in drivers.values())
    assert sum(m.getMeasurementType() == "DorisCount" for m in listed) == len(short().residuals)


def test_the_batch_estimator_finds_the_same_orbit():
    fitted = batch_fit(builder_near(JASON, short(), 20.0, DEGREE), measurements())
    assert od.compare(short().orbit, fitted).rms_3d_m < 0.01


def test_so_does_the_kalman_filter():
    def covariance(sigmas):
        still = MatrixUtils.createRealMatrix(len(sigmas), len(sigmas))
        return ConstantProcessNoise(MatrixUtils.createRealDiagonalMatrix(np.square(sigmas)), still)

    listed, drivers = measurements(), ParameterDriversList()
    for driver in (d for m in listed for d in m.getParametersDrivers()):
        drivers.add(driver)
    builder = builder_near(JASON, short(), 1.0, DEGREE, ClassicalRungeKuttaIntegratorBuilder(10.0))
    kalman = (
        KalmanEstimatorBuilder()
        .addPropagationConfiguration(builder, covariance([10.0] * 3 + [0.01] * 3))
        .estimatedMeasurementsParameters(drivers, covariance([1.0] * drivers.getNbParams()))
        .build()
    )
    for measurement in listed:
        (last,) = kalman.estimationStep(measurement)
    assert od.compare(short().orbit, last).rms_3d_m == pytest.approx(0, abs=0.02)
