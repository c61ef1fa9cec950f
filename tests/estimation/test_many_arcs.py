import json
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from support import command
from support.samples import sp3, write
from support.simulation import DEGREE, QUICK, simulated

import orekit_doris as od
from orekit_doris.estimation.force_models import ForceModels
from orekit_doris.jobs import fit as job
from orekit_doris.jobs.running.runner import Runner
from orekit_doris.jobs.settings import Settings
from orekit_doris.jvm import session


def fit(satellite="jason-3", orbit=None, **options):
    satellite = od.satellite(satellite) if isinstance(satellite, str) else satellite
    return satellite.fit(orbit or simulated(), **{"arc_hours": 2, "jobs": 1, **QUICK, **options})


serial = cache(fit)


def assert_equals_serial(result):
    assert len(result.arcs) == 3
    pd.testing.assert_frame_equal(result.residuals, serial().residuals, atol=1e-6, rtol=0)
    pd.testing.assert_frame_equal(result.arcs, serial().arcs, atol=1e-4, rtol=0)


@pytest.fixture
def fitted(monkeypatch):
    """The start hours of the arcs that this process fits."""
    hours, real = [], job.solve
    serial()

    def spy(arc):
        hours.append(pd.Timestamp(arc.start).hour)
        return real(arc)

    monkeypatch.setattr(job, "solve", spy)
    return hours


def test_processes_give_the_serial_result():
    assert_equals_serial(fit(jobs=2))


def test_any_executor_gives_the_serial_result():
    with ThreadPoolExecutor(2) as threads:
        assert_equals_serial(fit(executor=threads))


def test_old_garbage_does_not_outlast_an_arc_in_a_full_heap(monkeypatch):
    monkeypatch.setattr(session, "_FULL_HEAP", 0)
    serial()
    garbage = session.java("java.util.ArrayList")()
    trace = session.java("java.lang.ref.WeakReference")(garbage)
    session.collect_garbage()  # it is now beyond the reach of minor collections
    del garbage
    fit(arc_hours=6)
    assert trace.get() is None


def test_the_command_runs_on_a_dask_cluster(capsys):
    distributed = pytest.importorskip("distributed")
    path = write("orbit.sp3", sp3(pd.DatetimeIndex(simulated().times), simulated().states))
    arguments = ("fit", path, "--arc-hours", 2, "--degree", DEGREE, "--json")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **settings) as cluster:
        status, output, _ = command(capsys, *arguments, "--scheduler", cluster.scheduler_address)
    alone = json.loads(command(capsys, *arguments, "--jobs", 1)[1])["arcs"]
    assert (status, len(alone)) == (0, 3)
    for ours, expected in zip(json.loads(output)["arcs"], alone, strict=True):
        assert ours == pytest.approx(expected, abs=1e-4)


def test_an_interrupted_run_goes_on_where_it_stopped(fitted, monkeypatch):
    spy = job.solve

    def interrupt(*arguments):
        if len(fitted) == 2:
            raise KeyboardInterrupt
        return spy(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(job, "solve", interrupt)
        fit()
    assert_equals_serial(fit())
    assert fitted == [0, 2, 4]
    assert not list(Path("cache").rglob("*.json"))


def test_only_arcs_whose_inputs_changed_are_redone(fitted):
    def redone(*arguments, **options):
        fitted.clear()
        fit(*arguments, checkpoint="kept", **options)
        return fitted

    assert redone() == [0, 2, 4]
    assert redone() == []
    states = simulated().states.copy()
    states[150, 0] += 0.001
    assert redone(orbit=replace(simulated(), states=states)) == [2]
    assert redone(estimate="drag", hours=2) == [0]
    assert redone(od.satellite("jason-3", mass=505), hours=2) == [0]
    for path in Path("kept").iterdir():
        path.write_text(path.read_text()[:100])
    assert redone(hours=2) == [0]


def with_fault(fault, jobs):
    arcs = job.cut(
        od.satellite("ja3")._model,
        simulated(),
        Settings(arc_hours=2, models=ForceModels(degree=DEGREE)),
    )
    return job.fit([arcs[0], replace(arcs[1], solve=fault), arcs[2]], Runner(jobs))


def test_one_bad_arc_does_not_end_the_run():
    with pytest.warns(od.OrekitDorisWarning, match="failed.*ZeroDivisionError"):
        result = with_fault(lambda arc: 1 / 0, jobs=1)
    assert list(result.arcs["status"]) == ["ok", "failed", "ok"]
    assert set(result.residuals["arc"]) == {0, 2}


def test_an_arc_that_kills_its_worker_fails_alone():
    with pytest.warns(od.OrekitDorisWarning, match="the worker died"):
        result = with_fault(lambda arc: os._exit(9), jobs=2)
    assert list(result.arcs["status"]) == ["ok", "failed", "ok"]
