"""Yaw steering of TOPEX and Jason (sections 5.2 and 7.2 of the note; formulas second-hand).

With `phase` counted from where steering comes nearest to fixed yaw (an orbit angle of 180 degrees
for beta > 0, of 0 for beta < 0), both signs of beta share one law: an excursion from fixed yaw of
90 - (90 - |beta|) cos(phase) in steering, and of |beta| cos2(phase) on a ramp. Steering starts
and ends at a phase of 0, with a ramp in the quarter orbit before or after.

Whether a lap is steered depends on beta at other places of the orbit. That beta is predicted from
the present state, so the attitude needs no memory.
"""

from math import asin, cos, pi, radians, sin

from ..base.jit import Array, formula
from .constants import EARTH_J2, EARTH_RADIUS
from .geometry import Geometry, orbital_rate
from .series import last_before
from .vectors import cross, dot, mix, norm, unit

REGIMES = ("nominal", "fixed", "steering", "ramp-up", "ramp-down", "high-beta", "measured")
NOMINAL, FIXED, STEERING, RAMP_UP, RAMP_DOWN, HIGH_BETA, MEASURED = range(len(REGIMES))

_QUARTER, _LAP = pi / 2, 2 * pi

_BLEND = radians(0.0005)
"""Two regimes are blended where the predicted beta is this near to a limit, so that an error of
prediction cannot make the yaw jump to and fro."""
_REACH = radians(3)
"""More than beta changes over the lap and a half that is predicted."""


@formula
def beta_after(g: Geometry, turn: float) -> float:
    """|beta| when the satellite has gone `turn` further round, under J2 and the Sun's motion."""
    pole = g.sky.pole
    cos2, sin_cos = turn / 2 + sin(2 * turn) / 4, sin(turn) ** 2 / 2  # integrals over the turn
    r, t = dot(g.radial, pole), dot(g.along, pole)
    swept = mix(r * cos2 + t * sin_cos, g.radial, r * sin_cos + t * (turn - cos2), g.along)
    torque = -3 * EARTH_J2 * (EARTH_RADIUS / norm(g.position)) ** 2
    normal = unit(mix(1.0, g.normal, torque, cross(swept, pole)))
    sun = unit(mix(1.0, g.sky.sun, turn / orbital_rate(g), g.sky.sun_velocity))
    return asin(min(abs(dot(sun, normal)), 1.0))


@formula
def limit_at(limits: Array, t: float) -> float:
    return limits[last_before(limits, t), 1]


@formula
def _beyond(g: Geometry, turn: float, limit: float) -> float:
    """1 if |beta| is above a limit after a turn, else 0."""
    beta = beta_after(g, turn) if abs(abs(g.beta) - limit) < _REACH else abs(g.beta)
    return min(max(0.5 + (beta - limit) / (2 * _BLEND), 0.0), 1.0)


@formula
def _steered(g: Geometry, limits: Array, start: float) -> float:
    """1 if the lap that starts after a turn of `start` is steered, else 0."""
    limit = limit_at(limits, g.t + start / orbital_rate(g))
    return min(_beyond(g, start - _QUARTER, limit), _beyond(g, start, limit))


@formula
def topex_yaw(g: Geometry, limits: Array, high_beta: float, command: int) -> tuple[float, int]:
    """The excursion from fixed yaw, and the regime."""
    phase = (g.orbit_angle - (pi if g.beta >= 0 else 0.0)) % _LAP
    beta = abs(g.beta)
    # The sinusoid stops and resumes where it passes through 90 degrees.
    held = _beyond(g, -((phase - _QUARTER) % pi), high_beta)
    steering = _QUARTER - (1 - held) * (_QUARTER - beta) * cos(phase)
    steering_regime = HIGH_BETA if held > 0.5 else STEERING
    ramp = beta * cos(phase) ** 2

    if command == FIXED:
        return 0.0, FIXED
    if command == STEERING:
        return steering, steering_regime
    if command != NOMINAL:
        return ramp, command

    steered, ramping, regime = _steered(g, limits, -phase), 0.0, FIXED
    if phase < _QUARTER:
        ramping, regime = _steered(g, limits, -phase - _LAP), RAMP_DOWN
    elif phase > _LAP - _QUARTER:
        ramping, regime = _steered(g, limits, -phase + _LAP), RAMP_UP
    excursion = steered * steering + (1 - steered) * ramping * ramp
    if steered > 0.5:
        return excursion, steering_regime
    return excursion, regime if ramping > 0.5 else FIXED
