"""Days into a folder: what is written, what is done again, and what a fault costs."""

import json
import shutil
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import command, servers
from support.doris_samples import sinex_of
from support.samples import write
from support.simulation import DEGREE, beacons

import orekit_doris as od
from orekit_doris.base import files
from orekit_doris.doris.tracking import counts_of
from orekit_doris.estimation.force_models import ForceModels
from orekit_doris.inputs.orbit_sources import orbit_for
from orekit_doris.inputs.spans import Span
from orekit_doris.jobs.determine import job
from orekit_doris.jobs.simulate import propagate_nominal

pytestmark = pytest.mark.filterwarnings("ignore:.*(no orbit|earlier run|left out|with no )")

DAYS = ["2014-03-01", "2014-03-02", "2014-03-03"]
MASS = "C  SATELLITE JASON-3\n23000 00000.000 +0000.000 +0000.000 +0000.000 +0000.000\n"
JASON = od.satellite("jason-3", mass=509.6)


@cache
def truth():
    """From the last 5 hours of the first day to the first 5 of the third."""
    nominal = orbit_for(JASON._model, None, Span("2014-03-01T19:00 TAI", 34))
    return propagate_nominal(JASON._model, nominal, ForceModels(degree=DEGREE))


@cache
def counts():
    return JASON.simulate(truth(), beacons().to_frame()[::2])


def put_day(k, folder="in"):
    table = counts_of(counts())
    rows = table[table["time_tai"].dt.day == k + 1]
    Path(folder).mkdir(parents=True, exist_ok=True)
    od.Tracking(rows, "jason-3", "simulated").save(path := Path(folder, f"ja3rx14{60 + k:03}.001"))
    return path


@pytest.fixture
def run(capsys, monkeypatch):
    """Gives the exit status, the days that were solved, and the error output."""
    solved, real = [], job.determine_arc
    write("mass.txt", MASS)
    write("beacons.snx", sinex_of(beacons()))

    def determine_arc(arc):
        solved.append(str(arc.start)[:10])
        return real(arc)

    def run(*more, inputs=("in", "--beacons", "beacons.snx", "--mass-file", "mass.txt")):
        solved.clear()
        options = "--degree", DEGREE, "--checks", "none", "-j", 1, "-o", "out/"
        status, run.output, error = command(capsys, "determine", *inputs, *options, *more)
        return status, [*solved], error

    monkeypatch.setattr(job, "determine_arc", determine_arc)
    return run


def table():
    return pd.read_csv("out/arcs.csv").set_index("day")


def test_a_daily_job_does_only_what_is_new_and_ends_as_one_run_would(run):
    put_day(0), put_day(1)
    assert run()[:2] == (0, DAYS[:2])
    assert run()[:2] == (0, [])
    put_day(2)
    assert run("--predict", 2, "--json")[:2] == (
        0,
        DAYS[1:],
    )  # the second day has gained its margin
    assert len(json.loads(run.output)["arcs"]) == 3
    names = {f"jason-3-{day}.{ending}" for day in DAYS for ending in ("sp3", "json")}
    names |= {"arcs.csv", "arcs.png", "prediction.sp3", "prediction.cpf", ".run"}
    assert {path.name for path in Path("out").iterdir()} == names
    assert table()["status"].to_dict() == dict.fromkeys(DAYS, "ok")

    whole = od.read_solution("out")
    assert whole.files["tracking"] == [f"ja3rx14{day:03}.001" for day in (60, 61, 62)]
    assert whole.arcs["counts"].sum() == len(od.read_tracking("in"))
    assert od.compare(whole, truth()).rms_3d_m < 0.03
    assert od.compare("out", whole).figures["epochs"] == len(whole.orbit.resample(60))
    assert od.read_orbit("out/prediction.cpf").times[0] == whole.orbit.times[-1]
    first, second = (od.read_orbit(f"out/jason-3-{day}.sp3") for day in DAYS[:2])
    assert (first.times[-1], *first.states[-1]) == (second.times[0], *second.states[0])
    part = od.read_solution("out", start="2014-03-02", hours=24)
    assert (len(part.arcs), len(part.orbit)) == (1, 1441)
    with pytest.raises(od.InputError, match="has no arc from 2015"):
        od.read_solution("out", start="2015-01-01")

    # Files that are new but say the same of these days, and an output that was lost.
    (
        put_day(0),
        write("mass.txt", MASS + "23500 00000.000 -0001.000 +0000.000 +0000.000 +0000.000\n"),
    )
    Path("out/jason-3-2014-03-02.sp3").unlink()
    assert run()[:2] == (0, [])
    assert np.array_equal(od.read_orbit("out/jason-3-2014-03-02.sp3").states, second.states)
    assert not Path("out/prediction.cpf").exists()
    assert run("--cutoff", 12, "--start", "2014-03-03", "--hours", 1)[:2] == (0, DAYS[2:])
    assert len(table()) == 3


def test_a_bad_file_costs_only_its_day(run):
    put_day(0), put_day(2)
    put_day(1).write_text("not RINEX\n")
    status, solved, error = run()
    assert (status, solved) == (3, DAYS[::2])
    assert "no good result for 2014-03-02 (see out/arcs.csv)" in error
    assert table()["status"].tolist() == ["ok", "failed", "ok"]
    assert "ja3rx14061.001, line 1: not RINEX" in table()["message"][DAYS[1]]

    put_day(0).write_text("not RINEX\n")
    assert run()[:2] == (3, [])
    assert table()["status"][DAYS[0]] == "ok" and len(od.read_solution("out").arcs) == 2
    Path("in/other.Z").write_bytes(b"\x1f\x8bdamaged")
    write("in/README", "Other files may be here.")
    error = run("--start", "2014-03-03")[2]
    assert "a file (in/other.Z: the packed file is truncated" in error and "README" not in error


def test_a_kill_or_a_full_disk_costs_only_the_days_concerned(run, monkeypatch):
    for k in range(3):
        put_day(k)
    solve, replace = job.determine_arc, Path.replace

    def determine_arc(arc):
        if str(arc.start).startswith(DAYS[2]):
            raise KeyboardInterrupt
        return solve(arc)

    def onto_a_full_disk(scratch, target):
        if target.name == "jason-3-2014-03-03.sp3":
            raise OSError(28, "No space left on device")
        return replace(scratch, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(job, "determine_arc", determine_arc)
        run()
    assert table()["status"].tolist() == ["ok", "not done", "not done"]
    with monkeypatch.context() as patch:
        patch.setattr(files.Path, "replace", onto_a_full_disk)
        assert run()[:2] == (3, DAYS[2:])
    assert table()["status"].tolist() == ["ok", "ok", "failed"]
    assert "No space left" in table()["message"][DAYS[2]]
    assert run()[:2] == (0, []) and set(table()["status"]) == {"ok"}
    assert not list(Path("out").rglob("*.part"))


def test_each_day_is_fetched_when_its_turn_comes(run, monkeypatch):
    for k in (0, 2):
        put_day(k, "archive/data/ja3/2014")
    Path("archive/products/dpod").mkdir(parents=True)
    shutil.copy("beacons.snx", "archive/products/dpod/dpod2020_current.snx.Z")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name in ("IDS", "GRAVITY"):
        monkeypatch.setenv(f"OREKIT_DORIS_{name}_URL", str(Path("archive").resolve()))
    span = "--satellite", "jason-3", "--mass", 509.6, "--start", DAYS[0], "--hours", 72
    with servers.http(Path("archive").resolve()) as server:
        assert run("--archive", server.url, inputs=span)[:2] == (3, DAYS[::2])
        assert "has no tracking" in table()["message"][DAYS[1]]
        assert run("--archive", server.url, inputs=span)[:2] == (3, [])


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (("-o", "x.sp3"), "the only output"),
        (("--overlap-hours", 2), "--overlap-hours does not go with"),
        (("--arc-hours", 48), "at most 24"),
    ],
)
def test_what_a_folder_cannot_do_is_refused(run, more, cause):
    put_day(0)
    status, _, error = run(*more)
    assert status == 1 and cause in error
