"""The delta-V of a listed burn."""

from math import hypot

from ...base.jit import Array
from ...physics.orbital_frame import AXES
from ..dynamics.reference import Reference
from ..dynamics.terms import Burn, Terms
from .kinds import Acceleration, Unknown


class DeltaV(Acceleration):
    """It is held to the file's within 10 % plus 1 mm/s."""

    def __init__(self, burn: Burn) -> None:
        self._burn, spread = burn, 1e-3 + hypot(*burn.delta_v) / 10
        parts = zip(AXES, burn.delta_v, strict=True)
        self.unknowns = [
            Unknown(f"burn_{a}", "m/s", dv, burn.start, burn.end, spread) for a, dv in parts
        ]

    def accelerations(self, along: Reference) -> list[Array]:
        return list(along.axes.transpose(1, 0, 2) / (self._burn.end - self._burn.start))

    def apply(self, values: Array, terms: Terms, along: Reference) -> None:
        terms.burns.append(self._burn._replace(delta_v=values))
