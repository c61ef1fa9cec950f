"""What is to be estimated, and from what."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, Generic, TypeVar, cast

import numpy as np

from ..base.jit import Array, Indices, Mask
from ..model.tables import Model
from .dynamics.reference import Reference
from .dynamics.terms import ForceTerms
from .least_squares import FIXED
from .observations.kinds import GroundLinks, Observations
from .parameters.kinds import (
    ObservationParameter,
    OrbitParameter,
    Parameter,
    PassParameter,
    Unknown,
)
from .variance_components import Priors, Strengths

Kind = TypeVar("Kind", bound=Observations, covariant=True)


@dataclass(frozen=True, eq=False)
class Part(Generic[Kind]):
    """One kind of observation, with the parameters that add to it."""

    kind: Kind
    parameters: Sequence[ObservationParameter] = ()
    pass_parameters: Sequence[PassParameter] = ()
    left_out: tuple[tuple[Mask, str], ...] = ()
    """Rows that are not to be used, with the reason."""

    @property
    def passes(self) -> Indices:
        return (
            self.kind.passes
            if isinstance(self.kind, GroundLinks)
            else np.zeros(len(self.kind.times), np.intp)
        )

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
    strengths: Strengths | None = None
    """Those of the variance components, if they are not to be estimated."""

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
    def pass_rows(self) -> list[slice]:
        """The passes of each part, among those of all."""
        return _slices([int(part.passes.max()) + 1 for part in self.parts])

    @cached_property
    def passes(self) -> Indices:
        """The pass of each row."""
        return np.concatenate(
            [part.passes + own.start for part, own in zip(self.parts, self.pass_rows, strict=True)]
        )

    @cached_property
    def priors(self) -> Priors:
        shape = self.pass_rows[-1].stop, max(len(part.pass_parameters) for part in self.parts)
        sigmas, components = np.full(shape, FIXED), np.full(shape, "", "U20")
        for part, own in zip(self.parts, self.pass_rows, strict=True):
            for k, parameter in enumerate(part.pass_parameters):
                sigmas[own, k], components[own, k] = parameter.a_priori_sigma, parameter.component
        components[sigmas == FIXED] = ""
        return Priors(
            np.array([unknown.a_priori_sigma for unknown in self.unknowns]),
            np.array([unknown.component for unknown in self.unknowns], str),
            sigmas,
            components,
            {name: most for kind in self.places for name, most in kind.STRONGEST.items()},
        )

    @cached_property
    def limits(self) -> Array:
        """The least and the most of each unknown, as two rows."""
        return np.array([unknown.limits for unknown in self.unknowns]).reshape(-1, 2).T

    @cached_property
    def is_noise(self) -> Mask:
        """For each unknown, whether it only describes correlated errors of the measurements."""
        return np.array([k.IS_NOISE for k in self.places for _ in k.unknowns], bool)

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


def _slices(sizes: list[int]) -> list[slice]:
    return [slice(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]
