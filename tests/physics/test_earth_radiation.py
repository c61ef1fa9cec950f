from math import pi, radians

import numpy as np
import pytest
from org.orekit.forces.radiation import (
    IsotropicRadiationSingleCoefficient,
    KnockeRediffusedForceModel,
)
from support import SUN, array, distance, matrix, orbit, orbits_around, state_of

import orekit_doris as od
from orekit_doris.jobs import evaluate
from orekit_doris.physics import earth_radiation
from orekit_doris.physics.sky import Sky

RADIUS = 6378137.0


@pytest.mark.parametrize("height", [700e3, 1336e3])
@pytest.mark.parametrize("optics", [(0, 0, 1), (1, 0, 0), (0, 1, 0)])
def test_a_nadir_plate_under_uniform_emission(monkeypatch, height, optics):
    monkeypatch.setattr(earth_radiation, "albedo_and_emissivity", lambda *_: (0.0, 0.7))
    plate, r = np.array([[2.0, -1, 0, 0, 9, 9, 9, *optics]]), RADIUS + height
    sky = Sky((149597870700.0, 0, 0), (0, 0, 0), (0, 0, 1))
    place = (0.0, (r, 0, 0), (0, 7e3, 0), (1, 0, 0, 0), sky)
    reflected, emitted = earth_radiation.earth_forces(plate, earth_radiation.RULE, *place)
    specular, diffuse, absorbed = optics
    sine2, exitance = (RADIUS / r) ** 2, 4.5606e-6 * 0.7 / 4
    momentum = 2 / 3 * (1 - (1 - sine2) ** 1.5)
    push = (
        2.0 * exitance * ((absorbed + diffuse + 2 * specular) * momentum + 2 / 3 * diffuse * sine2)
    )
    assert emitted == pytest.approx((push, 0, 0), abs=1e-5 * push)
    assert reflected == (0, 0, 0)


def test_a_sphere_agrees_with_stock_knocke():
    k = np.arange(600) + 0.5
    z, longitude = 1 - 2 * k / len(k), pi * (1 + 5**0.5) * k
    normals = np.column_stack(
        [np.sqrt(1 - z * z) * np.cos(longitude), np.sqrt(1 - z * z) * np.sin(longitude), z]
    )
    black = {"area_m2": 4 / len(k), "visible": [0, 0, 1], "infrared": [0, 0, 1]}
    plates = [{"normal": normal, **black} for normal in normals.tolist()]
    sphere = od.satellite("saral", overrides={"macromodels.rev17.plates": plates})
    ball = IsotropicRadiationSingleCoefficient(1.0, 1.0)
    ours, stock = (
        sphere.force_models()[1],
        KnockeRediffusedForceModel(SUN, ball, RADIUS, radians(0.5)),
    )
    for at in [*orbits_around(6), *orbits_around(4, date="2010-06-20", height=800, inclination=98)]:
        state = state_of(sphere, at)
        expected = stock.acceleration(state, stock.getParameters())
        assert distance(ours.acceleration(state, []), expected) < 0.01 * expected.getNorm()


@pytest.mark.parametrize("node", [267, 300, 340])
def test_the_rule_is_fine_enough_for_jason_3(monkeypatch, node):
    def total():
        table = od.satellite("jason-3").evaluate(orbit(node=node), hours=2, step=20)
        return table.filter(like="albedo").to_numpy() + table.filter(like="infrared").to_numpy()

    ours = total()
    monkeypatch.setattr(evaluate, "RULE", earth_radiation.cap_rule(48, 192))
    assert 0 < np.linalg.norm(ours - total(), axis=1).max() < 0.1


def test_each_band_meets_its_own_coefficients():
    """SPOT-5's body has no infrared coefficients, so emission pushes on its array alone."""
    shadow = od.satellite("spot-5").evaluate(orbit(height=822), hours=2)
    night = shadow["albedo_radial_nm_s2"] == 0
    assert night.any()
    at = orbit(height=822).shiftedBy(60.0 * night.idxmax())
    tiny = {"area_m2": 1e-12, "visible": [0, 0, 1], "infrared": [0, 0, 1]}
    bare = {f"macromodels.rev17.array_{side}": tiny for side in ("front", "back")}
    body = od.satellite("spot-5", overrides=bare)
    assert body.force_models()[1].acceleration(state_of(body, at), []).getNorm() < 1e-20
    assert shadow["infrared_radial_nm_s2"][night].min() > 0.1


def test_the_force_model_gives_the_columns_of_evaluate():
    satellite, at = od.satellite("jason-3"), orbit(anomaly=250)
    row = satellite.evaluate(at, [at.getDate()]).iloc[0]
    force = array(satellite.force_models()[1].acceleration(state_of(satellite, at), []))
    orbital = matrix(
        od.LocalOrbitalAttitude("+Y", "-X").getAttitudeRotation(at, at.getDate(), at.getFrame())
    )
    columns = row.filter(like="albedo").to_numpy() + row.filter(like="infrared").to_numpy()
    assert 1e9 * orbital @ force == pytest.approx(columns.astype(float), abs=1e-5)
