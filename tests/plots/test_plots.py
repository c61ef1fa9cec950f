from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import NAMES, ROOT, command, orbit
from support.samples import write
from support.simulation import QUICK, simulated

import orekit_doris as od
from orekit_doris.plots import outline


def axes(**settings):
    return Figure().add_subplot(**settings)


def labels(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("name", NAMES)
def test_every_satellite_has_a_schematic(name):
    satellite, ax = od.satellite(name), axes(projection="3d")
    assert od.plots.schematic(satellite, ax) is ax
    assert "schematic" in ax.get_title()
    assert any(label.startswith("array") for label in labels(ax)) == bool(
        satellite.macromodel.array_sides
    )


def test_the_faces_of_a_box_have_the_plates_areas():
    faces = outline.body_faces(od.satellite("jason-3")._model.surfaces)
    areas = [np.linalg.norm(np.cross(face, np.roll(face, 1, 0)).sum(0)) / 2 for face in faces]
    assert areas == pytest.approx([0.783, 0.783, 2.04, 2.04, 3.105, 3.105])


def test_the_pictures_of_an_evaluation():
    table = od.satellite("jason-3").evaluate(orbit(), hours=3)
    ax = od.plots.attitude(table, axes())
    assert labels(ax) == ["yaw", "beta", "steering"]
    assert list(ax.lines[0].get_ydata()) == list(table["yaw_deg"])
    ax = od.plots.accelerations(table, axes())
    assert "eclipse" in labels(ax)
    assert "nm/s²" in ax.get_ylabel()


def test_the_pictures_and_table_of_a_fit():
    fit = od.satellite("jason-3").fit(simulated(), arc_hours=3, jobs=1, **QUICK)
    assert sorted(labels(od.plots.residuals(fit, axes()))) == ["along", "cross", "radial"]
    ax = od.plots.amplitudes(fit, axes())
    assert list(ax.lines[0].get_ydata()) == list(fit.arcs["along_1cpr_nm_s2"])
    assert fit._repr_html_().count("<tr>") == 3


@pytest.mark.filterwarnings("ignore:.*flagged")
@pytest.mark.parametrize("hours", [3, 6])
def test_a_flagged_arc_is_shaded_and_drawn_only_if_it_is_alone(hours):
    states = simulated().states.copy()
    states[:175, 0] += 10 * np.sin(np.arange(175) * np.pi / 175) ** 2 * np.sin(np.arange(175) / 9)
    fit = od.satellite("jason-3").fit(
        replace(simulated(), states=states), hours=hours, arc_hours=3, jobs=1, **QUICK
    )
    ax = od.plots.residuals(fit, axes())
    assert "flagged arc" in labels(ax)
    assert len(ax.lines) == 3
    assert (ax.get_ylim()[1] > 10) == (hours == 3)


@pytest.mark.parametrize("job", ["show", "evaluate"])
def test_the_command_draws(capsys, job):
    assert command(capsys, job, "saral", "--plot", "out.svg")[0] == 0
    assert "saral" in Path("out.svg").read_text()


def test_a_users_text_stays_text():
    text = (ROOT / "orekit_doris/catalog/missions/saral.toml").read_text()
    satellite = od.satellite(
        write("a.toml", text.replace('"SARAL"', '"<b>"').replace('"saral"', "'$\\a$'"))
    )
    assert "<caption>&lt;b&gt;</caption>" in satellite._repr_html_()
    od.plots.force_map(satellite, axes()).figure.savefig("out.png")
