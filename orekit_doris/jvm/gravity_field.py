"""Coefficients of gravity to and from Orekit."""

import re
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

import jpype
import numpy as np

from ..base.jit import Array
from ..base.timescales import DAY
from .dates import seconds_of
from .session import java, jvm_cache

_POTENTIAL = ".forces.gravity.potential."


class Potential(NamedTuple):
    """A field at one date."""

    mu: float
    radius: float
    tide_system: str | None
    coefficients: Array
    """C and S, by degree and order."""

    @property
    def orekit_tide_system(self) -> Any:
        name = (self.tide_system or "unknown").upper().replace(" ", "_")
        return java(_POTENTIAL + "TideSystem").valueOf(name)

    def provider(self) -> Any:
        size = len(self.coefficients)
        triangles = (
            jpype.JDouble[:, :]([self.coefficients[n, : n + 1, k].tolist() for n in range(size)])
            for k in (0, 1)
        )
        factory = java(_POTENTIAL + "GravityFieldFactory")
        return factory.getNormalizedProvider(
            self.radius, self.mu, self.orekit_tide_system, *triangles
        )


@jvm_cache
def _fields(name: str | None) -> Any:
    context = java(".data.DataContext").getDefault()
    if name is None:
        return context.getGravityFields()
    manager, tt = context.getDataProvidersManager(), context.getTimeScales().getTT()
    fields = java(_POTENTIAL + "LazyLoadedGravityFields")(manager, tt)
    pattern = re.escape(re.sub(r"\.(gz|Z)$", "", name))
    fields.addPotentialCoefficientsReader(java(_POTENTIAL + "ICGEMFormatReader")(pattern, True))
    return fields


@jvm_cache
def _provider(name: str | None, degree: int, or_less: bool) -> Any:
    try:
        return _fields(name).getNormalizedProvider(degree, degree)
    except java(".errors.OrekitException") as error:
        if not or_less or "TOO_LARGE_DEGREE" not in error.getSpecifier().name():
            raise
        return _provider(name, int(error.getParts()[1]), False)


def coefficients_of(provider: Any, date: Any) -> Array:
    size, harmonics = provider.getMaxDegree() + 1, provider.onDate(date)
    cosine, sine = harmonics.getNormalizedCnm, harmonics.getNormalizedSnm
    found = np.zeros((size, size, 2))
    found[np.tril_indices(size)] = [
        (cosine(n, m), sine(n, m)) for n in range(size) for m in range(n + 1)
    ]
    return found


def potential_of_data(name: str | None, degree: int, or_less: bool, date: Any) -> Potential:
    """The field of the Orekit data, or one of them by name."""
    provider = _provider(name, degree, or_less)
    system = str(provider.getTideSystem().name()).lower().replace("_", " ")
    return Potential(
        provider.getMu(),
        provider.getAe(),
        None if system == "unknown" else system,
        coefficients_of(provider, date),
    )


def varying_provider(
    like: Potential, coefficients_at: Callable[[float], Array], step: float, points: int
) -> Any:
    """Of a field's size. Orekit asks for the coefficients at each step, and interpolates them."""
    still = like.provider()
    names = "getMaxDegree", "getMaxOrder", "getMu", "getAe", "getReferenceDate", "getTideSystem"

    def on_date(date: Any) -> Any:
        return like._replace(coefficients=coefficients_at(seconds_of(date))).provider().onDate(date)

    methods = SimpleNamespace(onDate=on_date, **{name: getattr(still, name) for name in names})
    raw = jpype.JProxy(java(_POTENTIAL + "NormalizedSphericalHarmonicsProvider"), inst=methods)
    return java(_POTENTIAL + "CachedNormalizedSphericalHarmonicsProvider")(
        raw, step, points, 2, DAY, 4 * step
    )
