"""The ocean tides of the Orekit data, with the secondary waves (IERS Conventions 2010, 6.3.2)."""

from types import SimpleNamespace
from typing import Any

import jpype
import numpy as np

from ..base.jit import Array
from ..physics.admittance import Multipliers, secondary_waves
from .session import java, java_list, jvm_cache

_POTENTIAL = ".forces.gravity.potential."
_PARTS = ("cPlus", "sPlus", "cMinus", "sMinus")


def _private(kind: Any, name: str, owner: Any = None) -> Any:
    """Orekit has no getters for these."""
    field = kind.class_.getDeclaredField(name)
    field.setAccessible(True)
    return field.get(owner)


@jvm_cache
def amplitudes() -> dict[Multipliers, float]:
    """Cartwright and Edden's, in metres and with their signs."""
    loading = java(".models.earth.displacement.OceanLoading")
    arguments, sizes = (
        np.array(_private(loading, n)) for n in ("DOODSON_ARGUMENTS", "CARTWRIGHT_EDDEN_AMPLITUDE")
    )
    return dict(zip(map(tuple, arguments.tolist()), sizes.tolist(), strict=True))


def multipliers_of(doodson: int) -> Multipliers:
    return tuple(int(digit) - 5 * bool(k) for k, digit in enumerate(f"{doodson:06}"))


def coefficients_of(wave: Any) -> Array:
    """By degree, order and part."""
    size, kind = wave.getMaxDegree() + 1, java(_POTENTIAL + "OceanTidesWave")
    found = np.zeros((size, size, len(_PARTS)))
    for k, part in enumerate(_PARTS):
        for n, row in enumerate(_private(kind, part, wave)):
            found[n, : len(row), k] = np.array(row)
    return found


@jvm_cache
def main_waves(degree: int) -> list[Any]:
    return [
        *java(".data.DataContext")
        .getDefault()
        .getGravityFields()
        .getOceanTidesWaves(degree, degree)
    ]


@jvm_cache
def with_secondary_waves(degree: int) -> Any:
    """As a `GravityFields`, of which `OceanTides` asks nothing else."""
    listed = {multipliers_of(wave.getDoodson()): wave for wave in main_waves(degree)}
    given = {key: coefficients_of(wave) for key, wave in listed.items()}
    waves = [*listed.values()]
    for key, coefficients in secondary_waves(given, amplitudes()).items():
        doodson = sum((m + 5 * bool(k)) * 10 ** (5 - k) for k, m in enumerate(key))
        waves.append(
            java(_POTENTIAL + "OceanTidesWave")(
                doodson, degree, degree, jpype.JArray.of(coefficients)
            )
        )
    answer = java_list(waves)
    return jpype.JProxy(
        java(_POTENTIAL + "GravityFields"),
        inst=SimpleNamespace(getOceanTidesWaves=lambda *_: answer),
    )
