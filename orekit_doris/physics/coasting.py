"""Motion under J2 alone, where a state is wanted near one that is known."""

from math import ceil

import numpy as np

from ..base.constants import EARTH_J2, EARTH_MU, EARTH_RADIUS
from ..base.jit import Array

_LONGEST_STEP = 40.0


def coasted(states: Array, shifts: Array, pole: Array) -> Array:
    """Each inertial state after its own time, by Runge-Kutta steps."""

    def rates(states: Array) -> Array:
        r = np.linalg.norm(states[:, :3], axis=1, keepdims=True)
        radial, k = states[:, :3] / r, 1.5 * EARTH_J2 * (EARTH_RADIUS / r) ** 2
        sine = radial @ pole[:, None]
        gravity = -EARTH_MU / r**2 * ((1 + k * (1 - 5 * sine**2)) * radial + 2 * k * sine * pole)
        return np.hstack([states[:, 3:], gravity])

    steps = max(ceil(np.abs(shifts).max() / _LONGEST_STEP), 1)
    h = shifts[:, None] / steps
    for _ in range(steps):
        k1 = rates(states)
        k2 = rates(states + h / 2 * k1)
        k3 = rates(states + h / 2 * k2)
        states = states + h / 6 * (k1 + 2 * k2 + 2 * k3 + rates(states + h * k3))
    return states
