"""`determine` with a first guess, beside Orekit's `BatchLSEstimator` with stock `RangeRate`.

Both have the same forces and counts, and estimate the state, a drag scale, and a bias and a zenith
delay for each pass. The arc is short, since the estimator's time grows faster than its length.
"""

import sys
from dataclasses import replace
from math import inf, radians

from real.files import Files
from timing import report, side_by_side

import orekit_doris as od
from orekit_doris.jvm import earth
from orekit_doris.jvm.dates import absolute_of
from orekit_doris.jvm.states import coordinates

od.start()

from org.hipparchus.linear import QRDecomposer
from org.hipparchus.optim.nonlinear.vector.leastsquares import GaussNewtonOptimizer
from org.orekit.bodies import GeodeticPoint
from org.orekit.estimation.leastsquares import BatchLSEstimator
from org.orekit.estimation.measurements import GroundStation, ObservableSatellite, RangeRate
from org.orekit.estimation.measurements.modifiers import Bias, RangeRateTroposphericDelayModifier
from org.orekit.frames import TopocentricFrame
from org.orekit.models.earth.troposphere import EstimatedModel, NiellMappingFunctionModel
from org.orekit.orbits import CartesianOrbit, PositionAngleType
from org.orekit.propagation.conversion import (
    DormandPrince853IntegratorBuilder,
    NumericalPropagatorBuilder,
)

HOURS = 6
JASON = od.satellite("jason-3", mass=509.6, use_downloads=False)


def jason_day(files: Files) -> tuple[od.Orbit, od.Tracking]:
    """Simulated from a real orbit, for as many beacons as give 20,000 counts."""
    orbit = od.read_orbit(files["ssaja320.b19340*"])
    jason = od.satellite("jason-3", use_downloads=False)
    every = jason.simulate(orbit, files["assembled.snx"], start="2019-12-10", hours=24)
    sizes = every.to_frame()["beacon"].value_counts(sort=False).sample(frac=1, random_state=0)
    codes = sizes.index[sizes.cumsum() - sizes < 20_000]
    return orbit, replace(every, _counts=every._counts[every._counts["beacon"].isin(codes)])


def stock_measurements(tracking: od.Tracking, beacons: od.Beacons, solution: od.Solution) -> list:
    places, made = beacons.to_frame("2019-12-10").set_index("code"), []
    used = tracking.to_frame().merge(solution.residuals[["time_tai", "beacon"]])
    for number, counts in used.groupby("pass"):
        site = places.loc[counts["beacon"].iloc[0]]
        point = GeodeticPoint(
            radians(site.latitude_deg), radians(site.longitude_deg), site.height_m
        )
        station = GroundStation(TopocentricFrame(earth.ellipsoid(), point, f"pass {number}"))
        bias = Bias([f"bias {number}"], [0.0], [1e-3], [-inf], [inf])
        air = EstimatedModel(NiellMappingFunctionModel(), 2.4)
        air.getParametersDrivers().get(0).setName(f"delay {number}")
        modifiers = bias, RangeRateTroposphericDelayModifier(air, False)
        for modifier in modifiers:
            modifier.getParametersDrivers().get(0).setSelected(True)
        for time, rate in zip(counts["time_tai"].to_numpy(), counts["range_rate_m_s"], strict=True):
            date = absolute_of(time).shiftedBy(5.0)
            made.append(RangeRate(station, date, rate, 4e-4, 1.0, False, ObservableSatellite(0)))
            for modifier in modifiers:
                made[-1].addModifier(modifier)
    return made


def stock(measurements: list, solution: od.Solution) -> None:
    state, date = solution.parameters["value"].to_numpy()[:6], absolute_of(solution.orbit.times[0])
    start = CartesianOrbit(coordinates(state), earth.gcrf(), date, 3.986004415e14)
    integrator = DormandPrince853IntegratorBuilder(1e-3, 60.0, 1e-3)
    builder = NumericalPropagatorBuilder(start, integrator, PositionAngleType.TRUE, 1.0)
    od.configure_background(builder, use_downloads=False)
    JASON.configure(builder)[2].getParametersDrivers().get(0).setSelected(True)
    estimator = BatchLSEstimator(GaussNewtonOptimizer(QRDecomposer(1e-11), False), builder)
    for measurement in measurements:
        estimator.addMeasurement(measurement)
    estimator.setConvergenceChecker(lambda iteration, *_: iteration >= 2)  # the fewest there can be
    estimator.setMaxIterations(3)
    estimator.setMaxEvaluations(3)
    estimator.estimate()


def main(files: Files) -> None:
    (orbit, tracking), beacons = jason_day(files), od.read_beacons(files["assembled.snx"])

    def ours() -> od.Solution:
        options = {"hours": HOURS, "estimate": "drag", "jobs": 1, "progress": False}
        return JASON.determine(tracking, beacons, orbit=orbit, **options)

    solution = ours()
    times = side_by_side(
        ours, lambda: stock(stock_measurements(tracking, beacons, solution), solution), repeats=1
    )
    work = f"`determine` of {HOURS} hours and {len(solution.residuals)} counts, with a first guess"
    report(work, *times, faster=True)


if __name__ == "__main__":
    main(Files(sys.argv[1]))
