"""Which ranges a determination uses, and with what weight."""

import numpy as np
import pandas as pd

from ..base.jit import Array, Indices, Mask
from ..base.timescales import to_seconds

NOISE = 0.02
"""Metres. A range is good to millimetres, and the forces of a day with so few are not."""
LOWEST = np.radians(10)
REASONS = ("", "low elevation", "outlier")

_SIGMAS = 5
_QUIETEST = 2 * NOISE / _SIGMAS
"""So no range within twice its noise is an outlier. Else a tight fit sheds whole passes, which only
makes it tighter."""
_NORMAL_POINT = 15.0
"""Seconds."""


def shares(ranges: pd.DataFrame) -> Array:
    """Of the weight. Single shots together weigh as the normal points that they would make."""
    bins = to_seconds(ranges["time_tai"]) // _NORMAL_POINT
    sizes = ranges.groupby(["pass", bins])["pass"].transform("size").to_numpy(float)
    return np.where(ranges["is_shot"], sizes**-0.5, 1.0)


def edit(residuals: Array, precision: Array, is_allowed: Mask, strictness: float) -> Indices:
    """For each range, the place in `REASONS` of why it is left out; 0 if it is used."""
    is_high = (precision > 0) & is_allowed
    sizes, middle = np.abs(residuals), 0.0
    if is_high.any():
        middle = np.quantile(
            sizes[is_high], 0.5, weights=precision[is_high] ** 2, method="inverted_cdf"
        )
    is_good = is_high & (sizes <= _SIGMAS * max(1.4826 * middle, _QUIETEST) / strictness)
    return np.select([precision == 0, ~is_good], [1, 2], 0)
