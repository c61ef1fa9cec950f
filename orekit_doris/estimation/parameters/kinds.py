"""What a kind of parameter is: its names, its constraint, its partials and its effect."""

from abc import ABC, abstractmethod
from itertools import pairwise
from math import inf
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...base.jit import Array
from ..dynamics.partials import VariationalEquations
from ..dynamics.reference import Reference
from ..dynamics.response import Response
from ..dynamics.terms import ForceTerms, Perturbation


class Unknown(NamedTuple):
    name: str
    unit: str
    a_priori: float
    start: float
    end: float
    a_priori_sigma: float = inf
    """How far it may be from `a_priori`, where the observations alone might not tell."""
    limits: tuple[float, float] = (-inf, inf)


class OrbitParameter(ABC):
    """One that moves the orbit."""

    unknowns: list[Unknown]
    IS_CURVED: ClassVar[bool] = False
    """Whether its response depends on its values."""

    @abstractmethod
    def apply(self, values: Array, terms: ForceTerms, along: Reference) -> None:
        """Puts its values into the terms of a propagation."""

    @abstractmethod
    def response(
        self, values: Array, variational: VariationalEquations, along: Reference
    ) -> Response:
        """To one unit of each unknown."""

    def is_linear(self, before: Array, after: Array) -> bool:
        """Whether its response still holds over such a change."""
        return True

    def described(self, values: Array) -> list[Unknown]:
        """Its unknowns, as a table of results shows them."""
        return self.unknowns


class Acceleration(OrbitParameter):
    """One whose unknowns each scale an acceleration over their span."""

    @abstractmethod
    def accelerations(self, along: Reference) -> list[Array]:
        """For one unit of each unknown."""

    def _perturbations(self, along: Reference, values: Array) -> list[Perturbation]:
        parts = zip(values, self.accelerations(along), self.unknowns, strict=True)
        return [
            Perturbation(each if value == 1 else value * each, unknown.start, unknown.end)
            for value, each, unknown in parts
        ]

    def apply(self, values: Array, terms: ForceTerms, along: Reference) -> None:
        terms.perturbations += self._perturbations(along, values)

    def response(
        self, values: Array, variational: VariationalEquations, along: Reference
    ) -> Response:
        return Response(
            variational.to_perturbations(self._perturbations(along, np.ones(len(values))), along)
        )


class ObservationParameter(ABC):
    """One that adds to the observations in proportion, and leaves the orbit alone."""

    unknowns: list[Unknown]
    IS_OF_PASSES: ClassVar[bool] = False
    """Whether each unknown belongs to one pass."""

    @abstractmethod
    def partials(self, comparison: Any) -> Any:
        """A sparse matrix with a row for each observation and a column for each unknown."""

    def described(self, values: Array) -> list[Unknown]:
        return self.unknowns


Parameter = OrbitParameter | ObservationParameter


def intervals(span: float, hours: float | None) -> list[tuple[float, float]]:
    """The last takes up what is left, and is from half as long to half as long again."""
    count = round(span / (3600 * hours)) if hours else 1
    return list(pairwise([0.0, *(3600.0 * (hours or 0) * k for k in range(1, count)), span]))
