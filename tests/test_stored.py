"""What users stored with a release opens whole. The files in ``stored`` never change."""

import pytest
from support import ROOT, orbit

import orekit_doris as od

STORED = ROOT / "tests/stored"


def test_a_satellite_of_format_1():
    satellite = od.satellite(STORED / "satellite-1.toml")
    assert (satellite.name, satellite.mass(), satellite.macromodel.scale) == ("stored", 500, 0.97)
    assert satellite.phase_center("400MHz") == pytest.approx([1.2, -0.59, 0.86])
    assert list(satellite.macromodel.to_frame()["visible_diffuse"]) == [0.4, 0.7, 0.3, 0.35]
    assert set(satellite.evaluate(orbit(), hours=0.1)["regime"]) == {"fixed"}


def test_a_timeline_of_format_1():
    events = od.read_timeline(STORED / "timeline-1.csv")
    assert list(events["regime"].dropna()) == [
        "ramp-down",
        "fixed",
        "ramp-up",
        "steering",
        "nominal",
    ]
    assert list(events["direction"].dropna()) == ["backward", "forward", "nominal"]
    assert list(events["array_offset_deg"].dropna()) == [50]


def test_a_fit_of_format_1():
    fit = od.read_fit(STORED / "fit-1.json")
    assert list(fit.arcs["status"]) == ["ok", "failed"]
    assert fit.rms_3d_m == 0.05
    assert list(fit.residuals["along_m"]) == [0.04, -0.04]
    assert list(fit.parameters.iloc[0][["parameter", "value", "sigma"]]) == [
        "srp_scale",
        1.01,
        0.002,
    ]
    assert str(fit.arcs["start"][0]) == "2019-12-09 23:59:23"
