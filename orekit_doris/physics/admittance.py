"""Small ocean tides from the large: the sea answers alike to waves of nearly the same frequency."""

from collections.abc import Mapping

import numpy as np

from ..base.jit import Array

Multipliers = tuple[int, ...]
"""Of Doodson's six arguments."""

MAIN: dict[str, Multipliers] = {
    "Ssa": (0, 0, 2, 0, 0, 0),
    "Mm": (0, 1, 0, -1, 0, 0),
    "Mf": (0, 2, 0, 0, 0, 0),
    "Mtm": (0, 3, 0, -1, 0, 0),
    "Q1": (1, -2, 0, 1, 0, 0),
    "O1": (1, -1, 0, 0, 0, 0),
    "P1": (1, 1, -2, 0, 0, 0),
    "K1": (1, 1, 0, 0, 0, 0),
    "2N2": (2, -2, 0, 2, 0, 0),
    "N2": (2, -1, 0, 1, 0, 0),
    "M2": (2, 0, 0, 0, 0, 0),
    "S2": (2, 2, -2, 0, 0, 0),
    "K2": (2, 2, 0, 0, 0, 0),
}

_RATES = np.array([14.4920521, 0.5490165, 0.0410686, 0.0046418, 0.0022064, 0.0000020])
"""Of those arguments, in degrees an hour."""
_LEAST = 1e-3


def frequency(wave: Multipliers) -> float:
    return float(_RATES @ wave)


def inferred(
    wave: Multipliers, main: Mapping[Multipliers, Array], amplitudes: Mapping[Multipliers, float]
) -> Array:
    """From the main waves of its species on its two sides, or the two nearest on one."""
    species = sorted((each for each in main if each[0] == wave[0]), key=frequency)
    k = int(
        np.clip(np.searchsorted([*map(frequency, species)], frequency(wave)), 1, len(species) - 1)
    )
    low, high = species[k - 1 : k + 1]
    share = (frequency(wave) - frequency(low)) / (frequency(high) - frequency(low))
    return amplitudes[wave] * (
        (1 - share) * main[low] / amplitudes[low] + share * main[high] / amplitudes[high]
    )


def secondary_waves(
    given: Mapping[Multipliers, Array], amplitudes: Mapping[Multipliers, float]
) -> dict[Multipliers, Array]:
    """All of over a millimetre and at most half a year that a model lacks."""
    main = {wave: given[wave] for wave in MAIN.values() if wave in given}
    return {
        wave: inferred(wave, main, amplitudes)
        for wave, size in amplitudes.items()
        if wave not in given
        and abs(size) > _LEAST
        and frequency(wave) > 0.95 * frequency(MAIN["Ssa"])
        and sum(each[0] == wave[0] for each in main) > 1
    }
