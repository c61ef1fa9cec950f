"""What a kind of parameter is: its names, its constraint, its partials and its effect."""

from abc import ABC, abstractmethod
from collections.abc import Callable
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
    """Infinite for one that only the observations determine."""
    limits: tuple[float, float] = (-inf, inf)
    component: str = ""
    """The variance component whose strength multiplies its sigma, if any."""


class Parameter:
    """Some unknowns of one kind."""

    unknowns: list[Unknown]
    to_shown: Array | None = None
    """The matrix that gives the values of a table of results, if they are not the unknowns."""
    IS_SHOWN: ClassVar[bool] = True
    IS_NOISE: ClassVar[bool] = False
    """Whether it only describes correlated errors, which then stay in the reported residuals."""
    STRONGEST: ClassVar[dict[str, float]] = {}
    """The limit of the strength of its variance component, if that has one."""

    def described(self, values: Array) -> list[Unknown]:
        """Its unknowns, as a table of results shows them."""
        return self.unknowns


class OrbitParameter(Parameter, ABC):
    """One that moves the orbit."""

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

    def neutral(self, values: Array) -> Array:
        """The nearest values at which it has no effect, for one that a check adds."""
        return np.zeros(len(values))

    def is_linear(self, before: Array, after: Array) -> bool:
        """Whether its response still holds over such a change."""
        return True


class Acceleration(OrbitParameter):
    """One whose unknowns each scale an acceleration over their span."""

    @abstractmethod
    def accelerations(self, along: Reference) -> list[Array]:
        """For one unit of each unknown."""

    def _perturbations(self, along: Reference, values: Array) -> list[Perturbation]:
        parts = zip(values, self.accelerations(along), self.unknowns, strict=True)
        return [
            Perturbation(each, unknown.start, unknown.end, value) for value, each, unknown in parts
        ]

    def apply(self, values: Array, terms: ForceTerms, along: Reference) -> None:
        terms.perturbations += self._perturbations(along, values)

    def response(
        self, values: Array, variational: VariationalEquations, along: Reference
    ) -> Response:
        return Response(
            variational.to_perturbations(self._perturbations(along, np.ones(len(values))), along)
        )


class ObservationParameter(Parameter, ABC):
    """One that adds to the observations in proportion, and leaves the orbit alone."""

    @abstractmethod
    def partials(self, comparison: Any) -> Any:
        """A sparse matrix with a row for each observation and a column for each unknown."""


class PassParameter(NamedTuple):
    """An unknown that each pass has for itself, and that adds to its observations."""

    name: str
    partials: Callable[[Any], Array]
    """Of a comparison, for each row."""
    a_priori_sigma: float | Array
    """This and the a priori value are one for all passes, or one for each."""
    a_priori: float | Array = 0.0
    component: str = ""
    is_noise: bool = False


def intervals(
    span: float, hours: float | None, inner: tuple[float, float] | None = None
) -> list[tuple[float, float]]:
    """They start with the `inner` span and go on beyond it, within the whole.

    Each remainder is from half as long as the others to half as long again.
    """
    if not hours:
        return [(0.0, span)]
    (start, end), step = inner or (0.0, span), 3600.0 * hours
    edges = [start - step * k for k in range(round(start / step))][::-1]
    edges += [start + step * k for k in range(1, round((end - start) / step))]
    edges += [end + step * k for k in range(round((span - end) / step))]
    return list(pairwise([0.0, *edges, span]))
