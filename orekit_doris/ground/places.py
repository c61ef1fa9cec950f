"""Places on the ellipsoid."""

import numpy as np
import pandas as pd

from ..base.constants import EARTH_RADIUS, FLATTENING
from ..base.jit import Array

DIRECTIONS = ("east", "north", "up")
GEODETIC = ("latitude_deg", "longitude_deg", "height_m")

_E2 = FLATTENING * (2 - FLATTENING)


def geodetic(positions: Array) -> dict[str, Array]:
    x, y, z = positions.T
    level, latitude = np.hypot(x, y), np.arctan2(z, np.hypot(x, y))
    for _ in range(6):  # each pass gains a factor of e2
        root = np.sqrt(1 - _E2 * np.sin(latitude) ** 2)
        latitude = np.arctan2(z + _E2 * EARTH_RADIUS * np.sin(latitude) / root, level)
    height = level * np.cos(latitude) + z * np.sin(latitude) - EARTH_RADIUS * root
    return dict(
        zip(GEODETIC, (np.degrees(latitude), np.degrees(np.arctan2(y, x)), height), strict=True)
    )


def on_ellipsoid(latitude: Array, longitude: Array) -> Array:
    normal = EARTH_RADIUS / np.sqrt(1 - _E2 * np.sin(latitude) ** 2)
    return normal[..., None] * local_axes(latitude, longitude)[..., 2, :] * (1, 1, 1 - _E2)


def local_axes(latitude: Array, longitude: Array) -> Array:
    """For each place, rows of east, north and up."""
    east = np.stack([-np.sin(longitude), np.cos(longitude), 0 * longitude], axis=-1)
    level = np.cos(latitude)
    up = np.stack([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)], axis=-1)
    return np.stack([east, np.cross(up, east), up], axis=-2)


def axes_at(places: pd.DataFrame | dict[str, Array]) -> Array:
    return local_axes(*(np.radians(np.asarray(places[name], float)) for name in GEODETIC[:2]))
