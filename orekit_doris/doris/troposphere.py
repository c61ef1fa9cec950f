"""The troposphere's delay: Saastamoinen's at the zenith, and the mapping functions of Niell.

A. E. Niell, "Global mapping functions for the atmosphere delay at radio wavelengths", J. Geophys.
Res. 101 (1996). Heights are in metres, and latitudes and elevations in radians.
"""

import numpy as np

from ..base.constants import YEAR
from ..base.jit import Array

AIR = ("dry_a", "wet_a", "dry_delay", "wet_delay", "north", "east")
"""What a model gives for a pass: the first coefficient of each mapping function, and the zenith
delays and the gradients in metres."""

_LATITUDES = np.radians([15, 30, 45, 60, 75])
_DRY_MEAN = 1e-3 * np.array(
    [
        [1.2769934, 1.2683230, 1.2465397, 1.2196049, 1.2045996],
        [2.9153695, 2.9152299, 2.9288445, 2.9022565, 2.9024912],
        [62.610505, 62.837393, 63.721774, 63.824265, 64.258455],
    ]
)
_DRY_SEASONAL = 1e-5 * np.array(
    [
        [0.0, 1.2709626, 2.6523662, 3.4000452, 4.1202191],
        [0.0, 2.1414979, 3.0160779, 7.2562722, 11.723375],
        [0.0, 9.0128400, 4.3497037, 84.795348, 170.37206],
    ]
)
_WET = 1e-3 * np.array(
    [
        [0.58021897, 0.56794847, 0.58118019, 0.59727542, 0.61641693],
        [1.4275268, 1.5138625, 1.4572752, 1.5007428, 1.7599082],
        [43.472961, 46.729510, 43.908931, 44.626982, 54.736038],
    ]
)
_BY_HEIGHT = np.array([2.53e-5, 5.49e-3, 1.14e-3])
_MIDWINTER = 27 * 86400.0
"""In the north: day 28 of the year."""
_WEATHER = 0.08
"""The part by which real pressures stray from the standard one: 930 to 1080 hPa at sea level."""


def standard_pressure(height: Array) -> Array:
    """In hPa."""
    return 1013.25 * (1 - 2.2557e-5 * height) ** 5.2568


def dry_zenith_delay(pressure: Array, latitude: Array, height: Array) -> Array:
    """A pressure that is missing, or that no weather gives, is replaced by the standard one."""
    standard = standard_pressure(height)
    pressure = np.where(np.abs(pressure / standard - 1) < _WEATHER, pressure, standard)
    return 0.0022768 * pressure / (1 - 0.00266 * np.cos(2 * latitude) - 2.8e-7 * height)


def mapping_coefficients(latitude: Array, t: Array) -> Array:
    """For each place and time: the dry function's three, then the wet one's."""

    def at(table: Array) -> Array:
        return np.array([np.interp(np.abs(latitude), _LATITUDES, row) for row in table])

    season = np.cos(2 * np.pi * (t - _MIDWINTER) / YEAR) * np.where(latitude < 0, -1, 1)
    return np.vstack([at(_DRY_MEAN) - season * at(_DRY_SEASONAL), at(_WET)]).T


def fraction(sine: Array, coefficients: Array) -> Array:
    a, b, c = coefficients.T
    return (1 + a / (1 + b / (1 + c))) / (sine + a / (sine + b / (sine + c)))


def mappings(elevation: Array, coefficients: Array, height: Array) -> tuple[Array, Array]:
    """The dry and the wet delay for a metre of each at the zenith."""
    sine = np.maximum(np.sin(elevation), 0.02)  # a first guess may be under the horizon
    by_height = (1 / sine - fraction(sine, _BY_HEIGHT)) * height / 1e3
    return fraction(sine, coefficients[:, :3]) + by_height, fraction(sine, coefficients[:, 3:])


def gradient_mapping(sight: Array, elevation: Array) -> Array:
    """Its product with a horizontal gradient is the delay (IERS Conventions 2010, equation
    9.12)."""
    return sight / (np.sin(elevation) ** 2 + 0.0032 * np.cos(elevation))[..., None]


def fraction_through(a: Array, elevations: Array, values: Array) -> Array:
    """The coefficients a, b and c of the mapping functions that have two values each."""
    sines, top = np.sin(elevations)[:, None], 1 + a
    for _ in range(8):  # the numerator hardly depends on b and c
        low, high = a / (top / values - sines) - sines
        c = (high * sines[1] - low * sines[0]) / (low - high)
        top = 1 + a / (1 + (b := low * (sines[0] + c)) / (1 + c))
    return np.column_stack([a, b, c])
