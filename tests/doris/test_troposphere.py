"""GPT3 and VMF3, held to Orekit's models."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from org.orekit.bodies import GeodeticPoint
from org.orekit.data import DataSource
from org.orekit.models.earth.troposphere import (
    ConstantViennaAProvider,
    ViennaACoefficients,
    ViennaThree,
)
from org.orekit.models.earth.weather import GlobalPressureTemperature3
from org.orekit.time import TimeScalesFactory
from org.orekit.utils import TrackingCoordinates
from support import shared
from support.background_samples import VMF3
from support.samples import write
from support.simulation import JASON, QUICK, beacons, simulated, tracking

import orekit_doris as od
from orekit_doris.base.files import read_text
from orekit_doris.doris import troposphere
from orekit_doris.formats.vienna import read_vmf3
from orekit_doris.inputs.troposphere import air_over
from orekit_doris.jvm.dates import absolute
from orekit_doris.jvm.troposphere import vienna_coefficients

UTC, T = TimeScalesFactory.getUTC(), 4621.3 * 86400
PLACES = pd.DataFrame(
    [("TLSB", 43.56, 1.48, 210), ("ARFB", -16.47, -71.49, 2492), ("SYPB", -69.0, 39.58, 43)],
    columns=["code", "latitude_deg", "longitude_deg", "height_m"],
)


def points():
    rows = PLACES.itertuples()
    return [GeodeticPoint(*np.radians([p.latitude_deg, p.longitude_deg]), p.height_m) for p in rows]


def test_gpt3_is_orekits():
    Path("grid").write_bytes(gzip.decompress(shared("data/background/gpt3*").read_bytes()))
    theirs, date = (
        GlobalPressureTemperature3(DataSource(str(Path("grid").resolve())), UTC),
        absolute(T),
    )
    air = air_over(PLACES, np.full(3, T), shared("data/background/gpt3*"))
    for row, point, place in zip(air.itertuples(), points(), PLACES.itertuples(), strict=True):
        a, tilt = theirs.getA(point, date), theirs.getGradientCoefficients(point, date)
        assert [row.dry_a, row.wet_a] == pytest.approx([a.getAh(), a.getAw()], rel=1e-3)
        wanted = tilt.getGnh() + tilt.getGnw(), tilt.getGeh() + tilt.getGew()
        assert [row.north, row.east] == pytest.approx(wanted, abs=5e-6)
        weather = theirs.getWeatherParameters(point, date)
        # Askne and Nordius, with the constants of Bevis and others (1994); and Saastamoinen.
        wet = (22.1 + 3.739e5 / weather.getTm()) * 287.05 / 9.807 / (weather.getLambda() + 1)
        assert row.wet_delay == pytest.approx(
            1e-8 * wet * weather.getWaterVaporPressure(), abs=0.003
        )
        assert row.dry_delay == pytest.approx(2.277e-5 * weather.getPressure(), rel=4e-3), place


def test_the_mapping_functions_of_vmf3_are_orekits():
    a, heights = (
        np.tile([0.00122, 0.00053], (3, 1)),
        np.zeros(3),
    )  # Orekit has no term for the height
    places = PLACES[["latitude_deg", "longitude_deg"]].to_numpy().T
    coefficients = vienna_coefficients(a, *places, np.full(3, T))
    model = ViennaThree(ConstantViennaAProvider(ViennaACoefficients(*a[0])), None, None, UTC)
    for elevation in np.radians([5, 10, 30, 80]):
        seen = TrackingCoordinates(0.0, elevation, 0.0)
        wanted = [[*model.mappingFactors(seen, point, absolute(T))] for point in points()]
        found = troposphere.mappings(np.full(3, elevation), coefficients, heights)
        assert np.transpose(found) == pytest.approx(np.array(wanted), abs=1e-8)


def test_a_gradient_to_the_north_lengthens_a_path_to_the_north():
    """By Chen and Herring's function, 1 mm is 29.6 mm at 10 degrees."""
    low = np.radians(10)
    sights = np.array([[0, np.cos(low), np.sin(low)], [np.cos(low), 0, np.sin(low)]])
    delays = troposphere.gradient_mapping(sights, np.full(2, low)) @ [0, 1e-3, 0]
    assert delays == pytest.approx([0.0296, 0], abs=1e-4)


def test_the_real_start_of_a_vmf3_file_is_read():
    table = read_vmf3(read_text(shared("data/background/*.vmf3_d")))
    assert table.iloc[-1].tolist() == ["ARFB", 60310, 0.00122415, 0.00053047, 1.7442, 0.118]


def test_vmf3_is_linear_in_time_and_says_which_passes_it_lacks():
    places = PLACES.assign(code=["S00B", "S00B", "S07B"])
    t = (56717 - 51544 + np.array([0.125, 0.75, 0.125])) * 86400
    with pytest.warns(od.OrekitDorisWarning, match="no values for 2 of 3 passes, of S00B, S07B"):
        air = air_over(places, t, write("sites", VMF3))
    assert air["model"].tolist() == ["VMF3", "Niell", "Niell"]
    assert air.loc[0, ["dry_delay", "wet_delay"]].tolist() == pytest.approx([2.2041, 0.0327])


def test_a_job_takes_the_dry_delay_of_vmf3():
    """The counts have 2.31 m, so the wet delays must take up the 10 cm that the file lacks."""
    rows = [
        f"{code} {mjd} 0.00123 0.00055 DRY 0.15 1000.00 10.00 10.00"
        for code in beacons().to_frame()["code"]
        for mjd in ("56717.00", "56717.25")
    ]

    def wet_delays(dry):
        file = write("sites", "\n".join([*rows, ""]).replace("DRY", dry))
        options = {"orbit": simulated(), "hold_orbit": True, "troposphere": file}
        found = JASON.determine(tracking(), beacons(), **options, **QUICK)
        assert found.models["troposphere"] == "VMF3"
        return found.passes.query("wet_delay_sigma_m < 0.02")["wet_delay_m"]

    assert (wet_delays("2.21") - wet_delays("2.31")).median() == pytest.approx(0.1, abs=0.01)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2.3102", "23.102", "line 5: 23.102 is not a possible dry delay"),
        ("   971.32", "", "line 4: truncated or malformed: 8 fields"),
        ("Functions 3 (VMF3)", "Functions 1 (VMF1)", "is of VMF1"),
    ],
)
def test_a_faulty_file_is_refused(old, new, cause):
    with pytest.raises(od.InputError, match=cause):
        air_over(PLACES, np.full(3, T), write("sites", VMF3.replace(old, new)))
