"""The mean pole and the pole tide (IERS Conventions 2010, sections 6.4, 6.5 and 7.1.4)."""

from typing import Any

import numpy as np

from ..base.constants import YEAR
from ..base.jit import Array

ARCSECOND = np.radians(1 / 3600)


def secular_pole(t: Any) -> tuple[Any, Any]:
    """x and y in arcseconds, as the update of 2018 has them."""
    years = t / YEAR
    return 0.0550 + 0.001677 * years, 0.3205 + 0.003460 * years


def pole_tide_harmonics(m1: float, m2: float) -> tuple[float, float]:
    """C21 and S21 of the solid Earth and the ocean, for a wobble in arcseconds."""
    c21 = -1.333e-9 * (m1 + 0.0115 * m2) - 2.1778e-10 * (m1 - 0.01724 * m2)
    return c21, -1.333e-9 * (m2 - 0.0115 * m1) - 1.7232e-10 * (m2 - 0.03365 * m1)


def pole_tide_displacement(m1: Any, m2: Any, latitude: Array, longitude: Array) -> Array:
    """East, north and up in metres, for a wobble in arcseconds."""
    toward = m1 * np.cos(longitude) + m2 * np.sin(longitude)
    east = 0.009 * np.sin(latitude) * (m1 * np.sin(longitude) - m2 * np.cos(longitude))
    north, up = -0.009 * np.cos(2 * latitude) * toward, -0.033 * np.sin(2 * latitude) * toward
    return np.stack([east, north, up], axis=-1)
