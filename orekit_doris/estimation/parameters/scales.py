"""The scales of drag and of solar radiation."""

from collections.abc import Iterable
from math import inf

from ...base.jit import Array
from ..dynamics.reference import Reference
from ..dynamics.terms import ForceTerms
from .kinds import Acceleration, Unknown


class DragScale(Acceleration):
    def __init__(self, parts: Iterable[tuple[float, float]], a_priori_sigma: float = inf) -> None:
        self.unknowns = [Unknown("drag_scale", "", 1.0, *part, a_priori_sigma) for part in parts]

    def accelerations(self, along: Reference) -> list[Array]:
        return [along.drag] * len(self.unknowns)

    def apply(self, values: Array, terms: ForceTerms, along: Reference) -> None:
        terms.drag_scales = {u.start: v for u, v in zip(self.unknowns, values, strict=True)}


class SolarScale(Acceleration):
    def __init__(self, span: float, a_priori_sigma: float = inf) -> None:
        self.unknowns = [Unknown("srp_scale", "", 1.0, 0.0, span, a_priori_sigma)]

    def accelerations(self, along: Reference) -> list[Array]:
        return [along.solar]

    def apply(self, values: Array, terms: ForceTerms, along: Reference) -> None:
        terms.solar_scale = float(values[0])
