"""The code of the README, the manual and the notebooks runs."""

import re
import shlex

import nbformat
import pandas as pd
import pytest
from matplotlib import pyplot
from nbclient import NotebookClient
from support import ROOT, command, command_reference, samples
from support.doris_samples import sinex_of
from support.laser_samples import stations
from support.samples import write
from support.simulation import beacons, simulated

import orekit_doris as od
from orekit_doris.jobs.running import runner

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text("utf-8"), re.M | re.S)


@pytest.fixture
def files_of_the_examples(monkeypatch):
    monkeypatch.setattr(runner, "cores", lambda: 1)  # these few hours do not pay for workers
    precise = simulated(hours=3, degree=90, height=1336)
    times = pd.DatetimeIndex(precise.times)
    write("orbit.sp3", samples.sp3(times, precise.states))
    write("beacons.snx", sinex_of(beacons()))
    od.satellite("jason-3").simulate(precise, beacons()).save("counts.rnx")
    write("stations.snx", stations()[0])
    od.satellite("jason-3").simulate(precise, stations()[1]).save("ranges.np2")
    write("cs2mass.txt", samples.MASS)
    write(
        "ja3mass.txt",
        "C  SATELLITE JASON-3\n23000 00000.000 +0000.000 +0000.000 +0000.000 +0000.000\n",
    )
    write("ja3man.txt", samples.MANOEUVRES)
    quaternions = od.satellite("jason-3").evaluate(precise).filter(regex=r"^q\d").to_numpy()
    for name, rows in (("qbody.1", slice(100)), ("qbody.2", slice(90, None))):
        utc = times[rows] - pd.Timedelta(seconds=35)
        write(name, samples.telemetry(utc, quaternions[rows], "flagged"))
    yield
    pyplot.close("all")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
@pytest.mark.filterwarnings("ignore:.*too few to place")
def test_the_examples_run(page, files_of_the_examples, capsys):
    if "day.rnx" in PAGES[page].read_text("utf-8"):  # beacons take more than those hours
        od.satellite("jason-3").simulate(None, beacons().to_frame()[::3]).save("day.rnx")
    exec("\n".join(blocks(page, "python")), {})
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("orekit-doris"):
            assert command(capsys, *shlex.split(line, comments=True)[1:])[0] == 0


def test_the_files_in_the_manual_load(capsys):
    mine = od.satellite(write("mine.toml", blocks("satellites.md", "toml")[0]))
    assert mine.macromodel.to_frame()["area_m2"].sum() == pytest.approx(25.8)
    events = od.read_timeline(write("events.csv", blocks("files.md", "csv")[0]))
    assert events["direction"][2] == "forward"
    assert "Earth orientation" in command(capsys, *blocks("data.md", "sh")[0].split()[1:])[1]


def test_the_command_reference_is_current():
    assert command_reference.PAGE.read_text("utf-8") == command_reference.page()
    assert "| None |" not in command_reference.page()


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"^::: orekit_doris\.(\w+)", PAGES["python.md"].read_text("utf-8"), re.M)
    assert {*listed, *od.errors.__all__, "__version__"} >= set(od.__all__)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page].read_text("utf-8")
    ):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_draws_with_no_warning_of_ours(path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = nbformat.read(path, 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": path.parent}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not any("OrekitDorisWarning" in output.get("text", "") for output in outputs)
