"""Accelerations along and across track that go with the argument of latitude."""

from math import inf

import numpy as np

from ...base.jit import Array
from ...physics.orbital_frame import AXES
from ..dynamics.reference import Reference
from .kinds import Acceleration, Unknown, intervals

NAMES = tuple(f"{axis}_1cpr_{wave}" for axis in AXES[1:] for wave in ("cos", "sin"))


class EmpiricalAccelerations(Acceleration):
    def __init__(
        self, span: float, hours: float | None = None, a_priori_sigma: float = inf, suffix: str = ""
    ) -> None:
        parts = intervals(span, hours)
        self.unknowns = [
            Unknown(n + suffix, "nm/s2", 0.0, *part, a_priori_sigma)
            for part in parts
            for n in NAMES
        ]

    def accelerations(self, along: Reference) -> list[Array]:
        waves = [1e-9 * wave(along.latitude_argument)[:, None] for wave in (np.cos, np.sin)]
        each = [wave * along.axes[:, AXES.index(axis)] for axis in AXES[1:] for wave in waves]
        return each * (len(self.unknowns) // len(each))
