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


def test_a_stored_satellite_keeps_its_ramps_of_a_quarter_orbit_and_its_best_angle():
    model = od.satellite(STORED / "satellite-1.toml")._model
    assert (model.mission.law.ramp_seconds, model.mission.law.flip_seconds) == (0, 0)
    assert model.mission.array.in_steering == "best"


def test_a_tuned_satellite_of_format_1():
    satellite = od.satellite(STORED / "satellite-1-tuned.toml")
    law, macromodel = satellite._model.mission.law, satellite.macromodel
    assert (law.ramp_seconds, law.flip_seconds, macromodel.scale) == (100, 581, 1.05)
    assert list(satellite.center_of_gravity("2002-03-08T10:00:01")) == [1.5, 0, -0.25]
    pushes = macromodel.thermal_push, *macromodel.constant_acceleration
    assert pushes == pytest.approx([-3.5e-9, 1e-9, 0, -2e-9], abs=1e-20)
    assert satellite._model.mission.array.in_steering == "sine"


def test_a_timeline_with_transitions():
    events = od.read_timeline(STORED / "timeline-1-transitions.csv")
    assert list(events["transition_s"].dropna()) == [100, 581]


def test_a_fit_that_names_its_gravity_field():
    fit = od.read_fit(STORED / "fit-1-gravity.json")
    assert (fit.arcs["gravity"][0], len(fit.residuals)) == ("eigen-6s.gfc", 13)


def test_a_solution_of_format_1():
    solution = od.read_solution(STORED / "solution-1.json")
    (arc,) = solution.arcs.to_dict("records")
    assert (arc["satellite"], arc["status"]) == ("jason-3", "ok")
    assert len(solution.residuals) == arc["counts_used"] == solution.passes["counts_used"].sum()
    assert len(solution.unused) == arc["counts"] - arc["counts_used"] > 0
    assert list(solution.parameters["parameter"][:3]) == ["x", "y", "z"]
    assert solution.orbit.states.shape[1] == 6
    assert (len(solution.findings), solution.files, solution.orbit.errors) == (0, {}, None)
    assert solution.beacons["counts_used"].sum() == arc["counts_used"]


def test_a_satellite_with_a_reflector_that_flips_and_holds_its_array():
    satellite = od.satellite(STORED / "satellite-1-held.toml")
    assert list(satellite.reflector()) == [0.75, 0.25, 2]
    assert satellite._model.reflector().correction == 0.04
    assert satellite._model.mission.law.flip_seconds == 500
    rows = [satellite.evaluate(orbit(node=node), hours=0.1).iloc[0] for node in (120, 300)]
    assert sorted(row["beta_deg"] > 0 for row in rows) == [False, True]
    for row in rows:
        assert (abs(row["yaw_deg"]) < 90) == (row["beta_deg"] > 0)
        assert row["array_angle_deg"] == pytest.approx(35 if abs(row["beta_deg"]) > 20 else 5)


def test_a_fit_with_a_burn_that_was_found():
    (burn,) = od.read_fit(STORED / "fit-1-findings.json").findings.itertuples()
    assert (burn.action, round(burn.size, 1), burn.unit) == ("solved", 10, "mm/s")


def test_a_solution_with_findings_errors_ranges_and_files():
    solution = od.read_solution(STORED / "solution-1-findings.json")
    assert solution.files == {"tracking": ["counts.rnx"], "beacons": ["beacons.snx"]}
    assert list(solution.findings["action"]) == ["solved"]
    assert solution.orbit.errors.shape == (len(solution.orbit), 3)
    assert (len(solution.ranges), round(solution.range_rms_mm, 1)) == (6, 6.1)
    assert (len(solution.stations), round(solution.arcs["dating_us"][0], 1)) == (3, 0.6)


def test_a_solution_with_its_models_and_what_a_prediction_needs():
    solution = od.read_solution(STORED / "solution-1-prediction.json")
    assert (solution.models["orekit-doris"], solution.models["degree"]) == ("0.5.0", "8")
    assert solution.predict(0.5).states[0] == pytest.approx(solution.orbit.states[-1], abs=1e-3)
    assert od.read_solution(STORED / "solution-1.json").models == {}


def test_a_satellite_with_its_code_of_the_ilrs():
    assert od.satellite(STORED / "satellite-1-sic.toml")._model.mission.identifiers.sic == 1234


def test_the_sinex_of_located_beacons():
    table = od.read_beacons(STORED / "located.snx").to_frame().set_index("code")
    assert len(table) == 9
    assert table.loc["S00B", ["x_m", "z_m"]].tolist() == pytest.approx(
        [1273333.1507, -6228786.1465], abs=1e-4
    )


def test_a_solution_with_covariances_edits_and_yaw():
    solution = od.read_solution(STORED / "solution-1-covariance.json")
    covariance = solution.covariance(f"{solution.orbit.times[2]} TAI")
    assert covariance.diagonal()[:3] ** 0.5 == pytest.approx(solution.orbit.errors[2])
    assert solution.edits[["kind", "subject"]].to_numpy().tolist() == [["beacon", "S25B"]]
    assert list(solution.yaw)[:4] == ["time_tai", "model_yaw_deg", "yaw_deg", "sigma_deg"]
    assert solution.arcs["along_1cpr_noise_nm_s2"][0] == pytest.approx(1, abs=0.5)
