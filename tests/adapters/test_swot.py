"""A direction of flight that follows beta, and an array that is held."""

import numpy as np
import pandas as pd
import pytest
from support import GCRF, directions, matrix, orbit, real_orbit

import orekit_doris as od


def body(provider, at):
    return matrix(provider.getAttitude(at, at.getDate(), GCRF).getRotation())


@pytest.mark.parametrize(("node", "sign"), [(340, 1), (160, -1)])
def test_it_flies_backward_at_a_negative_beta(node, sign):
    at = orbit(height=891, inclination=77.6, node=node)
    _, _, normal, up, track, sun = directions(at)
    assert sign * normal @ sun > 0.7
    for provider in (od.satellite("swot").attitude_provider(), od.BetaFlipAttitude()):
        assert body(provider, at)[[0, 2]] == pytest.approx(np.array([sign * track, -up]), abs=2e-5)
    commanded = od.satellite(
        "swot", timeline=pd.DataFrame({"time": ["2019-01-01"], "direction": ["forward"]})
    )
    assert body(commanded.attitude_provider(), at)[0] == pytest.approx(track, abs=2e-5)


def test_the_array_is_held_by_beta_or_by_date_and_what_is_assumed_warns_once():
    def angle(node, **settings):
        table = od.satellite("swot", **settings).evaluate(
            orbit(height=891, inclination=77.6, node=node), hours=0.2
        )
        return round(table["array_angle_deg"].abs().max())

    assert angle(160) == 30
    assert (
        angle(160, timeline=pd.DataFrame({"time": ["2019-01-01"], "array_offset_deg": [45]})) == 45
    )
    with pytest.warns(od.OrekitDorisWarning, match="angle is assumed") as said:
        assert angle(280) == 12
    assert len(said) == 1


def real(start, estimate, **overrides):
    table = pd.read_csv(
        real_orbit("swot"),
        sep=r"\s+",
        names=["mjd", "x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s"],
    )
    times = pd.Timestamp("1970") + pd.to_timedelta(table["mjd"] - 40587, "D").dt.round("s")
    satellite = od.satellite("swot", overrides=overrides)
    return satellite.fit(
        table.assign(time_tai=times), start=start, hours=24, estimate=estimate, progress=False
    )


def test_a_real_day_and_its_wrong_variants():
    assert real("2024-10-12", "drag,1cpr").arcs["along_1cpr_nm_s2"][0] < 2
    flat = {"array.angles_by_beta": [{"from_beta_deg": 0, "deg": 0}]}
    right, *wrong = (
        real("2024-10-12", "drag,srp", **o).arcs["srp_scale"][0]
        for o in ({}, flat, {"attitude.direction": "forward"})
    )
    assert abs(right - 1) < 0.03 < 0.07 < min(abs(scale - 1) for scale in wrong)


def test_its_real_burn_is_found():
    with pytest.warns(od.OrekitDorisWarning, match="unlisted burn of 15.* near 2024-10-11T14:"):
        assert real("2024-10-11", "drag,1cpr").rms_3d_m < 0.08
