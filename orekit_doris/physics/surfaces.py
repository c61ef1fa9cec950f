"""The plates of a satellite, with its solar array turned as it is at an instant."""

from math import asin, atan2, cos, pi, radians, sin
from typing import NamedTuple

from ..base.jit import Array, formula
from .geometry import orbital_axes
from .series import VALUE, between, step_value
from .vectors import Vec, azimuth, dot, mix, put, scale, turned, wrapped
from .yaw import fixed_yaw, phase_of, sinusoid

# The columns of a row of plates; each band has specular, diffuse and absorbed.
AREA, NORMAL, VISIBLE, INFRARED = 0, 1, 4, 7
# The columns of a row of masses, after the time from which it holds.
MASS, CENTER = 1, 2

_STEERING_ERROR = radians(3)
"""Jason-2's real yaw is within 2 degrees of the sinusoid while it steers."""


class Surfaces(NamedTuple):
    plates: Array
    """The body's, then the cell side and the back of each wing that turns."""
    body_count: int
    solar_scale: float
    thermal_push: float
    constant_acceleration: Vec
    drag_coefficient: float
    axis: Vec
    zero: Vec
    tilt: float
    ruled_until: float
    """Until then the array follows its rule: a sine while the body steers in yaw, or the angles
    that are held by beta. It is -inf for an array that has none."""
    fixed_angles: Array
    """Rows of a size of beta and the angle from there up; none for an array that follows the
    Sun."""
    forward: Vec
    nadir: Vec
    offsets: Array
    """Rows of time and the offset from the best angle from then on."""
    wings: Array
    """Rows of time and the measured angle of each of two wings."""
    max_gap: float


@formula
def array_aim(surfaces: Surfaces, t: float, to_sun: Vec, position: Vec, velocity: Vec) -> Vec:
    """What the array is turned to, with all vectors in the body frame: the Sun, or by its rule.

    The attitude itself tells whether the body steers, as it may be measured, or the user's own.
    """
    if t >= surfaces.ruled_until:
        return surfaces.zero if len(surfaces.fixed_angles) else to_sun
    radial, along, normal = orbital_axes(position, velocity)
    beta = asin(min(max(dot(to_sun, normal), -1.0), 1.0))
    if len(surfaces.fixed_angles):
        return turned(surfaces.zero, surfaces.axis, step_value(surfaces.fixed_angles, abs(beta)))
    orbit_angle = atan2(dot(to_sun, radial), dot(to_sun, along))
    steered = fixed_yaw(beta) + sinusoid(beta, phase_of(beta, orbit_angle))
    miss = wrapped(azimuth(surfaces.forward, scale(-1.0, radial), along) - steered)
    if abs(miss) > _STEERING_ERROR or abs(beta) < 2 * _STEERING_ERROR:  # or too near fixed yaw
        return to_sun
    angle = (pi / 2 - abs(beta)) * sin(orbit_angle)
    return mix(-cos(angle), surfaces.forward, -sin(angle), surfaces.nadir)


@formula
def wing_angle(surfaces: Surfaces, wing: int, t: float, aim: Vec) -> float:
    """Right-handed about the array's axis."""
    k, x = between(surfaces.wings, t, surfaces.max_gap)
    if k >= 0:
        before, after = surfaces.wings[k, VALUE + wing], surfaces.wings[k + 1, VALUE + wing]
        return before + x * wrapped(after - before)
    return azimuth(aim, surfaces.axis, surfaces.zero) + step_value(surfaces.offsets, t)


@formula
def posed(surfaces: Surfaces, t: float, aim: Vec) -> Array:
    """The plates with every normal filled in."""
    plates = surfaces.plates.copy()
    for wing, row in enumerate(range(surfaces.body_count, len(plates), 2)):
        facing = turned(surfaces.zero, surfaces.axis, wing_angle(surfaces, wing, t, aim))
        cells = mix(sin(surfaces.tilt), surfaces.axis, cos(surfaces.tilt), facing)
        put(plates[row], NORMAL, cells)
        put(plates[row + 1], NORMAL, scale(-1.0, cells))
    return plates
