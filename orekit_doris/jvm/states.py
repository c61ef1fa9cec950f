"""Positions and velocities out of Orekit: from propagators, between frames, of a nominal orbit."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import atan2, cos, pi, sin
from typing import Any

import numpy as np

from ..base.display import with_progress
from ..base.errors import InputError
from ..base.jit import Array
from ..base.timescales import DAY, Times, to_seconds
from ..catalog.facts import NominalOrbit
from . import earth
from .dates import absolute_of
from .method_handles import reader
from .session import VECTOR, java, jvm_cache, orekit_errors

_CONSTANTS = ".utils.Constants"


@jvm_cache
def _read_motion() -> Any:
    read = reader([java(".utils.PVCoordinates")], lambda pv: [pv.getPosition(), pv.getVelocity()])
    return read.invokeWithArguments


def motion(pv: Any) -> Array:
    return np.array(_read_motion()(pv))


def coordinates(state: Array) -> Any:
    vector = java(VECTOR)
    return java(".utils.PVCoordinates")(vector(*state[:3].tolist()), vector(*state[3:].tolist()))


def _require_orientation(times: Times) -> None:
    earth.orientation_coverage().require(to_seconds(times.min()), to_seconds(times.max()))


@contextmanager
def _left_as_it_was(provider: Any) -> Iterator[None]:
    integrates = isinstance(provider, java(".propagation.integration.AbstractIntegratedPropagator"))
    initial = provider.getInitialState() if integrates else None
    try:
        with orekit_errors("the propagator failed", InputError):
            yield
    finally:
        if initial is not None:
            provider.resetInitialState(initial)


def sample(provider: Any, times: Times) -> Array:
    """ITRF states of a propagator."""
    _require_orientation(times)
    with _left_as_it_was(provider):
        itrf = earth.itrf()
        dates = map(absolute_of, with_progress(times, len(times), "propagating"))
        return np.array([motion(provider.getPVCoordinates(date, itrf)) for date in dates])


def sample_masses(propagator: Any, times: Times) -> Array:
    with _left_as_it_was(propagator):
        first, last = (propagator.propagate(absolute_of(t)).getMass() for t in times[[0, -1]])
    if first == last:
        return np.full(len(times), first)
    with _left_as_it_was(propagator):
        return np.array([propagator.propagate(absolute_of(t)).getMass() for t in times])


def convert(times: Times, states: Array, source: Any, target: Any) -> Array:
    _require_orientation(times)
    transforms = (source.getKinematicTransformTo(target, absolute_of(t)) for t in times)
    pairs = zip(transforms, states, strict=True)
    return np.array([motion(change.transformOnlyPV(coordinates(s))) for change, s in pairs])


def frame_of(frame: Any) -> Any:
    if isinstance(frame, java(".frames.Frame")):
        return frame
    getters = {"GCRF": "getGCRF", "EME2000": "getEME2000", "J2000": "getEME2000", "TEME": "getTEME"}
    if (getter := getters.get(str(frame).upper())) is None:
        raise InputError(f"frame must be ITRF, {', '.join(getters)} or a Frame, not {frame!r}")
    return getattr(earth.frames(), getter)()


def nominal_propagator(orbit: NominalOrbit, start: np.datetime64) -> Any:
    """A circular orbit under zonal gravity, at its ascending node at `start`.

    The node is at its local time; if it has none, on the X axis.
    """
    _require_orientation(np.array([start]))
    date, frame, node = absolute_of(start), earth.frames().getCIRF(earth.conventions(), False), 0.0
    if local := orbit.node_local_time:
        longitude = 2 * pi * (3600 * local.hour + 60 * local.minute - to_seconds(start)) / DAY
        on_earth = java(VECTOR)(cos(longitude), sin(longitude), 0.0)
        in_space = earth.itrf().getStaticTransformTo(frame, date).transformVector(on_earth)
        node = atan2(in_space.getY(), in_space.getX())
    elements = (6378e3 + orbit.height, 0.0, 0.0, orbit.inclination, node, 0.0)
    angle_type, mu = java(".orbits.PositionAngleType").MEAN, java(_CONSTANTS).EIGEN5C_EARTH_MU
    mean = java(".orbits.CircularOrbit")(*elements, angle_type, frame, date, mu)
    with orekit_errors("no nominal orbit can be made", InputError):
        return _zonal_propagator(mean, java(".propagation.PropagationType").MEAN)


def zonal_states(state: Array, start: np.datetime64, seconds: Array) -> Array:
    """In GCRF, from a state of a near-circular orbit. They drift by kilometres a day."""
    date, mu = absolute_of(start), java(_CONSTANTS).EIGEN5C_EARTH_MU
    orbit = java(".orbits.CartesianOrbit")(coordinates(state), earth.gcrf(), date, mu)
    with orekit_errors("this orbit cannot be predicted", InputError):
        propagator = _zonal_propagator(orbit, java(".propagation.PropagationType").OSCULATING)
        orbits = (propagator.propagateOrbit(date.shiftedBy(t)) for t in seconds.tolist())
        return np.array([motion(each.getPVCoordinates()) for each in orbits])


def _zonal_propagator(orbit: Any, kind: Any) -> Any:
    constants = java(_CONSTANTS)
    return java(".propagation.analytical.EcksteinHechlerPropagator")(
        orbit,
        java(".attitudes.FrameAlignedProvider")(orbit.getFrame()),
        1.0,
        constants.EIGEN5C_EARTH_EQUATORIAL_RADIUS,
        constants.EIGEN5C_EARTH_MU,
        *(getattr(constants, f"EIGEN5C_EARTH_C{n}0") for n in range(2, 7)),
        kind,
    )
