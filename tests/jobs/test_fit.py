"""The fit, on simulated orbits."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.samples import manoeuvre, write
from support.simulation import QUICK, simulated

import orekit_doris as od
from orekit_doris.estimation import estimator
from orekit_doris.jobs.fit import cut
from orekit_doris.jobs.settings import Settings

JASON = od.satellite("jason-3")
BURN = "2014 060 02 00"


def fit(orbit, satellite=JASON, **options):
    return satellite.fit(orbit, **{"estimate": "drag,srp", "jobs": 1, **QUICK, **options})


def test_the_true_scales_come_back():
    result = fit(simulated(), drag_hours=3)
    values = result.parameters.set_index("parameter")["value"]
    assert values["srp_scale"] == pytest.approx(1.1, abs=2e-3)
    assert list(values["drag_scale"]) == pytest.approx([1.5, 1.5], abs=2e-3)
    assert result.rms_3d_m < 1e-3
    assert list(result.residuals["time_tai"]) == list(simulated().times)


def test_residuals_and_formal_errors_match_the_noise():
    precise = simulated()
    noise = np.random.default_rng(4).normal(0, 0.004, (len(precise), 1))
    radial = precise.states[:, :3] / np.linalg.norm(precise.states[:, :3], axis=1, keepdims=True)
    result = fit(replace(precise, states=precise.states + np.pad(noise * radial, ((0, 0), (0, 3)))))
    assert np.corrcoef(result.residuals["radial_m"], noise[:, 0])[0, 1] > 0.98
    assert result.arcs["rms_radial_m"][0] == pytest.approx(noise.std(), rel=0.05)
    scale = result.parameters.set_index("parameter").loc["srp_scale"]
    assert 1e-5 < scale["sigma"] < 1e-2
    assert scale["value"] == pytest.approx(1.1, abs=4 * scale["sigma"])


def test_an_unlisted_burn_is_solved():
    with pytest.warns(
        od.OrekitDorisWarning, match=r"2\.0 mm/s near 2014-03-01T01:59:5.*--manoeuvre-file"
    ):
        result = fit(simulated(0.002), arc_hours=3)
    assert (list(result.arcs["status"]), list(result.findings["arc"])) == (["ok", "ok"], [0])
    assert result.rms_3d_m < 0.01


def test_a_jump_between_two_files_is_no_burn():
    precise = simulated()
    states = precise.states.copy()
    states[200:, 2] += 0.05
    assert list(fit(replace(precise, states=states)).arcs["status"]) == ["ok"]


def test_a_listed_burn_is_modelled_and_its_size_corrected():
    satellite = od.satellite("ja3", manoeuvre_file=write("man", manoeuvre(BURN, 0, (0, 0.0021, 0))))
    result = fit(simulated(0.002), satellite)
    assert result.rms_3d_m < 1e-3
    assert result.parameters.set_index("parameter")["value"]["burn_along"] == pytest.approx(
        0.002, 1e-3
    )


@pytest.mark.parametrize(("code", "burns"), [("007", "cut"), ("004", "model")])
def test_arcs_are_cut_at_burns_on_request_or_when_they_are_unknown(code, burns):
    satellite = od.satellite("ja3", manoeuvre_file=write("man", manoeuvre(BURN, code=code)))
    table = fit(simulated(0.002), satellite, burns=burns, arc_hours=3.6, hours=5.5).arcs
    assert list(table["status"]) == ["ok", "ok"]
    assert table["end"][0] < pd.Timestamp("2014-03-01T01:59:55") < table["start"][1]


def test_an_arc_that_does_not_converge_is_flagged(monkeypatch):
    monkeypatch.setattr(estimator, "_LINEAR", 0.0)
    with pytest.warns(od.OrekitDorisWarning, match="not converged"):
        assert np.isnan(fit(simulated(), hours=2).rms_3d_m)


def test_a_short_remnant_is_left_out_aloud():
    with pytest.warns(od.OrekitDorisWarning, match="too short for an arc"):
        assert len(cut(JASON._model, simulated(), Settings(arc_hours=5))) == 1


@pytest.mark.parametrize(
    "options",
    [
        {"estimate": "mass"},
        {"burns": "skip"},
        {"degree": 1},
        {"arc_hours": 0},
        {"hours": 0.05},
        {"jobs": 0},
    ],
)
def test_bad_options(options):
    with pytest.raises(od.InputError):
        fit(simulated(), **options)


def test_a_saved_fit_opens_whole():
    result = fit(simulated(), hours=2)
    result.save("fit.json")
    opened = od.read_fit("fit.json")
    for table in ("arcs", "residuals", "parameters"):
        pd.testing.assert_frame_equal(
            getattr(opened, table), getattr(result, table), check_exact=True
        )
    with pytest.raises(od.InputError, match="this release reads"):
        od.read_fit(write("next.json", '{"format": "orekit-doris fit", "format_version": 2}'))
