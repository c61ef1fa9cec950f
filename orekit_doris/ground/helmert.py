"""The shift, turn and scale by which two sets of coordinates differ as a whole."""

from typing import Any

import numpy as np

from ..base.constants import EARTH_RADIUS
from ..base.jit import Array, Mask
from .places import axes_at, geodetic

NAMES = ("tx_m", "ty_m", "tz_m", "scale_m", "rx_m", "ry_m", "rz_m")
"""The scale and the turns are in metres at the Earth's surface; they turn the sites, as the
IERS's do."""
FEWEST_SITES = 4

_SIGMAS, _LEAST_OUTLIER = 3.5, 0.1
_TYPICAL = 1.538
"""The median length of three normal variables."""


def columns(positions: Array) -> Array:
    """For each site, how its east, north and up answer to each parameter."""
    scaled = positions / EARTH_RADIUS
    turns = np.cross(np.eye(3), scaled[:, None]).mT
    whole = np.dstack([np.tile(np.eye(3), (len(scaled), 1, 1)), scaled, turns])
    return axes_at(geodetic(positions)) @ whole


def in_words(values: Any) -> str:
    """Of the parameters by their names, in centimetres."""
    return ", ".join(f"{name.removesuffix('_m')} {100 * values[name]:z.1f}" for name in NAMES)


def fit(design: Array, shifts: Array, is_used: Mask) -> tuple[Array, Array]:
    """The parameters, by these sites; and what they leave of every site's shift."""
    values = np.linalg.lstsq(design[is_used].reshape(-1, 7), shifts[is_used].ravel())[0].astype(
        float
    )
    return values, shifts - design @ values


def behaving(design: Array, shifts: Array, is_eligible: Mask, errors: Any = 1.0) -> Mask:
    """Those that agree with the others. The worst leaves first, so that it hides no other."""
    is_used, leeway = is_eligible.copy(), np.maximum(errors / np.median(errors), 1)
    while is_used.sum() > FEWEST_SITES:
        sizes = np.linalg.norm(fit(design, shifts, is_used)[1], axis=1) / leeway
        worst = int(np.argmax(np.where(is_used, sizes, -1)))
        if sizes[worst] < max(_LEAST_OUTLIER, _SIGMAS * np.median(sizes[is_used]) / _TYPICAL):
            break
        is_used[worst] = False
    return is_used
