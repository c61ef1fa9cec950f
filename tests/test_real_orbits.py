"""A few of the fits of docs/validation.md, with the bounds that a right model must meet."""

import pytest
from support import real_orbit, shared

import orekit_doris as od

JASON = ("jason-3", "ssaja320.b19340", "2019-12-10T03:09")
ENVISAT = ("envisat", "DOR_VOR", "2008-03-01T22:06")
SENTINEL = ("sentinel-3a", "ssas3a20", "2018-12-24T22:06")


def arc(name, prefix, start, estimate="drag,1cpr", **settings):
    satellite = od.satellite(name, **settings)
    result = satellite.fit(
        real_orbit(prefix), start=start, hours=24, estimate=estimate, progress=False
    )
    return result.arcs.iloc[0]


@pytest.mark.parametrize("case", [JASON, ENVISAT], ids=lambda case: case[0])
def test_once_per_revolution_terms_are_small(case):
    result = arc(*case)
    assert result["rms_3d_m"] <= 0.05
    assert result["rms_radial_m"] <= 0.02
    assert result["along_1cpr_nm_s2"] <= 3
    assert result["propagations"] == 2


def test_a_first_guess_metres_off_takes_two_propagations():
    assert arc("jason-1", "ssaja102", "2003-01-11T04:14")["propagations"] == 2


@pytest.mark.parametrize(
    ("case", "expected", "bound"),
    [(JASON, 1, 0.02), (SENTINEL, 1, 0.03)],
    ids=["jason-3", "sentinel-3a"],
)
def test_the_radiation_scale(case, expected, bound):
    assert arc(*case, "drag,srp")["srp_scale"] == pytest.approx(expected, abs=bound)


def test_wrong_models_fail_the_same_bounds():
    assert arc(*JASON, overrides={"attitude.limit_changes": []})["along_1cpr_nm_s2"] > 4
    assert arc(*SENTINEL, "drag,srp", overrides={"array.tilt_deg": -24})["srp_scale"] > 1.4


@pytest.mark.parametrize(
    ("code", "prefix", "day"),
    [("ja3", "ssaja320.b19330", "2019-12-03"), ("sp5", "ssasp501", "2010-06-28")],
)
def test_a_day_with_burns(code, prefix, day):
    modelled = arc(code, prefix, day, manoeuvre_file=shared(f"data/manoeuvres/{code}man.txt"))
    assert modelled["status"] == "ok"
    assert modelled["rms_3d_m"] < 0.1
    with pytest.warns(od.OrekitDorisWarning, match="flagged"):
        assert arc(code, prefix, day)["status"] == "manoeuvre"
