"""Pictures of the residuals of laser ranges."""

import numpy as np

from ..results.solution import Solution
from ..results.validation import Validation, title_of
from .solutions import mark_flagged, name_of
from .style import BLUE, RED, Axes, axes_for, entitle, finish, scatter_residuals, utc


def range_residuals(result: Validation | Solution, ax: Axes = None) -> Axes:
    """Draw the laser residuals against time, with the outliers.

    Parameters
    ----------
    result : Validation or Solution
        The result of `Satellite.validate`, or of `Satellite.determine` with ranges.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax, table = axes_for(ax), result.ranges if isinstance(result, Solution) else result.to_frame()
    scatter_residuals(ax, utc(table), table["residual_mm"], table["reason"], 3)
    if isinstance(result, Solution):
        mark_flagged(ax, result)
    title = name_of(result) if isinstance(result, Solution) else title_of(result)
    return finish(ax, f"{title}: laser residuals", "residual (mm)")


def station_residuals(validation: Validation, ax: Axes = None) -> Axes:
    """Draw the mean residual of each pass by station. Biased stations are red.

    Parameters
    ----------
    validation : Validation
        The result of `Satellite.validate`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax, passes, stations = axes_for(ax), validation.passes, validation.stations
    places = {station: k for k, station in enumerate(stations["station"])}
    is_biased = passes["station"].isin(stations["station"][stations["is_biased"]])
    for rows, color, label in (
        (~is_biased, BLUE, "a pass"),
        (is_biased, RED, "a pass of a biased station"),
    ):
        if rows.any():
            ax.plot(
                passes["station"][rows].map(places),
                passes["mean_mm"][rows],
                "o",
                ms=4,
                color=color,
                label=label,
            )
    ax.plot(
        np.arange(len(stations)),
        stations["mean_mm"],
        "_",
        ms=16,
        color="black",
        label="the station's mean",
    )
    ax.set_xticks(range(len(places)), places, rotation=90 * (len(places) > 20), parse_math=False)
    ax.set(xlabel="station", ylabel="mean residual (mm)")
    entitle(ax, "residuals by station")
    ax.grid(alpha=0.3)
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return ax
