"""Accelerations that vary as first-order Gauss-Markov processes, for a reduced-dynamic orbit.

The method is that of Wu, Yunck and Thornton (1991), in batch form. A process is constant over
short intervals. Its unknowns are independent innovations, and its values are sums of them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...base.jit import Array
from ..dynamics.partials import VariationalEquations
from ..dynamics.reference import Reference
from ..dynamics.response import Response
from ..dynamics.terms import ForceTerms
from .empirical import NAMES
from .kinds import Acceleration, Unknown

_CORRELATION_TIME = 6 * 3600.0
"""Seconds. From 3 to 12 hours the accuracy is the same."""


class Process(NamedTuple):
    component: str
    parameter: str
    """The word of `estimate` that asks for it."""
    names: tuple[str, ...]
    unit: str
    sigma: float
    """At a strength of 1."""
    shapes: Callable[[Reference], list[Array]]
    """The acceleration for one unit of each name."""


_ALONG, _CROSS = (
    tuple(f"{name}_change" for name in NAMES if axis in name) for axis in ("along", "cross")
)
PROCESSES = [
    Process("along_1cpr", "1cpr", _ALONG, "nm/s2", 1.0, lambda at: at.once_per_revolution[:2]),
    Process("cross_1cpr", "1cpr", _CROSS, "nm/s2", 1.5, lambda at: at.once_per_revolution[2:]),
    Process("drag", "drag", ("drag_change",), "", 0.3, lambda at: [at.drag]),
    Process(
        "along",
        "drag",
        ("along_change",),
        "nm/s2",
        0.3,
        lambda at: [at.along_track],
    ),
]


class ProcessNoise(Acceleration):
    def __init__(self, process: Process, parts: Sequence[tuple[float, float]]) -> None:
        self._process = process
        self.unknowns = [
            Unknown(name, process.unit, 0.0, *part, process.sigma, component=process.component)
            for part in parts
            for name in process.names
        ]
        middles = np.mean(parts, axis=1) / _CORRELATION_TIME
        correlation = np.exp(-np.abs(middles[:, None] - middles))
        self._sums: Array = np.kron(
            np.linalg.cholesky(correlation), np.eye(len(process.names))
        ).astype(float)
        self.to_shown = self._sums

    def shown_strength(self, values: Array) -> float:
        """By how much it varied about its mean, in units of its nominal sigma."""
        series = (self._sums @ values).reshape(-1, len(self._process.names))
        return float(np.sqrt(series.var(axis=0).mean()) / self._process.sigma)

    def accelerations(self, along: Reference) -> list[Array]:
        return self._process.shapes(along) * (len(self.unknowns) // len(self._process.names))

    def apply(self, values: Array, terms: ForceTerms, along: Reference) -> None:
        super().apply(self._sums @ values, terms, along)

    def response(
        self, values: Array, variational: VariationalEquations, along: Reference
    ) -> Response:
        states = super().response(values, variational, along).states
        return Response((states.reshape(-1, len(self._sums)) @ self._sums).reshape(states.shape))
