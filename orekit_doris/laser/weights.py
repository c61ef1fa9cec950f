"""The nominal weight of a laser range."""

import numpy as np
import pandas as pd

from ..base.jit import Array
from ..base.timescales import to_seconds

NOISE = 0.02
"""Metres. A range is good to millimetres, and the forces of a day with so few are not."""
_NORMAL_POINT = 15.0
"""Seconds."""


def shares(ranges: pd.DataFrame) -> Array:
    """Of the weight. Single shots together weigh as the normal points that they would make."""
    bins = to_seconds(ranges["time_tai"]) // _NORMAL_POINT
    sizes = ranges.groupby(["pass", bins])["pass"].transform("size").to_numpy(float)
    return np.where(ranges["is_shot"], sizes**-0.5, 1.0)
