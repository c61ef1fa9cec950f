"""Predictions, and solutions that are saved in parts."""

import pickle
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from org.orekit.data import DataSource
from org.orekit.files.ccsds.ndm import ParserBuilder
from org.orekit.files.sp3 import SP3Parser
from support import command, shared
from support.samples import manoeuvre, write
from support.simulation import JASON, QUICK, beacons, simulated, solution, tracking

import orekit_doris as od

PLAIN = od.satellite("jason-3", mass=509.6)


def until(hours, satellite=JASON, burn=0.0, **options):
    counts = satellite.simulate(simulated(burn), beacons(), hours=hours)
    return satellite.determine(counts, beacons(), **QUICK | options)


@cache
def early():
    return until(4)


def test_a_prediction_goes_on_from_the_last_state_within_its_growing_errors():
    orbit, ahead = early().orbit, early().predict(1.9)
    assert ahead.times[0] == orbit.times[-1] == ahead.predicted_from
    assert ahead.times[-1] - ahead.times[0] == np.timedelta64(114, "m")
    assert ahead.states[0] == pytest.approx(orbit.states[-1], abs=1e-6)
    assert ahead.covariances[0] == pytest.approx(orbit.covariances[-1], rel=1e-3, abs=1e-12)
    sigmas = np.linalg.norm(ahead.errors, axis=1)
    assert sigmas[-1] > 1.5 * sigmas[0]
    errors = np.linalg.norm(od.compare(ahead, simulated()).to_frame().filter(like="_m"), axis=1)
    assert (errors < 3 * sigmas).all() and errors.max() < 0.3


def test_a_listed_burn_is_predicted_and_one_of_unknown_size_ends_the_prediction():
    listed = write("man", manoeuvre("2014 060 02 00", 0, (0, 0.002, 0)))
    planned = od.satellite(
        "jason-3", mass=509.6, overrides={"orbit.height_km": 800}, manoeuvre_file=listed
    )
    before = until(1.9, planned, 0.002, orbit=simulated(0.002))
    ahead = before.predict(2)
    assert od.compare(ahead, simulated(0.002)).rms_3d_m < 1
    with pytest.warns(od.OrekitDorisWarning, match="differs from that of the solution in its mano"):
        assert od.compare(before.predict(2, satellite=JASON), simulated(0.002)).rms_3d_m > 10
    assert np.linalg.norm(ahead.errors[-1]) > 10  # the burn is known to 1.2 mm/s
    assert len(ahead.burns) == 1

    vague = write("vague", "JASO3 2014 060 05 00 2014 060 05 01\n")
    unsure = od.satellite(
        "jason-3", mass=509.6, overrides={"orbit.height_km": 800}, manoeuvre_file=vague
    )
    with pytest.warns(od.OrekitDorisWarning) as said:
        assert early().predict(2, satellite=unsure).times[-1] <= np.datetime64("2014-03-01T05:00")
    assert any("ends early" in str(each.message) for each in said)


def test_a_saved_solution_predicts_the_same_or_says_what_it_needs():
    wanted = early().predict(1).states
    assert pickle.loads(pickle.dumps(early())).predict(1).states == pytest.approx(wanted, abs=1e-6)
    early().save("own.json")
    saved = od.read_solution("own.json")
    assert saved.models == early().models
    assert saved.models["orekit-doris"] == od.__version__
    assert (saved.models["degree"], saved.models["atmosphere"]) == ("8", "nrlmsise00")
    with pytest.raises(od.InputError, match="differs from the catalogue's in its satellite file"):
        saved.predict(1)
    assert saved.predict(1, satellite=JASON).states == pytest.approx(wanted, abs=1e-6)
    (plain := until(4, PLAIN, orbit=simulated())).save("plain.json")
    again = od.read_solution("plain.json").predict(1)
    assert again.states == pytest.approx(plain.predict(1).states, abs=1e-6)


def test_what_cannot_be_predicted_is_refused():
    with pytest.raises(od.InputError, match=r"from 0\.25 to 240 hours"):
        early().predict(241)
    fixed = JASON.determine(tracking(), beacons(), orbit=simulated(), hold_orbit=True, **QUICK)
    with pytest.raises(od.InputError, match="its orbit was fixed"):
        fixed.predict()


def test_several_files_are_one_solution_with_its_errors():
    for name, start in (("b.json", "03:00"), ("a.json", "00:00")):
        span = {"start": f"2014-03-01T{start} TAI", "hours": 3}
        JASON.determine(tracking(), beacons(), **span, **QUICK).save(name)
    both, first = od.read_solution(["b.json", "a.json"]), od.read_solution("a.json")
    assert both.arcs["start"].is_monotonic_increasing and len(both.arcs) == 2
    assert both.passes["pass"].is_unique
    assert both.orbit.errors[: len(first.orbit) - 1] == pytest.approx(first.orbit.errors[:-1])
    assert od.compare(both, solution()).rms_3d_m < 0.005
    assert len(od.read_solution("*.json").orbit.resample(30)) == 2 * len(both.orbit) - 1
    Path("c.json").write_text(Path("a.json").read_text())
    with pytest.raises(od.InputError, match="both have an arc at"):
        od.read_solution(["a.json", "c.json"])


def test_options_for_an_orbit_need_an_orbit_file(capsys):
    for option in ("--step", "--predict"):
        status, _, said = command(capsys, "determine", "x.rnx", option, 10, "-o", "x.json")
        assert status == 1 and f"{option} is for an orbit file" in said


@pytest.mark.filterwarnings("ignore:.*(does not have|mass history ends)")
def test_one_command_turns_a_real_day_into_all_files_of_an_orbit(capsys):
    inputs = shared("data/tracking/DORDATA_090711.SP4"), "--beacons", shared("data/beacons/asse*")
    outputs = [word for name in ("a.sp3", "a.oem", "a.cpf") for word in ("-o", name)]
    more = "--mass-file", shared("data/mass/SP4*"), "--step", 10, "--predict", 48
    assert command(capsys, "determine", *inputs, *more, *outputs)[0] == 0

    ahead, whole = od.read_orbit("a.cpf"), od.read_orbit("a.sp3")
    assert (len(ahead), ahead.times[-1]) == (48 * 360 + 1, whole.times[-1])
    assert od.compare(ahead, whole).rms_3d_m < 1e-3
    flags = [
        line[79:].strip() for line in Path("a.sp3").read_text().splitlines() if line[:2] == "PL"
    ]
    assert flags[-48 * 360 - 1 :] == [""] + ["P"] * 48 * 360 and flags.count("P") == 48 * 360
    (parsed,) = SP3Parser().parse(DataSource(str(Path("a.sp3").resolve()))).getSatellites().values()
    last = parsed.getSegments().getLast().getCoordinates().getLast()
    assert last.hasOrbitPrediction()
    oem = ParserBuilder().buildOemParser().parseMessage(DataSource(str(Path("a.oem").resolve())))
    matrices = oem.getSegments().getLast().getCovarianceMatrices()
    first, last = (matrices.get(k).getCovarianceMatrix().getTrace() for k in (0, len(matrices) - 1))
    assert 1e-4 < first < 1 < last
