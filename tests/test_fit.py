"""The fit, on simulated orbits."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from samples import manoeuvre, write
from simulation import QUICK, simulated

import orekit_doris as od
from orekit_doris.estimation import arc_fit, arcs, dynamics

JASON = od.satellite("jason-3")
BURN = "2014 060 02 00"


def fit(orbit, satellite=JASON, **options):
    return satellite.fit(orbit, **{"estimate": "drag,srp", "jobs": 1, **QUICK, **options})


def test_the_true_scales_come_back(monkeypatch):
    # The usual step and stopping rule are good to a millimetre, which is 0.004 of drag here.
    monkeypatch.setattr(arc_fit, "_SETTLED", 5e-5)
    monkeypatch.setattr(dynamics, "STEP", 15.0)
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


def test_the_cheap_partials_are_those_of_orekits_propagation():
    satellite = od.satellite("ja3", manoeuvre_file=write("man", manoeuvre(BURN)))
    options = arcs.Options(("drag", "srp", "1cpr"), drag_hours=2, degree=8)
    (arc,) = arcs.cut(satellite._model, simulated(hours=4), options)
    flyer, unknowns, _ = arc_fit.prepare(arc)
    seconds = (arc.orbit.times - np.datetime64("2000-01-01")) / np.timedelta64(1, "s")
    values = np.array([unknown.initial for unknown in unknowns.listed])
    flight = flyer.fly(unknowns.terms(values))
    design = unknowns.design(flight, flyer, seconds)
    reference = flight.positions(seconds)
    for k in (0, 4, 7, 8, 9, 12, 13, 14):  # some of each kind
        step = np.eye(len(values))[k] / np.abs(design[:, k]).max()
        moved = flyer.fly(unknowns.terms(values + step)).positions(seconds) - reference
        assert np.abs(moved.ravel() - design @ step).max() < 0.01, unknowns.listed[k].name


def test_a_burn_is_flagged_and_kept_out_of_the_total():
    with pytest.warns(od.OrekitDorisWarning, match=r"manoeuvre.*2\.0 mm/s near 2014-03-01T02:0"):
        result = fit(simulated(0.002), arc_hours=3)
    assert list(result.arcs["status"]) == ["manoeuvre", "ok"]
    assert result.rms_3d_m == result.arcs["rms_3d_m"][1] < 0.01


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
    monkeypatch.setattr(arc_fit, "_MAX_FLIGHTS", 1)
    with pytest.warns(od.OrekitDorisWarning, match="not converged"):
        assert np.isnan(fit(simulated(), hours=2).rms_3d_m)


def test_a_short_remnant_is_left_out_aloud():
    with pytest.warns(od.OrekitDorisWarning, match="too short for an arc"):
        assert len(arcs.cut(JASON._model, simulated(), arcs.Options(arc_hours=5))) == 1


def test_the_gravity_field_can_be_chosen():
    write(
        "mass.gfc",
        "product_type gravity_field\nearth_gravity_constant 3.986004415E+14\n"
        "radius 6378136.46\nmax_degree 2\nerrors no\nnorm fully_normalized\nend_of_head\n"
        + "".join(
            f"gfc {n} {m} {c} 0.0\n"
            for n, m, c in [
                (0, 0, 1.0),
                (1, 0, 0.0),
                (1, 1, 0.0),
                (2, 0, -4.84165e-4),
                (2, 1, 0.0),
                (2, 2, 0.0),
            ]
        ),
    )
    with pytest.warns(od.OrekitDorisWarning, match="poor"):
        assert (
            fit(simulated(), hours=3, gravity="mass.gfc", degree=2, estimate="none").arcs[
                "rms_3d_m"
            ][0]
            > 10
        )
    assert fit(simulated(), hours=2, gravity="eigen-6s.gfc").rms_3d_m < 1e-3
    with pytest.raises(od.OrekitDorisError, match=r"cannot load absent.gfc to degree 8"):
        fit(simulated(), gravity="absent.gfc")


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
