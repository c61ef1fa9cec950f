"""Orbits from laser ranges: simulated ones, alone and with counts, and real ones."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from support import command, shared
from support.laser_samples import changed, ranges, stations
from support.samples import write
from support.simulation import DEGREE, JASON, QUICK, beacons, simulated, tracking

import orekit_doris as od


def determine(counts=None, given=None, **options):
    options |= (
        {}
        if counts
        else {"orbit": replace(simulated(), states=simulated().states + 300 * np.eye(6)[0])}
    )
    return JASON.determine(
        counts,
        counts and beacons(),
        ranges=given or ranges(),
        stations=stations()[1],
        **QUICK,
        **options,
    )


def test_ranges_alone():
    found = determine(estimate="drag,srp")
    assert od.compare(found, simulated()).rms_3d_m < 0.01
    (arc,) = found.arcs.to_dict("records")
    assert 4.5 < arc["range_rms_mm"] < arc["left_out_rms_mm"] < 6
    found.save("saved.json")
    pd.testing.assert_frame_equal(
        od.read_solution("saved.json").stations, found.stations, check_dtype=False
    )
    with pytest.raises(od.InputError, match="first guess"):
        JASON.determine(ranges(), stations=stations()[1])


def test_ranges_tell_the_dating_of_counts():
    counts = tracking()._counts
    early = replace(
        tracking(), _counts=counts.assign(time_tai=counts["time_tai"] - pd.Timedelta(20, "us"))
    )
    found = determine(early, estimate="drag,srp,dating")
    (arc,) = found.arcs.to_dict("records")
    assert arc["dating_us"] == pytest.approx(20, abs=2)
    assert (arc["rms_mm_s"], arc["range_rms_mm"]) == pytest.approx((0.37, 5), rel=0.06)
    assert od.compare(found, simulated()).rms_3d_m < 0.01
    with pytest.raises(od.InputError, match="only beside ranges"):
        JASON.determine(early, beacons(), estimate="dating")


def test_a_biased_station_is_found_or_estimated():
    table = ranges()._table
    station = table.groupby("station", observed=True)["pass"].nunique().idxmax()
    biased = changed(0.3 * (table["station"] == station))
    with pytest.warns(od.OrekitDorisWarning, match=f"station {station} is 0.30 m off"):
        found = determine(given=biased)
    for each in (found, determine(given=biased, estimate="drag,1cpr,biases")):
        assert each.stations.set_index("station")["bias_m"][station] == pytest.approx(0.3, abs=0.01)


def test_the_command_tells_counts_from_ranges(capsys):
    tracking().save("counts")
    ranges().save("ranges")
    beacons().to_frame().to_csv("beacons.csv")
    words = (
        "--beacons",
        "beacons.csv",
        "--stations",
        write("s", stations()[0]),
        "--degree",
        DEGREE,
        "--mass",
        509.6,
    )
    status, output, _ = command(
        capsys,
        "determine",
        "ranges",
        "counts",
        *words,
        "--set",
        "orbit.height_km=800",
        "--json",
        "--plot",
        "p.png",
    )
    (arc,) = json.loads(output)["arcs"]
    assert (
        status,
        arc["ranges_used"] > 1000,
        arc["counts_used"] > 2000,
        arc["range_rms_mm"] < 7,
    ) == (0, True, True, True)


@cache
def real_stations():
    return od.read_stations([shared("data/laser/SLRF*"), shared("data/laser/ecc*")])


def real(name, file, start, hours, **settings):
    files = {
        "gravity": shared("data/gravity"),
        "ocean_loading": shared("data/laser/*.blq"),
        "orbit": shared(f"data/laser/{name}.tle"),
    }
    return od.satellite(name, **settings).determine(
        shared(f"data/laser/{file}"),
        stations=real_stations(),
        start=start,
        hours=hours,
        progress=False,
        **files,
    )


@pytest.mark.filterwarnings("ignore::orekit_doris.errors.OrekitDorisWarning")
def test_sentinel_3a_as_an_independent_prototype_has_it_and_worse_with_no_correction():
    right, wrong = (
        real("sentinel-3a", "sentinel3a*", "2022-01-03 TAI", 72, mass=1130, overrides=overrides)
        for overrides in ({}, {"reflector.correction_mm": 0})
    )
    assert right.range_rms_mm <= 1.1 * 8.5 < wrong.range_rms_mm / 1.5
    assert right.arcs["ranges_used"][0] >= 0.95 * 473
    assert not set(right.findings["kind"]) & {"burn", "attitude"}


@pytest.mark.filterwarnings("ignore::orekit_doris.errors.OrekitDorisWarning")
def test_jason_2_and_its_two_biased_stations():
    found = real("jason-2", "cryosat2*", "2009-09-09 TAI", 36, mass=500)
    sound = found.ranges.query("reason == '' and station != '1873'")  # that one scatters by 13 cm
    assert np.sqrt(np.mean(sound["residual_mm"] ** 2)) <= 1.1 * 17.8
    assert found.arcs["ranges_used"][0] >= 0.95 * 975
    assert found.arcs["left_out_rms_mm"][0] <= 36
    assert set(found.findings["subject"]) == {"1831", "1873"}
    checked = od.satellite("jason-2").validate(
        found, shared("data/laser/cryosat2*"), real_stations()
    )
    assert checked.figures["biased_stations"] == ["1831", "1873"]
