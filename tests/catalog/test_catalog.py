import pickle
import re

import numpy as np
import pytest
from support import ROOT, shared
from support.samples import write

import orekit_doris as od
from orekit_doris.catalog.lookup import find

JASON = (ROOT / "orekit_doris/catalog/missions/jason-3.toml").read_text()
CHAPTERS = {
    **{"spot-2": 1, "spot-3": 2, "spot-4": 3, "spot-5": 4, "topex": 5, "jason-1": 6, "jason-2": 7},
    **{"envisat": 8, "cryosat-2": 9, "hy-2a": 10, "saral": 11, "jason-3": 12, "sentinel-3a": 13},
    **{"sentinel-3b": 13, "hy-2c": 15, "sentinel-6a": 16, "hy-2d": 17},
}


def rows_of_section(number):
    note = shared("cnes-note-rev17.txt").read_text()
    body = re.search(rf"^#+ {re.escape(number)} .*?\n(.*?)^#", note, re.M | re.S)[1]
    lines = re.sub("(opposite )?to sun", "nan nan nan", body).splitlines()
    numeric = [line for line in lines if re.fullmatch(r"(\s*(nan|-?[\d.]+\b\.?))+\s*", line)]
    return [[float(word) for word in line.split()] for line in numeric]


def test_the_notes_seventeen_are_there_and_three_later_ones():
    assert [s.name for s in od.satellites()] == sorted(
        [*CHAPTERS, "swot", "sentinel-3c", "sentinel-6b"]
    )


@pytest.mark.parametrize("name", CHAPTERS)
def test_mass_and_phase_centres_are_those_of_the_note(name):
    satellite, chapter = od.satellite(name), CHAPTERS[name]
    assert [satellite.mass(), *satellite.center_of_gravity()] == rows_of_section(f"{chapter}.1")[0]
    centers = [list(satellite.phase_center(band, updated=False)) for band in ("2GHz", "400MHz")]
    assert centers == rows_of_section(f"{chapter}.4")


@pytest.mark.parametrize(
    ("name", "variant", "section"),
    [
        *((n, None, f"{c}.3") for n, c in CHAPTERS.items() if n not in ("spot-3", "cryosat-2")),
        ("spot-3", None, "1.3"),
        ("cryosat-2", None, "9.3.2"),
        ("cryosat-2", "esa", "9.3.1"),
    ],
)
def test_plates_are_those_of_the_note(name, variant, section):
    ours = od.satellite(name, macromodel=variant).macromodel.to_frame().iloc[:, 1:].to_numpy()
    printed = np.array(rows_of_section(section))
    printed[np.isnan(ours)] = np.nan  # the normals of an array that turns
    np.testing.assert_array_equal(ours, printed)


def test_appendix_0_and_the_scales():
    updates = {"saral": [0.01, 0, 0], "sentinel-3a": [0, 0.016, 0], "sentinel-3b": [0, 0.01, 0]}
    for satellite in od.satellites():
        for band in ("2GHz", "400MHz", "iono-free"):
            change = satellite.phase_center(band) - satellite.phase_center(band, updated=False)
            assert change == pytest.approx(updates.get(satellite.name, [0, 0, 0]), abs=1e-12)
        scale = {"jason-1": 0.97, "envisat": 1.045}.get(satellite.name, 1)
        assert satellite.macromodel.scale == scale


def test_the_iono_free_centre_is_the_dual_frequency_combination():
    high, low = 2036.25**2, 401.25**2
    expected = (high * 0.9235 - low * 0.7555) / (high - low)
    assert od.satellite("ja3").phase_center("iono-free") == pytest.approx(
        [2.4128, -0.1325, expected]
    )


def test_rev20_changes_only_the_visible_coefficients_of_four_jason_plates():
    old, new = (od.satellite("ja2", macromodel=m).macromodel.to_frame() for m in (None, "rev20"))
    changed = old.compare(new)
    assert list(changed.index) == [0, 1, 6, 7]
    assert all(column.startswith("visible") for column, _ in changed.columns)
    assert len(od.satellite("s6a", macromodel="rev20").macromodel.to_frame()) == 12


@pytest.mark.parametrize("key", ["Jason 3", "JASON_3", "ja3", "L39", 41240, "41240", "2016-002A"])
def test_any_name_finds_it(key):
    assert od.satellite(key).name == "jason-3"


def test_unknown_names_get_suggestions():
    with pytest.raises(od.InputError, match="did you mean sentinel-6a"):
        od.satellite("sentinal-6a")
    with pytest.raises(od.InputError, match="it has cnes, esa"):
        od.satellite("cs2", macromodel="nasa")
    with pytest.raises(od.InputError, match="2GHz, 400MHz or iono-free"):
        od.satellite("cs2").phase_center("5GHz")


def test_a_users_file_loads_like_ours():
    text = JASON.replace('name = "jason-3"', 'name = "mine"').replace("509.6", "500")
    mine = od.satellite(write("mine.toml", text.replace("\n", "\r\n").encode("utf-16")))
    assert (mine.name, mine.mass()) == ("mine", 500)
    assert mine.macromodel == od.satellite("jason-3").macromodel


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format_version = 1", "format_version = 9", "format_version: this release reads 1"),
        ("format_version = 1", "", "format_version: missing"),
        ("kg = 509.6", "kg = -1", "mass.kg: must be positive"),
        ("kg = 509.6", "kg = nan", "mass.kg: must be finite"),
        ("kg = 509.6", 'kg = "heavy"', "mass.kg: must be a number"),
        ("kg = 509.6", "kg = ", r"line \d+"),
        ("tilt_deg", "tilt_dge", "array.tilt_dge: unknown key .did you mean tilt_deg"),
        ('law = "topex-yaw"', 'law = "spin"', "attitude.law: must be one of"),
        ('forward = "+X"', 'forward = "+Z"', "attitude.forward: must be at right angles"),
        ('normal = "-Y"', "normal = [0.469, 0, -0.833]", r"rev17.plates\[3\].normal: .*unit"),
        ("[0.341, 0.646, 0.013]", "[0.341, 0.646]", r"plates\[1\].visible: must be three"),
    ],
)
def test_errors_name_the_file_and_the_key(old, new, message):
    with pytest.raises(od.InputError, match=f"bad.toml: .*{message}"):
        od.satellite(write("bad.toml", JASON.replace(old, new)))


def test_an_override_is_marked_as_the_users():
    array = find("topex", {"array.offset_deg": 50}).array
    assert np.degrees(array.offset) == pytest.approx(50)
    assert "offset_deg: user" in str(array.source)
    assert find("topex").array.offset is None
    with pytest.raises(od.InputError, match=r"has no \[array\]"):
        find("saral", {"array.tilt_deg": 1})


def test_a_satellite_pickles():
    copy = pickle.loads(pickle.dumps(od.satellite("cs2", macromodel="esa", mass=700)))
    assert (copy.name, copy.macromodel.name, copy.mass()) == ("cryosat-2", "esa", 700)
