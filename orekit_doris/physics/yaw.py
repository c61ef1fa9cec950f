"""Yaw steering of TOPEX and Jason (sections 5.2 and 7.2 of the note; formulas second-hand).

With `phase` counted from where steering comes nearest to fixed yaw (an orbit angle of 180 degrees
for beta > 0, of 0 for beta < 0), both signs of beta share one law: an excursion from fixed yaw of
90 - (90 - |beta|) cos(phase) in steering. Steering starts and ends at a phase of 0. TOPEX ramps
by |beta| cos2(phase) in the quarter orbit before or after; Jason takes a smooth step that ends
there.

Whether a lap is steered depends on beta at other places of the orbit. That beta is predicted from
the present state, so the attitude needs no memory.
"""

from math import asin, cos, pi, radians, sin
from typing import NamedTuple

from ..base.constants import EARTH_J2, EARTH_RADIUS
from ..base.jit import Array, formula, subroutine
from .geometry import Geometry, orbital_rate
from .series import step_value
from .vectors import cross, dot, mix, norm, unit

REGIMES = ("nominal", "fixed", "steering", "ramp-up", "ramp-down", "high-beta", "measured")
NOMINAL, FIXED, STEERING, RAMP_UP, RAMP_DOWN, HIGH_BETA, MEASURED = range(len(REGIMES))

_QUARTER, _LAP = pi / 2, 2 * pi

_BLEND = radians(0.0005)
"""Two regimes are blended where the predicted beta is this near to a limit, so that an error of
prediction cannot make the yaw jump to and fro."""
_REACH = radians(3)
"""More than beta changes over the two laps that are predicted."""


class YawRules(NamedTuple):
    limits: Array
    """Rows of time and the fixed-yaw limit from then on."""
    high_beta: float
    ramp_seconds: float
    """0 for TOPEX's ramps of a quarter orbit."""
    flip_seconds: float
    """0 for a flip that takes no time."""


@formula
def smooth_step(x: float) -> float:
    x = min(max(x, 0.0), 1.0)
    return x * x * (3 - 2 * x)


@formula
def phase_of(beta: float, orbit_angle: float) -> float:
    return (orbit_angle - (pi if beta >= 0 else 0.0)) % _LAP


@formula
def sinusoid(beta: float, phase: float) -> float:
    """The excursion from fixed yaw in steering."""
    return _QUARTER - (_QUARTER - abs(beta)) * cos(phase)


@formula
def fixed_yaw(beta: float) -> float:
    return -pi if beta < 0 else 0.0


@subroutine
def beta_after(g: Geometry, turn: float) -> float:
    """Beta when the satellite has gone `turn` further round, under J2 and the Sun's motion."""
    pole = g.sky.pole
    cos2, sin_cos = turn / 2 + sin(2 * turn) / 4, sin(turn) ** 2 / 2  # integrals over the turn
    r, t = dot(g.radial, pole), dot(g.along, pole)
    swept = mix(r * cos2 + t * sin_cos, g.radial, r * sin_cos + t * (turn - cos2), g.along)
    torque = -3 * EARTH_J2 * (EARTH_RADIUS / norm(g.position)) ** 2
    normal = unit(mix(1.0, g.normal, torque, cross(swept, pole)))
    sun = unit(mix(1.0, g.sky.sun, turn / orbital_rate(g), g.sky.sun_velocity))
    return asin(min(max(dot(sun, normal), -1.0), 1.0))


@formula
def _above(margin: float) -> float:
    """1 if a margin of beta is positive, else 0."""
    return min(max(0.5 + margin / (2 * _BLEND), 0.0), 1.0)


@formula
def _beyond(g: Geometry, turn: float, limit: float) -> float:
    """1 if |beta| is above a limit after a turn, else 0."""
    beta = beta_after(g, turn) if abs(abs(g.beta) - limit) < _REACH else g.beta
    return _above(abs(beta) - limit)


@formula
def _steered(g: Geometry, rules: YawRules, start: float) -> float:
    """1 if the lap that starts after a turn of `start` is steered, else 0."""
    limit = step_value(rules.limits, g.t + start / orbital_rate(g))
    if rules.ramp_seconds:
        return _beyond(g, start - rules.ramp_seconds * orbital_rate(g), limit)
    return min(_beyond(g, start - _QUARTER, limit), _beyond(g, start, limit))


@subroutine
def flipping(g: Geometry, seconds: float) -> float:
    """The fixed yaw, with a flip that ends at the first orbit midnight that beta allows."""
    if not seconds or abs(g.beta) > _REACH:
        return fixed_yaw(g.beta)
    sweep = seconds * orbital_rate(g)
    since = (g.orbit_angle + _QUARTER + sweep) % _LAP
    before, after = _above(-beta_after(g, -since - _LAP)), _above(-beta_after(g, -since))
    return -pi * (before + smooth_step(since / sweep) * (after - before))


@formula
def _nominal(g: Geometry, rules: YawRules, phase: float) -> tuple[float, float, int]:
    """The shares of steering and of TOPEX's ramp in the yaw, and the regime."""
    steered = _steered(g, rules, -phase)
    sweep = rules.ramp_seconds * orbital_rate(g) if rules.ramp_seconds else _QUARTER
    ending = phase > _LAP - sweep
    starting = phase < sweep and not rules.ramp_seconds
    other = _steered(g, rules, (_LAP if ending else -_LAP) - phase) if ending or starting else 0.0
    regime = STEERING if steered > 0.5 else FIXED
    if regime == FIXED and other > 0.5:
        regime = RAMP_UP if ending else RAMP_DOWN
    if not (rules.ramp_seconds and ending):
        return steered, (1 - steered) * other, regime
    share = steered + smooth_step(1 - (_LAP - phase) / sweep) * (other - steered)
    return share, 0.0, RAMP_DOWN if regime == STEERING and other <= 0.5 else regime


@formula
def topex_yaw(g: Geometry, rules: YawRules, regime: int, progress: float) -> tuple[float, int]:
    """The yaw and the regime, under a commanded one unless that is `NOMINAL`.

    `progress` is the way through a commanded ramp; it is negative for one of TOPEX's form.
    """
    phase = phase_of(g.beta, g.orbit_angle)
    steering, ramping = 1.0 if regime == STEERING else 0.0, 0.0
    if regime == NOMINAL:
        steering, ramping, regime = _nominal(g, rules, phase)
    elif regime in (RAMP_UP, RAMP_DOWN):
        if progress < 0:
            ramping = 1.0
        else:
            steering = smooth_step(progress if regime == RAMP_UP else 1 - progress)
    # The sinusoid stops and resumes where it passes through 90 degrees.
    high_share = _beyond(g, -((phase - _QUARTER) % pi), rules.high_beta)
    excursion = steering * (high_share * _QUARTER + (1 - high_share) * sinusoid(g.beta, phase))
    excursion += ramping * abs(g.beta) * cos(phase) ** 2
    base = flipping(g, rules.flip_seconds) if regime == FIXED else fixed_yaw(g.beta)
    return base + excursion, HIGH_BETA if regime == STEERING and high_share > 0.5 else regime
