"""One day of Jason-3 with our models, beside all-Java stock Orekit."""

import subprocess
import sys
from functools import partial

import stock
from timing import report, side_by_side

import orekit_doris as od
from orekit_doris.jvm import earth

od.start()

from org.hipparchus.ode.nonstiff import ClassicalRungeKuttaIntegrator
from org.orekit.forces.gravity import HolmesFeatherstoneAttractionModel, ThirdBodyAttraction
from org.orekit.forces.gravity.potential import GravityFieldFactory
from org.orekit.orbits import CartesianOrbit, KeplerianOrbit, OrbitType, PositionAngleType
from org.orekit.propagation import SpacecraftState
from org.orekit.propagation.numerical import NumericalPropagator
from org.orekit.time import AbsoluteDate, TimeScalesFactory

JASON = od.satellite("jason-3", use_downloads=False)
START = AbsoluteDate(2019, 12, 10, TimeScalesFactory.getTAI())


def propagate(ours: bool, field: object, matrices: bool) -> None:
    elements = (7714e3, 1e-3, 1.1526, 1.0, 5.6, 1.0, PositionAngleType.TRUE)  # steering, eclipses
    orbit = CartesianOrbit(KeplerianOrbit(*elements, earth.gcrf(), START, field.getMu()))
    propagator = NumericalPropagator(ClassicalRungeKuttaIntegrator(20.0))
    propagator.setOrbitType(OrbitType.CARTESIAN)
    propagator.setInitialState(SpacecraftState(orbit).withMass(JASON.mass()))
    propagator.addForceModel(HolmesFeatherstoneAttractionModel(earth.itrf(tides=False), field))
    for name in ("Sun", "Moon"):
        propagator.addForceModel(ThirdBodyAttraction(earth.body(name)))
    if ours:
        solar, _, drag = JASON.configure(propagator)
    else:
        propagator.setAttitudeProvider(stock.yaw_steering())
        solar, _, drag = forces = stock.forces(*[stock.box(JASON._model)] * 3)
        for force in forces:
            propagator.addForceModel(force)
    if matrices:
        for force in (solar, drag):
            force.getParametersDrivers().get(0).setSelected(True)
        propagator.setupMatricesComputation("stm", None, None)
    propagator.propagate(START.shiftedBy(86400.0))


def main() -> None:
    usual = GravityFieldFactory.getNormalizedProvider(70, 70)
    frozen = GravityFieldFactory.getConstantNormalizedProvider(70, 70, START)
    for work, field, matrices in (
        ("One day of Jason-3", usual, False),
        ("The same with gravity frozen in time", frozen, False),
        ("One day with the matrices", usual, True),
    ):
        both = (partial(propagate, ours, field, matrices) for ours in (True, False))
        times = side_by_side(*both, repeats=5 if matrices else 7, warm_ups=1 if matrices else 2)
        report(work, *times)
    scripts = ([sys.executable, __file__, side] for side in ("ours", "stock"))
    both = (partial(subprocess.run, script, check=True) for script in scripts)
    report("One day as a whole script", *side_by_side(*both, warm_ups=0))


if __name__ == "__main__":
    if side := sys.argv[1:]:
        propagate(side == ["ours"], GravityFieldFactory.getNormalizedProvider(70, 70), False)
    else:
        main()
