"""The figures of ``--plot``. They need no screen."""

from pathlib import Path

import pandas as pd
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from .. import plots
from ..base.errors import InputError
from ..base.files import replacing
from ..jobs.compare import Difference
from ..jobs.determine.solution import Solution
from ..jobs.fit import Fit
from ..jobs.tune.tuning import Tuning
from ..satellite_api import Satellite


def picture_format(path: str) -> str:
    if (kind := Path(path).suffix[1:].lower()) not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"{path}: give the picture an ending such as .png, .svg or .pdf")
    return kind


def _save(figure: Figure, path: str) -> None:
    with replacing(path) as scratch:
        figure.savefig(scratch, format=picture_format(path), dpi=110)


def draw_satellite(satellite: Satellite, path: str) -> None:
    figure = Figure((13, 5.5), layout="constrained")
    plots.schematic(satellite, figure.add_subplot(121, projection="3d"))
    plots.force_map(satellite, figure.add_subplot(122))
    _save(figure, path)


def draw_evaluation(table: pd.DataFrame, path: str) -> None:
    figure = Figure((10, 7), layout="constrained")
    plots.attitude(table, figure.add_subplot(211))
    plots.accelerations(table, figure.add_subplot(212))
    _save(figure, path)


def draw_fit(fit: Fit, path: str) -> None:
    rows = 2 if "along_1cpr_nm_s2" in fit.arcs and len(fit.arcs) > 1 else 1
    figure = Figure((10, 3.5 * rows), layout="constrained")
    plots.residuals(fit, figure.add_subplot(rows, 1, 1))
    if rows > 1:
        plots.amplitudes(fit, figure.add_subplot(212))
    _save(figure, path)


def draw_solution(solution: Solution, path: str) -> None:
    figure = Figure((12, 7.5), layout="constrained")
    axes = figure.subplot_mosaic("tt;em", width_ratios=(1, 1.6))
    plots.count_residuals(solution, axes["t"])
    plots.elevation_residuals(solution, axes["e"])
    plots.beacon_map(solution, axes["m"])
    _save(figure, path)


def draw_difference(difference: Difference, path: str) -> None:
    figure = Figure((10, 3.5), layout="constrained")
    plots.differences(difference, figure.add_subplot())
    _save(figure, path)


def draw_tuning(tuning: Tuning, path: str) -> None:
    figure = Figure((10, 3.5), layout="constrained")
    plots.tuned_amplitudes(tuning, figure.add_subplot())
    _save(figure, path)
