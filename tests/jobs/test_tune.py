"""Tuning, on orbits that Orekit propagated with known changes, and on SPOT-5."""

from functools import cache

import pytest
from matplotlib.figure import Figure
from support import command, numerical_propagator, orbit, real_orbit, shared
from support.samples import manoeuvre, write
from support.simulation import DEGREE, QUICK, propagated

import orekit_doris as od

HOURS = {"arc_hours": 6, "jobs": 1, **QUICK}
PLAIN = od.satellite("jason-3")
CHANGES = {
    "none": {},
    "scale": {"scale": 1.08},
    "pushes": {"thermal_push_nm_s2": -4.0, "constant_acceleration_nm_s2": [0.0, 3.0, 0.0]},
}


@cache
def precise(change, start="2019-12-10T00:00:00", node=345, hours=12):
    changes = {f"macromodels.rev17.{key}": value for key, value in CHANGES[change].items()}
    propagator = numerical_propagator(orbit(start, node=node), max_step=60.0)
    od.satellite("jason-3", overrides=changes).configure(propagator)
    od.configure_background(propagator, degree=DEGREE)
    return propagated(propagator, hours, "jason-3")


def later(change):
    return precise(change, "2020-03-10T00:00:00", 310, 6)


def test_a_known_scale_comes_back_and_the_file_says_so():
    tuning = PLAIN.tune([precise("scale"), later("scale")], **HOURS)
    assert list(tuning.arcs["role"]) == ["fitted", "fitted", "held out"]
    assert list(tuning.parameters["parameter"]) == ["scale"]
    assert tuning.has_gain
    assert tuning.arcs["after_along_1cpr_nm_s2"].max() < 0.1
    tuning.save("tuned.toml")
    tuned = od.satellite("tuned.toml").macromodel
    assert (tuned.name, tuned.source.exceptions[-1]) == ("tuned", ("scale", "fitted"))
    assert tuned.scale == pytest.approx(1.08, abs=0.002)
    assert "2019-12-09 to 2019-12-10" in tuned.source.remark
    assert od.satellite("tuned.toml", macromodel="rev17").macromodel == PLAIN.macromodel
    ax = od.plots.tuned_amplitudes(tuning, Figure().add_subplot())
    assert list(ax.lines[0].get_ydata()) == list(tuning.arcs["before_along_1cpr_nm_s2"])


def test_a_known_thermal_push_and_constant_acceleration_come_back():
    tuning = PLAIN.tune([precise("pushes"), later("pushes")], terms="thermal,constant", **HOURS)
    values = tuning.parameters.set_index("parameter")
    for name, true in (("thermal push", -4), ("constant x", 0), ("constant y", 3)):
        assert values["tuned"][name] == pytest.approx(true, abs=2 * values["sigma"][name])
    assert values["tuned"]["constant y"] == pytest.approx(3, abs=0.3)
    assert tuning.has_gain


def test_coefficients_keep_their_sum_and_are_marked():
    tuning = PLAIN.tune([precise("scale"), later("scale")], terms="array,plates", **HOURS)
    tuning.save("tuned.toml")
    tuned = od.satellite("tuned.toml").macromodel
    assert tuning.arcs["after_along_1cpr_nm_s2"][0] < 0.2
    assert ("array_front.visible", "fitted") in tuned.source.exceptions
    sums = (
        model.to_frame().filter(like="visible").sum(axis=1) for model in (tuned, PLAIN.macromodel)
    )
    assert list(next(sums)) == pytest.approx(list(next(sums)))


@pytest.mark.parametrize("change", ["none", "scale"])
def test_with_no_gain_on_other_days_nothing_is_changed(capsys, change):
    precise(change).save("first.sp3"), later("none").save("second.sp3")
    options = ("--arc-hours", 6, "--degree", DEGREE, "--jobs", 1, "--plot", "tuned.png")
    status, output, _ = command(capsys, "tune", "first.sp3", "second.sp3", "-o", "t.toml", *options)
    assert (status, "no gain" in output) == (0, True)
    assert od.satellite("t.toml").macromodel == PLAIN.macromodel


def test_arcs_with_a_burn_or_near_a_yaw_switch_are_left_out():
    burns = write("man", manoeuvre("2019 344 01 00", dv=(0, 1e-6, 0)))
    with pytest.raises(od.InputError, match=r"1 arc\(s\) with no burn"):
        od.satellite("ja3", manoeuvre_file=burns).tune(precise("none"), **HOURS)
    beta = PLAIN.evaluate(precise("none"))["beta_deg"].abs().mean()
    near = {"attitude.limit_changes": [], "attitude.fixed_yaw_limit_deg": beta - 2}
    with pytest.raises(od.InputError, match=r"0 arc\(s\) with no burn and no doubt"):
        od.satellite("ja3", overrides=near).tune(precise("none"), **HOURS)
    timeline = write("t.csv", "time,regime\n2019-12-01,steering\n")
    told = od.satellite("ja3", overrides=near, timeline=timeline).tune(precise("none"), **HOURS)
    assert list(told.arcs["role"]) == ["fitted", "held out"]


def test_a_fixed_array_has_no_thermal_push():
    with pytest.raises(od.InputError, match="cannot tune 'thermal'"):
        od.satellite("saral").tune("unread.sp3", terms="thermal")


@pytest.mark.filterwarnings("ignore:.*does not have")
def test_spot_5_gains_on_other_days_and_in_another_season():
    tuning = od.satellite("spot-5", mass=3011).tune(real_orbit("ssasp501"), hours=72, jobs=1)
    held_out = tuning.arcs.iloc[-1]
    assert held_out["before_along_1cpr_nm_s2"] > 5 > 1.5 > held_out["after_along_1cpr_nm_s2"]
    tuning.save("tuned.toml")
    files = shared("data/tracking/*.SP5"), shared("data/beacons/assembled.snx")
    january = od.satellite("tuned.toml", mass=3041).determine(*files)
    assert january.arcs["along_1cpr_nm_s2"][0] < 1.5
