"""The interpolated Sun and Earth, and the time scales, against Orekit."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from org.hipparchus.geometry.euclidean.threed import Rotation
from org.orekit.time import AbsoluteDate, TimeScalesFactory
from support import GCRF, ITRF, SUN, array, distance, tai

import orekit_doris as od
from orekit_doris.base import timescales
from orekit_doris.jvm import earth
from orekit_doris.jvm.dates import absolute, absolute_of, tai_of
from orekit_doris.jvm.sky_samples import samples, samples_of_day
from orekit_doris.physics.sky import earth_rotation, sky_at


def test_interpolation_stays_within_its_bounds():
    leap_second = timescales.to_seconds(timescales.parse("2017-01-01"))
    times = np.append(
        np.random.default_rng(3).uniform(-2.5e8, 8e8, 60), leap_second + np.arange(-3, 3) * 2e4
    )
    table = samples(times)
    for t in times:
        sun = array(SUN.getPosition(absolute(t), GCRF))
        assert np.linalg.norm(sky_at(table, t).sun - sun) < 1e-8 * np.linalg.norm(sun)
        exact = GCRF.getStaticTransformTo(ITRF, absolute(t)).getRotation()
        assert distance(Rotation(*earth_rotation(table, t), False), exact) < 5e-8
        assert sky_at(samples_of_day(t // 86400), t) == sky_at(table, t)


def test_the_coverage_ends_before_the_empty_rows_of_the_iers_file():
    history, last = (
        earth.frames().getEOPHistory(earth.conventions(), True),
        earth.orientation_coverage().last,
    )
    assert history.getPoleCorrection(absolute(last)).getYp() != 0
    with pytest.raises(od.DataError, match="Earth orientation data do not cover"):
        samples(np.array([last + 86400]))


@pytest.mark.parametrize(
    "date",
    [
        "2019-12-03T15:26:00",
        "2019-12-03 15:26",
        "2019-12-03T15:26:00Z",
        "2019-12-03T17:26+02:00",
        "2019-12-03T15:26:37 TAI",
        "2019-12-03T15:26:18.000 GPS",
        dt.datetime(2019, 12, 3, 15, 26),
        dt.datetime(2019, 12, 3, 10, 26, tzinfo=dt.timezone(dt.timedelta(hours=-5))),
        pd.Timestamp("2019-12-03T15:26"),
        np.datetime64("2019-12-03T15:26"),
        tai("2019-12-03T15:26:37"),
    ],
)
def test_every_form_of_a_date(date):
    assert tai_of(date) == np.datetime64("2019-12-03T15:26:37")


@pytest.mark.parametrize("text", ["1992-08-10", "2016-12-31T23:59:60.5", "2017-01-01T00:00:00.25"])
def test_leap_seconds_are_orekits(text):
    assert absolute_of(tai_of(text)) == AbsoluteDate(text, TimeScalesFactory.getUTC())


@pytest.mark.parametrize(
    "date", ["soon", "2019-12", "2019-02-30", "2019-01-01 MET", 3.5, pd.NaT, "9999-01-01"]
)
def test_what_is_no_date(date):
    with pytest.raises(od.InputError, match="not a date"):
        tai_of(date)
