import pickle

import numpy as np
import pandas as pd
import pytest
from org.orekit.data import DataSource
from org.orekit.files.sp3 import SP3Parser
from samples import dor, sp3, track, write
from support import GCRF, array, orbit, real_orbit, tai, zonal_propagator

import orekit_doris as od
from orekit_doris.base import files

TIMES, STATES = track()
CLEAN = sp3()


def read(text, name="orbit.sp3", **options):
    return od.read_orbit(write(name, text), **options)


def assert_is_the_track(found, rows=slice(None), velocity=1e-6):
    assert list(found.times) == list(TIMES[rows])
    assert found.states[:, :3] == pytest.approx(STATES[rows, :3], abs=1e-3, rel=0)
    assert found.states[:, 3:] == pytest.approx(STATES[rows, 3:], abs=velocity, rel=0)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        sp3(version="d"),
        sp3(per_m_s=1.0),
        CLEAN.replace("EOF\n", ""),
        sp3(TIMES - pd.Timedelta(seconds=19), STATES, scale="GPS"),
        sp3(TIMES - pd.Timedelta(seconds=37), STATES, scale="UTC"),
        sp3(TIMES + pd.Timedelta(seconds=10763), STATES, scale="GLO"),
        sp3(TIMES - pd.Timedelta(seconds=19), STATES, version="b", scale="ccc"),
        sp3(TIMES - pd.Timedelta(seconds=19), STATES, ("  7",), "a", "ccc"),
        sp3(codes=("L39", "G01", "G02")),
        dor(),
    ],
    ids=["c", "d", "m/s", "no EOF", "GPS", "UTC", "GLO", "b", "a", "several", "DOR"],
)
def test_each_form_gives_the_same_orbit(text):
    assert_is_the_track(read(text))


@pytest.mark.parametrize("size", [1, 50, 1000])
def test_a_long_file_is_read_in_blocks_that_keep_its_line_numbers(monkeypatch, size):
    monkeypatch.setattr(files, "_BLOCK", size)
    assert_is_the_track(read(CLEAN.replace("\n*", "\n\n*")))
    lines = CLEAN.splitlines()
    lines[70] = "junk"
    with pytest.raises(od.InputError, match="line 71: not an SP3 record"):
        read("\n".join(lines))


def test_velocities_come_from_positions_across_missing_epochs():
    rows = np.delete(np.arange(30), [7, 15, 16])
    states = STATES.copy()
    states[7] = 0
    kept = np.delete(np.arange(30), [15, 16])
    assert_is_the_track(read(sp3(TIMES[kept], states[kept], per_m_s=None)), rows, velocity=2e-3)


def test_utc_across_a_leap_second():
    times, states = track(21, 1.0, "2017-01-01T00:00:26")
    clock = [f"2016 12 31 23 59 {s:11.8f}" for s in range(50, 61)]
    clock += [f"2017  1  1  0  0 {s:11.8f}" for s in range(10)]
    assert list(read(sp3(times, states, scale="UTC", clock=clock)).times) == list(times)


def test_one_of_several_satellites_is_chosen():
    text = sp3(codes=("L40", "L39"))
    assert read(text, satellite="jason-3").states == pytest.approx(1.01 * STATES, abs=1e-3)
    assert od.satellite("s6a").evaluate("orbit.sp3").attrs["satellite"] == "sentinel-6a"
    with pytest.raises(od.InputError, match="L40, L39; choose one"):
        read(text)
    with pytest.raises(od.InputError, match="none is the satellite asked for"):
        read(text, satellite="saral")


def test_the_satellite_comes_from_the_code_or_the_name():
    assert read(CLEAN, "anything at all").satellite == "jason-3"
    assert read(sp3(codes=("L99",)), "ssah2a01.b19344.e19345.D__.sp3").satellite == "hy-2a"
    assert read(sp3(codes=("L99",))).satellite is None
    with pytest.warns(od.OrekitDorisWarning, match="named as hy-2a"):
        assert read(CLEAN, "ssah2a01.b19344.e19345.D__.sp3").satellite == "jason-3"


def test_overlapping_files_merge_in_any_order():
    first, second = (
        write("a", sp3(TIMES[:20], STATES[:20])),
        write("b", sp3(TIMES[10:], STATES[10:])),
    )
    assert_is_the_track(od.read_orbit([second, first]))
    assert_is_the_track(pickle.loads(pickle.dumps(od.read_orbit("[ab]"))))
    with pytest.raises(od.InputError, match="different satellites"):
        od.read_orbit([first, write("c", sp3(codes=("L40",)))])
    with pytest.raises(od.InputError, match=r"two positions for 2019.* m apart"):
        od.read_orbit([first, write("d", sp3(TIMES, STATES * 1.001))])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ": is empty"),
        ("Dear all,\n", ", line 1: not an SP3, CNES"),
        (b"\x89PNG\0\0\0\rIHDR", ": not a text file"),
        (CLEAN[: CLEAN.index("*  2019 12 10  0 20")], ", line 67: truncated: 20 of 30 epochs"),
        (CLEAN[: CLEAN.rindex("VL39")], ", line 96: truncated inside the last epoch"),
        (CLEAN[: CLEAN.rindex("VL39") + 44], ", line 97: the record is truncated"),
        (CLEAN[:200], ": truncated: there is no epoch"),
        (CLEAN.replace("12 10  0  3", "13 10  0  3"), ", line 17: month must be"),
        (CLEAN.replace("*  2019 12 10  0  3  0.00000000\n", ""), ", line 17: a second P record"),
        (CLEAN.replace(" TAI ", " XYZ "), ", line 5: .*unknown time scale"),
        (CLEAN.replace("ITRF ", "J2000"), ", line 1: the frame is J2000"),
        (CLEAN + CLEAN, ", line 98: text after EOF"),
        (sp3(per_m_s=3.0), ": the velocities are .* off"),
        (sp3(TIMES, STATES / 2), ", line 8: .*not in orbit"),
        (sp3(TIMES[:3], STATES[:3], per_m_s=None), ": gives no velocities"),
        (dor()[:-200], ", line 32: the record is truncated"),
        (dor()[:-129], ", line 32: truncated: 29 of 30"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) and len(value) < 70 else "",
)
def test_bad_files_are_refused_with_line_and_cause(text, message):
    with pytest.raises(od.InputError, match=f"^orbit.sp3{message}"):
        read(text)


def test_an_orbit_from_a_dataframe():
    table = read(CLEAN).to_frame()
    assert od.read_orbit(table).satellite == "jason-3"
    assert_is_the_track(od.read_orbit(table))
    utc = table.drop(columns="time_tai").set_index(TIMES - pd.Timedelta(seconds=37))
    assert_is_the_track(od.read_orbit(utc.tz_localize("UTC").tz_convert("Asia/Tokyo")))
    assert_is_the_track(od.read_orbit(table.iloc[::-1, :4]), velocity=2e-3)
    with pytest.raises(od.InputError, match="row 0: this position, in m, is not in orbit"):
        od.read_orbit(table.assign(x_m=1.0, y_m=1.0, z_m=7000.0))
    with pytest.raises(od.InputError, match="needs the columns z_m"):
        od.read_orbit(table.drop(columns="z_m"))


def test_an_inertial_dataframe_must_name_its_frame():
    propagator = zonal_propagator(orbit())
    pvs = [propagator.getPVCoordinates(tai(t.isoformat()), GCRF) for t in TIMES]
    table = read(CLEAN).to_frame()
    table.iloc[:, 1:] = [[*array(pv.getPosition()), *array(pv.getVelocity())] for pv in pvs]
    assert_is_the_track(od.read_orbit(table, frame="GCRF"))
    with pytest.raises(od.InputError, match="not Earth-fixed"):
        od.read_orbit(table)


@pytest.mark.parametrize("prefix", ["ssaja320.b19330", "ssas6a30"])
def test_real_files_read_as_orekit_reads_them(prefix):
    path = real_orbit(prefix)
    (ephemeris,) = SP3Parser().parse(DataSource(str(path))).getSatellites().values()
    stock, ours = ephemeris.getSegments()[0].getCoordinates(), od.read_orbit(path)
    assert len(ours) == stock.size()
    for k in range(0, len(ours), 997):
        assert stock[k].getDate() == tai(str(ours.times[k]))
        expected = [*array(stock[k].getPosition()), *array(stock[k].getVelocity())]
        assert ours.states[k] == pytest.approx(expected, abs=1e-6, rel=0)


def test_real_grg_velocities_and_real_overlaps():
    assert od.read_orbit(real_orbit("grgtop03")).states[0, 3] == pytest.approx(-414.7437)
    both = od.read_orbit([real_orbit("ssaja320.b19340"), real_orbit("ssaja320.b19330")])
    assert set(np.diff(both.times)) == {np.timedelta64(60, "s")}
