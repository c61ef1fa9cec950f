"""A few of the fits of docs/validation.md, with the bounds that a right model must meet."""

import json

import pytest
from support import command, real_orbit, shared

import orekit_doris as od

JASON = ("jason-3", "ssaja320.b19340", "2019-12-10T03:09")
ENVISAT = ("envisat", "DOR_VOR", "2008-03-01T22:06")
SENTINEL = ("sentinel-3a", "ssas3a20", "2018-12-24T22:06")


def arc(name, prefix, start, estimate="drag,1cpr", gravity=None, **settings):
    satellite = od.satellite(name, **settings)
    result = satellite.fit(
        real_orbit(prefix),
        start=start,
        hours=24,
        estimate=estimate,
        gravity=gravity,
        progress=False,
    )
    return result.arcs.iloc[0]


@pytest.mark.parametrize("case", [JASON, ENVISAT], ids=lambda case: case[0])
def test_once_per_revolution_terms_are_small(case):
    result = arc(*case)
    assert result["rms_3d_m"] <= 0.05
    assert result["rms_radial_m"] <= 0.02
    assert result["along_1cpr_nm_s2"] <= 3
    assert result["propagations"] <= 2


@pytest.mark.filterwarnings("ignore:no gravity field is of 2024-05")
@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (("jason-1", "ssaja102", "2003-01-07T04:24"), 2.16),
        (ENVISAT, 2.90),
        (SENTINEL, 1.75),
        (JASON, 1.41),
        (("sentinel-6a", "ssas6a30", "2024-01-18T21:27"), 2.18),
        (("jason-3", "ssaja320.b24122", "2024-05-01T22:51"), 1.81),
    ],
)
def test_monthly_gravity_gives_what_an_independent_correction_gave(case, expected):
    result = arc(*case, gravity=shared("data/gravity"))
    assert 100 * result["rms_3d_m"] < expected + 0.15
    assert case != JASON or (result["rms_3d_m"] < 0.015 and result["rms_radial_m"] < 0.005)


def test_jason_2_with_its_real_mass_and_events(capsys):
    files = ("--mass-file", shared("data/mass/JA2*"), "--timeline", shared("data/attitude/spa_*"))
    status, output, _ = command(capsys, "evaluate", real_orbit("JA2_VOR"), *files)
    assert (status, output.split()[0]) == (0, "jason-2")
    output = command(capsys, "fit", real_orbit("JA2_VOR"), *files, "--hours", 24, "--json")[1]
    (result,) = json.loads(output)["arcs"]
    assert result["rms_3d_m"] < 0.045
    assert result["along_1cpr_nm_s2"] < 1


@pytest.mark.parametrize(
    ("case", "expected", "bound"),
    [(JASON, 1, 0.02), (SENTINEL, 1, 0.03)],
    ids=["jason-3", "sentinel-3a"],
)
def test_the_radiation_scale(case, expected, bound):
    assert arc(*case, "drag,srp")["srp_scale"] == pytest.approx(expected, abs=bound)


def test_wrong_models_fail_the_same_bounds():
    assert arc(*JASON, overrides={"attitude.limit_changes": []})["along_1cpr_nm_s2"] > 3
    assert arc(*SENTINEL, "drag,srp", overrides={"array.tilt_deg": -24})["srp_scale"] > 1.4


@pytest.mark.parametrize(
    ("code", "prefix", "day"),
    [("ja3", "ssaja320.b19330", "2019-12-03"), ("sp5", "ssasp501", "2010-06-28")],
)
def test_a_day_with_burns(code, prefix, day):
    modelled = arc(code, prefix, day, manoeuvre_file=shared(f"data/manoeuvres/{code}man.txt"))
    assert modelled["status"] == "ok"
    assert modelled["rms_3d_m"] < 0.1
    with pytest.warns(od.OrekitDorisWarning, match="unlisted burn"):
        found = arc(code, prefix, day)
    assert (found["status"], found["rms_3d_m"] < modelled["rms_3d_m"] + 0.005) == ("ok", True)
    assert found["message"].count("unlisted burn") == {"ja3": 1, "sp5": 2}[code]
