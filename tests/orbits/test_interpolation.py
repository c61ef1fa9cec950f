"""An orbit between its epochs, against Orekit's own propagation."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.bodies import GeodeticPoint
from org.orekit.estimation.measurements import GroundStation, ObservableSatellite
from org.orekit.estimation.measurements.generation import (
    ContinuousScheduler,
    GatheringSubscriber,
    Generator,
    RangeBuilder,
)
from org.orekit.frames import FramesFactory, TopocentricFrame
from org.orekit.propagation import BoundedPropagator
from org.orekit.propagation.events import EventsLogger, NodeDetector
from org.orekit.propagation.events.handlers import ContinueOnEvent
from org.orekit.time import FixedStepSelector
from support import EARTH, EME2000, GCRF, ITRF, array, numerical_propagator, orbit, real_orbit, tai
from support.simulation import JASON, QUICK, beacons, solution, tracking, truth

import orekit_doris as od
from orekit_doris.orbits.orbit import take_rows

START = "2014-03-01T00:00:00"


@cache
def exact():
    """Orekit's dense output, as low as CryoSat-2 and with gravity to degree 90."""
    start = orbit(START, height=700, inclination=92)
    propagator = numerical_propagator(start, max_step=10.0)
    od.configure_background(propagator, degree=90)
    generator = propagator.getEphemerisGenerator()
    propagator.propagate(tai(START).shiftedBy(7200.0))
    return generator.getGeneratedEphemeris()


def states_of(ephemeris, seconds, frame=ITRF):
    each = (ephemeris.getPVCoordinates(tai(START).shiftedBy(float(t)), frame) for t in seconds)
    return np.array([[*array(pv.getPosition()), *array(pv.getVelocity())] for pv in each])


def dates(seconds):
    return pd.Series(pd.Timestamp(START) + pd.to_timedelta(seconds, "s"), name="time_tai")


@cache
def each_minute():
    seconds = np.arange(0, 7201, 60)
    return od.Orbit(dates(seconds).to_numpy("M8[ns]"), states_of(exact(), seconds), None, "it")


def test_positions_are_within_a_tenth_of_a_millimetre_up_to_the_ends():
    found, wanted = each_minute().resample(7), states_of(exact(), np.arange(0, 7201, 7))
    assert np.linalg.norm((found.states - wanted)[:, :3], axis=1).max() < 1e-4
    assert np.abs(found.states - wanted)[:, 3:].max() < 1e-5


def test_dates_of_any_kind_give_the_same_state():
    kinds = (
        f"{START[:-5]}10:05 TAI",
        tai(START).shiftedBy(605.0),
        [pd.Timestamp(START) + pd.Timedelta(seconds=570)],  # UTC was 35 s behind
        np.array([f"{START[:-5]}09:30"], "M8[s]"),
        dates([605, 605]),
    )
    for given in kinds:
        found = each_minute().at(given)
        assert found.states[:, :3] == pytest.approx(states_of(exact(), [605])[:, :3], abs=1e-4)


def test_rounded_velocities_are_not_trusted():
    rough = replace(each_minute(), states=each_minute().states.copy())
    rough.states[:, 3:] = rough.states[:, 3:].round(2)
    seconds = np.arange(630, 6600, 60)
    assert np.abs(rough.at(dates(seconds)).states - states_of(exact(), seconds))[:, :3].max() < 2e-3


def test_nothing_is_interpolated_across_one_missing_epoch(tmp_path):
    gapped = take_rows(each_minute(), np.arange(121) != 60)
    finer = gapped.resample(10)
    assert np.diff(finer.times).max() == np.timedelta64(120, "s")
    assert len(finer) == 721 - 11
    for source in (gapped, finer, gapped.resample(200)):
        with pytest.raises(od.InputError, match="in a gap"):
            source.at(dates([3630]))
    with pytest.raises(od.InputError, match="no state at 2014-03-01T00:59:55 UTC"):
        gapped.ephemeris().propagate(tai(START).shiftedBy(3630.0))
    with pytest.raises(od.InputError, match="outside its span"):
        gapped.at(dates([7201]))
    with pytest.raises(od.InputError, match="CPF cannot mark"):
        gapped.save(tmp_path / "gap.cpf")


def test_a_change_of_the_step_is_no_gap():
    mixed = each_minute().at(dates([*range(0, 3600, 10), *range(3600, 7201, 60)]))
    assert len(mixed.resample(5)) == 1441


@pytest.mark.parametrize("prefix", ["ssaja320.b19340", "ssas3a", "ssas6a", "DOR_VOR", "grgtop"])
def test_a_real_orbit_is_resampled_with_no_warning(prefix):
    real = od.read_orbit(real_orbit(prefix))
    assert len(real.resample(30)) == 2 * len(real) - 1


def test_a_determined_orbit_is_followed_through_its_burn():
    with pytest.warns(od.OrekitDorisWarning, match="burn"):
        found = JASON.determine(tracking(0.01, 0.0), beacons(), **QUICK).orbit
    (burn,) = found.burns
    seconds = np.arange(7005, 7500, 10)
    wanted = states_of(truth(0.01), seconds)[:, :3]
    errors = found.at(dates(seconds)).states[:, :3] - wanted
    assert np.abs(errors - errors.mean(axis=0)).max() < 0.01  # the orbit has an error of its own
    known = burn._replace(start=dates([7229.99]).to_numpy()[0], end=dates([7230.01]).to_numpy()[0])
    minutes = np.arange(0, 14400, 60)
    true = od.Orbit(dates(minutes).to_numpy("M8[ns]"), states_of(truth(0.01), minutes), None, "it")
    with_burn = replace(true, burns=(known._replace(delta_v=(0, 0.01, 0)),))
    assert np.abs(with_burn.at(dates(seconds)).states[:, :3] - wanted).max() < 1e-4
    with pytest.warns(od.OrekitDorisWarning, match="has a manoeuvre"):
        assert np.abs(true.at(dates(seconds)).states[:, :3] - wanted).max() > 0.03


def test_errors_are_interpolated_too():
    whole = solution().orbit
    finer = whole.resample(20)
    assert finer.covariances[::3] == pytest.approx(whole.covariances)
    assert finer.errors[1:-1:3] == pytest.approx(whole.errors[:-1], rel=0.1)


def test_evaluate_takes_dates_and_a_step_for_any_orbit():
    table = JASON.evaluate(each_minute(), (tai(START).shiftedBy(t) for t in (95.0, 1234.5)))
    wanted = JASON.evaluate(exact(), dates([95, 1234.5]))
    centres = [f"phase_center_2ghz_{axis}_m" for axis in "xyz"]
    assert table[centres].to_numpy() == pytest.approx(wanted[centres].to_numpy(), abs=1e-4)
    assert len(JASON.evaluate(each_minute(), hours=1, step=10)) == 361
    with pytest.warns(od.OrekitDorisWarning, match="no effect, since dates are given"):
        JASON.evaluate(each_minute(), dates([95]), hours=1)


@pytest.mark.parametrize("frame", [ITRF, GCRF, EME2000, FramesFactory.getTEME()], ids=str)
def test_the_ephemeris_is_right_in_any_frame(frame):
    ephemeris, seconds = each_minute().ephemeris(), [0, 13.7, 3000.25, 7190, 7200]
    assert isinstance(ephemeris, BoundedPropagator)
    assert ephemeris.getMaxDate().durationFrom(ephemeris.getMinDate()) == 7200
    apart = states_of(ephemeris, seconds, frame) - states_of(exact(), seconds, frame)
    assert np.abs(apart).max() < 1e-4


def test_the_ephemeris_serves_event_detectors_and_measurement_builders():
    def nodes_and_ranges(ephemeris):
        log = EventsLogger()
        detector = NodeDetector(1e-9, ephemeris.getInitialState().getOrbit(), ITRF)
        ephemeris.addEventDetector(log.monitorDetector(detector.withHandler(ContinueOnEvent())))
        ephemeris.propagate(tai(START), tai(START).shiftedBy(7200.0))
        nodes = [event.getDate().durationFrom(tai(START)) for event in log.getLoggedEvents()]
        ephemeris.clearEventsDetectors()
        station = GroundStation(TopocentricFrame(EARTH, GeodeticPoint(0.5, 1.0, 0.0), "here"))
        generator, gathered = Generator(), GatheringSubscriber()
        satellite: ObservableSatellite = generator.addPropagator(ephemeris)
        builder = RangeBuilder(None, station, True, 1.0, 1.0, satellite)
        generator.addScheduler(ContinuousScheduler(builder, FixedStepSelector(100.0, None)))
        generator.addSubscriber(gathered)
        generator.generate(tai(START).shiftedBy(50.0), tai(START).shiftedBy(1000.0))
        return nodes, [each.getObservedValue()[0] for each in gathered.getGeneratedMeasurements()]

    (nodes, ranges), wanted = map(nodes_and_ranges, (each_minute().ephemeris(), exact()))
    assert len(nodes) >= 2 and len(ranges) >= 9
    assert nodes == pytest.approx(wanted[0], abs=1e-7)
    assert ranges == pytest.approx(wanted[1], abs=1e-4)


def test_geodetic_coordinates_are_orekits():
    for row in each_minute().to_frame(geodetic=True)[::10].itertuples():
        point = EARTH.transform(Vector3D(row.x_m, row.y_m, row.z_m), ITRF, None)
        assert row.height_m == pytest.approx(point.getAltitude(), abs=1e-6)
        wanted = np.degrees([point.getLatitude(), point.getLongitude()])
        assert [row.latitude_deg, row.longitude_deg] == pytest.approx(wanted, abs=1e-10)
