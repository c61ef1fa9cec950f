"""Inputs that would give a wrong number in silence, or be refused for the wrong reason."""

import numpy as np
import pandas as pd
import pytest
from support import command, orbit, shared
from support.samples import MASS, cpf, write
from support.simulation import JASON, QUICK, beacons, simulated, solution, tracking

import orekit_doris as od
from orekit_doris.base.files import read_text
from orekit_doris.formats.gravity import read_coefficients, read_header
from orekit_doris.jvm.dates import absolute
from orekit_doris.jvm.gravity_field import potential_of_data


def case(name):
    return shared(f"data/cases/{name}")


def shifted(rows, metres):
    table = simulated().to_frame()[rows]
    return od.read_orbit(table.assign(z_m=table["z_m"] + metres))


def test_of_overlapping_orbits_on_other_grids_the_first_counts():
    first = od.read_orbit(case("orbit.sp3"))
    both = od.read_orbit([case("orbit.sp3"), case("other-grid-3cm.oem")])
    inside = both.times <= first.times[-1]
    assert np.array_equal(both.states[inside], first.states)


def test_overlapping_orbits_on_other_grids_must_agree():
    whole = simulated().to_frame()
    first = od.read_orbit(whole[:200:2])
    for metres, name in ((0.03, "near.oem"), (50, "far.oem")):
        shifted(slice(101, None, 2), metres).save(name)
    first.save("first.oem")
    assert len(od.read_orbit(["near.oem", "first.oem"])) == 100 + len(whole[201::2])
    with pytest.raises(od.InputError, match="50 m apart"):
        od.read_orbit(["first.oem", "far.oem"])


def test_the_padding_of_an_oem_is_not_the_orbit_and_nothing_is_interpolated_across_segments():
    apart = od.compare(case("padded-truth.oem"), case("padded.oem")).to_frame()
    assert np.abs(apart.iloc[:, 1:]).max(axis=None) < 0.02


def test_an_orbit_is_written_in_the_format_of_its_name():
    simulated().save("orbit.csv")
    assert np.allclose(od.read_orbit("orbit.csv").states, simulated().states, rtol=0, atol=1e-6)
    simulated().save("orbit.001")
    assert read_text("orbit.001").content.startswith("#c")
    with pytest.raises(od.InputError, match=r"not as \.tle"):
        simulated().save("orbit.tle")


def test_a_cpf_of_light_paths_is_told_as_such():
    lines = cpf().splitlines()
    paths = [line.replace("10 0", f"10 {k}", 1) for line in lines[-3:-1] for k in (1, 2)]
    mixed = od.read_orbit(write("mixed", "\n".join([*lines[:-1], *paths, lines[-1], ""])))
    assert np.array_equal(mixed.states, od.read_orbit(write("plain", cpf())).states)
    with pytest.raises(od.InputError, match="direction flags"):
        od.read_orbit(write("paired", cpf().replace("\n10 0", "\n10 1")))


def test_a_solution_goes_wherever_an_orbit_does(capsys):
    solution().save("solution.json")
    count = len(solution().orbit)
    assert len(JASON.evaluate(solution())) == len(JASON.evaluate("solution.json")) == count
    assert len(od.read_orbit(solution())) == count
    assert f"{count} epochs" in command(capsys, "evaluate", "solution.json")[1]


def test_the_table_of_evaluate_is_read_as_attitude(capsys):
    simulated().save("orbit.sp3")
    assert command(capsys, "evaluate", "orbit.sp3", "-o", "table.csv")[0] == 0
    measured = od.satellite("jason-3", attitude="table.csv").evaluate("orbit.sp3")
    assert np.allclose(measured["yaw_deg"], pd.read_csv("table.csv")["yaw_deg"], atol=1e-3)


def test_simulated_records_are_not_measured_attitude():
    rows = [f"2019/12/10 00:00:0{k}.000 1.0 0.0 0.0 0.0 4 {c}\n" for k, c in enumerate("rrisr")]
    with pytest.warns(od.OrekitDorisWarning, match="line 4: 1 records are simulated"):
        assert len(od.read_attitude(write("proqua.DBL", "".join(rows)))) == 4


SWOT_WINGS = "<DUMP>\n{}</DUMP>\n".format(
    "".join(
        f"<PARAM><MNEMO>OBSSD_AM_ZESTSMPOS{wing}</MNEMO>"
        f"<ONBOARD_DATE>2024-01-01T00:00:{second:02}.000</ONBOARD_DATE>"
        f"<ENG_VALUE>{value}</ENG_VALUE></PARAM>\n"
        for wing, second, value in (("PX", 10, 3576), ("MX", 0, 0), ("MX", 20, -2352))
    )
)


def test_swots_wing_angles():
    (row,) = od.read_array_angles(write("swoqsolp.xml", SWOT_WINGS)).to_dict("records")
    assert np.degrees([row["left_rad"], row["right_rad"]]) == pytest.approx([30, -10])
    with pytest.raises(od.InputError, match="truncated"):
        od.read_array_angles(write("cut.xml", SWOT_WINGS[:-9]))


TOPEX_EVENTS = """Satellite Attitude Event Information
Start Solar Array Ramp to Bias Position         1997-300T01:00:00    188   014
Stop  Solar Array Ramp to Bias Position +50 deg 1997-300T01:10:00    188   014
Start Pitch Bias = 0.1                          1997-301T01:00:00    188   014
Start Yaw Steer to Fixed P=-15.1                1997-310T11:55:44    189   014
Stop  Yaw Steer to Fixed                        1997-310T11:57:19    189   014
Safehold                                        1997-311T00:00:00    189   014
Start Sinusoidal Yaw Steering                   1997-320T00:00:00    190   014
Stop  Solar Array at 0 Deg Bias                 1997-330T00:00:00    191   014
"""


def test_topexs_events_give_its_offsets_and_unknown_ones_are_counted():
    with pytest.warns(od.OrekitDorisWarning, match="line 4: 2 line.*Pitch Bias"):
        events = od.read_timeline(write("topatt.txt", TOPEX_EVENTS))
    assert list(events["array_offset_deg"].dropna()) == [50, 0]
    regimes = ["steering", "ramp-down", "fixed", "steering", "nominal"]
    assert list(events["regime"].dropna()) == regimes
    assert list(events["direction"].dropna())[1] == "backward"
    assert od.satellite("topex", timeline=events)._model.surfaces.offsets[-2, 1] == np.radians(50)


def test_a_mass_history_that_ended_years_ago_is_warned_of():
    satellite = od.satellite("cryosat-2", mass_file=write("cs2mass.txt", MASS))
    satellite.evaluate(orbit("2011-06-01T00:00:00", height=720), hours=0.1)
    with pytest.warns(od.OrekitDorisWarning, match="mass history ends on 2010"):
        satellite.evaluate(orbit("2018-06-01T00:00:00", height=720), hours=0.1)


def test_a_month_by_its_name_and_types_in_other_columns():
    table = beacons().to_frame().assign(epoch="4 Mar 2015")
    assert od.read_beacons(table).to_frame()["epoch"][0] == pd.Timestamp("2015-03-04")
    wide, good = (od.read_tracking(case(f"types-{k}.rnx")).to_frame() for k in ("wide", "good"))
    assert wide.equals(good)


@pytest.mark.parametrize(
    ("name", "day"),
    [("cnes-rl05*", "2023-01-15"), ("EIGEN-GRGS*", "2004-06-01"), ("EIGEN-GRGS*", "2007-03-01")],
)
def test_cnes_fields_agree_with_eigen_6s(name, day):
    text, days = read_text(shared(f"data/background/{name}")), np.datetime64(day).astype(float)
    header = read_header(text)
    ours = read_coefficients(text, header, 20, days)[0]
    theirs = potential_of_data(None, 20, False, absolute((days - 10957) * 86400)).coefficients
    assert (header.tide_system, header.mu) == ("tide free", 3.986004415e14)
    assert np.abs(ours - theirs)[2:].max() < (1e-9 if header.span else 2e-10)
    assert header.span in (None, (19358, 19389))


def test_a_coarse_field_and_the_absurd_scale_that_it_leaves_are_named():
    field, precise = (
        shared("data/background/GOCO06s_l20.gfc"),
        shared("data/orbits/ssaja320.b19340*"),
    )
    with pytest.warns(od.OrekitDorisWarning) as caught:
        fit = od.satellite("jason-3").fit(
            precise, start="2019-12-10", hours=24, gravity=field, progress=False
        )
    assert any("only degree 20" in str(each.message) for each in caught)
    assert list(fit.findings["kind"]) == ["forces"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hours": 1e9}, "hours is too large"),
        ({"degree": 5000}, "at most 360"),
        ({"arc_hours": 0.001}, "arc_hours must be at least"),
        ({"arc_hours": 0.05}, r"too short \(arc_hours\)"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*too short for an arc")
def test_a_limit_is_named(options, message):
    with pytest.raises(od.InputError, match=message):
        JASON.fit(simulated(), **options)


def test_no_argument_is_ignored_in_silence():
    with pytest.raises(od.InputError, match="cannot take mass"):
        od.locate(tracking(), beacons(), satellites=JASON, mass=5000)
    assert len(JASON.evaluate(simulated(), step=10)) == 6 * len(simulated()) - 5
    with pytest.warns(od.OrekitDorisWarning, match="stations has no effect"):
        JASON.determine(tracking(), beacons(), stations="none.snx", hours=1, **QUICK)
