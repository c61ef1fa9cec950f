"""Where a satellite is, as the attitude laws see it."""

from math import asin, atan2, sqrt
from typing import NamedTuple

from ..base.constants import EARTH_RADIUS, EARTH_RATE, FLATTENING
from ..base.jit import Array, formula
from .sky import Sky, earth_rotation, sky_at
from .vectors import Quat, Vec, add, cross, dot, mix, norm, rotate, scale, sub, unit, vec

POSITION, VELOCITY = 0, 3
"""The columns of a state."""

_E2 = FLATTENING * (2 - FLATTENING)


class Geometry(NamedTuple):
    t: float
    position: Vec
    velocity: Vec
    sky: Sky
    radial: Vec
    along: Vec
    normal: Vec
    up: Vec
    """The normal of the ellipsoid."""
    to_sun: Vec
    beta: float
    orbit_angle: float
    """Grows with time; 90 degrees at orbit noon."""


@formula
def geometry(t: float, position: Vec, velocity: Vec, sky: Sky) -> Geometry:
    radial, along, normal = orbital_axes(position, velocity)
    to_sun = unit(sub(sky.sun, position))
    beta = asin(min(max(dot(to_sun, normal), -1.0), 1.0))
    orbit_angle = atan2(dot(to_sun, radial), dot(to_sun, along))
    up = vertical(position, sky.pole)
    return Geometry(
        t, position, velocity, sky, radial, along, normal, up, to_sun, beta, orbit_angle
    )


@formula
def earth_fixed_geometry(t: float, state: Array, samples: Array) -> tuple[Geometry, Quat]:
    """From a position and velocity in ITRF; with the quaternion of ITRF in GCRF."""
    sky, earth = sky_at(samples, t), earth_rotation(samples, t)
    position, ground_velocity = (
        rotate(earth, vec(state, POSITION)),
        rotate(earth, vec(state, VELOCITY)),
    )
    return geometry(t, position, add(ground_velocity, _carried(position, sky.pole)), sky), earth


@formula
def orbital_axes(position: Vec, velocity: Vec) -> tuple[Vec, Vec, Vec]:
    radial, normal = unit(position), unit(cross(position, velocity))
    return radial, cross(normal, radial), normal


@formula
def vertical(position: Vec, pole: Vec) -> Vec:
    """The normal crosses the polar axis e2 N sin(latitude) below the centre."""
    up = unit(position)
    for _ in range(4):  # each pass gains a factor of e2
        sine = dot(up, pole)
        up = unit(mix(1.0, position, _E2 * EARTH_RADIUS * sine / sqrt(1 - _E2 * sine * sine), pole))
    return up


@formula
def _carried(position: Vec, pole: Vec) -> Vec:
    """The velocity of a point that turns with the Earth."""
    return scale(EARTH_RATE, cross(pole, position))


@formula
def earth_fixed_velocity(g: Geometry) -> Vec:
    return sub(g.velocity, _carried(g.position, g.sky.pole))


@formula
def orbital_rate(g: Geometry) -> float:
    return dot(g.velocity, g.along) / norm(g.position)
