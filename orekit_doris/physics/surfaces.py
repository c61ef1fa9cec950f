"""The plates of a satellite, with its solar array turned as it is at an instant."""

from math import cos, sin
from typing import NamedTuple

from ..base.jit import Array, formula
from .series import between, last_before
from .vectors import Vec, azimuth, mix, put, scale, turned, wrapped

# The columns of a row of plates; each band has specular, diffuse and absorbed.
AREA, NORMAL, VISIBLE, INFRARED = 0, 1, 4, 7


class Surfaces(NamedTuple):
    plates: Array
    """The body's, then the cell side and the back of each wing that turns."""
    body_count: int
    solar_scale: float
    drag_coefficient: float
    axis: Vec
    zero: Vec
    tilt: float
    offsets: Array
    """Rows of time and the offset from the best angle from then on."""
    wings: Array
    """Rows of time and the measured angle of each of two wings."""
    max_gap: float


@formula
def wing_angle(surfaces: Surfaces, wing: int, t: float, to_sun: Vec) -> float:
    """Right-handed about the array's axis; `to_sun` is in the body frame."""
    k, x = between(surfaces.wings, t, surfaces.max_gap)
    if k >= 0:
        before, after = surfaces.wings[k, 1 + wing], surfaces.wings[k + 1, 1 + wing]
        return before + x * wrapped(after - before)
    offset = surfaces.offsets[last_before(surfaces.offsets, t), 1]
    return azimuth(to_sun, surfaces.axis, surfaces.zero) + offset


@formula
def posed(surfaces: Surfaces, t: float, to_sun: Vec) -> Array:
    """The plates with every normal filled in."""
    plates = surfaces.plates.copy()
    for wing, row in enumerate(range(surfaces.body_count, len(plates), 2)):
        facing = turned(surfaces.zero, surfaces.axis, wing_angle(surfaces, wing, t, to_sun))
        cells = mix(sin(surfaces.tilt), surfaces.axis, cos(surfaces.tilt), facing)
        put(plates[row], NORMAL, cells)
        put(plates[row + 1], NORMAL, scale(-1.0, cells))
    return plates
