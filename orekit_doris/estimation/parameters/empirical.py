"""Accelerations along and across track that go with the argument of latitude."""

from collections.abc import Iterable
from math import inf

from ...base.jit import Array
from ...physics.orbital_frame import AXES
from ..dynamics.reference import Reference
from .kinds import Acceleration, Unknown

NAMES = tuple(f"{axis}_1cpr_{wave}" for axis in AXES[1:] for wave in ("cos", "sin"))


class EmpiricalAccelerations(Acceleration):
    def __init__(self, parts: Iterable[tuple[float, float]], a_priori_sigma: float = inf) -> None:
        self.unknowns = [
            Unknown(n, "nm/s2", 0.0, *part, a_priori_sigma) for part in parts for n in NAMES
        ]

    def accelerations(self, along: Reference) -> list[Array]:
        return along.once_per_revolution * (len(self.unknowns) // len(NAMES))


class UnknownForce(Acceleration):
    """Over one span, the accelerations that can change every element of the orbit."""

    IS_SHOWN = False

    def __init__(self, span: tuple[float, float], a_priori_sigma: float) -> None:
        self.unknowns = [Unknown(n, "nm/s2", 0.0, *span, a_priori_sigma) for n in (*NAMES, "along")]

    def accelerations(self, along: Reference) -> list[Array]:
        return [*along.once_per_revolution, along.along_track]
