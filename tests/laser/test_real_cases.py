"""What real laser files hold beside good ranges, and the files that must go with them."""

import warnings

import numpy as np
import pandas as pd
import pytest
from support import shared, simulation
from support.laser_samples import crd, ranges, sinex, stations
from support.samples import write
from support.simulation import QUICK, beacons, tracking

import orekit_doris as od
from orekit_doris.ground.sites import network_of
from orekit_doris.laser.handling import handled

JASON = od.satellite("jason-3", mass=509.6)


def case(name):
    return shared(f"data/cases/{name}")


def validated(ranges, *stations):
    """With its warnings as one text."""
    files = [*map(case, stations or ["stations.snx"])]
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = JASON.validate(case("orbit.sp3"), case(ranges), files)
    return result, "\n".join(str(each.message) for each in caught)


def test_a_missing_file_of_post_seismic_motion_is_named_and_the_station_is_not_blamed():
    _, said = validated("quake.np2")
    assert ("psd-slr.snx" in said, "7403 is biased" in said) == (True, False)
    result, said = validated("quake.np2", "stations.snx", "psd.snx")
    assert (result.rms_mm < 3.5, said) == (True, "")


def test_two_frames_are_not_mixed():
    result, said = validated("clean.np2", "stations.snx", "older-frame.snx")
    assert (result.rms_mm < 3.5, "other coordinates" in said) == (True, True)
    assert "unless they are of one frame" in validated("quake.np2", "older-frame.snx", "psd.snx")[1]
    terms = write("psd.snx", case("psd.snx").read_text().replace("2020", "2014"))
    with pytest.warns(od.OrekitDorisWarning, match="ITRF2014.*not applied"):
        assert network_of(od.read_stations([case("stations.snx"), terms])).quakes.empty


def test_a_poor_pass_is_left_out_and_a_suspect_one_is_said():
    result, _ = validated("poor-quality.np2")
    assert (result.rms_mm < 3.5, result.figures["unused"]["poor quality"] > 0) == (True, True)
    suspect = write(
        "suspect.np2", case("poor-quality.np2").read_text().replace("0 2 2\n", "0 2 1\n")
    )
    assert set(od.read_ranges(suspect).to_frame()["quality"]) == {0, 1}
    with pytest.warns(od.OrekitDorisWarning) as caught:
        JASON.validate(case("orbit.sp3"), suspect, case("stations.snx"))
    assert any("marked as suspect" in str(each.message) for each in caught)


def test_a_pass_across_a_leap_second():
    leaping = crd().replace("2019 12 10", "2016 12 31")
    for text, middle in ((leaping, 16), (crd(), 15)):
        times = od.read_ranges(write("pass", text)).to_frame()["time_tai"]
        assert list(times.diff().dt.total_seconds()[1:].round()) == [15, middle, 15]


def test_a_missing_humidity_costs_no_other_weather():
    table = od.read_ranges(write("pass", crd().replace("290.00 50", "290.00 na"))).to_frame()
    assert (list(table["flag"]), table["pressure_hpa"][3]) == ([""] * 4, 983)


def test_a_late_station_is_found_or_else_corrected_by_the_data_handling_file():
    result, said = validated("late-station.np2")
    assert (result.rms_mm < 3.5, result.figures["biased_stations"]) == (True, ["9002"])
    assert float(said.split("time bias of ")[1].split()[0]) == pytest.approx(20, abs=3)
    result, said = validated("late-station.np2", "stations.snx", "handling.snx")
    assert (result.rms_mm < 3.5, result.figures["biased_stations"]) == (True, [])


@pytest.mark.filterwarnings("ignore::orekit_doris.errors.OrekitDorisWarning")
def test_determine_frees_the_clock_of_a_late_station():
    table = ranges().to_frame()
    code = table.groupby("station")["pass"].nunique().idxmax()
    late = ranges()._table.copy()
    late.loc[late["station"] == code, "time_tai"] += pd.Timedelta(microseconds=60)
    given = {"ranges": od.Ranges(late, "late"), "stations": stations()[1]}
    (finding,) = simulation.JASON.determine(
        tracking(), beacons(), **given, **QUICK
    ).findings.itertuples()
    assert finding.subject == code
    assert float(finding.message.split("time bias of ")[1].split()[0]) == pytest.approx(60, abs=8)


def test_each_row_of_the_data_handling_file_holds_for_its_own_ranges():
    rows = (
        " 7090 39  501 A 19:343:00000 19:345:00000 R         10.0     1.0       2.0  mm\n"
        " 7090 51  501 A 19:001:00000 00:000:00000 R        500.0     1.0            mm\n"
        " 7090 -- 1001 A 19:001:00000 00:000:00000 R        500.0                    mm\n"
        " 7090 -- ---- A 19:345:00040 19:346:00000 X\n"
    )
    files = write(
        "rules.snx", sinex(SOLUTION_DATA_HANDLING=rows).replace("DATA/HANDLING", "DATA_HANDLING")
    )
    rules = network_of(
        od.read_stations([case("stations.snx"), files, shared("data/laser/data-handling*")])
    ).handling
    given = od.read_ranges(write("pass", crd())).to_frame()
    given["time_tai"] -= pd.Timedelta(seconds=10)
    found = handled(given, rules, ["L39"])
    assert list(found["flag"]) == ["", "", "", "station rejected"]
    assert np.array(given["range_m"] - found["range_m"]) == pytest.approx(
        [0.012, 0, 0, 0], abs=1e-5
    )
