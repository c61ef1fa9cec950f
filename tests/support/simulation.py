"""Orbits whose true parameters are known, propagated apart from the code that fits; and counts."""

from functools import cache

import numpy as np
import pandas as pd
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.attitudes import LofOffset
from org.orekit.bodies import GeodeticPoint
from org.orekit.forces.maneuvers import ImpulseManeuver
from org.orekit.frames import LOFType
from org.orekit.propagation.events import DateDetector
from org.orekit.time import TimeScalesFactory

import orekit_doris as od
from orekit_doris.estimation.force_models import ForceModels
from orekit_doris.inputs.orbit_sources import orbit_for
from orekit_doris.inputs.spans import Span
from orekit_doris.jobs.simulate import propagate_nominal
from support import EARTH, GCRF, ITRF, array, numerical_propagator, orbit

DEGREE = 8
QUICK = {"degree": DEGREE, "progress": False}


@cache
def simulated(burn=0.0, hours=6, degree=DEGREE, height=800):
    return tabulated(truth(burn, hours, degree, height), "jason-3")


@cache
def truth(burn=0.0, hours=6, degree=DEGREE, height=800):
    """Jason-3 at 800 km with scales of 1.1 (radiation) and 1.5 (drag); a burn at 02:00:30 TAI."""
    start = orbit("2014-03-01T00:00:00", height=height, node=30)
    propagator = numerical_propagator(start, max_step=15.0)
    solar, _, drag = od.satellite("jason-3").configure(propagator)
    solar.getParametersDrivers().get(0).setValue(1.1)
    drag.getParametersDrivers().get(0).setValue(1.5)
    od.configure_background(propagator, degree=degree)
    if burn:
        trigger = DateDetector(start.getDate().shiftedBy(7230.0))
        kick = LofOffset(GCRF, LOFType.QSW), Vector3D(0.0, burn, 0.0), 1e12
        propagator.addEventDetector(ImpulseManeuver(trigger, *kick))
    return ephemeris(propagator, hours)


def ephemeris(propagator, hours):
    start, generator = propagator.getInitialState(), propagator.getEphemerisGenerator()
    propagator.propagate(start.getDate().shiftedBy(3600.0 * hours))
    return generator.getGeneratedEphemeris()


def propagated(propagator, hours, name):
    return tabulated(ephemeris(propagator, hours), name)


def tabulated(path, name):
    start = path.propagate(path.getMinDate())
    seconds = np.arange(0, path.getMaxDate().durationFrom(start.getDate()) + 1, 60.0)
    pvs = [path.getPVCoordinates(start.getDate().shiftedBy(t), ITRF) for t in seconds]
    table = pd.DataFrame(
        [[*array(pv.getPosition()), *array(pv.getVelocity())] for pv in pvs],
        columns=["x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s"],
    )
    first = start.getDate().toStringWithoutUtcOffset(TimeScalesFactory.getTAI(), 0)
    times = pd.Timestamp(first) + pd.to_timedelta(seconds, "s")
    return od.read_orbit(table.assign(time_tai=times), satellite=name)


@cache
def beacons(count=50):
    """Evenly over the globe, at sea level."""
    k = np.arange(count)
    places = zip(np.arcsin((2 * k + 1) / count - 1), 2.399963 * k, strict=True)
    rows = [array(EARTH.transform(GeodeticPoint(*place, 0.0))) for place in places]
    table = pd.DataFrame(rows, columns=["x_m", "y_m", "z_m"])
    return od.read_beacons(table.assign(code=[f"S{n:02}B" for n in k]))


JASON = od.satellite("jason-3", mass=509.6, overrides={"orbit.height_km": 800})
"""The satellite of `simulated`."""


@cache
def tracking(burn=0.0, noise=3.7e-4):
    return JASON.simulate(simulated(burn), beacons(), noise=noise)


@cache
def solution():
    return JASON.determine(tracking(), beacons(), **QUICK)


@cache
def nominal_counts(name, start, arm=0.0):
    """Of 16 hours, with the centre of gravity so many metres along -Y from the catalogue's."""
    center = od.satellite(name).center_of_gravity() - (0, arm, 0)
    satellite = od.satellite(name, overrides={"mass.center_of_gravity_m": list(center)})
    nominal = orbit_for(satellite._model, None, Span(start, 16))
    path = propagate_nominal(satellite._model, nominal, ForceModels(degree=DEGREE))
    return satellite.simulate(path, beacons(), seed=len(name))
