"""Our model of a range, against stock Orekit."""

from dataclasses import replace

import numpy as np
import pytest
from org.hipparchus.geometry.euclidean.threed import Vector3D
from org.orekit.bodies import CelestialBodyFactory
from org.orekit.estimation.measurements import GroundStation, ObservableSatellite, Range
from org.orekit.estimation.measurements.modifiers import (
    PhaseCentersRangeModifier,
    RangeTroposphericDelayModifier,
    ShapiroRangeModifier,
)
from org.orekit.frames import TopocentricFrame
from org.orekit.gnss.antenna import FrequencyPattern
from org.orekit.models.earth.displacement import TidalDisplacement
from org.orekit.propagation import SpacecraftState
from org.orekit.utils import Constants, IERSConventions
from support import EARTH, ITRF, MU, SUN, orbit, state_of
from support.doris_samples import C
from support.laser_samples import changed, stations
from support.simulation import JASON, simulated

import orekit_doris as od
from orekit_doris.estimation.observations import station_displacement
from orekit_doris.jvm.dates import absolute_of
from orekit_doris.jvm.troposphere import OpticalDelays, optical_model

START = orbit("2014-03-01T00:00:00")


def along_a_kepler_orbit():
    made = JASON.simulate(START, stations()[1], hours=1, noise=0)
    return replace(made, _table=made._table[::12])


def estimated(measurement):
    state = state_of(JASON, START.shiftedBy(measurement.getDate().durationFrom(START.getDate())))
    modelled = measurement.estimateWithoutDerivatives(SpacecraftState[:]([state]))
    return modelled.getEstimatedValue()[0]


def test_it_is_orekits_range_with_orekits_own_modifiers(monkeypatch):
    """Orekit has no pole tide and no motion of the centre of mass for a station."""
    monkeypatch.setattr(station_displacement, "geocentre_displacement", lambda *_: np.zeros(3))
    monkeypatch.setattr(station_displacement, "wobble", lambda _: (0.0, 0.0))
    ratios = (
        Constants.JPL_SSD_SUN_EARTH_PLUS_MOON_MASS_RATIO,
        Constants.JPL_SSD_EARTH_MOON_MASS_RATIO,
    )
    tide = TidalDisplacement(
        6378136.46, *ratios, SUN, CelestialBodyFactory.getMoon(), IERSConventions.IERS_2010, False
    )
    places, table = (
        stations()[1].to_frame("2014-03-01").set_index("code"),
        along_a_kepler_orbit().to_frame(),
    )
    arm = FrequencyPattern(Vector3D(*(JASON.reflector() - JASON.center_of_gravity())), None)
    for row in table.itertuples():
        point = EARTH.transform(
            Vector3D(*places.loc[row.station, ["x_m", "y_m", "z_m"]]), ITRF, None
        )
        station = GroundStation(
            TopocentricFrame(EARTH, point, ""), ITRF.getTransformProvider().getEOPHistory(), tide
        )
        for part in ("PrimeMeridianOffset", "PolarOffsetX", "PolarOffsetY"):
            getattr(station, f"get{part}Driver")().setReferenceDate(START.getDate())
        date = absolute_of(row.time_tai.to_datetime64()).shiftedBy(row.range_m / C)
        stock = Range(station, True, date, row.range_m, 1.0, 1.0, ObservableSatellite(0))
        stock.addModifier(PhaseCentersRangeModifier(FrequencyPattern.ZERO_CORRECTION, arm))
        stock.addModifier(
            RangeTroposphericDelayModifier(
                optical_model(532.0, row.pressure_hpa, row.temperature_k, 50.0)
            )
        )
        stock.addModifier(ShapiroRangeModifier(MU))
        assert estimated(stock) - 0.049 == pytest.approx(row.range_m, abs=1e-3)
    assert len(table) > 20


def test_the_measurements_for_orekits_estimators_give_the_same():
    made = JASON.measurements(ranges=along_a_kepler_orbit(), stations=stations()[1])
    assert all(isinstance(each, Range) for each in made)
    assert max(abs(estimated(each) - each.getObservedValue()[0]) for each in made) < 1e-3


def test_the_zenith_delay_of_the_iers_test_case():
    """FCUL_ZD_HPA, at McDonald: 1.935225 m, of which the 14.3 hPa of vapour make 2.2 mm."""
    air = OpticalDelays(
        np.array([[30.67166667, -104.0, 2010.344]]), np.array([[532, 798.4188, 300.15, 40.0]])
    )
    assert air.at(np.radians([90.0]))[0] == pytest.approx(1.935225, abs=2e-4)


@pytest.mark.parametrize(
    ("flag", "least"), [("has_troposphere", 2400), ("has_center_of_mass", 500)]
)
def test_a_correction_that_is_applied_already_is_not_applied_again(flag, least):
    flagged = JASON.validate(simulated(), changed(**{flag: True}), stations()[1]).to_frame()
    assert np.sqrt((flagged["residual_mm"] ** 2).mean()) > least
    mended = changed(-1e-3 * flagged["residual_mm"], **{flag: True})
    assert JASON.validate(simulated(), mended, stations()[1]).rms_mm < 0.01


def test_a_satellite_with_no_reflector_is_told_how_to_get_one():
    with pytest.raises(od.InputError, match="--set 'reflector"):
        od.satellite("topex").simulate(START, stations()[1], hours=1)
    given = {"reflector.position_m": [1, 2, 3], "reflector.correction_mm": 10}
    assert list(od.satellite("topex", overrides=given).reflector()) == [1, 2, 3]
