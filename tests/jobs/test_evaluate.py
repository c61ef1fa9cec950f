import numpy as np
import pytest
from org.hipparchus.geometry.euclidean.threed import Rotation, Vector3D
from org.orekit.forces.drag import DragForce
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.models.earth.atmosphere import SimpleExponentialAtmosphere
from support import (
    EARTH,
    GCRF,
    ITRF,
    NAMES,
    SUN,
    array,
    directions,
    distance,
    matrix,
    numerical_propagator,
    orbit,
    quiet_cautions,
    real_orbit,
    state_of,
)
from support.samples import sp3, write

import orekit_doris as od
from orekit_doris.catalog.lookup import find

pytestmark = quiet_cautions


@pytest.mark.parametrize("name", ["jason-3", "spot-5", "cryosat-2"])
def test_the_columns_are_what_orekit_gives_with_our_objects(name):
    satellite, start = od.satellite(name), orbit(height=800)
    table = satellite.evaluate(start, hours=1.5, step=600)
    pressure = 149597870700.0, 1367 / 299792458
    air = SimpleExponentialAtmosphere(EARTH, 1.0, 0.0, 1e30)
    for k, row in table.iterrows():
        at = start.shiftedBy(600.0 * k)
        state, (*orbital, _, _, sun) = state_of(satellite, at), directions(at)
        rotation = state.getAttitude().getRotation()
        assert row["beta_deg"] == pytest.approx(np.degrees(np.arcsin(sun @ orbital[2])), abs=1e-5)
        assert distance(Rotation(*row[["q0", "q1", "q2", "q3"]], False), rotation) < 2e-7
        for part in ("body", "array"):
            force = SolarRadiationPressure(*pressure, SUN, EARTH, satellite.spacecraft(part))
            push = 1e9 * array(force.acceleration(state, [1.0]))
            expected = [*matrix(rotation) @ push, *np.array(orbital) @ push]
            assert list(row.filter(like=f"srp_{part}")) == pytest.approx(expected, abs=1e-4)
        speed = at.getPVCoordinates(ITRF).getVelocity().getNorm()
        drag = DragForce(air, satellite.spacecraft()).acceleration(state, [1.0]).getNorm()
        assert row["drag_area_m2"] == pytest.approx(
            2 * row["mass_kg"] * drag / 2.3 / speed**2, 1e-5
        )
        for band in ("2GHz", "400MHz"):
            arm = Vector3D(*satellite.phase_center(band) - satellite.center_of_gravity())
            place = at.getPosition().add(rotation.applyInverseTo(arm))
            fixed = GCRF.getStaticTransformTo(ITRF, at.getDate()).transformPosition(place)
            assert list(row.filter(like=band.lower())) == pytest.approx(array(fixed), abs=1e-5)


def test_the_array_angle_turns_the_cells_to_the_sun():
    at, best = orbit(), od.satellite("jason-3", overrides={"array.in_steering": "best"})
    row = best.evaluate(at, [at.getDate()]).iloc[0]
    sun = matrix(Rotation(*row[["q0", "q1", "q2", "q3"]], False)) @ directions(at)[5]
    assert row["array_angle_deg"] == pytest.approx(
        np.degrees(np.arctan2(-sun[2], sun[0])), abs=1e-4
    )


@pytest.mark.parametrize("name", NAMES)
def test_a_day_of_the_nominal_orbit(name):
    table, nominal = od.satellite(name).evaluate(), find(name).orbit
    assert len(table) == 1441
    assert not table.drop(columns="array_angle_deg").isna().any(axis=None)
    place = table.filter(like="2ghz").to_numpy()
    assert np.linalg.norm(place, axis=1).mean() == pytest.approx(6378e3 + nominal.height, abs=10e3)
    if node := nominal.node_local_time:
        hours = np.degrees(np.arctan2(place[0, 1], place[0, 0])) / 15 % 24  # it starts at midnight
        assert hours == pytest.approx(node.hour + node.minute / 60, abs=0.01)


def test_a_numerical_propagator_is_left_where_it_was():
    propagator = numerical_propagator(orbit())
    table = od.satellite("saral").evaluate(propagator, hours=0.1)
    assert len(table) == 7
    assert propagator.getInitialState().getDate() == orbit().getDate()


def test_a_part_of_a_file_and_another_satellites_file():
    path = write("a.sp3", sp3())
    table = od.satellite("ja3").evaluate(path, start="2019-12-10T00:05 TAI", hours=0.1)
    assert [str(t)[11:16] for t in table["time_tai"].iloc[[0, -1]]] == ["00:05", "00:11"]
    with pytest.raises(od.InputError, match=r"has no epoch from 2020.*it spans 2019"):
        od.satellite("ja3").evaluate(path, start="2020-01-01")
    with pytest.warns(od.OrekitDorisWarning, match="is an orbit of jason-3"):
        od.satellite("ja2").evaluate(path)


@pytest.mark.parametrize(
    ("prefix", "name", "start", "beta"),
    [
        ("ssaja102", "jason-1", "2003-01-07T04:24", -19),
        ("ssaja320.b19330", "jason-3", "2019-11-26T17:10", -12),
        ("ssaja320.b19340", "jason-3", "2019-12-10T03:09", 21),
        ("ssaja320.b24122", "jason-3", "2024-05-01T22:51", -50),
        ("DOR_VOR", "envisat", "2008-03-01T22:06", 34),
        ("ssas3a20", "sentinel-3a", "2018-12-24T22:06", 31),
        ("ssas6a30", "sentinel-6a", "2024-01-18T21:27", -45),
        ("ssasp501", "spot-5", "2010-06-20T00:06", 17),
        ("grgtop03", "topex", "1997-12-12T16:58", -83),
    ],
)
def test_real_files_name_their_satellite_and_give_the_known_beta(prefix, name, start, beta):
    precise = od.read_orbit(real_orbit(prefix))
    assert precise.satellite == name
    table = od.satellite(name).evaluate(precise, start=start, hours=24)
    assert table["beta_deg"].mean() == pytest.approx(beta, abs=1)


def test_an_ephemeris_shorter_than_a_day():
    propagator = numerical_propagator(orbit())
    generator = propagator.getEphemerisGenerator()
    propagator.propagate(orbit().getDate().shiftedBy(1800.0))
    assert len(od.satellite("jason-3").evaluate(generator.getGeneratedEphemeris())) == 31


def test_a_propagator_is_shown_with_the_mass_that_it_flies():
    jason = od.satellite("jason-3")
    light, usual = (
        jason.evaluate(numerical_propagator(orbit(), m), hours=0.2) for m in (250, None)
    )
    assert (set(light["mass_kg"]), set(usual["mass_kg"])) == ({250}, {509.6})
    assert list(250 * light["srp_along_nm_s2"]) == pytest.approx(
        list(509.6 * usual["srp_along_nm_s2"])
    )
