"""Beacons from simulated counts of two satellites, and from a real week."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from geodepy import gnss
from support import command, shared
from support.samples import MASS, manoeuvre, write
from support.simulation import QUICK, beacons, nominal_counts

import orekit_doris as od
from orekit_doris.cli.pictures import draw_location
from orekit_doris.ground import helmert
from orekit_doris.inputs.satellite_matching import match_to_satellites

XYZ, ENU = ["x_m", "y_m", "z_m"], ["east_m", "north_m", "up_m"]
MOVED, MISSING = "S05B", "S44B"

pytestmark = pytest.mark.filterwarnings("ignore:.*(too few to place|no mass history)")


def truth():
    return beacons().to_frame().set_index("code")


@cache
def located():
    """One beacon is given 1 m off, one not at all, and SARAL's antenna is 3 cm from the
    catalogue's."""
    given = truth().drop(MISSING)
    given.loc[MOVED, "z_m"] += 1
    each = [nominal_counts("saral", "2014-03-01", 0.03), nominal_counts("cryosat-2", "2014-03-09")]
    return od.locate(each, given.reset_index(), antenna_offsets=True, jobs=1, **QUICK)


def test_the_errors_are_as_large_as_they_are_said_to_be():
    table = located().to_frame().set_index("code").query("status == 'tied'")
    ratios = table[ENU].to_numpy() / table.filter(like="sigma").to_numpy()
    assert len(table) > 20
    assert 1 / 1.5 < np.sqrt(np.mean(ratios**2)) < 1.5
    assert located().helmert.loc["resulting"].abs().max() < 1e-3


def test_a_moved_and_a_missing_beacon_come_back_and_pull_no_other():
    table = located().to_frame().set_index("code")
    assert list(table["status"][[MOVED, MISSING]]) == ["free", "new"]
    assert np.abs(table[XYZ] - truth()[XYZ]).loc[[MOVED, MISSING]].max(axis=None) < 0.04
    assert (table["status"] == "free").sum() <= 2


def test_a_beacon_with_too_few_passes_keeps_its_place():
    held = located().to_frame().set_index("code").query("passes < 4")
    assert set(held["status"]) == {"held"}
    assert held[XYZ].to_numpy() == pytest.approx(truth()[XYZ].loc[held.index].to_numpy(), abs=1e-6)


def test_an_antennas_offset_along_track_is_held():
    """SARAL flies with Y forward, so the 3 cm pass into its orbit, and not into the beacons."""
    rows = located().antennas.set_index(["satellite", "axis"])
    assert rows["status"]["saral", "y"] == rows["status"]["cryosat-2", "x"] == "held"
    assert "held, as the orbit" in repr(located())


def test_the_sinex_is_read_by_us_and_by_another_reader():
    located().save("week.snx")
    table = located().to_frame()
    assert od.read_beacons("week.snx").to_frame()[XYZ].to_numpy() == pytest.approx(
        table[XYZ].to_numpy(), abs=1e-6
    )
    outside = gnss.read_sinex_estimate("week.snx")
    assert np.array([row[3:6] for row in outside]) == pytest.approx(table[XYZ].to_numpy(), abs=1e-6)
    sizes = np.linalg.norm(table.filter(like="sigma").fillna(0), axis=1)
    assert np.linalg.norm([row[6:9] for row in outside], axis=1) == pytest.approx(sizes, abs=1e-5)
    assert max(map(len, Path("week.snx").read_text().splitlines())) <= 80
    assert od.compare("week.snx", located().beacons).figures["median_3d_m"] < 1e-6


def test_each_week_has_its_row_and_its_picture():
    assert set(located().series["time_tai"].dt.day) == {1, 9}
    draw_location(located(), "series.png")
    assert Path("series.png").stat().st_size > 10_000


def test_a_helmert_fit_gives_back_a_known_transformation(capsys):
    """The IERS's form: X2 = X1 + T + D X1 + R x X1."""
    table, radius = truth()[XYZ], 6378137.0
    moved = (
        table
        + np.array([0.1, -0.2, 0.3])
        + 0.04 / radius * table
        + np.cross([0.01, 0.02, -0.03], table) / radius
    )
    moved.loc[MOVED] += 1
    figures = od.compare(*(od.read_beacons(t.reset_index()) for t in (moved, table))).figures
    assert [figures[name] for name in helmert.NAMES] == pytest.approx(
        [0.1, -0.2, 0.3, 0.04, 0.01, 0.02, -0.03], abs=1e-6
    )
    assert figures["outliers"] == [MOVED]


def test_files_go_to_the_satellite_that_they_name():
    files = (
        write("a", MASS),
        write("srlmass.txt", MASS.partition("\n")[2]),
        write("b", MASS.partition("\n")[2]),
    )
    names = ["saral", "cryosat-2"]
    assert {
        k: [*map(str, v)] for k, v in match_to_satellites("mass_file", files[:2], names).items()
    } == {
        "saral": ["srlmass.txt"],
        "cryosat-2": ["a"],
    }
    assert match_to_satellites(
        "manoeuvre_file", write("c", manoeuvre(label="CRYO2", code="006")), names
    )["cryosat-2"]
    with pytest.raises(od.InputError, match="b does not tell its satellite"):
        match_to_satellites("mass_file", files, names)


@pytest.mark.filterwarnings("ignore:.*(no site within|unusually large|no cause is found)")
def test_a_real_week_by_the_command(capsys):
    given, laws = shared("data/beacons/assembled.snx"), shared("data/beacons") / "doris_phase*"
    words = (
        shared("data/tracking/h2a*"),
        "--beacons",
        given,
        "--phase-laws",
        laws,
        "-j",
        1,
    )
    status, output, _ = command(
        capsys,
        "locate",
        *words,
        "-o",
        "week.snx",
        "-o",
        "week.csv",
        "--json",
        "--antenna-offsets",
        "--pole-table",
        "pole.csv",
        "--plot",
        "pole.png",
    )
    pole = pd.read_csv("pole.csv")
    apart = pole[["x_mas", "y_mas"]].to_numpy() - pole[["iers_x_mas", "iers_y_mas"]].to_numpy()
    assert len(pole) == len(json.loads(output)["pole"]) == 7
    assert np.sqrt(np.mean(apart**2)) < 1.1
    table = pd.DataFrame(json.loads(output)["beacons"]).set_index("code")
    assert (status, list(table["status"][["SANB", "ARFB", "PAUB"]])) == (0, ["free", "free", "new"])
    assert table.loc["SANB", ENU].tolist() == pytest.approx([-0.39, -0.20, -0.01], abs=0.07)
    figures = json.loads(
        command(capsys, "compare", "week.snx", given, "--json", "--plot", "map.png")[1]
    )
    assert figures["median_3d_m"] < 0.04
    assert {"SANB", "ARFB"} <= set(figures["outliers"])
