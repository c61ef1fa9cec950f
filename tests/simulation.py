"""A precise orbit whose true parameters are known, propagated apart from the code that fits."""

from functools import cache

import numpy as np
import pandas as pd
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.attitudes import LofOffset
from org.orekit.forces.maneuvers import ImpulseManeuver
from org.orekit.frames import LOFType
from org.orekit.propagation.events import DateDetector
from support import GCRF, ITRF, array, numerical_propagator, orbit

import orekit_doris as od
from orekit_doris.estimation.background import Background
from orekit_doris.jvm.dates import seconds_of

DEGREE = 8
QUICK = {"degree": DEGREE, "progress": False}


@cache
def simulated(burn=0.0, hours=6, degree=DEGREE):
    """Jason-3 at 800 km with scales of 1.1 (radiation) and 1.5 (drag); a burn at 02:00:30 TAI."""
    start = orbit("2014-03-01T00:00:00", height=800, node=30)
    propagator = numerical_propagator(start, max_step=15.0)
    solar, _, drag = od.satellite("jason-3").configure(propagator)
    solar.getParametersDrivers().get(0).setValue(1.1)
    drag.getParametersDrivers().get(0).setValue(1.5)
    background = Background(None, degree, seconds_of(start.getDate()))
    propagator.setMu(background.mu)
    for force in background.forces:
        propagator.addForceModel(force)
    if burn:
        trigger = DateDetector(start.getDate().shiftedBy(7230.0))
        kick = LofOffset(GCRF, LOFType.QSW), Vector3D(0.0, burn, 0.0), 1e12
        propagator.addEventDetector(ImpulseManeuver(trigger, *kick))
    generator = propagator.getEphemerisGenerator()
    propagator.propagate(start.getDate().shiftedBy(3600.0 * hours))
    path, seconds = generator.getGeneratedEphemeris(), np.arange(0, 3600 * hours + 1, 60.0)
    pvs = [path.getPVCoordinates(start.getDate().shiftedBy(t), ITRF) for t in seconds]
    table = pd.DataFrame(
        [[*array(pv.getPosition()), *array(pv.getVelocity())] for pv in pvs],
        columns=["x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s"],
    )
    times = pd.Timestamp("2014-03-01") + pd.to_timedelta(seconds, "s")
    return od.read_orbit(table.assign(time_tai=times), satellite="jason-3")
