"""Which counts are used, and with what weight."""

import numpy as np
import pandas as pd

from ..base.jit import Array, Indices, Mask

NOISE = 4e-4
"""Of a count, in m/s."""
WET_DELAY, WET_SIGMA = 0.1, 0.15
"""What is known of the wet delay at the zenith before a pass, in metres."""
FEWEST_COUNTS = 5
"""In a pass, which has two unknowns of its own."""
REASONS = ("", "low elevation", "outlier", "short pass")

_LOWEST, _FULL_WEIGHT = np.radians(10), np.radians(20)
_SIGMAS = 4
_QUIETEST = 0.25
"""The part of the usual noise under which residuals are not held against each other."""


def weights_by_elevation(elevation: Array) -> Array:
    return np.where(elevation >= _LOWEST, np.minimum(elevation / _FULL_WEIGHT, 1) / NOISE, 0.0)


def edit(
    residuals: Array, elevation: Array, passes: Indices, is_allowed: Mask, strictness: float
) -> Indices:
    """For each count, the place in `REASONS` of why it is left out; 0 if it is used.

    Each pass is taken about its own median, so neither its bias nor a wild count hides the others.
    """
    is_high = (elevation >= _LOWEST) & is_allowed
    medians = pd.Series(np.where(is_high, residuals, np.nan)).groupby(passes).transform("median")
    sizes = np.abs(residuals - medians.to_numpy()) / NOISE
    sigma = max(1.4826 * np.median(sizes[is_high]), _QUIETEST) if is_high.any() else 1.0
    is_good = is_high & (sizes <= _SIGMAS * sigma / strictness)
    is_short = np.bincount(passes, is_good)[passes] < FEWEST_COUNTS
    return np.select([elevation < _LOWEST, ~is_good, is_short], [1, 2, 3], 0)
