"""The readers of counts and of beacons."""

import numpy as np
import pandas as pd
import pytest
from support import shared
from support.doris_samples import CLOCK_RATE, IONOSPHERE, RATE, SINEX, TOULOUSE, doris22, rinex
from support.samples import write
from support.simulation import tracking

import orekit_doris as od
from orekit_doris.doris.tracking import repeats


def counts(*texts):
    return od.read_tracking([write(f"file{k}", text) for k, text in enumerate(texts)]).to_frame()


@pytest.mark.parametrize(("shift", "wrap"), [(0, False), (-15, False), (18, True)])
def test_phases_become_ionosphere_free_counts(shift, wrap):
    table = counts(rinex(shift, wrap=wrap))
    assert table.attrs["satellite"] == "cryosat-2"
    assert list(table["range_rate_m_s"]) == pytest.approx([RATE] * 5, abs=3e-5, rel=0)
    assert list(table["ionosphere_m_s"]) == pytest.approx([IONOSPHERE] * 5, abs=1e-5)
    assert list(table["duration_s"]) == pytest.approx([10 * (1 - CLOCK_RATE)] * 5, abs=1e-12)
    assert table["time_tai"][0] == pd.Timestamp("2018-06-13T00:00:55.75")


def test_a_step_of_the_clock_offset_only_dates_a_count():
    stepped = rinex().replace("-4.500000000", "-4.500000300", 4)
    assert list(counts(stepped)["range_rate_m_s"]) == list(counts(rinex())["range_rate_m_s"])


def test_a_break_at_either_epoch_of_a_pair_spoils_its_count():
    for epoch in (3, 4):
        lines = rinex().split("\n")
        lines[7 + 3 * epoch] = lines[7 + 3 * epoch][:18] + "1" + lines[7 + 3 * epoch][19:]
        assert list(counts("\n".join(lines))["flag"]) == ["", "phase break", "", "", ""]


@pytest.mark.parametrize("name", ["  SPOT4", "9801701"])
def test_doris_2_2(name):
    table = counts(doris22(name))
    assert table.attrs["satellite"] == "spot-4"
    assert table["time_tai"][0] == pd.Timestamp("2009-07-11T00:01:40.25")
    assert list(table.iloc[0][["range_rate_m_s", "antenna_m_s", "duration_s"]]) == pytest.approx(
        [-5000 + 0.02, 7e-4, 10], rel=1e-12
    )


def test_overlapping_files_give_each_count_once():
    lines = doris22().splitlines(True)
    pd.testing.assert_frame_equal(counts("".join(lines[3:]), "".join(lines[:6])), counts(doris22()))


def test_a_count_that_one_file_repeats_shares_its_weight():
    table = counts(doris22() + doris22(count=2))
    assert list(repeats(table)) == [2] * 4 + [1] * 6


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([rinex().replace("    D ", "    G ", 1)], "file0, line 1: not RINEX DORIS 3"),
        ([rinex()[:-100]], "file0, line 4.: truncated"),
        ([doris22()[:-20]], "file0, line 8: truncated"),
        ([doris22(), rinex()], "different satellites"),
        ([rinex().replace("-4.5", " 4.5")], "file0: its clock offsets have the wrong sign"),
    ],
    ids=["GNSS", "cut RINEX", "cut 2.2", "two satellites", "clock"],
)
def test_bad_counts(texts, message):
    with pytest.raises(od.InputError, match=message):
        counts(*texts)


def test_simulated_counts_come_back_from_rinex():
    tracking().save("out.rnx.gz")
    found, expected = (
        each.to_frame().sort_values(["beacon", "time_tai"], ignore_index=True)
        for each in (od.read_tracking("out.rnx.gz"), tracking())
    )
    assert list(found["time_tai"]) == list(expected["time_tai"])
    assert np.abs(found["range_rate_m_s"] - expected["range_rate_m_s"]).max() < 3e-5


def test_real_counts_start_on_the_systems_beat():
    """DORIS 2.2 is dated by CNES, so this holds the sign of RINEX's clock offset."""
    for name in ("cs2rx*", "DJ3*", "*.SP4", "*.EN1"):
        times = od.read_tracking(shared(f"data/tracking/{name}")).to_frame()["time_tai"]
        assert (times - times.dt.floor("10s")).dt.total_seconds().median() == pytest.approx(
            8.86, abs=0.02
        )


def test_a_beacon_takes_the_solution_of_the_date_and_moves():
    beacons = od.read_beacons(write("b.snx", SINEX))
    before, after = (beacons.to_frame(date).iloc[0] for date in ("2010-01-01", "2025-01-01"))
    assert list(before[["x_m", "y_m", "z_m"]] - list(TOULOUSE)) == pytest.approx(
        [0.05, -0.1, -0.05], abs=1e-4
    )
    assert list(after[["x_m", "y_m", "z_m"]] - list(TOULOUSE)) == pytest.approx(
        [0.9, 1.2, 1.1], abs=1e-4
    )
    assert list(beacons.to_frame("1995-01-01")[["code", "antenna"]].iloc[0]) == ["TLSA", "Alcatel"]


def test_rejected_periods_and_dates_with_no_solution():
    beacons, data = od.read_beacons(write("b.snx", SINEX)), od.read_tracking(write("r", rinex()))
    assert set(beacons._locate(data._counts)[1]) == {"beacon rejected"}
    early = od.read_tracking(write("r", rinex().replace("> 2018", "> 2001")))
    with pytest.raises(od.InputError, match=r"b\.snx does not cover 2001-06-13"):
        od.satellite("cs2").determine(early, beacons)


def test_a_real_weekly_solution():
    weekly = od.read_beacons(shared("data/beacons/ids24091*")).to_frame().set_index("code")
    other = od.read_beacons(shared("data/beacons/assembled.snx")).to_frame("2024-04-03")
    apart = weekly.filter(regex="^._m").sub(other.set_index("code").filter(regex="^._m")).dropna()
    assert len(apart) > 20
    assert np.median(np.linalg.norm(apart, axis=1)) < 0.1
