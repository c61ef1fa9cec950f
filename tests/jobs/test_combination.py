"""The pole, and a SINEX file as a combination centre uses it."""

from functools import cache
from pathlib import Path

import astropy_iers_data
import numpy as np
import pytest
from org.orekit.data import DataSource
from org.orekit.files.sinex import SinexParser
from org.orekit.time import TimeScalesFactory
from support import ROOT, array, combination
from support.simulation import QUICK, beacons, nominal_counts

import orekit_doris as od

XYZ = ["x_m", "y_m", "z_m"]
MAS = np.radians(1 / 3.6e6)

pytestmark = pytest.mark.filterwarnings("ignore:.*(too few to place|no mass history)")


@cache
def located(turn=(0.0, 0.0, 0.0), days=(1, 9)):
    table = beacons().to_frame()[["code", *XYZ]]
    table[XYZ] += np.cross(MAS * np.array(turn), table[XYZ])
    names = {1: "saral", 9: "cryosat-2"}
    each = [nominal_counts(names[day], f"2014-03-0{day}") for day in days]
    return od.locate(each, table, pole=True, jobs=1, checks="none", **QUICK)


def offsets(table):
    return table[["x_mas", "y_mas"]].to_numpy() - table[["iers_x_mas", "iers_y_mas"]].to_numpy()


def sinex(location):
    location.save("x.snx")
    return combination.read("x.snx")


def test_the_pole_of_simulated_counts_is_the_true_one_within_its_errors():
    table = located().pole
    assert table["epoch"].astype(str).tolist() == ["2014-03-01 12:00:00", "2014-03-09 12:00:00"]
    rows = Path(astropy_iers_data.IERS_A_FILE).read_text().splitlines()
    midnights = [[row[18:27], row[37:46]] for row in rows if row[7:12] in ("56717", "56718")]
    noon = 1e3 * np.mean(np.array(midnights, float), axis=0)
    assert table[["iers_x_mas", "iers_y_mas"]].to_numpy()[0] == pytest.approx(noon, abs=0.2)
    sigmas = table[["x_sigma_mas", "y_sigma_mas"]].to_numpy()
    assert (np.abs(offsets(table)) < 3 * sigmas).all() and sigmas.max() < 1.5


@pytest.mark.filterwarnings("ignore:.*(disagree|unusually large)")
def test_a_network_that_is_turned_moves_the_pole():
    """By the IERS Conventions, a site is at r + (-x z, y z, x X - y Y) before the Earth's spin.

    So a turn of the given sites about X is undone by as much of y, and one about Y by x.
    """
    moved = offsets(located((5.0, -3.0, 0.0)).pole) - offsets(located().pole)
    assert moved == pytest.approx(np.tile([-3, 5], (2, 1)), abs=0.15)


def test_the_constraints_come_out_and_leave_the_turn_about_z_undetermined():
    file = sinex(located())
    estimates, covariance = combination.solved(file, [file])
    free = ~file.is_fixed
    assert estimates[free] == pytest.approx(file.estimates[free], abs=1e-5, rel=0)
    assert covariance[np.ix_(free, free)] == pytest.approx(
        file.covariance[np.ix_(free, free)], abs=1e-7
    )
    sigmas = combination.helmert_sigmas(file)
    assert sigmas[6] > 1 and sigmas[:6].max() < 0.05
    known = file.statistics
    assert known["NUMBER OF OBSERVATIONS"] == located().arcs["counts_used"].sum()
    ratio = known["SQUARE SUM OF RESIDUALS (VTPV)"] / known["NUMBER OF DEGREES OF FREEDOM"]
    assert ratio == pytest.approx(1, abs=0.05)


def test_the_normal_equations_of_two_parts_add_up_to_the_whole():
    whole, parts = sinex(located()), [sinex(located(days=(day,))) for day in (1, 9)]
    apart = combination.solved(whole, parts)[0] - whole.estimates
    assert np.abs(apart[~whole.is_fixed][:-4]).max() < 1e-3
    assert np.abs(apart[-4:]).max() < 0.03


@pytest.mark.parametrize("is_stored", [False, True])
def test_orekit_reads_the_sites_and_the_pole(is_stored):
    path = ROOT / "tests/stored/located-pole.snx" if is_stored else Path("x.snx").resolve()
    file = combination.read(path) if is_stored else sinex(located())
    parsed = SinexParser(TimeScalesFactory.getTimeScales()).parse(DataSource(str(path)))
    ours = od.read_beacons(path).to_frame().set_index("code")
    for code, row in ours.iterrows():
        position = array(parsed.getStations().get(code).getPosition())
        assert position == pytest.approx(row[XYZ].to_numpy(float), abs=1e-6, rel=0)
    assert [name for name, _ in file.names[-2:]] == ["XPO", "YPO"]
    assert max(map(len, path.read_text().splitlines())) <= 80


def test_a_fixed_orbit_cannot_tell_the_pole():
    with pytest.raises(od.InputError, match="cannot tell the pole"):
        od.locate(nominal_counts("saral", "2014-03-01"), beacons(), pole=True, hold_orbit=True)
