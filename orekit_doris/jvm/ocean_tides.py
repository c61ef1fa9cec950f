"""Ocean tides to and from Orekit, with the secondary waves (IERS Conventions 2010, 6.3.2)."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import jpype
import numpy as np

from ..base.jit import Array
from ..physics.admittance import Multipliers, secondary_waves
from . import earth
from .dates import absolute
from .session import java, java_list, jvm_cache, orekit_errors
from .table_cache import kept

_POTENTIAL = ".forces.gravity.potential."
_PARTS = ("cPlus", "sPlus", "cMinus", "sMinus")


def private_field(kind: Any, name: str, owner: Any = None) -> Any:
    """Orekit has no getters for these."""
    field = kind.class_.getDeclaredField(name)
    field.setAccessible(True)
    return field.get(owner)


@jvm_cache
def amplitudes() -> dict[Multipliers, float]:
    """Cartwright and Edden's, in metres and with their signs."""
    loading = java(".models.earth.displacement.OceanLoading")
    arguments, sizes = (
        np.array(private_field(loading, n))
        for n in ("DOODSON_ARGUMENTS", "CARTWRIGHT_EDDEN_AMPLITUDE")
    )
    return dict(zip(map(tuple, arguments.tolist()), sizes.tolist(), strict=True))


def multipliers_of(doodson: int) -> Multipliers:
    return tuple(int(digit) - 5 * bool(k) for k, digit in enumerate(f"{doodson:06}"))


def coefficients_of(wave: Any, size: int) -> Array:
    """By degree, order and part."""
    kind = java(_POTENTIAL + "OceanTidesWave")
    found = np.zeros((size, size, len(_PARTS)))
    for k, part in enumerate(_PARTS):
        for n, row in enumerate(private_field(kind, part, wave)):
            found[n, : len(row), k] = np.array(row)
    return found


@jvm_cache
def main_waves(degree: int) -> dict[int, Array]:
    """Those of the Orekit data, by Doodson number."""

    def loaded() -> Array:
        fields = java(".data.DataContext").getDefault().getGravityFields()
        with orekit_errors("cannot load the ocean tides"):
            waves = [*fields.getOceanTidesWaves(degree, degree)]
        return np.array(
            [[wave.getDoodson(), *coefficients_of(wave, degree + 1).ravel()] for wave in waves]
        )

    rows = kept(("ocean tides", degree), loaded, is_general=True)
    return {int(row[0]): row[1:].reshape(degree + 1, degree + 1, -1) for row in rows}


def with_secondary_waves(main: Mapping[int, Array]) -> dict[Multipliers, Array]:
    given = {multipliers_of(doodson): wave for doodson, wave in main.items()}
    return given | secondary_waves(given, amplitudes())


def as_gravity_fields(waves: Mapping[Multipliers, Array]) -> Any:
    """Orekit's `OceanTides` asks nothing else of a `GravityFields` than its waves."""
    answer = java_list(
        java(_POTENTIAL + "OceanTidesWave")(
            sum((m + 5 * bool(k)) * 10 ** (5 - k) for k, m in enumerate(key)),
            len(wave) - 1,
            len(wave) - 1,
            jpype.JArray.of(wave),
        )
        for key, wave in waves.items()
    )
    return jpype.JProxy(
        java(_POTENTIAL + "GravityFields"),
        inst=SimpleNamespace(getOceanTidesWaves=lambda *_: answer),
    )


def doodson_variables(times: Array) -> Array:
    """A row of the six for each time, in radians."""
    rows = []
    for elements in map(earth.nutation_arguments().evaluateAll, map(absolute, times.tolist())):
        moon = elements.getF() + elements.getOmega()
        sun, perigee = moon - elements.getD(), moon - elements.getL()
        lunar_time, node = elements.getGamma() - moon, -elements.getOmega()
        rows.append((lunar_time, moon, sun, perigee, node, sun - elements.getLPrime()))
    return np.array(rows)
