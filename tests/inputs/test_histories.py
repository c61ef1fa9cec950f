"""The IDS files of mass and manoeuvres."""

import numpy as np
import pytest
from org.orekit.forces.maneuvers import Maneuver
from org.orekit.propagation import SpacecraftState
from support import array, directions, numerical_propagator, orbit, shared, state_of
from support.samples import MANOEUVRES, MASS, manoeuvre, write

import orekit_doris as od


def cryosat(text=MASS):
    return od.satellite("cryosat-2", mass_file=write("cs2mass.txt", text))


def test_the_notes_cryosat_rows():
    satellite = cryosat()
    assert satellite.mass() == satellite.mass("2010-09-12") == 724.6
    assert satellite.mass("2010-09-13T00:00 TAI") == pytest.approx(723.231)
    assert satellite.mass("2010-10-02T07:59:59 TAI") == pytest.approx(723.219)
    assert satellite.mass("2010-10-02T08:00:00 TAI") == pytest.approx(723.169)
    assert satellite.mass("2010-10-18") == pytest.approx(723.141)  # 34 s TAI is midnight UTC
    assert satellite.mass("2020-01-01") == pytest.approx(723.126)
    assert list(od.read_mass_history("cs2mass.txt")["mass_offset_kg"][:2]) == [-1.369, -1.375]


def test_the_notes_saral_example():
    satellite = od.satellite("saral", mass_file=write("m", "23082 0.0 -3.681 0.0 0.0 0.0\n"))
    assert satellite.mass("2013-03-13T12:00") == pytest.approx(404.919)


def test_the_history_reaches_forces_and_phase_centres():
    light, plain = cryosat(MASS + "25000 0 -72.46 0.1 0 0\n"), od.satellite("cryosat-2")
    at = orbit(height=719, anomaly=250)
    assert light.center_of_gravity(at.getDate()) == pytest.approx([1.7312, 0.0112, 0.0137])
    for ours, usual in zip(light.force_models(), plain.force_models(), strict=True):
        pushed = ours.acceleration(state_of(plain, at, mass=1000), [1.0]).getNorm()
        assert 0.9 * pushed == pytest.approx(
            usual.acceleration(state_of(plain, at), [1.0]).getNorm(), rel=1e-12, abs=0
        )
    new, old = (satellite.evaluate(at, hours=0.1) for satellite in (light, plain))
    assert list(new["srp_along_nm_s2"] * 0.9) == pytest.approx(list(old["srp_along_nm_s2"]))
    shift = new.filter(like="2ghz") - old.filter(like="2ghz")
    assert np.linalg.norm(shift, axis=1) == pytest.approx(0.1)


def test_how_the_mass_meets_the_states():
    plain, at = od.satellite("cryosat-2"), orbit(anomaly=250)

    def push(satellite, mass):
        return (
            1e9
            * satellite.force_models()[0].acceleration(state_of(plain, at, mass), [1.0]).getNorm()
        )

    usual = push(plain, 724.6)
    assert push(plain, 362.3) == pytest.approx(2 * usual)
    with pytest.warns(od.OrekitDorisWarning, match="default mass of 1000 kg; forces use 724.6"):
        assert push(plain, 1000) == usual > 0
    with pytest.warns(od.OrekitDorisWarning, match="not that of the state"):
        assert push(od.satellite("cryosat-2", mass=724.6), 500) == usual


def test_a_header_that_disagrees_is_reported():
    with pytest.raises(
        od.InputError, match=r"cs2mass.txt: this file is of jason-3, not of cryosat-2"
    ):
        cryosat(MASS.replace("CRYOSAT-2", "JASON-3 (IDS)"))
    with pytest.warns(od.OrekitDorisWarning, match="'GENESIS'"):
        cryosat(MASS.replace("CRYOSAT-2", "GENESIS"))
    with pytest.warns(od.OrekitDorisWarning, match="initial_mass_kg is 720.*initial_x_m is 1.6,"):
        assert cryosat(MASS.replace("724.6", "720").replace("1.6312", "1.6")).mass() == 724.6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MASS[:-20], "line 13: truncated or not a mass history"),
        (MASS[:-3], "line 13: truncated inside the last number"),
        (MASS.replace("-0001.375", "-0001,375"), "line 6: '-0001,375' is not a number"),
        (MASS.replace("-0001.375", "723.225"), "line 6: too large for offsets"),
        (MASS.replace("22177", "55459"), "line 6: 55459 is not a day counted from 1950"),
    ],
    ids=range(5),
)
def test_bad_mass_files(text, message):
    with pytest.raises(od.InputError, match=f"cs2mass.txt, {message}"):
        cryosat(text)


@pytest.mark.parametrize(
    "code",
    "cs2 en1 h2a h2c h2d ja1 ja2 ja3 s3a s3b s6a sp2 sp4 sp5 srl top".split(),  # noqa: SIM905
)
def test_real_manoeuvre_files_read_whole(code):
    path = shared(f"data/manoeuvres/{code}man.txt")
    table, lines = od.read_manoeuvres(path), path.read_text().splitlines()
    assert sorted(set(table["line"])) == list(range(1, len(lines) + 1))
    assert table["middle_tai"].count() == sum(int(line[44:45] or 0) for line in lines)
    assert table["start_tai"].is_monotonic_increasing
    assert table["dv_along_m_s"][table["axis_code"] == "004"].isna().all()
    assert len(od.satellite(code, manoeuvre_file=path).manoeuvres()) >= len(lines) - 2


def test_axis_codes():
    def delta_v(code):
        table = od.read_manoeuvres(write("man", manoeuvre(dv=(1, 2, 3), code=code)))
        return list(table.filter(regex="dv_(radial|along|cross)").iloc[0])

    assert delta_v("005") == [3, 2, -1]
    assert delta_v("006") == delta_v("007") == [1, 2, 3]
    assert np.isnan(delta_v("004")).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MANOEUVRES[:-30], "line 2: truncated or malformed"),
        (MANOEUVRES[:-6], "line 2: truncated inside the last number"),
        (MANOEUVRES[: 278 + 35], "line 2: truncated"),
        (manoeuvre(code="009"), "line 1: unknown axis code"),
        (manoeuvre("2019 366 01 00"), "line 1: 2019 has no day 366"),
        (manoeuvre(label="SEN3A"), "line 1: this file is of sentinel-3a, not of jason-3"),
    ],
    ids=range(6),
)
def test_bad_manoeuvre_files(text, message):
    with pytest.raises(od.InputError, match=f"man.txt, {message}"):
        od.satellite("jason-3", manoeuvre_file=write("man.txt", text))


@pytest.mark.parametrize("duration", [0.0, 4.0])
@pytest.mark.parametrize("mass", [1000, 300])
def test_a_burn_gives_its_delta_v_whatever_the_mass(duration, mass):
    path = write(
        "man", manoeuvre(duration=duration, dv=(0.1, 0.2, -0.3)) + manoeuvre("2020 001 00 00")
    )
    (burn,) = od.satellite("ja3", manoeuvre_file=path).manoeuvres("2019-12-10", "2019-12-11")
    assert isinstance(burn, Maneuver)
    propagator, start = numerical_propagator(orbit(), mass), orbit()
    propagator.addForceModel(burn)
    final = propagator.propagate(start.getDate().shiftedBy(3633.0))
    change = array(final.getVelocity()) - array(
        SpacecraftState(start.shiftedBy(3633.0)).getVelocity()
    )
    axes = np.array(directions(start.shiftedBy(3630.0))[:3])
    assert axes @ change == pytest.approx([0.1, 0.2, -0.3], abs=1e-5)
    assert final.getMass() == mass


def test_passing_a_manoeuvre_of_unknown_direction_warns():
    satellite = od.satellite("ja3", manoeuvre_file=write("man", manoeuvre(code="004")))
    propagator = numerical_propagator(orbit())
    satellite.configure(propagator)
    propagator.propagate(orbit().getDate().shiftedBy(3000.0))
    with pytest.warns(od.OrekitDorisWarning, match="no known delta-V"):
        propagator.propagate(orbit().getDate().shiftedBy(4000.0))


def test_a_name_between_asterisks_is_checked_behind_a_keyword_header():
    text = (
        'PRODUCT="S3B_COM"\n\nC*   *** SATELLITE SENT3B ***\n 25000  00000.  -1.5  0.0  0.0  .000\n'
    )
    assert (
        od.satellite("s3b", mass_file=write("m", text)).mass("2020-01-01")
        == od.satellite("s3b").mass() - 1.5
    )
    with pytest.raises(od.InputError, match="of sentinel-3b, not of sentinel-3a"):
        od.satellite("sentinel-3a", mass_file="m")


def test_envisats_centre_of_gravity_steps_with_no_history():
    before, after = (od.satellite("envisat").center_of_gravity(f"2002-03-0{day}") for day in (8, 9))
    assert after - before == pytest.approx([0.509, -0.006, 0.042])
