"""Simulated ranges against orbits and stations whose faults are known."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import command
from support.laser_samples import changed, crd, ranges, stations
from support.samples import write
from support.simulation import JASON, simulated

import orekit_doris as od
from orekit_doris.orbits.orbit import take_rows

AXES = ("radial", "along", "cross")


def validate(orbit=None, given=None):
    return JASON.validate(orbit or simulated(), given or ranges(), stations()[1])


def shifted(radial=0.0, along=0.0):
    states = simulated().states.copy()
    for size, way in ((radial, states[:, :3].copy()), (along, states[:, 3:])):
        states[:, :3] += (size * way.T / np.linalg.norm(way, axis=1)).T
    return replace(simulated(), states=states)


def test_the_true_orbit_leaves_the_noise_and_loses_no_range():
    result = validate()
    assert (result.rms_mm, result.mean_mm) == pytest.approx((5, 0), abs=0.4)
    assert set(result.unused["reason"]) <= {"low elevation", "outside the orbit"}
    assert (
        result.passes["ranges_used"].sum()
        == result.stations["ranges_used"].sum()
        == len(result.residuals)
    )


def test_a_radial_shift_is_recovered():
    figures = validate(shifted(radial=0.03)).figures
    assert [figures[f"offset_{axis}_mm"] for axis in AXES] == pytest.approx([30, 0, 0], abs=3)
    assert figures["high_mean_mm"] == pytest.approx(-29, abs=3)


@pytest.mark.parametrize("rows", [slice(None), slice(100, 160)])
def test_a_bad_orbit_shows_as_bad(rows):
    sizes = np.zeros(len(simulated()))
    sizes[rows] = 2.0
    result = validate(shifted(along=sizes))
    assert result.rms_mm > 400
    assert len(result.residuals) > 0.97 * len(validate().residuals)


def test_a_biased_station_a_wild_pass_and_a_wild_range_are_told_apart():
    table = ranges()._table
    station = table.groupby("station", observed=True)["pass"].nunique().idxmax()
    clean = validate().passes.query("station != @station and ranges_used > 25")
    wild = clean[clean.duplicated("station", keep=False)]["pass"].iloc[3]
    errors = 0.2 * (table["station"] == station) + 30 * (table["pass"] == wild)
    errors[table.index[table["pass"] == clean["pass"].iloc[0]][12]] = 5
    with pytest.warns(od.OrekitDorisWarning) as said:
        result = validate(given=changed(errors))
    assert f"station {station} is biased by +" in str(said[0].message)
    assert result.figures["biased_stations"] == [station]
    assert result.stations.set_index("station").loc[
        station, ["mean_mm", "ranges_used"]
    ].tolist() == pytest.approx([200, 0], abs=3)
    assert result.figures["unused"]["outlier"] == 1
    assert set(result.unused.query("reason == 'wild pass'")["pass"]) == {wild}
    assert result.rms_mm < 5.4 < 1000 < result.figures["unedited_rms_mm"]


def test_what_cannot_be_compared_is_counted_or_refused():
    with_gap = take_rows(simulated(), np.r_[:100, 200:300])
    result = validate(with_gap)
    assert result.rms_mm < 5.5
    assert 0.4 < result.figures["unused"]["outside the orbit"] / len(ranges()) < 0.5
    with pytest.warns(od.OrekitDorisWarning, match="does not have 9999"):
        strange = changed(
            station=ranges().to_frame()["station"].replace(result.stations["station"][0], "9999")
        )
        assert "unknown station" in validate(given=strange).figures["unused"]
    with pytest.raises(od.InputError, match="has no range within"):
        validate(given=write("other", crd()))
    with pytest.raises(od.InputError, match="is of saral, not of jason-3"):
        validate(given=write("other", crd(satellite="saral 1300901")))


def test_the_command_takes_its_own_satellite_from_a_file_of_several(capsys):
    simulated().save("orbit.sp3")
    ranges().save("ranges.np2")
    write("ranges.np2", crd(satellite="saral 1300901") + Path("ranges.np2").read_text())
    words = (
        "validate",
        "orbit.sp3",
        "--ranges",
        "ranges.np2",
        "--stations",
        write("s", stations()[0]),
        "--mass",
        509.6,
    )
    status, output, _ = command(
        capsys, *words, "--json", "-o", "all.csv", "--passes", "p.csv", "--plot", "p.png"
    )
    figures = json.loads(output)
    assert (status, figures["rms_mm"]) == (0, pytest.approx(5, abs=0.4))
    assert {"station", "mean_mm", "rms_mm", "ranges", "ranges_used"} <= set(figures["stations"][0])
    assert len(pd.read_csv("all.csv")) == len(ranges())
    assert "the orbit's mean offset" in command(capsys, *words)[1]
