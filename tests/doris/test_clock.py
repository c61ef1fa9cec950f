"""The finer terms of the receiver's clock, on phases that are made apart from the reader."""

import numpy as np
import pandas as pd
import pytest
from support.doris_samples import RATE, rinex
from support.samples import write

import orekit_doris as od
from orekit_doris.doris import clock


def counts(text):
    return od.read_tracking(write("file", text)).to_frame()


def test_the_frequency_drifts_within_a_pass_and_a_step_does_not_tilt_it():
    t = np.arange(0, 86400, 10.0)
    true = 1.7e-9 + 3.8e-11 * t / 86400
    times = pd.Timestamp("2020") + pd.to_timedelta(t, "s")
    for stated in (true, true + 2e-11 * (t > 80000)):
        found = clock.rates(
            pd.DataFrame({"time_tai": times, "clock_rate": stated, "pass": t // 600})
        )
        assert (found[1259] - found[1200]) / 590 == pytest.approx(3.8e-11 / 86400, rel=0.01, abs=0)


def test_the_date_offset_of_the_second_band():
    """Phases that are linear in time cannot show it, so the combination is worked out here."""
    header = f"{'D':<3}{2.0:14.3f}".ljust(60) + "L2 / L1 DATE OFFSET\n"
    plain, late = counts(rinex()), counts(rinex().replace("D01  TLSB", header + "D01  TLSB"))
    g = (543 / 107) ** 2
    instant = (g * 0 - 2000) / (g - 1)  # of (g L1(t) - L2(t + 2 us)) / (g - 1), in ns
    assert (late["time_tai"] - plain["time_tai"])[0].value == pytest.approx(instant, abs=1)


def test_an_extrapolated_offset_is_kept_apart():
    assert not counts(rinex())["clock_extrapolated"].any()
    assert counts(rinex().replace("000 0 \n", "000 1 \n"))["clock_extrapolated"].all()


def test_files_that_are_joined_and_a_clock_that_is_set_back():
    later = rinex().replace("06 13", "06 14").replace("06    13", "06    14")
    assert len(counts(rinex() + later)) == 2 * len(counts(rinex()))
    head, mark, tail = rinex(epochs=24).partition("> 2018 06 13 00 02")
    reset = head + (mark + tail).replace("00 02", "00 01").replace(f"{-4.5:19.9f}", f"{55.5:19.9f}")
    found = counts(reset)
    assert found["range_rate_m_s"].to_numpy() == pytest.approx(RATE, abs=1e-3)
    assert list(found["time_tai"].diff().dt.seconds.dropna().unique()) == [10, 20]
