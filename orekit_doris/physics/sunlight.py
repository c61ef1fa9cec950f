"""The pressure of sunlight at a satellite, with the Earth's shadow."""

from math import acos, asin, pi, sin, sqrt

from ..base.constants import AU, EARTH_RADIUS, FLATTENING, SOLAR_PRESSURE, SUN_RADIUS
from ..base.jit import formula
from .sky import Sky
from .vectors import Vec, across, dot, mix, norm, scale, separation, sub, unit


@formula
def solar_pressure(position: Vec, sky: Sky) -> float:
    """In full sunlight."""
    return SOLAR_PRESSURE * (AU / norm(sub(sky.sun, position))) ** 2


@formula
def _stretched(u: Vec, pole: Vec, factor: float) -> Vec:
    return mix(1.0, u, (factor - 1) * dot(u, pole), pole)


@formula
def _limb(position: Vec, sky: Sky) -> Vec:
    """The ellipsoid's limb on the Sun's side, found where the ellipsoid is stretched to a ball."""
    observer = _stretched(position, sky.pole, 1 / (1 - FLATTENING))
    sunward = across(_stretched(sky.sun, sky.pole, 1 / (1 - FLATTENING)), unit(observer))
    cosine = EARTH_RADIUS / norm(observer)
    limb = mix(cosine, unit(observer), sqrt(1 - cosine * cosine), sunward)
    return _stretched(scale(EARTH_RADIUS, limb), sky.pole, 1 - FLATTENING)


@formula
def _segment(radius: float, other: float, apart: float) -> float:
    """The area of a disc beyond the chord that it shares with another."""
    cosine = (apart * apart + radius * radius - other * other) / (2 * apart * radius)
    angle = 2 * acos(min(max(cosine, -1.0), 1.0))
    return radius * radius * (angle - sin(angle)) / 2


@formula
def lighting(position: Vec, sky: Sky) -> float:
    """The part of the Sun's disc that the Earth leaves in view."""
    if dot(position, sky.sun) > 0:
        return 1.0
    to_earth, to_sun = scale(-1.0, position), sub(sky.sun, position)
    apart, sun = separation(to_earth, to_sun), asin(SUN_RADIUS / norm(to_sun))
    if apart < sun:  # straight behind the Earth, where the limb has no sunward side
        return 0.0
    earth = separation(to_earth, sub(_limb(position, sky), position))
    if apart >= earth + sun:
        return 1.0
    if apart <= earth - sun:
        return 0.0
    return 1 - (_segment(sun, earth, apart) + _segment(earth, sun, apart)) / (pi * sun * sun)
