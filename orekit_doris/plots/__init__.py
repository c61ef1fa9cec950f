"""Pictures. Each function draws on the axes that it is given, or on new ones, and returns them."""

from .evaluation import accelerations, attitude
from .fits import amplitudes, residuals, tuned_amplitudes
from .solutions import beacon_map, count_residuals, differences, elevation_residuals
from .spacecraft import force_map, schematic

__all__ = [
    "accelerations",
    "amplitudes",
    "attitude",
    "beacon_map",
    "count_residuals",
    "differences",
    "elevation_residuals",
    "force_map",
    "residuals",
    "schematic",
    "tuned_amplitudes",
]
