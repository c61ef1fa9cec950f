"""Beacons, and the heights of their phase centres."""

import numpy as np
import pandas as pd

from ..base.constants import DISPERSION
from ..base.jit import Array
from ..ground.sites import Sites

_HEIGHTS = {"Starec": (0.487, 0.0), "Alcatel": (0.510, 0.335)}
"""Metres from a beacon's coordinates up to its 2 GHz and its 400 MHz centre."""


class Beacons(Sites):
    """The coordinates of DORIS beacons through time, from `read_beacons`.

    Attributes
    ----------
    source : str
        Where they came from, for messages.
    """

    _WORD, _ROWS = "beacon", "counts"

    def _placed(self, solutions: pd.DataFrame, t: Array) -> pd.DataFrame:
        places = super()._placed(solutions, t)
        by_code = np.where(solutions["code"].str.endswith("A"), "Alcatel", "Starec")
        antennas = solutions["antenna"].where(solutions["antenna"] != "", by_code)
        places.insert(places.columns.get_loc("epoch"), "antenna", antennas)
        return places


def band_heights(antennas: pd.Series) -> Array:
    """A row for each, of its 2 GHz and its 400 MHz centre."""
    return np.array([_HEIGHTS[kind] for kind in antennas]).reshape(-1, 2)


def center_heights(antennas: pd.Series, is_iono_free: Array) -> Array:
    """Of the phase centre above the coordinates."""
    high, low = band_heights(antennas).T
    return high + is_iono_free * (high - low) / (DISPERSION - 1)
