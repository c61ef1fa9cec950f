"""Each law against a construction of its own, and what all providers promise."""

from math import cos, radians, sin

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from org.hipparchus.util import Binary64Field
from org.orekit.attitudes import AttitudeProvider, LofOffset, NadirPointing, YawCompensation
from org.orekit.frames import FramesFactory, LOFType
from org.orekit.orbits import FieldCartesianOrbit
from org.orekit.propagation import SpacecraftState
from org.orekit.propagation.analytical.tle import TLE, TLEPropagator
from org.orekit.utils import AngularCoordinates, IERSConventions
from support import (
    EARTH,
    EME2000,
    GCRF,
    ITRF,
    NAMES,
    array,
    directions,
    distance,
    matrix,
    numerical_propagator,
    orbit,
    orbits_around,
    quiet_cautions,
    unit,
)

import orekit_doris as od

pytestmark = quiet_cautions
LAWS = ["spot-5", "envisat", "cryosat-2", "jason-3", "hy-2c"]
POLAR = {"height": 784, "inclination": 98.54}
TOD = FramesFactory.getTOD(IERSConventions.IERS_2010, False)


def axes(provider, at):
    provider = od.satellite(provider).attitude_provider() if isinstance(provider, str) else provider
    return matrix(provider.getAttitudeRotation(at, at.getDate(), GCRF))


def test_laws_fixed_in_the_orbital_frame():
    for at in orbits_around(**POLAR):
        radial, along, normal = axes(LofOffset(GCRF, LOFType.QSW), at)
        for name in ("spot-2", "spot-3", "spot-4", "spot-5"):
            assert axes(name, at) == pytest.approx(np.array([normal, -along, radial]), abs=1e-12)
        assert axes("hy-2a", at) == pytest.approx(np.array([along, -normal, -radial]), abs=1e-12)
        assert axes("saral", at) == pytest.approx(np.array([-radial, along, -normal]), abs=1e-12)


def test_ground_track_laws():
    c, s = cos(radians(6)), sin(radians(6))
    for at in orbits_around(**POLAR):
        *_, up, track, _ = directions(at)
        for name, x, z in (
            ("sentinel-3a", -track, -up),
            ("sentinel-3b", -track, -up),
            ("sentinel-6a", track, -up),
            ("cryosat-2", c * track - s * up, s * track + c * up),
        ):
            assert axes(name, at)[::2] == pytest.approx(np.array([x, z]), abs=2e-7)


def test_ground_track_steering_is_close_to_stock_yaw_compensation():
    # Orekit follows the velocity of the point on the ground, which is not quite parallel.
    stock, ours = YawCompensation(GCRF, NadirPointing(GCRF, EARTH)), od.GroundTrackAttitude()
    for at in orbits_around(**POLAR):
        both = [p.getAttitude(at, at.getDate(), GCRF).getRotation() for p in (stock, ours)]
        assert distance(*both) < radians(0.02)


def test_envisat_follows_the_matrix_of_the_note():
    for at in orbits_around(**POLAR):
        radial, along, normal, up, track, _ = directions(at)
        r, v = array(at.getPosition(TOD)), array(at.getPVCoordinates(TOD).getVelocity())
        node = unit(np.cross([0, 0, 1], np.cross(r, v)))
        u = np.arctan2(np.cross(node, r) @ unit(np.cross(r, v)), node @ r)
        cx, cy, cz = np.radians([0.1672, 0.0501, 3.9130])
        y, p, o = cz * cos(u) * (1 - (cz * cos(u)) ** 2 / 3), cx * sin(2 * u), cy * sin(u)
        expected = (
            np.array([[cos(y), sin(y), 0], [-sin(y), cos(y), 0], [0, 0, 1]])
            @ [[1, 0, 0], [0, cos(p), sin(p)], [0, -sin(p), cos(p)]]
            @ [[cos(o), 0, sin(o)], [0, 1, 0], [-sin(o), 0, cos(o)]]
            @ [normal, -along, radial]
        )
        ours = axes("envisat", at)
        assert ours == pytest.approx(expected, abs=1e-8)
        assert np.linalg.norm(ours[2] - up) < radians(0.003)
        assert np.linalg.norm(ours[1] + track) < radians(0.05)


def test_the_assumed_hy2_law_and_its_choices():
    other_side = od.satellite("hy-2d", overrides={"attitude.sun_side": "-Y"}).attitude_provider()
    for at in orbits_around(height=957):
        _, along, _, up, _, sun = directions(at)
        x, y, z = axes("hy-2c", at)
        assert abs(x @ sun) < 1e-7 < y @ sun
        assert z == pytest.approx(-up, abs=1e-7)
        assert axes(other_side, at)[1] == pytest.approx(-y)
        assert axes(od.SunYawAttitude(radians(89)), at)[0] @ along > 0.99999


def test_hy2_warns_once():
    satellite = od.satellite("hy-2c")
    with pytest.warns(od.OrekitDorisWarning, match="assumed.*antenna") as caught:
        satellite.attitude_provider()
        satellite.evaluate(hours=1)
    assert len(caught) == 1


def test_the_public_classes_are_the_satellites_laws():
    import datetime

    at = orbit(node=290)  # beta lies between the two limits of Jason-3
    for name, provider in {
        "saral": od.LocalOrbitalAttitude("+Y", np.array([1, 0, 0])),
        "envisat": od.EnvisatAttitude(),
        "cryosat-2": od.GroundTrackAttitude("+X", "-Z", radians(6)),
        "topex": od.TopexYawAttitude(high_beta_limit=radians(80)),
        "jason-3": od.TopexYawAttitude(limit_changes={datetime.date(2017, 7, 1): radians(30)}),
        "hy-2c": od.SunYawAttitude(),
    }.items():
        assert axes(provider, at) == pytest.approx(axes(name, at), abs=1e-14)
    assert not np.allclose(axes("topex", at), axes("jason-3", at), atol=0.1)
    with pytest.raises(od.InputError, match="right angles"):
        od.LocalOrbitalAttitude("+Z", "+Z")


@pytest.mark.parametrize("name", NAMES)
def test_the_antenna_looks_at_nadir(name):
    satellite = od.satellite(name)
    geocentric = name.startswith("spot") or name in ("hy-2a", "saral")
    between_centers = unit(satellite.phase_center("2GHz") - satellite.phase_center("400MHz"))
    assert between_centers == pytest.approx(satellite.antenna_axis, abs=1e-3)
    for at in orbits_around(4, **POLAR):
        up = directions(at)[0 if geocentric else 3]
        assert satellite.antenna_axis @ axes(name, at) == pytest.approx(-up, abs=1e-4)


@pytest.mark.parametrize("name", LAWS)
@given(node=st.floats(0, 360), anomaly=st.floats(0, 360))
def test_any_frame_and_any_call_give_one_attitude(name, node, anomaly):
    provider, at = od.satellite(name).attitude_provider(), orbit(node=node, anomaly=anomaly)
    date = at.getDate()
    reference = provider.getAttitude(at, date, GCRF)
    for frame in (GCRF, EME2000, TOD, ITRF):
        attitude = provider.getAttitude(at, date, frame)
        assert (
            distance(attitude.getRotation(), provider.getAttitudeRotation(at, date, frame)) < 1e-11
        )
        back = attitude.withReferenceFrame(GCRF)
        assert distance(back.getRotation(), reference.getRotation()) < 1e-11
        assert distance(back.getSpin(), reference.getSpin()) < 1e-13
    moved = at.inFrame(TOD)
    assert (
        distance(provider.getAttitudeRotation(moved, date, GCRF), reference.getRotation()) < 1e-10
    )
    of_state = provider.getAttitudeRotation(SpacecraftState(at), np.empty(0))
    assert distance(of_state, reference.getRotation()) < 1e-14


@pytest.mark.parametrize("name", LAWS)
def test_rates_are_those_of_the_motion(name):
    provider = od.satellite(name).attitude_provider()
    assert isinstance(provider, AttitudeProvider)
    for at in orbits_around(6):
        before, now, after = (
            provider.getAttitude(at, at.getDate().shiftedBy(dt), GCRF) for dt in (-0.5, 0.0, 0.5)
        )
        rate = AngularCoordinates.estimateRate(before.getRotation(), after.getRotation(), 1.0)
        assert distance(now.getSpin(), rate) < 1e-9
        change = after.getSpin().subtract(before.getSpin())
        assert distance(now.getRotationAcceleration(), change) < 1e-10


@pytest.mark.parametrize("name", LAWS)
def test_field_calls_give_the_same(name):
    provider, at = od.satellite(name).attitude_provider(), orbit()
    field_orbit = FieldCartesianOrbit(Binary64Field.getInstance(), at)
    plain = provider.getAttitude(at, at.getDate(), EME2000)
    field = provider.getAttitude(field_orbit, field_orbit.getDate(), EME2000).toAttitude()
    rotation = provider.getAttitudeRotation(field_orbit, field_orbit.getDate(), EME2000)
    assert distance(field.getRotation(), plain.getRotation()) < 1e-13
    assert distance(rotation.toRotation(), plain.getRotation()) < 1e-13
    assert distance(field.getSpin(), plain.getSpin()) < 1e-13


@pytest.mark.parametrize("span", [3000.0, -3000.0])
def test_any_propagator_in_both_directions(span):
    provider, start = od.satellite("sentinel-6a").attitude_provider(), orbit()
    elements = (0.000931, 0.0, 0.0, 8e-4, radians(66.04), 4.7, 1.0, 2.0, 1, 0.0)
    tle = TLE(46984, "U", 2020, 86, "A", 0, 1, start.getDate(), *elements)
    numerical = numerical_propagator(start)
    generator = numerical.getEphemerisGenerator()

    def check(propagator, seconds):
        propagator.setAttitudeProvider(provider)
        state = propagator.propagate(start.getDate().shiftedBy(seconds))
        ours = matrix(state.getAttitude().withReferenceFrame(GCRF).getRotation())
        *_, up, track, _ = directions(state.getOrbit().inFrame(GCRF))
        assert ours[::2] == pytest.approx(np.array([track, -up]), abs=2e-7)

    check(TLEPropagator.selectExtrapolator(tle), span)
    check(numerical, span)
    check(generator.getGeneratedEphemeris(), span / 2)
