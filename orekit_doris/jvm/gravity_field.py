"""Coefficients of gravity to and from Orekit."""

import re
from typing import Any, NamedTuple

import jpype
import numpy as np

from ..base.jit import Array
from .session import java, jvm_cache

_POTENTIAL = ".forces.gravity.potential."


class Potential(NamedTuple):
    """A field at one date."""

    mu: float
    radius: float
    tide_system: str | None
    coefficients: Array
    """C and S, by degree and order."""

    def provider(self, degree: int) -> Any:
        system = java(_POTENTIAL + "TideSystem").valueOf(
            (self.tide_system or "unknown").upper().replace(" ", "_")
        )
        triangles = (
            jpype.JDouble[:, :](
                [self.coefficients[n, : n + 1, k].tolist() for n in range(degree + 1)]
            )
            for k in (0, 1)
        )
        factory = java(_POTENTIAL + "GravityFieldFactory")
        return factory.getNormalizedProvider(self.radius, self.mu, system, *triangles)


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


def potential_of_data(name: str | None, degree: int, or_less: bool, date: Any) -> Potential:
    """The field of the Orekit data, or one of them by name."""
    provider = _provider(name, degree, or_less)
    size, harmonics = provider.getMaxDegree() + 1, provider.onDate(date)
    cosine, sine = harmonics.getNormalizedCnm, harmonics.getNormalizedSnm
    found = np.zeros((size, size, 2))
    found[np.tril_indices(size)] = [
        (cosine(n, m), sine(n, m)) for n in range(size) for m in range(n + 1)
    ]
    system = str(provider.getTideSystem().name()).lower().replace("_", " ")
    return Potential(
        provider.getMu(), provider.getAe(), None if system == "unknown" else system, found
    )
