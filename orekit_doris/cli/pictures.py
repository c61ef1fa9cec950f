"""The figures of ``--plot``. They need no screen."""

from pathlib import Path

import pandas as pd
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from .. import plots
from ..base.errors import InputError
from ..base.files import replacing
from ..plots.history import history
from ..results.arcs import has_table
from ..results.difference import Difference
from ..results.fit import Fit
from ..results.location import Location
from ..results.site_difference import SiteDifference
from ..results.solution import Solution
from ..results.tuning import Tuning
from ..results.validation import Validation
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
    has_counts, has_ranges = has_table(solution, "residuals"), has_table(solution, "ranges")
    rows = (
        ["tt"] * has_counts
        + ["rr"] * has_ranges
        + ["ff"]
        + ["yy"] * has_table(solution, "yaw")
        + ["em"] * has_counts
    )
    heights = [{"ff": 2.4, "yy": 2.4, "em": 4.2}.get(row, 3) for row in rows]
    figure = Figure((13, sum(heights)), layout="constrained")
    axes = figure.subplot_mosaic(";".join(rows), width_ratios=(1, 1.9), height_ratios=heights)
    drawings = (
        plots.count_residuals,
        plots.range_residuals,
        plots.formal_errors,
        plots.yaw,
        plots.elevation_residuals,
        plots.beacon_map,
    )
    for name, draw in zip("trfyem", drawings, strict=True):
        if name in axes:
            draw(solution, axes[name])
    _save(figure, path)


def draw_validation(validation: Validation, path: str) -> None:
    figure = Figure((11, 7), layout="constrained")
    plots.range_residuals(validation, figure.add_subplot(211))
    plots.station_residuals(validation, figure.add_subplot(212))
    _save(figure, path)


def draw_location(located: Location, path: str) -> None:
    drawings = [
        (plots.beacon_shifts, 6.0),
        *[(plots.beacon_series, 6.0)] * (located.series["time_tai"].nunique() > 1),
        *[(plots.pole, 3.0)] * bool(len(located.pole)),
    ]
    heights = [height for _, height in drawings]
    figure = Figure((12, sum(heights)), layout="constrained")
    axes = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    for (draw, _), ax in zip(drawings, axes, strict=True):
        draw(located, ax)
    _save(figure, path)


def draw_difference(difference: Difference | SiteDifference, path: str) -> None:
    if isinstance(difference, SiteDifference):
        plots.beacon_shifts(
            difference, (figure := Figure((12, 6), layout="constrained")).add_subplot()
        )
    else:
        plots.differences(
            difference, (figure := Figure((10, 3.5), layout="constrained")).add_subplot()
        )
    _save(figure, path)


def draw_tuning(tuning: Tuning, path: str) -> None:
    figure = Figure((10, 3.5), layout="constrained")
    plots.tuned_amplitudes(tuning, figure.add_subplot())
    _save(figure, path)


def draw_history(arcs: pd.DataFrame, path: str) -> None:
    figure = Figure((14, 9), layout="constrained")
    history(arcs, figure.subplots(3, 2, sharex="col", sharey="row", width_ratios=(2.2, 1)))
    _save(figure, path)
