"""Pictures. Each function draws on the axes that it is given, or on new ones, and returns them."""

from .evaluation import accelerations, attitude
from .fits import amplitudes, residuals
from .spacecraft import force_map, schematic

__all__ = ["accelerations", "amplitudes", "attitude", "force_map", "residuals", "schematic"]
