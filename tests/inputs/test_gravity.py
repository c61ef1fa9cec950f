"""Gravity files, the field of each date, and the background of a user's propagator."""

from pathlib import Path

import numpy as np
import pytest
from org.orekit.data import DataSource
from org.orekit.forces.gravity.potential import ICGEMFormatReader
from org.orekit.time import TimeScalesFactory
from support import distance, numerical_propagator, orbit, tai
from support.doris_samples import C20, GSM, changing_gfc, gfc
from support.samples import write
from support.simulation import QUICK, simulated

import orekit_doris as od
from orekit_doris.base.files import read_text
from orekit_doris.formats.gravity import read_coefficients, read_header
from orekit_doris.inputs.gravity import fields_of
from orekit_doris.physics.pole import secular_pole


def coefficients(text, date="2014-01-01"):
    header = read_header(read := read_text(write("field.gfc", text)))
    return read_coefficients(read, header, 3, float(np.datetime64(date, "D").astype(int)))[0]


def test_both_forms_hold_the_same_field():
    assert np.array_equal(coefficients(GSM), coefficients(gfc()))
    assert coefficients(GSM)[3, 2] == pytest.approx([5e-7, 2e-8], abs=1e-20)
    assert read_header(read_text(write("gsm", GSM))).tide_system == "zero tide"


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("date", ["2012-04-01", "2019-10-01"])
def test_a_changing_field_is_as_orekit_reads_it(version, date):
    ours = coefficients(changing_gfc(version), date)[2, 0, 0]
    stock = ICGEMFormatReader("field.gfc", False, TimeScalesFactory.getTT())
    stock.loadData(DataSource("field.gfc").getOpener().openStreamOnce(), "field.gfc")
    expected = stock.getProvider(True, 3, 3).onDate(tai(f"{date}T00:00:00")).getRawCnm(2, 0)
    assert abs(expected - C20) > 1e-10
    assert ours == pytest.approx(expected, abs=2e-13)


def test_each_date_takes_its_field_or_the_nearest():
    Path("fields").mkdir()
    for name, text in (("a.gfc", gfc()), ("GSM-2", GSM), ("README", "Dear all,\n")):
        write(f"fields/{name}", text)
    fields = fields_of("fields")
    assert [fields.of(np.datetime64(d)).name for d in ("2014-03-31", "2014-04-02")] == [
        "a.gfc",
        "GSM-2",
    ]
    with pytest.warns(od.OrekitDorisWarning, match="the nearest, GSM-2, is 31.0 days away"):
        assert fields.of(np.datetime64("2014-06-01")).name == "GSM-2"


def propagated(text):
    propagator = numerical_propagator(orbit("2014-03-10T00:00:00"))
    od.configure_background(propagator, gravity=write("field.gfc", text))
    return propagator.propagate(propagator.getInitialState().getDate().shiftedBy(6e3)).getPosition()


@pytest.mark.filterwarnings("ignore:.*has only degree 3")
def test_the_tide_system_is_respected():
    """The permanent tide is -4.2e-9 of C20 (IERS Conventions 2010, section 6.2.2)."""
    zero_tide = propagated(gfc())
    assert distance(zero_tide, propagated(gfc(tides="tide_free", c20=C20 + 4.2e-9))) < 3e-3
    assert distance(zero_tide, propagated(gfc(tides="tide_free"))) > 0.1


@pytest.mark.filterwarnings("ignore:.*has only degree 3")
def test_the_secular_pole():
    assert secular_pole(20 * 365.25 * 86400) == pytest.approx((0.08854, 0.3897), abs=1e-5)
    assert distance(propagated(gfc()), propagated(gfc("STATIC"))) > 1e-3


@pytest.mark.filterwarnings("ignore:.*has only degree 3")
def test_a_fit_takes_the_fields_degree_and_records_the_field():
    jason, span = od.satellite("jason-3"), {"hours": 3, "estimate": "none", "progress": False}
    with pytest.warns(od.OrekitDorisWarning, match="poor"):
        assert (
            jason.fit(simulated(), gravity=write("a.gfc", gfc()), **span).arcs["gravity"][0]
            == "a.gfc"
        )
    with pytest.raises(od.OrekitDorisError, match=r"a\.gfc to degree 8: it has 3"):
        jason.fit(simulated(), gravity="a.gfc", **QUICK)
    with pytest.raises(od.OrekitDorisError, match=r"cannot load absent\.gfc to degree 8"):
        jason.fit(simulated(), gravity="absent.gfc", **QUICK)


def test_the_summary_tells_of_a_field_that_is_carried_far():
    jason = od.satellite("jason-3")
    assert "carried" not in str(jason.fit(simulated(), hours=2, gravity="eigen-6s.gfc", **QUICK))
    with pytest.warns(od.OrekitDorisWarning):
        old = jason.fit(simulated(), hours=2, gravity=write("a.gfc", gfc("OLD_2004-03")))
    assert "a.gfc is extrapolated 10 years past its data" in str(old)


def test_the_background_is_not_added_twice():
    propagator = numerical_propagator(orbit())
    assert len(od.configure_background(propagator, degree=4)) == 6
    with pytest.raises(od.InputError, match="would count twice"):
        od.configure_background(propagator)
