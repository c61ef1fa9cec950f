"""The attitude at an instant: measured if there are records, else commanded, else nominal.

Every law steers a flight frame, X forward and Z down, to which the body is fixed.
"""

from math import atan2, cos, pi, sin
from typing import NamedTuple

from ..base.jit import Array, formula
from .geometry import Geometry, earth_fixed_velocity
from .series import VALUE, between, last_before, step_value
from .vectors import (
    Quat,
    Vec,
    across,
    azimuth,
    dot,
    from_axes,
    from_turn,
    inverse,
    mix,
    product,
    quat,
    rotate,
    scale,
    turn_between,
    turned,
    wrapped,
)
from .yaw import FIXED, MEASURED, NOMINAL, STEERING, YawRules, flipping, smooth_step, topex_yaw

LAWS = ("local-orbital", "envisat", "ground-track", "topex-yaw", "sun-yaw")
LOCAL_ORBITAL, ENVISAT, GROUND_TRACK, TOPEX_YAW, SUN_YAW = range(len(LAWS))
DIRECTIONS = ("nominal", "forward", "backward")
_BACKWARD = DIRECTIONS.index("backward")

# The columns of a command after its time. A change that has no span takes none, or is a ramp of
# TOPEX's form.
REGIME, RAMP_START, RAMP_SPAN, DIRECTION, TURN_START, TURN_SPAN = range(1, 7)


class Guidance(NamedTuple):
    law: int
    mount: Quat
    """The body in the flight frame."""
    coefficients: Vec
    """Envisat's CX, CY and CZ."""
    sun_side: float
    """The azimuth in the flight frame at which the sun-yaw law holds the Sun."""
    yaw_rules: YawRules
    commands: Array
    """Rows of a time and what is commanded from then on."""
    measured: Array
    """Rows of time and the body's quaternion in GCRF."""
    max_gap: float
    flips: bool
    """Whether it flies backward while beta is negative."""


@formula
def attitude(g: Geometry, guidance: Guidance) -> tuple[Quat, int]:
    """The body's quaternion in GCRF, and the regime."""
    k, x = between(guidance.measured, g.t, guidance.max_gap)
    if k >= 0:
        p, q = quat(guidance.measured[k], VALUE), quat(guidance.measured[k + 1], VALUE)
        return product(p, from_turn(scale(x, turn_between(p, q)))), MEASURED
    forward, down = _unyawed(g, guidance)
    yaw, regime = _yaw(g, guidance, forward, down)
    return product(from_axes(turned(forward, down, yaw), down), guidance.mount), regime


@formula
def _unyawed(g: Geometry, guidance: Guidance) -> tuple[Vec, Vec]:
    if guidance.law == LOCAL_ORBITAL:
        return g.along, scale(-1.0, g.radial)
    if guidance.law == ENVISAT:
        return _envisat(g, guidance.coefficients)
    if guidance.law == GROUND_TRACK:
        return across(earth_fixed_velocity(g), g.up), scale(-1.0, g.up)
    return across(g.along, g.up), scale(-1.0, g.up)


@formula
def _envisat(g: Geometry, coefficients: Vec) -> tuple[Vec, Vec]:
    """Section 8.2 of the note: its three matrices turn the axes N, -T, R, from right to left."""
    cx, cy, cz = coefficients
    u = atan2(dot(g.radial, g.sky.pole), dot(g.along, g.sky.pole))
    yaw = cz * cos(u) * (1 - (cz * cos(u)) ** 2 / 3)
    pitch, roll = cx * sin(2 * u), cy * sin(u)
    x, y, z = g.normal, scale(-1.0, g.along), g.radial
    x, z = mix(cos(roll), x, sin(roll), z), mix(-sin(roll), x, cos(roll), z)
    y, z = mix(cos(pitch), y, sin(pitch), z), mix(-sin(pitch), y, cos(pitch), z)
    y = mix(-sin(yaw), x, cos(yaw), y)
    return scale(-1.0, y), scale(-1.0, z)


@formula
def _yaw(g: Geometry, guidance: Guidance, forward: Vec, down: Vec) -> tuple[float, int]:
    command = guidance.commands[last_before(guidance.commands, g.t)]
    regime, direction = int(command[REGIME]), int(command[DIRECTION])
    turn = (
        smooth_step((g.t - command[TURN_START]) / command[TURN_SPAN]) if command[TURN_SPAN] else 1
    )
    fixed = -pi * (turn if direction == _BACKWARD else 1 - turn)
    if guidance.law == TOPEX_YAW:
        progress = (g.t - command[RAMP_START]) / command[RAMP_SPAN] if command[RAMP_SPAN] else -1.0
        yaw, regime = topex_yaw(g, guidance.yaw_rules, regime, progress)
        if regime != FIXED or direction == NOMINAL:
            return yaw, regime
    elif guidance.law == SUN_YAW:
        if regime == NOMINAL:
            regime = FIXED if abs(g.beta) < step_value(guidance.yaw_rules.limits, g.t) else STEERING
        if regime == STEERING:
            return azimuth(g.to_sun, down, forward) - guidance.sun_side, regime
    elif guidance.flips and direction == NOMINAL:
        return flipping(g, guidance.yaw_rules.flip_seconds), regime
    return fixed, regime


@formula
def yaw_of(body: Quat, g: Geometry, guidance: Guidance) -> float:
    """The right-handed angle about nadir from the along-track direction to the forward axis."""
    forward = rotate(product(body, inverse(guidance.mount)), (1.0, 0.0, 0.0))
    return wrapped(azimuth(forward, scale(-1.0, g.up), across(g.along, g.up)))
