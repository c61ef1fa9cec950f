"""Solar radiation and drag, against stock Orekit and geometry."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from java.util import ArrayList
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.forces import BoxAndSolarArraySpacecraft, FixedPanel, ForceModel, PointingPanel
from org.orekit.forces.drag import DragForce
from org.orekit.forces.radiation import SolarRadiationPressure
from org.orekit.models.earth.atmosphere import NRLMSISE00, HarrisPriester
from org.orekit.models.earth.atmosphere.data import CssiSpaceWeatherData
from org.orekit.propagation import SpacecraftState
from org.orekit.propagation.analytical import KeplerianPropagator
from org.orekit.propagation.events import EventsLogger
from support import (
    EARTH,
    EME2000,
    NAMES,
    SUN,
    array,
    directions,
    distance,
    matrix,
    numerical_propagator,
    orbit,
    orbits_around,
    quiet_cautions,
    state_of,
    unit,
)

import orekit_doris as od
from orekit_doris.catalog.lookup import find

pytestmark = quiet_cautions
VARIANTS = [(name, variant.name) for name in NAMES for variant in find(name).macromodels]


def stock_box(panels):
    return BoxAndSolarArraySpacecraft(ArrayList(list(panels)))


def stock_sunlight(spacecraft):
    return SolarRadiationPressure(149597870700.0, 1367 / 299792458, SUN, EARTH, spacecraft)


def assert_same(ours, stock, relative):
    assert distance(ours, stock) <= relative * stock.getNorm()


@pytest.mark.parametrize(("name", "variant"), VARIANTS)
def test_fixed_plates_equal_stock_panels(name, variant):
    satellite = od.satellite(name, macromodel=variant)
    lit, dragged = [], []
    for plate in satellite.macromodel.plates:
        total, normal = sum(plate.visible), Vector3D(*plate.normal)
        optics = plate.visible.absorbed / total, plate.visible.specular / total
        area = plate.area * total * satellite.macromodel.scale
        lit.append(FixedPanel(normal, area, False, 0.0, 0.0, *optics))
        dragged.append(FixedPanel(normal, plate.area, False, 2.3, 0.0, 1.0, 0.0))
    ours, state = satellite.spacecraft("body"), state_of(satellite, orbit().inFrame(EME2000))
    for direction in np.random.default_rng(2).normal(size=(20, 3)):
        flux, flow = Vector3D(*4e-6 * direction), Vector3D(*7e3 * direction)
        both = [c.radiationPressureAcceleration(state, flux, [1.3]) for c in (ours, stock_box(lit))]
        assert_same(*both, 1e-12)
        both = [c.dragAcceleration(state, 1e-13, flow, [0.7]) for c in (ours, stock_box(dragged))]
        assert_same(*both, 1e-12)


def test_jasons_array_equals_a_stock_pointing_panel():
    best = {"array.in_steering": "best"}
    satellite = od.satellite("jason-3", drag_coefficient=2.0, overrides=best)
    ours = satellite.spacecraft("array")
    stock = stock_box([PointingPanel(Vector3D.PLUS_J, SUN, 9.8, 2.0, 0.0, 0.533, 0.06)])
    for at in orbits_around():
        state, flux = state_of(satellite, at), Vector3D(*-4e-6 * directions(at)[5])
        assert_same(
            *(c.radiationPressureAcceleration(state, flux, [1.0]) for c in (ours, stock)), 1e-7
        )
        flow = at.getPVCoordinates().getVelocity().negate()
        assert_same(*(c.dragAcceleration(state, 1e-14, flow, [1.0]) for c in (ours, stock)), 1e-5)


@pytest.mark.parametrize(
    ("name", "date", "axis", "tilt", "offset"),
    [
        ("spot-2", "2005-01-01", 0, 17, 0),
        ("spot-5", "2008-01-14", 0, 5, 0),
        ("spot-5", "2008-01-23T00:02:00", 0, 5, 40),
        ("spot-5", "2013-05-10", 0, 5, 34.3),
        ("spot-5", "2015-06-01", 0, 5, 28),
        ("envisat", "2008-03-01", 0, 22, 0),
        ("sentinel-3b", "2019-01-01", 1, 24, 0),
        ("hy-2c", "2021-01-01", 0, 0, 0),
    ],
)
def test_the_array_turns_tilts_and_has_two_sides(name, date, axis, tilt, offset):
    satellite, at = od.satellite(name), orbit(date, 800, 98.6)
    state = state_of(satellite, at, mass=1)
    a, sun = matrix(state.getAttitude().getRotation())[axis], directions(at)[5]
    b, tilt, offset = unit(sun - (sun @ a) * a), np.radians(tilt), np.radians(offset)
    cells = np.sin(tilt) * a + np.cos(tilt) * (np.cos(offset) * b + np.sin(offset) * np.cross(a, b))
    for side, normal in zip(satellite.macromodel.array_sides, (cells, -cells), strict=True):
        specular, diffuse, absorbed = side.visible
        head_on = (
            side.area * (absorbed + 5 / 3 * diffuse + 2 * specular) * satellite.macromodel.scale
        )
        ours = satellite.spacecraft("array").radiationPressureAcceleration(
            state, Vector3D(*-normal), [1.0]
        )
        assert array(ours) == pytest.approx(-head_on * normal, abs=1e-5)


def test_the_catalogues_cautions_reach_a_propagation():
    satellite = od.satellite("spot-5")
    state = state_of(satellite, orbit("2008-01-22T12:00:00"))
    with pytest.warns(od.OrekitDorisWarning, match="15 to 22 January 2008"):
        satellite.force_models()[0].acceleration(state, [1.0])
    with pytest.warns(od.OrekitDorisWarning, match="commanded offsets"):
        od.satellite("topex").spacecraft()


@pytest.mark.parametrize("name", ["jason-1", "envisat"])
def test_our_forces_equal_orekits_on_our_spacecraft(name):
    satellite = od.satellite(name)
    weather = CssiSpaceWeatherData(CssiSpaceWeatherData.DEFAULT_SUPPORTED_NAMES)
    solar, _, drag = forces = satellite.force_models()
    assert all(isinstance(force, ForceModel) for force in forces)
    assert [list(force.getParameters()) for force in forces] == [[1.0], [], [1.0]]
    thin = HarrisPriester(SUN, EARTH)
    pairs = [
        (solar, stock_sunlight(satellite.spacecraft()), 1e-7),
        (drag, DragForce(NRLMSISE00(weather, SUN, EARTH), satellite.spacecraft()), 1e-6),
        (satellite.force_models(thin)[2], DragForce(thin, satellite.spacecraft()), 1e-12),
    ]
    for at in orbits_around(height=800):
        state = state_of(satellite, at.inFrame(EME2000))
        for ours, stock, tolerance in pairs:
            assert_same(
                ours.acceleration(state, [1.2]), stock.acceleration(state, [1.2]), tolerance
            )


def test_the_shadow_is_orekits_and_each_edge_is_an_event():
    satellite = od.satellite("jason-3")
    solar, stock = satellite.force_models()[0], stock_sunlight(satellite.spacecraft())

    def edges(force):
        logger, propagator = EventsLogger(), KeplerianPropagator(orbit())
        for detector in force.getEventDetectors().toList():
            propagator.addEventDetector(logger.monitorDetector(detector))
        propagator.propagate(orbit().getDate().shiftedBy(20000.0))
        dates = (event.getDate() for event in logger.getLoggedEvents())
        return [date.durationFrom(orbit().getDate()) for date in dates]

    times = edges(stock)
    assert len(times) >= 10
    assert edges(solar) == pytest.approx(times, abs=0.01)
    dates = [orbit().getDate().shiftedBy(t + dt) for t in times for dt in (-3.0, 3.0)]
    table = satellite.evaluate(KeplerianPropagator(orbit()), dates)
    states = map(KeplerianPropagator(orbit()).propagate, sorted(dates))
    assert list(table["lighting"]) == pytest.approx(
        [*map(stock.getLightingRatio, states)], abs=2e-4
    )
    assert table["lighting"].between(0.01, 0.99).sum() >= 10


@pytest.mark.parametrize("name", NAMES)
def test_a_day_of_numerical_propagation(name):
    """Beside the Keplerian orbit, which has no surface force."""
    satellite, nominal = od.satellite(name), find(name).orbit
    start = orbit(height=nominal.height / 1e3, inclination=np.degrees(nominal.inclination))
    end, propagator = (
        start.getDate().shiftedBy(86400.0),
        numerical_propagator(start, tolerance=1e-3),
    )
    satellite.configure(propagator)
    final = propagator.propagate(end)
    assert final.getMass() == satellite.mass()
    # A surface acceleration of 1 to 300 nm/s2 moves a satellite that far in a day.
    assert 0.3 < distance(final.getPosition(), start.getPosition(end, start.getFrame())) < 1000


def propagated(satellite, forces, scale=1.0):
    propagator = numerical_propagator(orbit(height=800), satellite.mass(), 1e-6)
    propagator.setAttitudeProvider(satellite.attitude_provider())
    for force in forces:
        propagator.addForceModel(force)
    forces[0].getParametersDrivers().get(0).setValue(scale)
    return propagator.propagate(orbit().getDate().shiftedBy(12000.0)).getPosition()


def test_a_propagation_equals_one_with_orekits_classes():
    satellite, air = od.satellite("sentinel-3a"), HarrisPriester(SUN, EARTH)
    craft, (solar, earth, drag) = satellite.spacecraft(), satellite.force_models(air)
    stock = propagated(satellite, [stock_sunlight(craft), earth, DragForce(air, craft)], 1.5)
    assert distance(propagated(satellite, [solar, drag, earth], 1.5), stock) < 1e-4
    assert distance(propagated(satellite, [solar, earth, drag]), stock) > 0.1


def test_propagators_in_threads_can_share_a_satellite_and_its_forces():
    satellite = od.satellite("jason-3")
    alone, forces = propagated(satellite, satellite.force_models()), satellite.force_models()
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(lambda _: propagated(satellite, forces), range(3)))
    assert max(distance(position, alone) for position in together) < 1e-6


def test_configure_refuses_what_it_cannot_serve():
    satellite, propagator = od.satellite("saral"), numerical_propagator(orbit())
    satellite.configure(propagator)
    with pytest.raises(od.InputError, match="count twice"):
        satellite.configure(propagator)
    with pytest.raises(od.InputError, match="needs a NumericalPropagator"):
        satellite.configure(KeplerianPropagator(orbit()))
    with pytest.raises(od.InputError, match="unknown atmosphere 'msis'; choose among nrlmsise00"):
        satellite.force_models("msis")
    with pytest.raises(od.InputError, match="Orekit Atmosphere"):
        satellite.force_models(lambda: 3)


def test_dates_beyond_the_data_are_not_silent():
    satellite = od.satellite("saral")
    state = SpacecraftState(orbit("2045-01-01", 800)).withMass(400.0)
    with pytest.warns(od.OrekitDorisWarning) as caught:
        satellite.force_models()[2].acceleration(state, [1.0])
    said = " ".join(str(warning.message) for warning in caught)
    assert "outside the Earth orientation data" in said
    assert "space weather data are predictions" in said
