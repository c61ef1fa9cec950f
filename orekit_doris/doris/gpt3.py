"""The mean weather of GPT3 at any places and dates.

D. Landskron and J. Böhm, "VMF3/GPT3: refined discrete and empirical troposphere mapping
functions", J. Geod. 92 (2018).
"""

import numpy as np
import pandas as pd

from ..base.jit import Array
from ..base.timescales import from_seconds

_SEASONAL = {
    "pressure": 2,
    "temperature": 7,
    "humidity": 12,
    "dry_a": 24,
    "wet_a": 29,
    "decrease": 34,
    "mean_temperature": 39,
    "dry_north": 44,
    "dry_east": 49,
    "wet_north": 54,
    "wet_east": 59,
}
"""The first of the five columns of each: a mean, and a yearly and a half-yearly wave."""
_UNDULATION, _HEIGHT = 22, 23
_GRAVITY, _DRY_AIR = 9.80665, 8.3143 / 0.028965
_K2, _K3 = 16.52, 377600.0
"""The refractivity of water vapour, in K/hPa and K2/hPa."""


def weather_at(
    grid: Array, latitude_deg: Array, longitude_deg: Array, height: Array, t: Array
) -> pd.DataFrame:
    """`pressure_hpa`, `wet_delay` and the gradients `north` and `east` in m, and both a.

    The four nearest nodes are each taken to the height of the place, and then interpolated.
    """
    step = 180 / len(grid)
    row = np.clip((90 - latitude_deg) / step - 0.5, 0, len(grid) - 1 - 1e-9)
    column, times = longitude_deg / step - 0.5, from_seconds(t)
    season = 2 * np.pi * ((times - times.astype("M8[Y]")) / np.timedelta64(1, "D") + 1) / 365.25
    waves = np.column_stack([season**0, *(f(k * season) for k in (1, 2) for f in (np.cos, np.sin))])
    corners = []
    for down, right in np.ndindex(2, 2):
        i, j = np.floor(row).astype(int) + down, np.floor(column).astype(int) + right
        share = (1 - np.abs(row - i)) * (1 - np.abs(column - j))
        corners.append(_at_node(grid[i, j % grid.shape[1]], waves, height).mul(share, axis=0))
    return sum(corners[1:], corners[0])


def _at_node(nodes: Array, waves: Array, height: Array) -> pd.DataFrame:
    now = {name: np.sum(nodes[:, k : k + 5] * waves, axis=1) for name, k in _SEASONAL.items()}
    humidity, above = now["humidity"] / 1e3, height - nodes[:, _UNDULATION] - nodes[:, _HEIGHT]
    virtual_temperature = now["temperature"] * (1 + 0.6077 * humidity)
    thinning, pressure = (
        np.exp(-_GRAVITY * above / (_DRY_AIR * virtual_temperature)),
        now["pressure"] / 100,
    )
    vapour = humidity * pressure / (0.622 + 0.378 * humidity) * thinning ** (now["decrease"] + 1)
    # Askne and Nordius (1987)
    refractivity = _K2 + _K3 / now["mean_temperature"]
    return pd.DataFrame(
        {
            "pressure_hpa": pressure * thinning,
            "wet_delay": 1e-6
            * refractivity
            * _DRY_AIR
            * vapour
            / ((now["decrease"] + 1) * _GRAVITY),
            "dry_a": now["dry_a"] / 1e3,
            "wet_a": now["wet_a"] / 1e3,
            "north": (now["dry_north"] + now["wet_north"]) / 1e5,
            "east": (now["dry_east"] + now["wet_east"]) / 1e5,
        }
    )
