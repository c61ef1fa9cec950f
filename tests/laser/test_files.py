"""Ranges and stations, from files written here and from real ones."""

import numpy as np
import pandas as pd
import pytest
from org.orekit.data import DataSource
from org.orekit.files.ilrs import CRDParser
from support import shared, tai
from support.doris_samples import TOULOUSE, C
from support.laser_samples import STATION, crd, cstg, eccentricity, ranges, sinex
from support.samples import write

import orekit_doris as od


def table(*texts):
    return od.read_ranges([write(f"file{k}", text) for k, text in enumerate(texts)]).to_frame()


@pytest.mark.parametrize(("event", "late"), [(2, 0.005), (1, 0), (0, -0.005)])
def test_a_range_is_dated_at_its_bounce_across_midnight(event, late):
    found = table(crd(event=event))
    seconds = (found["time_tai"] - pd.Timestamp("2019-12-11T00:00:07")).dt.total_seconds()
    assert seconds[0] == pytest.approx(late, abs=1e-9)
    assert list(seconds.round()) == [0, 15, 30, 45]
    assert found["range_m"][0] == pytest.approx(C * 0.005)
    assert list(found["pressure_hpa"]) == pytest.approx([980, 981, 982, 983], abs=1e-3)
    assert found.attrs["satellite"] == "jason-3"


def test_the_old_format_gives_the_same_and_a_wrong_checksum_is_flagged():
    pd.testing.assert_frame_equal(table(cstg()), table(crd()))
    assert list(table(cstg().replace("010100000000", "010100000001"))["flag"]) == [
        "",
        "checksum",
        "",
        "",
    ]


def test_a_pass_counts_once_in_its_latest_release():
    later = crd(flags="1 0 0 0 1 0 2", flight=0.02)
    for texts in ((crd(), later), (later, crd()), (later + crd() + crd(),)):
        assert list(table(*texts)["range_m"].round(-3)) == [2998e3, 3013e3, 3028e3, 3043e3]
    assert table(crd() + crd(start=86100) + crd(station=7105))["pass"].value_counts().tolist() == [
        8,
        4,
    ]


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        (crd(weather=False), "no weather"),
        (crd().replace("290.00", "-1"), "no weather"),
        (crd(weather=False, flags="0 1 0 0 1 0 2"), ""),
        (crd(flags="0 0 0 0 1 0 1"), "not two-way"),
        (crd(event=3), "not two-way"),
        (crd(flags="0 0 0 0 0 0 2"), "not calibrated"),
        (crd().replace("\n11 ", "\n10 ").replace("2 15.0", "2 1"), "noise"),
    ],
)
def test_what_cannot_be_used_has_its_reason(text, flag):
    assert set(table(text)["flag"]) == {flag}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (crd()[:-4], "line 11: truncated: the last pass has no H8"),
        (crd(flight=10), "line 7: .*not a time of flight"),
        (crd().replace("H2", "00"), "line 4: .*needs an H2"),
        (cstg()[:-20], "line 6: truncated"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(text, cause):
    with pytest.raises(od.InputError, match=f"file0, {cause}"):
        table(text)


def test_what_is_saved_is_read_by_us_and_by_orekit():
    ranges().save("saved.np2")
    back, given = od.read_ranges("saved.np2").to_frame(), ranges().to_frame()
    assert np.abs(back["range_m"] - given["range_m"]).max() < 1e-4
    assert (back["time_tai"] - given["time_tai"]).abs().max() <= pd.Timedelta(1, "ns")
    assert sum(
        len(b.getRangeData()) for b in CRDParser().parse(DataSource("saved.np2")).getDataBlocks()
    ) == len(given)


@pytest.mark.parametrize("name", ["saral*", "hy2c*", "sentinel3a*"])
def test_real_files_read_as_with_orekits_parser(name):
    from orekit_doris.base.files import read_text

    path = write("plain", read_text(shared(f"data/laser/{name}")).content)
    start, ours = tai("2000-01-01T00:00:00"), od.read_ranges(path).to_frame()
    theirs = {
        (
            round(r.getDate().durationFrom(start) + r.getTimeOfFlight() / 2, 4),
            round(r.getTimeOfFlight() * C / 2, 3),
        )
        for block in CRDParser().parse(DataSource(str(path))).getDataBlocks()
        for r in block.getRangeData()
    }
    seconds = (ours["time_tai"] - pd.Timestamp("2000")) / pd.Timedelta(1, "s")
    mine = {(round(t, 4), round(r, 3)) for t, r in zip(seconds, ours["range_m"], strict=True)}
    assert len(mine & theirs) >= 0.995 * len(mine | theirs)


def test_the_formats_own_sample_and_a_real_old_file():
    assert "jason-1" in od.read_ranges(shared("data/laser/crd201*")).satellites
    old = od.read_ranges(shared("data/laser/cryosat2*"))
    assert (old.satellite, len(old), set(old.to_frame()["flag"])) == ("jason-2", 1216, {""})


def test_eccentricities_in_either_form_and_by_span():
    east = np.array([-TOULOUSE[1], TOULOUSE[0], 0]) / np.hypot(*TOULOUSE[:2])
    rows = eccentricity(7090, "XYZ", (1, 2, 3), "00:000:00000 19:365:86399")
    rows += eccentricity(7090, "UNE", (0, 0, 2), "20:001:00000 00:000:00000")
    found = od.read_stations([write("a", STATION), write("b", sinex(SITE_ECCENTRICITY=rows))])
    for date, shift in (("2019-06-01", (1, 2, 3)), ("2020-06-01", 2 * east)):
        assert found.to_frame(date)[["x_m", "y_m", "z_m"]].to_numpy()[0] == pytest.approx(
            np.add(TOULOUSE, shift), abs=1e-6
        )
    with pytest.warns(od.OrekitDorisWarning, match="no eccentricities"):
        od.read_stations("a")
