import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from support import NAMES, command, complaints, python, quiet_cautions, real_orbit
from support.doris_samples import SINEX, rinex, sinex_of
from support.samples import TIMELINE, sp3, track, write
from support.simulation import DEGREE, beacons, simulated, tracking

import orekit_doris as od

COMMAND = [sys.executable, "-m", "orekit_doris"]


def simulated_file():
    return write("orbit.sp3", sp3(pd.DatetimeIndex(simulated().times), simulated().states))


def test_list_and_show(capsys):
    assert [line.split()[0] for line in command(capsys, "list")[1].splitlines()[1:]] == NAMES
    shown = command(capsys, "show", "hy-2c")[1]
    assert "1677 kg" in shown
    assert "assumed (section 15.2)" in shown
    assert "8.882" in command(capsys, "show", "cs2", "--macromodel", "esa")[1]


def test_the_main_job_in_a_process_with_no_java_on_the_path():
    environment = {k: v for k, v in os.environ.items() if k != "JAVA_HOME"} | {"PATH": ""}
    result = python("-m", "orekit_doris", "evaluate", "jason-3", "-o", "out.csv", env=environment)
    assert (result.returncode, complaints(result)) == (0, [])
    assert "nominal orbit" in result.stdout
    table, expected = pd.read_csv("out.csv", parse_dates=[0]), od.satellite("jason-3").evaluate()
    assert table.columns[0] == "time_tai"
    pd.testing.assert_frame_equal(
        table, expected.astype({"regime": str}), check_dtype=False, atol=1e-4
    )


@quiet_cautions
@pytest.mark.parametrize(
    ("prefix", "name"),
    [("ssaja320.b19330", "jason-3"), ("ssasp501", "spot-5"), ("grgtop03", "topex")],
)
def test_evaluate_on_real_files(capsys, prefix, name):
    status, output, _ = command(capsys, "evaluate", real_orbit(prefix))
    assert (status, output.split()[0]) == (0, name)


def test_options_reach_the_satellite(capsys):
    inputs = ("--mass", 400, "--timeline", write("t.csv", TIMELINE), "--set", "array.tilt_deg=10")
    unnamed = write("a.sp3", sp3(codes=("L99",)))
    command(capsys, "evaluate", unnamed, "--satellite", "ja2", *inputs, "-o", "out.csv")
    same = od.satellite("ja2", mass=400, timeline="t.csv", overrides={"array.tilt_deg": 10})
    expected = list(same.evaluate(unnamed)["drag_area_m2"])
    assert list(pd.read_csv("out.csv")["drag_area_m2"]) == pytest.approx(expected)


def test_fit_prints_json_alone_and_writes_its_files(capsys):
    span = ("--start", "2014-03-01T01:00", "--hours", 3, "--degree", DEGREE)
    files = ("-o", "fit.json", "--residuals", "residuals.csv", "--plot", "fit.png")
    _, output, progress = command(
        capsys, "fit", simulated_file(), *span, *files, "--json", "--estimate", "drag,srp"
    )
    (arc,) = json.loads(output)["arcs"]
    assert (arc["satellite"], arc["start"], arc["end"][11:]) == (
        "jason-3",
        "2014-03-01T01:00:25",
        "03:59:25",
    )
    assert arc["srp_scale"] == pytest.approx(1.1, abs=0.01)
    assert "along_1cpr_nm_s2" not in arc
    assert od.read_fit("fit.json").rms_3d_m == arc["rms_3d_m"] >= arc["rms_radial_m"]
    assert len(pd.read_csv("residuals.csv")) == 180
    assert progress.startswith("[1/1] jason-3")
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("evaluate jasno-3", "did you mean jason-3"),
        ("show sputnik", "unknown satellite"),
        ("evaluate letter.txt", "letter.txt, line 1: not an SP3"),
        ("evaluate absent.sp3", "absent.sp3: No such file"),
        ("evaluate unnamed.sp3", "give --satellite"),
        ("evaluate jason-3 --start 2090-01-01", "do not cover 2090"),
        ("evaluate jason-3 --start 1980-01-01", "do not cover 1979"),
        ("evaluate jason-3 --start yesterday", "not a date"),
        ("evaluate jason-3 --hours nan", "hours must be"),
        ("evaluate jason-3 -o nowhere/out.csv", "cannot be written"),
        ("evaluate jason-3 --plot out.doc", "ending such as .png"),
        ("evaluate future.sp3 -o future.sp3", "is an input too"),
        ("evaluate future.sp3", "do not cover 2090"),
        ("fit future.sp3", "do not cover 2090"),
        ("fit future.sp3 --estimate wind", "cannot estimate 'wind'"),
        ("show deep.toml", "nested too deep"),
        ("determine letter.txt", "letter.txt, line 1: not RINEX DORIS or DORIS 2.2"),
        ("determine counts.rnx", "give a SINEX file (--beacons)"),
        ("determine counts.rnx --beacons letter.txt", "letter.txt, line 1: not SINEX"),
        ("determine counts.rnx --beacons b.snx", "too few passes"),
        ("determine counts.rnx --beacons b.snx --satellite saral", "is of cryosat-2, not of saral"),
        ("determine counts.rnx --beacons b.snx -o b.snx", "is an input too"),
        ("determine counts.rnx -o a.csv --residuals a.csv", "is another output too"),
        ("compare future.sp3 unnamed.sp3", "share no time"),
        ("tune future.sp3 --terms wind", "cannot tune 'wind'"),
    ],
)
def test_bad_input_gets_one_line(capsys, arguments, message):
    write("letter.txt", "Dear all,\n"), write("deep.toml", "a = " + "[" * 5000 + "]" * 5000)
    write("counts.rnx", rinex()), write("b.snx", SINEX)
    write("unnamed.sp3", sp3(codes=("L99",)))
    write("future.sp3", sp3(track()[0] + pd.DateOffset(years=71), track()[1]))
    status, output, error = command(capsys, *arguments.split())
    assert (status, output, error.count("\n")) == (1, "", 1)
    assert message in error
    assert "OREKIT_DORIS_DEBUG" not in error


def test_determine_and_compare(capsys):
    tracking().save("counts.rnx"), simulated_file(), write("b.snx", sinex_of(beacons()))
    inputs = ("counts.rnx", "--beacons", "b.snx", "--set", "orbit.height_km=800", "--mass", 509.6)
    files = ("-o", "ours.sp3", "-o", "all.json", "--residuals", "r.csv", "--plot", "ours.png")
    status, output, _ = command(capsys, "determine", *inputs, *files, "--degree", DEGREE, "--json")
    (arc,) = json.loads(output)["arcs"]
    assert (status, arc["satellite"], arc["status"]) == (0, "jason-3", "ok")
    assert (
        arc["counts_used"]
        == len(pd.read_csv("r.csv"))
        == len(od.read_solution("all.json").residuals)
    )
    files = ("-o", "apart.csv", "--plot", "apart.png")
    figures = json.loads(command(capsys, "compare", "ours.sp3", "orbit.sp3", "--json", *files)[1])
    assert figures["epochs"] == len(pd.read_csv("apart.csv"))
    assert figures["rms_3d_m"] < 0.06
    assert all(Path(name).read_bytes().startswith(b"\x89PNG") for name in ("ours.png", "apart.png"))


def test_a_title_that_the_terminal_cannot_encode():
    arguments = ("-m", "orekit_doris", "show", "saral", "--set", "title=Ωmega")
    result = python(*arguments, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (result.returncode, result.stdout[:10]) == (0, "\\u03a9mega")


def test_help_and_version():
    assert od.__version__ in python("-m", "orekit_doris", "--version").stdout
    for name in (
        [],
        ["evaluate"],
        ["fit"],
        ["determine"],
        ["compare"],
        ["tune"],
        ["data", "update"],
    ):
        assert "examples:\n  orekit-doris" in python("-m", "orekit_doris", *name, "--help").stdout


def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run([*COMMAND, "list"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert result.stderr == b""


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_stops_a_fit_and_keeps_its_arcs(jobs):
    arguments = ["fit", simulated_file(), "--arc-hours", "0.25", "--jobs", jobs, "-o", "fit.json"]
    with subprocess.Popen(
        COMMAND + arguments,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline().startswith("[1/24]")
        os.killpg(process.pid, signal.SIGINT)
        rest = [
            line for line in process.stderr if not line.startswith("[")
        ]  # until workers end too
    assert (process.returncode, rest) == (130, ["orekit-doris: interrupted\n"])
    assert 0 < len(list(Path("cache").rglob("*.json"))) < 24
    assert not Path("fit.json").exists()
