"""The secondary waves."""

import numpy as np
import pytest

from orekit_doris.jvm import ocean_tides
from orekit_doris.physics.admittance import MAIN, inferred, secondary_waves


def given():
    waves = ocean_tides.main_waves(30)
    return {ocean_tides.multipliers_of(doodson): wave for doodson, wave in waves.items()}


def test_there_are_as_many_as_have_an_amplitude_over_a_millimetre():
    assert len(secondary_waves(given(), ocean_tides.amplitudes())) == 76


@pytest.mark.parametrize("name", ["P1", "N2", "S2"])
def test_a_main_wave_comes_back_from_its_neighbours(name):
    """P1's amplitude has the other sign than K1's, so a lost sign would double the difference."""
    waves = given()
    others = {wave: waves[wave] for key, wave in MAIN.items() if key != name}
    guess, true = (
        inferred(MAIN[name], others, ocean_tides.amplitudes())[2:7],
        waves[MAIN[name]][2:7],
    )
    assert np.linalg.norm(guess - true) < 0.25 * np.linalg.norm(true)
