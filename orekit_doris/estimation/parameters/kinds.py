"""What a kind of parameter is: its names, its constraint, its partials and its effect."""

from abc import ABC, abstractmethod
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ...base.jit import Array
from ..dynamics.partials import Sensitivity
from ..dynamics.reference import Reference
from ..dynamics.terms import Push, Terms


class Unknown(NamedTuple):
    name: str
    unit: str
    initial: float
    start: float
    end: float
    spread: float = inf
    """How far it may be from `initial`, where the observations alone might not tell."""


class OrbitParameter(ABC):
    """One that moves the orbit."""

    unknowns: list[Unknown]

    @abstractmethod
    def apply(self, values: Array, terms: Terms, along: Reference) -> None:
        """Puts its values into the terms of a propagation."""

    @abstractmethod
    def response(self, sensitivity: Sensitivity, along: Reference) -> Array:
        """The change of each state for one unit of each unknown: by node, coordinate, unknown."""


class Acceleration(OrbitParameter):
    """One whose unknowns each scale an acceleration over their span."""

    @abstractmethod
    def accelerations(self, along: Reference) -> list[Array]:
        """For one unit of each unknown."""

    def _pushes(self, along: Reference, values: Array) -> list[Push]:
        parts = zip(values, self.accelerations(along), self.unknowns, strict=True)
        return [Push(value * each, unknown.start, unknown.end) for value, each, unknown in parts]

    def apply(self, values: Array, terms: Terms, along: Reference) -> None:
        terms.pushes += self._pushes(along, values)

    def response(self, sensitivity: Sensitivity, along: Reference) -> Array:
        pushes = self._pushes(along, np.ones(len(self.unknowns)))
        return np.dstack([sensitivity.to_push(push, along) for push in pushes])


class ObservationParameter(ABC):
    """One that adds to the observations in proportion, and leaves the orbit alone."""

    unknowns: list[Unknown]

    @abstractmethod
    def partials(self, comparison: Any) -> Any:
        """A sparse matrix with a row for each observation and a column for each unknown."""


def intervals(span: float, hours: float | None) -> list[tuple[float, float]]:
    """The last takes up what is left, and is from half as long to half as long again."""
    count = round(span / (3600 * hours)) if hours else 1
    return list(pairwise([0.0, *(3600.0 * (hours or 0) * k for k in range(1, count)), span]))
