"""The Sun and the Earth's orientation, interpolated between daily samples.

A sample is a row: time, the Sun's position, then two quaternions that change slowly. The first is
that of the terrestrial intermediate frame in GCRF with `spin` taken out; the second is that of
ITRF in the intermediate frame (polar motion). A date needs the two samples on each side of it.
"""

from math import sqrt
from typing import NamedTuple

from ..base.constants import EARTH_RATE
from ..base.jit import Array, formula
from .series import last_before
from .vectors import ZERO, Quat, Vec, beside, from_turn, mix, product, quat, rotate, vec

STEP = 86400.0
_SUN, _AXIS, _WOBBLE = 1, 4, 8


class Sky(NamedTuple):
    sun: Vec
    sun_velocity: Vec
    pole: Vec


@formula
def spin(t: float) -> Quat:
    return from_turn((0.0, 0.0, EARTH_RATE * t))


@formula
def _locate(samples: Array, t: float) -> tuple[int, float]:
    k = min(max(last_before(samples, t), 1), len(samples) - 3)
    return k, (t - samples[k, 0]) / STEP


@formula
def _slow_rotation(samples: Array, k: int, x: float, column: int) -> Quat:
    p = quat(samples[k], column)
    q = beside(quat(samples[k + 1], column), p)
    w = (1 - x) * p[0] + x * q[0]
    a, b, c = mix(1 - x, (p[1], p[2], p[3]), x, (q[1], q[2], q[3]))
    length = sqrt(w * w + a * a + b * b + c * c)
    return w / length, a / length, b / length, c / length


@formula
def sky_at(samples: Array, t: float) -> Sky:
    k, x = _locate(samples, t)
    lagrange = (
        -x * (x - 1) * (x - 2) / 6,
        (x + 1) * (x - 1) * (x - 2) / 2,
        -(x + 1) * x * (x - 2) / 2,
        (x + 1) * x * (x - 1) / 6,
    )
    sun = ZERO
    for j in range(4):
        sun = mix(1.0, sun, lagrange[j], vec(samples[k - 1 + j], _SUN))
    velocity = mix(1 / STEP, vec(samples[k + 1], _SUN), -1 / STEP, vec(samples[k], _SUN))
    return Sky(sun, velocity, rotate(_slow_rotation(samples, k, x, _AXIS), (0.0, 0.0, 1.0)))


@formula
def earth_rotation(samples: Array, t: float) -> Quat:
    """The quaternion of ITRF in GCRF."""
    k, x = _locate(samples, t)
    intermediate = product(_slow_rotation(samples, k, x, _AXIS), spin(t))
    return product(intermediate, _slow_rotation(samples, k, x, _WOBBLE))
