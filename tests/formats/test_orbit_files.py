import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from org.orekit.data import DataSource
from org.orekit.files.sp3 import SP3Parser
from org.orekit.propagation.analytical.tle import TLE, TLEPropagator
from support import GCRF, ITRF, array, orbit, real_orbit, shared, tai, zonal_propagator
from support.samples import (
    START,
    cnes_orbit,
    cpf,
    dor,
    earth_explorer_orbit,
    oem,
    sp3,
    track,
    write,
)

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
    table = read(CLEAN).to_frame()
    table.iloc[:, 1:] = inertial_states()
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


@pytest.mark.parametrize("sample", [cnes_orbit, earth_explorer_orbit, oem, cpf])
def test_other_formats_are_told_by_content_with_their_satellite(sample):
    found = read(sample())
    assert_is_the_track(found, velocity=2e-3 if sample is cpf else 1e-6)
    assert found.satellite == "jason-3"


def inertial_states():
    propagator = zonal_propagator(orbit())
    pvs = [propagator.getPVCoordinates(tai(t.isoformat()), GCRF) for t in TIMES]
    return np.array([[*array(pv.getPosition()), *array(pv.getVelocity())] for pv in pvs])


def test_the_frame_is_judged_by_the_geometry_whatever_the_header_says():
    assert_is_the_track(read(oem(inertial_states(), "GCRF")))
    for text in (sp3(TIMES, inertial_states()), sp3(TIMES, inertial_states(), per_m_s=None)):
        with pytest.raises(od.InputError, match="not Earth-fixed"):
            read(text)
    with pytest.raises(od.InputError, match="is Earth-fixed, and not in GCRF"):
        read(oem(frame="GCRF"))


def test_every_velocity_is_judged():
    states = STATES.copy()
    states[12, 3:] = 0
    assert_is_the_track(read(sp3(TIMES, states)), velocity=2e-3)
    states[12, 3:] = STATES[13, 3:]
    with pytest.raises(od.InputError, match=r"line 4.: this state disagrees with"):
        read(sp3(TIMES, states))


def test_minute_60_and_hour_24():
    times, states = track(start="2019-12-09T23:50:00")
    for stamp in ("2019 12  9 23 60", "2019 12  9 24  0"):
        text = sp3(times, states).replace("*  2019 12 10  0  0", f"*  {stamp}")
        assert list(read(text).times) == list(times)


def test_two_line_elements_are_orekits():
    elements = TLE(
        41240,
        "U",
        2016,
        2,
        "A",
        0,
        1,
        tai(START),
        9.3e-4,
        0.0,
        0.0,
        8e-4,
        1.15,
        4.7,
        1.0,
        2.0,
        1,
        0.0,
    )
    found = read(f"JASON-3\n{elements.getLine1()}\n{elements.getLine2()}\n")
    stock = TLEPropagator.selectExtrapolator(TLE(elements.getLine1(), elements.getLine2()))
    assert found.satellite == "jason-3"
    expected = array(stock.getPosition(tai(str(found.times[100])), ITRF))
    assert found.states[100, :3] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("name", ["out.sp3", "out.sp3.gz", "out.oem"])
def test_a_saved_orbit_reads_back(name):
    read(CLEAN).save(name)
    assert_is_the_track(found := od.read_orbit(name))
    assert found.satellite == "jason-3"


@pytest.mark.parametrize("name", ["jason-3", "hy-2c"])
def test_orekit_reads_our_sp3_and_we_know_its_satellite(name):
    replace(read(CLEAN), satellite=name).save("out.sp3")
    (ephemeris,) = SP3Parser().parse(DataSource("out.sp3")).getSatellites().values()
    last = ephemeris.getSegments()[0].getCoordinates()[29]
    assert last.getDate() == tai(TIMES[29].isoformat())
    assert [*array(last.getPosition()), *array(last.getVelocity())] == pytest.approx(STATES[29])
    assert od.read_orbit("out.sp3").satellite == name


def test_the_edited_real_files():
    clean = od.read_orbit(shared("data/edited/clean.sp3"))
    for name in ("minute-60", "missing-velocity"):
        found = od.read_orbit(shared(f"data/edited/{name}.sp3"))
        assert list(found.times) == list(clean.times)
        assert found.states == pytest.approx(clean.states, abs=2e-3, rel=0)
    with pytest.raises(od.InputError, match=r"not Earth-fixed|the frame is"):
        od.read_orbit(shared("data/edited/inertial.sp3"))


@pytest.mark.parametrize(
    ("prefix", "name", "start"),
    [
        ("JA2_VOR", "jason-2", "2008-07-11T21:56"),
        ("SP2_VOR", "spot-2", "2009-02-14T23:56"),
        ("SP4_POR", "spot-4", "2009-07-10T23:56"),
        ("DOR_DID", "envisat", "2009-06-09T23:56"),
        ("CS_OPER", "cryosat-2", "2010-07-06T22:00"),
    ],
)
def test_real_agency_files(prefix, name, start):
    found = od.read_orbit(real_orbit(prefix))
    assert (found.satellite, str(found.times[0])[:16]) == (name, start)
