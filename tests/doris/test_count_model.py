"""Each term of a count, against Orekit's own model or a published value."""

from math import radians

import numpy as np
import pytest
from org.orekit.bodies import GeodeticPoint
from org.orekit.data import DataSource
from org.orekit.estimation.measurements import GroundStation, ObservableSatellite, Range
from org.orekit.estimation.measurements.modifiers import ShapiroRangeModifier
from org.orekit.frames import TopocentricFrame
from org.orekit.models.earth.displacement import OceanLoading, OceanLoadingCoefficientsBlqParser
from org.orekit.models.earth.troposphere import NiellMappingFunctionModel
from org.orekit.propagation import SpacecraftState
from org.orekit.utils import TrackingCoordinates
from support import EARTH, GCRF, ITRF, MU, array, orbit, tai
from support.doris_samples import ANTEX, BLQ, TOULOUSE
from support.samples import write
from support.simulation import beacons, simulated, tracking

from orekit_doris.base.files import read_text
from orekit_doris.doris import count_model, troposphere
from orekit_doris.estimation.observations.doppler import links_of
from orekit_doris.formats.blq import WAVES, read_blq
from orekit_doris.inputs.ground import ground_of
from orekit_doris.jvm import displacements, earth
from orekit_doris.jvm.dates import absolute, seconds_of
from orekit_doris.physics.pole import pole_tide_displacement

C = 299792458.0


def test_the_path_is_orekits_range_with_light_time_and_shapiro():
    at = orbit()
    below = EARTH.transform(at.getPosition(), GCRF, at.getDate())
    site = GeodeticPoint(below.getLatitude() - 0.2, below.getLongitude() + 0.3, 0.0)
    station = GroundStation(TopocentricFrame(EARTH, site, "beacon"))
    stock = Range(station, False, at.getDate(), 0.0, 1.0, 1.0, ObservableSatellite(0))
    stock.addModifier(ShapiroRangeModifier(MU))
    for driver in stock.getParametersDrivers():
        driver.setReferenceDate(at.getDate())
    estimated = stock.estimateWithoutDerivatives([SpacecraftState(at)])
    # Orekit's signal goes down, so here the satellite stands for the beacon.
    sent = estimated.getParticipants()[0]
    antenna = GCRF.getStaticTransformTo(ITRF, sent.getDate()).transformPosition(sent.getPosition())
    down = count_model.signal_path(array(antenna), array(EARTH.transform(site)))[0]
    assert down == pytest.approx(estimated.getEstimatedValue()[0], abs=2e-4, rel=0)


def test_the_clock_is_the_periodic_part_of_the_potential_and_the_speed():
    places, velocities = np.hsplit(simulated().states, 2)
    speeds = np.linalg.norm(velocities + np.cross((0, 0, 7.292115e-5), places), axis=1)
    r = np.linalg.norm(places, axis=1)
    potential = (
        MU / r * (1 - 1.08263e-3 * (6378137 / r) ** 2 * (1.5 * (places[:, 2] / r) ** 2 - 0.5))
    )
    whole = -(potential + speeds**2 / 2) / C
    ours = count_model.relativistic_clock(places, speeds)
    assert np.ptp(whole) > 5e-4
    assert ours - ours.mean() == pytest.approx(whole - whole.mean(), abs=5e-6)
    assert abs(ours.mean()) < 1e-3 * abs(whole.mean())


@pytest.mark.parametrize(("latitude", "height"), [(43.5, 200.0), (-66.7, 0.0), (5.0, 2400.0)])
def test_the_mapping_functions_are_orekits_niell(latitude, height):
    date, elevation, place = tai("2019-08-10T00:00:00"), radians(10), np.radians([latitude])
    coefficients = troposphere.mapping_coefficients(place, np.array([seconds_of(date)]))
    ours = troposphere.mappings(np.array([elevation]), coefficients, np.array([height]))
    stock = NiellMappingFunctionModel().mappingFactors(
        TrackingCoordinates(0.0, elevation, 0.0), GeodeticPoint(place[0], 0.0, height), date
    )
    assert np.ravel(ours) == pytest.approx(list(stock), rel=2e-5)


def test_the_zenith_delay_is_saastamoinens():
    def delay(pressure):
        return troposphere.dry_zenith_delay(np.array([pressure]), np.radians([45]), np.zeros(1))[0]

    assert delay(1000.0) == pytest.approx(2.2768)
    assert delay(np.nan) == delay(500.0) == pytest.approx(2.307, abs=1e-3)


def test_the_solid_tide_is_that_of_love_number_h2():
    site, days = np.array(TOULOUSE), np.arange(0, 30 * 86400, 3600.0)
    sun, moon = 1.32712440e20, 4.9028e12
    up, found, expected = site / np.linalg.norm(site), [], []
    for t in 6e8 + days[::7]:
        found.append(displacements.tides_at(t, site) @ up)
        expected.append(0.0)
        for name, mu in (("Sun", sun), ("Moon", moon)):
            body = array(earth.body(name).getPosition(absolute(t), ITRF))
            distance, cosine = np.linalg.norm(body), body @ up / np.linalg.norm(body)
            expected[-1] += 0.6078 * mu / MU * 6378137.0**4 / distance**3 * (1.5 * cosine**2 - 0.5)
    assert np.ptp(expected) > 0.25
    assert found == pytest.approx(expected, abs=0.016)  # K1's own Love number makes up to 13 mm


def test_the_pole_tide_is_that_of_the_iers_conventions():
    """Their equation 7.26, in mm for an arcsecond."""
    quarter, zero, one = np.radians([45.0]), np.zeros(1), np.ones(1)
    assert 1e3 * pole_tide_displacement(one, zero, quarter, zero)[0] == pytest.approx(
        [0, 0, -33], abs=1e-9
    )
    assert 1e3 * pole_tide_displacement(one, zero, zero, zero)[0] == pytest.approx(
        [0, -9, 0], abs=1e-9
    )


def test_ocean_loading_is_that_of_orekits_own_reader():
    (site,) = read_blq(read_text(write("one.blq", BLQ))).sites
    (listed,) = OceanLoadingCoefficientsBlqParser().parse(DataSource("one.blq"))
    place = array(EARTH.transform(listed.getSiteLocation()))
    ours = displacements.ocean_loading(place, WAVES, site.coefficients)
    found, stock, none = (
        displacements.tides_at(6e8, place, m) for m in (ours, OceanLoading(EARTH, listed), None)
    )
    assert np.linalg.norm(stock - none) > 2e-3
    assert found == pytest.approx(stock, abs=1e-6)


def test_a_beacons_centre_and_its_phase_law():
    counts = tracking()._counts[:1]
    places = beacons()._locate(counts)[0]
    links = links_of(counts, ground_of(places, write("law.atx", ANTEX), None))
    assert links.center_height == pytest.approx(0.487 * 25.7533 / 24.7533, abs=1e-5)
    assert count_model.phase_law(links, np.radians([15.0])) == pytest.approx(
        -0.012 * 1.0404, abs=1e-5
    )
