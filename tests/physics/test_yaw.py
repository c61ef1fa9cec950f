"""The regimes of TOPEX and Jason, against the table of formulas in docs/conventions.md."""

from functools import cache
from itertools import groupby

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support import (
    GCRF,
    array,
    directions,
    distance,
    matrix,
    numerical_propagator,
    orbit,
    quiet_cautions,
    real_orbit,
    unit,
    zonal_propagator,
)

import orekit_doris as od

pytestmark = quiet_cautions


def tabulated(regime, beta, angle):
    wave, positive = np.cos(np.radians(angle)), beta > 0
    if regime == "steering":
        return np.where(positive, 90 + (90 - beta) * wave, -90 - (90 + beta) * wave)
    if regime == "high-beta":
        return np.where(positive, 90, -90)
    ramp = 0 if regime == "fixed" else abs(beta) * wave**2
    return np.where(positive, ramp, -180 + ramp)


def wrapped(degrees):
    return (degrees + 180) % 360 - 180


@cache
def cycle():
    """130 days of TOPEX in which beta passes 80 degrees."""
    propagator = zonal_propagator(orbit("1997-11-01T00:00:00", node=71))
    return od.satellite("topex").evaluate(
        propagator, hours=130 * 24, step=240, earth_radiation=False
    )


def stretches(table):
    changes = (table["regime"] != table["regime"].shift()).cumsum()
    return [rows for _, rows in table.groupby(changes)]


@given(node=st.floats(0, 360), anomaly=st.floats(0, 360))
def test_the_attitude_is_the_tabulated_yaw_about_nadir(node, anomaly):
    at = orbit(node=node, anomaly=anomaly)
    radial, along, normal, up, _, sun = directions(at)
    beta = np.degrees(np.arcsin(sun @ normal))
    assume(abs(abs(beta) - 30) > 0.5 and abs(beta) > 1e-3)
    regime = "steering" if abs(beta) > 30 else "fixed"
    yaw = np.radians(tabulated(regime, beta, np.degrees(np.arctan2(sun @ radial, sun @ along))))
    ahead = unit(along - (along @ up) * up)
    x, _, z = matrix(
        od.satellite("ja3").attitude_provider().getAttitudeRotation(at, at.getDate(), GCRF)
    )
    assert z == pytest.approx(-up, abs=1e-7)
    assert x == pytest.approx(np.cos(yaw) * ahead + np.sin(yaw) * np.cross(-up, ahead), abs=1e-6)
    if regime == "steering":
        assert x @ sun < 0


def test_every_regime_follows_its_formula():
    table = cycle()
    assert set(table["regime"]) == {"fixed", "ramp-up", "steering", "ramp-down", "high-beta"}
    for regime, rows in table.groupby("regime", observed=True):
        expected = tabulated(regime, rows["beta_deg"], rows["orbit_angle_deg"])
        assert abs(wrapped(rows["yaw_deg"] - expected)).max() < 1e-6


def test_regimes_come_in_order_and_ramps_in_their_quadrants():
    pieces = stretches(cycle())
    order = " ".join(rows["regime"].iloc[0] for rows in pieces)
    assert order.count("ramp-down fixed ramp-up steering") == order.count("fixed ") >= 2
    starts = {
        ("ramp-up", 1): 90,
        ("ramp-up", -1): -90,
        ("ramp-down", 1): -180,
        ("ramp-down", -1): 0,
    }
    for rows in pieces:
        regime, beta = rows["regime"].iloc[0], rows["beta_deg"].iloc[0]
        if regime.startswith("ramp"):
            assert (rows["orbit_angle_deg"] - starts[regime, np.sign(beta)]).between(0, 90).all()
            # It is the first chance after the crossing: beta moves 0.3 deg a lap at most.
            assert 0 < (abs(beta) - 15) * (1 if regime == "ramp-up" else -1) < 0.3


def test_the_yaw_jumps_at_the_flips_alone():
    table = cycle()
    jumps = abs(wrapped(table["yaw_deg"].diff())) > 75 * 2 * np.pi * 240 / 6700
    flips = np.sign(table["beta_deg"]).diff().abs() > 0
    assert flips.sum() >= 2
    assert jumps.equals(flips)


@pytest.mark.parametrize("limit", np.linspace(20, 20.25, 6))
def test_a_real_orbit_ramps_once_wherever_the_limit_falls_in_the_lap(limit):
    changes = {
        "attitude.fixed_yaw_limit_deg": limit,
        "attitude.limit_changes": [],
        "attitude.ramp_s": 0,
    }
    table = od.satellite("ja3", overrides=changes).evaluate(real_orbit("ssaja320.b19340"))
    assert [regime for regime, _ in groupby(table["regime"])] == ["fixed", "ramp-up", "steering"]
    assert abs(wrapped(table["yaw_deg"].diff())).max() < 4.5


@pytest.mark.parametrize("miss", [-0.001, 0, 0.001])
def test_the_yaw_stays_continuous_when_beta_is_at_the_limit_just_as_the_ramp_could_start(miss):
    precise = od.read_orbit(real_orbit("ssaja320.b19340"))
    table = od.satellite("ja3").evaluate(precise, start="2019-12-10", hours=2)
    lap = table[table["orbit_angle_deg"].between(60, 120)].sort_values("orbit_angle_deg")
    limit = np.interp(90, lap["orbit_angle_deg"], lap["beta_deg"]) + miss
    changes = {
        "attitude.fixed_yaw_limit_deg": limit,
        "attitude.limit_changes": [],
        "attitude.ramp_s": 0,
    }
    yaw = od.satellite("ja3", overrides=changes).evaluate(precise)["yaw_deg"]
    assert abs(wrapped(yaw.diff())).max() < 30


def test_the_limit_widens_in_july_2017_by_a_ramp():
    propagator = zonal_propagator(orbit("2017-06-30T12:00:00", node=114.5))
    tables = {name: od.satellite(name).evaluate(propagator) for name in ("ja1", "ja2", "ja3")}
    assert tables["ja1"]["beta_deg"].abs().between(16, 29).all()
    assert set(tables["ja1"]["regime"]) == {"steering"}
    for name in ("ja2", "ja3"):
        pieces = stretches(tables[name])
        assert [rows["regime"].iloc[0] for rows in pieces] == ["steering", "ramp-down", "fixed"]
        assert "2017-07-01" < str(pieces[1]["time_tai"].iloc[0]) < "2017-07-01 02"


def test_the_attitude_does_not_depend_on_earlier_calls():
    propagator = zonal_propagator(orbit(node=315))
    dates = [orbit().getDate().shiftedBy(t) for t in np.arange(0, 6e5, 3e3)]

    def quaternions(order):
        provider = od.satellite("ja3").attitude_provider()
        found = {k: provider.getAttitude(propagator, dates[k], GCRF).getRotation() for k in order}
        return [found[k].getQ0() for k in range(len(dates))]

    shuffled = np.random.default_rng(1).permutation(len(dates))
    assert quaternions(range(len(dates))) == quaternions(shuffled)


@cache
def at_a_flip():
    """A Keplerian orbit within 0.01 s of a beta of zero."""
    start = orbit(node=267.8)

    def side(seconds):
        _, _, normal, _, _, sun = directions(start.shiftedBy(seconds))
        return sun @ normal > 0

    low, high = 0.0, 86400.0
    while high - low > 0.01:
        middle = (low + high) / 2
        low, high = (middle, high) if side(middle) == side(0.0) else (low, middle)
    return start.shiftedBy(low)


SUDDEN = od.satellite("ja3", overrides={"attitude.flip_s": 0})


@pytest.mark.parametrize("span", [900.0, -900.0])
def test_an_integrator_crosses_a_sudden_flip(span):
    def propagate(max_step):
        propagator = numerical_propagator(at_a_flip().shiftedBy(-span), max_step=max_step)
        SUDDEN.configure(propagator)
        first = propagator.getInitialState()
        last = propagator.propagate(at_a_flip().getDate().shiftedBy(span))
        ahead = [
            matrix(s.getAttitude().getRotation())[0] @ array(s.getVelocity()) for s in (first, last)
        ]
        assert ahead[0] * ahead[1] < 0
        return last.getPosition(), propagator.getCalls()

    (position, calls), (reference, _) = propagate(60.0), propagate(3.0)
    assert calls < 1000
    assert distance(position, reference) < 1e-3


def test_jasons_flip_takes_581_seconds_and_ends_at_orbit_midnight():
    flight = zonal_propagator(orbit(node=267.8))
    table = od.satellite("ja3").evaluate(flight, hours=12, step=1, earth_radiation=False)
    turning = table[wrapped(2 * table["yaw_deg"]).abs() > 1e-6]
    assert len(turning) == pytest.approx(581, abs=3)
    assert turning["orbit_angle_deg"].iloc[-1] == pytest.approx(-90, abs=0.2)
    assert abs(wrapped(table["yaw_deg"].iloc[-1] - table["yaw_deg"].iloc[0])) > 179.9


def test_jasons_ramp_takes_100_seconds():
    propagator = zonal_propagator(orbit("2017-06-30T12:00:00", node=114.5))
    table = od.satellite("ja3").evaluate(propagator, start="2017-07-01", hours=2, step=1)
    assert (table["regime"] == "ramp-down").sum() == pytest.approx(100, abs=1)
    assert abs(wrapped(table["yaw_deg"].diff())).max() < 0.5


def test_the_spin_stays_small_beside_a_sudden_flip():
    provider, at = SUDDEN.attitude_provider(), at_a_flip()
    dates = [at.getDate().shiftedBy(dt) for dt in np.arange(-1, 1, 0.05)]
    attitudes = [provider.getAttitude(at, date, GCRF) for date in dates]
    assert distance(attitudes[0].getRotation(), attitudes[-1].getRotation()) > 3.1
    assert max(attitude.getSpin().getNorm() for attitude in attitudes) < 1e-3
