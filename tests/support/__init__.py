"""Stock Orekit objects and small conversions that many tests use."""

import subprocess
import sys
from math import radians
from pathlib import Path

import numpy as np
import pytest
from org.hipparchus.geometry.euclidean.threed import Rotation, Vector3D
from org.hipparchus.ode.nonstiff import DormandPrince853Integrator
from org.orekit.bodies import CelestialBodyFactory, OneAxisEllipsoid
from org.orekit.frames import FramesFactory
from org.orekit.orbits import CartesianOrbit, KeplerianOrbit, OrbitType, PositionAngleType
from org.orekit.propagation import SpacecraftState
from org.orekit.propagation.analytical import EcksteinHechlerPropagator
from org.orekit.propagation.numerical import NumericalPropagator
from org.orekit.time import AbsoluteDate, TimeScalesFactory
from org.orekit.utils import Constants, IERSConventions

from orekit_doris.catalog.lookup import missions
from orekit_doris.cli import main

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
NAMES = [mission.name for mission in missions()]

MU = Constants.EIGEN5C_EARTH_MU
GCRF, EME2000 = FramesFactory.getGCRF(), FramesFactory.getEME2000()
ITRF = FramesFactory.getITRF(IERSConventions.IERS_2010, False)
EARTH = OneAxisEllipsoid(Constants.WGS84_EARTH_EQUATORIAL_RADIUS, 1 / 298.257223563, ITRF)
SUN = CelestialBodyFactory.getSun()

quiet_cautions = pytest.mark.filterwarnings("ignore:.*((is|are) assumed|commanded offsets)")


def shared(pattern):
    """The one file of the shared folder that matches; the test is skipped if there is none."""
    for path in sorted(SHARED.glob(pattern)):
        return path
    pytest.skip(f"needs ../shared/{pattern}, which is not part of the repository")


def real_orbit(prefix):
    return shared(f"data/orbits/{prefix}*")


def tai(text):
    return AbsoluteDate(text, TimeScalesFactory.getTAI())


def array(vector):
    return np.array(vector.toArray())


def unit(vector):
    return vector / np.linalg.norm(vector)


def matrix(rotation):
    """Rows are the body's axes in the reference frame."""
    return np.array(rotation.getMatrix())


def orbit(date="2019-12-10T00:00:00", height=1336, inclination=66.04, node=320.0, anomaly=20.0):
    """By default Jason's, with beta at 36 degrees; beta is 18 for a node of 290 and 0 near 267."""
    angles = (radians(inclination), 1.0, radians(node), radians(anomaly), PositionAngleType.TRUE)
    return CartesianOrbit(KeplerianOrbit(6378e3 + 1e3 * height, 1e-3, *angles, GCRF, tai(date), MU))


def orbits_around(count=12, **elements):
    return [orbit(anomaly=anomaly, **elements) for anomaly in np.linspace(5, 365, count, False)]


def state_of(satellite, at, mass=None):
    attitude = satellite.attitude_provider().getAttitude(at, at.getDate(), at.getFrame())
    return SpacecraftState(at, attitude).withMass(float(mass or satellite.mass()))


def zonal_propagator(initial):
    zonals = [getattr(Constants, f"EIGEN5C_EARTH_C{n}0") for n in range(2, 7)]
    return EcksteinHechlerPropagator(
        initial, Constants.EIGEN5C_EARTH_EQUATORIAL_RADIUS, MU, *zonals
    )


def numerical_propagator(initial, mass=None, tolerance=1e-5, max_step=120.0):
    absolute = [tolerance] * 3 + [tolerance / 1000] * 3 + [1e-6]
    propagator = NumericalPropagator(
        DormandPrince853Integrator(1e-4, max_step, absolute, [1e-14] * 7)
    )
    propagator.setOrbitType(OrbitType.CARTESIAN)
    state = SpacecraftState(initial)
    propagator.setInitialState(state.withMass(float(mass)) if mass else state)
    return propagator


def directions(at):
    """Radial, along, cross, up, ground track and Sun in GCRF, from stock Orekit."""
    date, position = at.getDate(), at.getPosition()
    radial, normal = unit(array(position)), unit(array(at.getPVCoordinates().getMomentum()))
    to_space = ITRF.getStaticTransformTo(GCRF, date)
    up = array(to_space.transformVector(EARTH.transform(position, GCRF, date).getZenith()))
    flight = array(to_space.transformVector(at.getPVCoordinates(ITRF).getVelocity()))
    sun = unit(array(SUN.getPosition(date, GCRF).subtract(position)))
    return radial, np.cross(normal, radial), normal, up, unit(flight - (flight @ up) * up), sun


def distance(a, b):
    return Rotation.distance(a, b) if isinstance(a, Rotation) else Vector3D.distance(a, b)


def command(capsys, *arguments):
    """The exit status, output and error output of the command, run in this process."""
    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()


def python(*arguments, **settings):
    return subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, text=True, **settings
    )


def complaints(result):
    """The error output of a process, but for the notice of a first run."""
    return [line for line in result.stderr.splitlines() if "compiling the models" not in line]
