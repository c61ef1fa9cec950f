"""The attraction of the Sun and the Moon, and relativity, for many inertial states at once."""

import numpy as np

from ..base.constants import LIGHT_SPEED
from ..base.jit import Array


def third_body(mu: float, body: Array, position: Array) -> Array:
    """Its attraction of the satellite, less that of the Earth."""

    def towards(line: Array) -> Array:
        return line / np.linalg.norm(line, axis=1, keepdims=True) ** 3

    return mu * (towards(body - position) - towards(body))


def schwarzschild(mu: float, states: Array) -> Array:
    """IERS Conventions 2010, equation 10.12, first line."""
    r, v = states[:, :3], states[:, 3:]
    distance = np.linalg.norm(r, axis=1, keepdims=True)
    speed_squared, rising = (np.sum(v * each, axis=1, keepdims=True) for each in (v, r))
    parts = (4 * mu / distance - speed_squared) * r + 4 * rising * v
    return mu / (LIGHT_SPEED**2 * distance**3) * parts
