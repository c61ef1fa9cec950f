"""Files that are valid and unusual, or wrong and plausible."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sp3
from support import command, real_orbit, samples, shared
from support.doris_samples import ANTEX, gfc, rinex
from support.samples import OMM, write
from support.simulation import JASON, QUICK, beacons, solution, tracking

import orekit_doris as od
from orekit_doris.base.files import Text
from orekit_doris.formats.antex import read_antex
from orekit_doris.formats.gravity import read_header
from orekit_doris.jobs.determine.cutting import arc_spans, tracked_spans
from orekit_doris.orbits.orbit import take_rows

TLE = (
    "1 41335U 16011A   22001.50000000  .00000010  00000-0  20000-4 0  999",
    "2 41335  98.6200  70.0000 0001000  90.0000 270.0000 14.2673000030000",
)


def tle(number="41335"):
    lines = [line.replace("41335", number) for line in TLE]
    return "".join(
        f"{line}{sum(int(c) if c.isdigit() else c == '-' for c in line) % 10}\n" for line in lines
    )


@pytest.mark.parametrize(
    "text",
    [
        json.dumps([OMM]),
        pd.DataFrame([OMM]).to_csv(index=False),
        "CCSDS_OMM_VERS = 2.0\n" + "".join(f"{k} = {v}\n" for k, v in OMM.items()),
        '<omm id="CCSDS_OMM_VERS">' + "".join(f"<{k}>{v}</{k}>" for k, v in OMM.items()) + "</omm>",
    ],
    ids=["json", "csv", "kvn", "xml"],
)
def test_mean_elements_give_the_orbit_of_their_two_lines(text):
    orbit = od.read_orbit(write("omm", text))
    assert orbit.satellite == "sentinel-3a"
    assert od.compare(orbit, write("tle", tle())).rms_3d_m < 1e-3


def test_a_catalogue_number_over_99999():
    assert od.read_orbit(write("tle", tle("A0690"))).satellite == "sentinel-3c"
    assert (
        od.read_orbit(write("omm", json.dumps(OMM | {"NORAD_CAT_ID": 100690}))).satellite
        == "sentinel-3c"
    )


def test_days_that_are_not_adjacent_leave_no_sliver():
    starts = np.concatenate([np.arange(1200, 86400, 60.0), np.arange(2 * 86400, 3 * 86400, 60.0)])
    spans = [*arc_spans(tracked_spans(starts, starts + 10, 10800), 86400, 43200)]
    assert spans == [(1200, 86400), (2 * 86400, 3 * 86400)]


def test_a_thinned_orbit_is_interpolated_by_its_velocities_or_refused():
    whole = take_rows(od.read_orbit(real_orbit("ssas3a20")), slice(1441))
    assert od.compare(whole, take_rows(whole, slice(None, None, 4))).rms_3d_m < 0.01
    with pytest.warns(od.OrekitDorisWarning, match="too far apart"):
        assert od.compare(whole, take_rows(whole, slice(None, None, 6))).rms_3d_m < 1e-6


def test_the_edited_files(capsys):
    sparse = shared("data/edited/one-state*")
    with pytest.warns(od.OrekitDorisWarning, match="too far apart"):
        assert "is not summed up" in command(capsys, "evaluate", sparse)[1]
    with pytest.warns(od.OrekitDorisWarning, match="flagged .weak"):
        assert np.isnan(od.satellite("sentinel-3a").fit(sparse, hours=24, progress=False).rms_3d_m)
    with pytest.raises(od.InputError, match="UTC"):
        od.read_orbit(shared("data/edited/times-disagree*"))
    assert (
        od.compare(shared("data/edited/wrapped*"), shared("data/edited/clean.sp3")).rms_3d_m < 0.002
    )
    assert od.read_orbit(shared("data/edited/elements*")).satellite == "sentinel-3a"


def test_the_name_of_a_field_tells_its_dates_and_its_pole():
    def header(name):
        return read_header(Text(f"{name}.gfc", gfc(name)))

    assert (
        np.array(header("GFZ-20191201-20191231").span).astype(int).astype("M8[D]").tolist()[0].day
        == 1
    )
    assert header("STATIC").span is None
    assert header("CNES_GRGS.RL05MF.linear_mean_pole").has_secular_pole
    assert not header("STATIC").has_secular_pole


def test_the_bands_of_a_phase_law_go_by_their_names():
    first, second = (line for line in ANTEX.splitlines(True) if "NOAZI" in line)
    start = "{:<60}START OF FREQUENCY\n".format
    swapped = ANTEX.replace(first + second, start("   D02") + second + start("   D01") + first)
    (plain,), (found,) = (read_antex(Text("a", text)).values() for text in (ANTEX, swapped))
    assert np.hstack(found) == pytest.approx(np.hstack(plain))


def test_our_sp3_with_a_gap_is_read_by_another_package_and_has_its_accuracy():
    take_rows(solution().orbit, np.r_[:100, 200:300]).save("gap.sp3")
    assert len(sp3.Product.from_file("gap.sp3").satellites[0].records) >= 200
    assert len(od.read_orbit("gap.sp3")) == 200
    accuracy = next(
        line for line in Path("gap.sp3").read_text().splitlines() if line.startswith("++")
    )
    assert 2 < 2 ** int(accuracy[9:12]) < 200


def test_our_rinex_has_the_mandatory_records():
    tracking().save("ours")
    labels = {line[60:].strip() for line in Path("ours").read_text().splitlines()[:99]}
    assert labels >= {
        "PGM / RUN BY / DATE",
        "OBSERVER / AGENCY",
        "REC # / TYPE / VERS",
        "ANT # / TYPE",
        "APPROX POSITION XYZ",
        "CENTER OF MASS: XYZ",
        "# OF STATIONS",
    }


def test_tracking_may_be_a_folder_and_not_a_table():
    Path("days/2018").mkdir(parents=True)
    write("days/2018/a", rinex())
    write("days/notes", samples.MASS)
    assert od.read_tracking("days").satellite == "cryosat-2"
    with pytest.raises(od.InputError, match="cannot be a DataFrame"):
        JASON.determine(tracking().to_frame(), beacons(), **QUICK)


def test_control_characters_do_not_reach_the_terminal():
    with pytest.warns(od.OrekitDorisWarning, match=r"\\x1b\[2J") as said:
        od.satellite("cs2", mass_file=write("mass", samples.MASS.replace("CRYOSAT-2", "X\x1b[2J")))
    assert "\x1b" not in str(said[0].message)
