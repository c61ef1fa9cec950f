"""The nominal weight of a Doppler count, and what is known of a pass a priori."""

import numpy as np

from ..base.jit import Array

NOISE = 4e-4
"""Of a count, in m/s."""
WET_DELAY, WET_SIGMA = 0.1, 0.15
"""What is known of the wet delay at the zenith before a pass, in metres."""
FEWEST_COUNTS = 5
"""In a pass, which has two unknowns of its own."""

_FULL_WEIGHT = np.radians(20)


def weights_by_elevation(elevation: Array) -> Array:
    return np.clip(elevation / _FULL_WEIGHT, 0, 1) / NOISE
