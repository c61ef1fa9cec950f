"""What is to be estimated, and from what."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, Generic, TypeVar, cast

import numpy as np

from ..base.jit import Array, Mask
from ..model.tables import Model
from .dynamics.partials import VariationalEquations
from .dynamics.reference import Reference
from .dynamics.response import Response
from .dynamics.terms import ForceTerms
from .observations.kinds import GroundLinks, Observations
from .parameters.kinds import ObservationParameter, OrbitParameter, Parameter, Unknown

Kind = TypeVar("Kind", bound=Observations, covariant=True)


@dataclass(frozen=True, eq=False)
class Part(Generic[Kind]):
    """One kind of observation, with the parameters that add to it."""

    kind: Kind
    parameters: Sequence[ObservationParameter] = ()
    left_out: tuple[tuple[Mask, str], ...] = ()
    """Rows that are not to be used, with the reason."""

    @cached_property
    def is_allowed(self) -> Mask:
        return ~np.any(
            [np.zeros(len(self.kind.times), bool), *(m for m, _ in self.left_out)], axis=0
        )


@dataclass(frozen=True, eq=False)
class Problem:
    """Its rows are those of each part in turn. The unknowns of the orbit come first."""

    model: Model
    parts: Sequence[Part[Observations]]
    orbit_parameters: Sequence[OrbitParameter] = ()

    @cached_property
    def places(self) -> dict[Parameter, slice]:
        """Of each parameter among the unknowns."""
        kinds: list[Parameter] = [*self.orbit_parameters]
        kinds += [each for part in self.parts for each in part.parameters]
        return dict(zip(kinds, _slices([len(kind.unknowns) for kind in kinds]), strict=True))

    @cached_property
    def rows(self) -> list[slice]:
        """Of each part."""
        return _slices([len(part.kind.times) for part in self.parts])

    @cached_property
    def unknowns(self) -> list[Unknown]:
        return [unknown for kind in self.places for unknown in kind.unknowns]

    @cached_property
    def a_priori(self) -> Array:
        return np.array([unknown.a_priori for unknown in self.unknowns])

    @cached_property
    def constraints(self) -> Array:
        return 1 / np.array([unknown.a_priori_sigma for unknown in self.unknowns])

    @cached_property
    def limits(self) -> Array:
        """The least and the most of each unknown, as two rows."""
        return np.array([unknown.limits for unknown in self.unknowns]).reshape(-1, 2).T

    @cached_property
    def is_of_passes(self) -> Mask:
        """For each unknown."""
        return np.array(
            [getattr(k, "IS_OF_PASSES", False) for k in self.places for _ in k.unknowns]
        )

    @cached_property
    def links(self) -> Sequence[Part[GroundLinks]]:
        """The parts, where all observations are between the ground and the satellite."""
        assert all(isinstance(part.kind, GroundLinks) for part in self.parts)
        return cast(Sequence[Part[GroundLinks]], self.parts)

    @property
    def orbit_count(self) -> int:
        return sum(len(kind.unknowns) for kind in self.orbit_parameters)

    def values_from(self, other: Problem, known: Array) -> Array:
        """Those of another problem, for the parameters that the two share."""
        values = self.a_priori.copy()
        for kind in self.places.keys() & other.places.keys():
            values[self.places[kind]] = known[other.places[kind]]
        return values

    def terms(self, values: Array, along: Reference) -> ForceTerms:
        terms = ForceTerms()
        for kind in self.orbit_parameters:
            kind.apply(values[self.places[kind]], terms, along)
        return terms

    def response(
        self, values: Array, variational: VariationalEquations, along: Reference
    ) -> Response:
        each = [
            k.response(values[self.places[k]], variational, along) for k in self.orbit_parameters
        ]
        return Response.joined(each, len(along.trajectory.states))

    def adding(self, *parameters: OrbitParameter) -> Problem:
        return replace(self, orbit_parameters=[*self.orbit_parameters, *parameters])

    def adding_to(self, k: int, *parameters: ObservationParameter) -> Problem:
        return self._with_part(k, parameters=[*self.parts[k].parameters, *parameters])

    def leaving_out(self, k: int, rows: Mask, reason: str) -> Problem:
        return self._with_part(k, left_out=(*self.parts[k].left_out, (rows, reason)))

    def _with_part(self, k: int, **changes: Any) -> Problem:
        return replace(
            self, parts=[*self.parts[:k], replace(self.parts[k], **changes), *self.parts[k + 1 :]]
        )

    def of(self, model: Model) -> Problem:
        """The same for another attitude."""
        return replace(
            self, model=model, parts=[replace(p, kind=p.kind.of(model)) for p in self.parts]
        )


def _slices(sizes: list[int]) -> list[slice]:
    return [slice(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]
