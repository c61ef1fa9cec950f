"""Pictures. Each function draws on the axes that it is given, or on new ones, and returns them."""

from .evaluation import accelerations, attitude
from .fits import amplitudes, residuals, tuned_amplitudes
from .laser import range_residuals, station_residuals
from .maps import beacon_map, beacon_series, beacon_shifts, pole
from .solutions import count_residuals, differences, elevation_residuals, formal_errors, yaw
from .spacecraft import force_map, schematic

__all__ = [
    "accelerations",
    "amplitudes",
    "attitude",
    "beacon_map",
    "beacon_series",
    "beacon_shifts",
    "count_residuals",
    "differences",
    "elevation_residuals",
    "force_map",
    "formal_errors",
    "pole",
    "range_residuals",
    "residuals",
    "schematic",
    "station_residuals",
    "tuned_amplitudes",
    "yaw",
]
