"""Sites after earthquakes and with the seasons, and the crust against the centre of mass."""

import numpy as np
import pandas as pd
import pytest
from org.orekit.bodies import GeodeticPoint
from org.orekit.models.earth.displacement import PsdCorrection
from support import array, shared, tai
from support.doris_samples import BLQ, QUAKES, SEASONS, SINEX
from support.samples import write

import orekit_doris as od
from orekit_doris.base.files import read_text
from orekit_doris.estimation.observations.station_displacement import displaced_sites
from orekit_doris.formats.blq import WAVES, read_blq
from orekit_doris.ground.geocentre import FES2004, geocentre_displacement
from orekit_doris.inputs.ground import ground_of
from orekit_doris.jvm.displacements import doodson_arguments

XYZ = ["x_m", "y_m", "z_m"]


def added(date, text):
    plain, further = (
        od.read_beacons([write("a", SINEX), *more]).to_frame(date)
        for more in ([], [write("b", text)])
    )
    return (further[XYZ] - plain[XYZ]).to_numpy()[0], plain.iloc[0]


@pytest.mark.parametrize("date", ["2009-06-01", "2010-03-01", "2019-12-10"])
def test_the_motion_after_an_earthquake_is_orekits(date):
    shift, place = added(date, QUAKES)
    point, year = (
        GeodeticPoint(*np.radians([place.latitude_deg, place.longitude_deg]), 0.0),
        365.25 * 86400,
    )
    quake, axis, law = tai("2010-01-01T00:00:00"), PsdCorrection.Axis, PsdCorrection.TimeEvolution
    terms = (
        PsdCorrection(axis.EAST, law.LOG, quake, -0.16, 2 * year),
        PsdCorrection(axis.UP, law.EXP, quake, 0.05, 0.5 * year),
    )
    expected = sum(array(term.displacement(tai(f"{date}T00:00:00"), point)) for term in terms) * (
        date > "2010"
    )
    assert shift == pytest.approx(expected, abs=1e-5)


def test_the_seasons_count_from_the_files_epoch():
    assert added("2016-01-01T12:00", SEASONS)[0] == pytest.approx([0.002, -0.001, 0.003], abs=5e-5)
    assert added("2016-04-01T18:00", SEASONS)[0] == pytest.approx([0.004, 0, -0.005], abs=5e-5)


def test_a_file_that_cannot_be_applied_says_so():
    with pytest.raises(od.InputError, match="cannot be applied"):
        od.read_beacons([write("a", SINEX), write("dpod2020_psd_corr.txt", "# corrections\n")])


def test_the_real_earthquake_of_arequipa_explains_where_hy_2a_puts_its_beacon():
    """An independent prototype found ARFB 28 cm west, 10 south and 11 up of the file."""
    files = [
        shared(f"data/beacons/{name}") for name in ("assembled.snx", "ITRF2020-psd*", "dpod*freq*")
    ]
    plain, whole = (
        od.read_beacons(f).to_frame("2012-08-28").set_index("code").loc["ARFB"]
        for f in (files[:1], files)
    )
    assert whole["height_m"] - plain["height_m"] == pytest.approx(0.11, abs=0.04)
    assert 111e3 * (whole["latitude_deg"] - plain["latitude_deg"]) == pytest.approx(-0.10, abs=0.04)
    assert 106.7e3 * (whole["longitude_deg"] - plain["longitude_deg"]) == pytest.approx(
        -0.28, abs=0.05
    )


def test_the_crust_moves_as_the_conventions_have_it():
    """With the arguments of their routine ARG2, which does not go through Doodson's."""
    days, hours = (pd.Timestamp("2020-03-01") - pd.Timestamp("1974-12-31")).days, np.arange(24.0)
    t = (27392.500528 + 1.000000035 * days) / 36525
    h, s = np.radians(
        [279.69668 + 36000.768930485 * t, 270.434358 + 481267.88314137 * t - 0.001133 * t * t]
    )
    starts = {"M2": 2 * h - 2 * s, "K1": h + np.pi / 2, "O1": h - 2 * s - np.pi / 2}
    times = (
        pd.Timestamp("2020-03-01T00:00:37") - pd.Timestamp("2000")
    ).total_seconds() + 3600 * hours
    for (name, start), rate in zip(
        starts.items(), (1.40519e-4, 0.72921e-4, 0.67598e-4), strict=True
    ):
        angle, (z, x, y) = start + 3600 * rate * hours, FES2004[WAVES.index(name)].reshape(3, 2)
        expected = np.column_stack([a * np.cos(angle) + b * np.sin(angle) for a, b in (x, y, z)])
        alone = FES2004 * (np.array(WAVES) == name)[:, None]
        assert geocentre_displacement(alone, doodson_arguments(WAVES, times)) == pytest.approx(
            expected, abs=3e-5
        )


def test_the_centre_of_mass_is_applied_once():
    places, t = od.read_beacons(write("a", SINEX)).to_frame("2019-12-10"), np.array([6.3e8])
    without, within = (
        displaced_sites(
            places,
            ground_of(places, None, write("b", f"$$ CMC: {word}\n{BLQ}")),
            t,
            np.zeros(1, int),
        )[0]
        for word in ("NO", "YES")
    )
    assert without - within == pytest.approx(
        geocentre_displacement(FES2004, doodson_arguments(WAVES, t)), abs=2e-5
    )
    assert read_blq(read_text(shared("data/beacons/OLOAD*"))).geocentre == pytest.approx(
        FES2004, abs=1e-7
    )


def test_a_cumulative_file_goes_on_past_its_last_day_and_warns_after_a_year():
    ended = od.read_beacons(
        write("a", SINEX.replace("16:001:00001 00:000:00000", "16:001:00001 20:001:00000"))
    )
    assert list(ended.to_frame("2020-06-01")["code"]) == ["TLSB"]
    rows = pd.DataFrame(
        {"beacon": ["TLSB"], "time_tai": pd.to_datetime(["2022-01-01"]), "pass": 0, "flag": ""}
    )
    with pytest.warns(od.OrekitDorisWarning, match="2.0 years past"):
        ended._locate(rows)


def test_a_table_keeps_its_velocities_as_a_frame_and_as_csv():
    given = od.read_beacons(write("a", SINEX))
    table = given.to_frame("2017-01-01").assign(antenna="STAREC")
    table.to_csv("b.csv", index=False)
    for source in (table, "b.csv"):
        assert od.read_beacons(source).to_frame("2027-01-01")[XYZ].to_numpy() == pytest.approx(
            given.to_frame("2027-01-01")[XYZ].to_numpy(), abs=1e-6
        )
    with pytest.raises(od.InputError, match="row 0: the code ''"):
        od.read_beacons(table.assign(code=None))
