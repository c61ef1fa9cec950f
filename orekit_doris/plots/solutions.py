"""Pictures of an orbit determination, and of the difference of two orbits."""

from itertools import cycle

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.timescales import to_utc
from ..formats.orbit import ERRORS
from ..results.arcs import arc_results
from ..results.difference import Difference, title_of
from ..results.solution import Solution
from .style import (
    BLUE,
    GREEN,
    ORANGE,
    PINK,
    RED,
    SKY,
    Axes,
    axes_for,
    components,
    entitle,
    finish,
    scatter_residuals,
    utc,
)


def name_of(solution: Solution) -> str:
    return str(solution.arcs["satellite"].iloc[0])


def _counts(solution: Solution) -> pd.DataFrame:
    every = [solution.residuals.assign(reason=""), solution.unused.dropna(subset="residual_mm_s")]
    return pd.concat([table for table in every if len(table)] or every[:1], ignore_index=True)


def mark_flagged(ax: Axes, solution: Solution) -> None:
    for k, arc in enumerate(solution.arcs.query("status != 'ok'").itertuples()):
        ax.axvspan(arc.start, arc.end, color="0.5", alpha=0.3, label=None if k else "flagged arc")


def count_residuals(solution: Solution, ax: Axes = None) -> Axes:
    """Draw the Doppler residuals against time, with the outliers.

    Parameters
    ----------
    solution : Solution
        The result of `Satellite.determine`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax, table = axes_for(ax), _counts(solution)
    scatter_residuals(ax, utc(table), table["residual_mm_s"], table["reason"], 1.5)
    mark_flagged(ax, solution)
    return finish(ax, f"{name_of(solution)} DORIS residuals", "residual (mm/s)")


def formal_errors(solution: Solution, ax: Axes = None) -> Axes:
    """Draw the formal 3D error against time, with the spans of the findings shaded.

    Parameters
    ----------
    solution : Solution
        The result of `Satellite.determine`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax = axes_for(ax)
    orbits = [
        a.tables["orbit"] for a in arc_results(solution) if ERRORS[0] in a.tables.get("orbit", ())
    ]
    for k, orbit in enumerate(orbits):
        errors = 100 * np.linalg.norm(orbit[list(ERRORS)], axis=1)
        ax.plot(
            utc(orbit),
            np.minimum(errors, 100),
            color=BLUE,
            linewidth=0.8,
            label=None if k else "formal error",
        )
    findings = solution.findings.groupby(["kind", "action"])
    for ((kind, action), rows), color in zip(
        findings, cycle((ORANGE, GREEN, PINK, SKY, RED)), strict=False
    ):
        label = " ".join(
            [
                kind,
                *[", ".join(rows["subject"].unique()[:3])] * rows["subject"].iloc[0].isalnum(),
                action,
            ]
        )
        for k, span in enumerate(to_utc(rows[["start_tai", "end_tai"]].to_numpy("M8[ns]"))):
            ax.axvspan(
                *span,
                facecolor=(color, 0.2),
                edgecolor=color,
                label=None if k else label.replace("$", r"\$"),
            )
    mark_flagged(ax, solution)
    ax.set_ylim(bottom=0)
    return finish(
        ax,
        "formal error, and what the checks found" + ": nothing" * (not len(findings)),
        "3D error (cm)",
    )


def elevation_residuals(solution: Solution, ax: Axes = None) -> Axes:
    """Draw the Doppler residuals against elevation, with their mean and RMS.

    Parameters
    ----------
    solution : Solution
        The result of `Satellite.determine`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax, every, table = axes_for(ax, (6, 3.6)), _counts(solution), solution.residuals
    scatter_residuals(ax, every["elevation_deg"], every["residual_mm_s"], every["reason"], 1.0)
    bands = table["elevation_deg"] // 5 * 5 + 2.5
    mean = ax.plot(table["residual_mm_s"].groupby(bands).mean(), color="black", label="mean")
    rms = ax.plot(
        np.sqrt((table["residual_mm_s"] ** 2).groupby(bands).mean()), color=ORANGE, label="RMS"
    )
    ax.set(xlabel="elevation (deg)", ylabel="residual (mm/s)")
    entitle(ax, f"{name_of(solution)} residuals by elevation")
    ax.grid(alpha=0.3)
    ax.legend(handles=mean + rms, loc="lower right")
    return ax


def differences(difference: Difference, ax: Axes = None) -> Axes:
    """Draw the radial, along-track and cross-track differences of two orbits.

    Parameters
    ----------
    difference : Difference
        The result of `compare`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax, table = axes_for(ax), difference.to_frame()
    steps = table["time_tai"].diff()
    components(ax, table, (steps > 5 * steps.median()).cumsum())
    return finish(ax, title_of(difference), "difference (cm)")


def yaw(solution: Solution, ax: Axes = None) -> Axes:
    """Draw the yaw that the measurements show, beside that of the attitude model.

    Parameters
    ----------
    solution : Solution
        The result of `Satellite.determine`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the orbit was fixed.
    """
    ax, table = axes_for(ax), solution.yaw
    if table.empty:
        raise InputError(
            "this solution has no yaw: its orbit was fixed, or an earlier release saved it"
        )
    # Each angle is drawn on the turn of the circle that keeps the model's curve whole.
    middle = np.angle(np.exp(1j * np.radians(table["model_yaw_deg"])).mean(), deg=True)
    model, measured = (
        (table[name] - middle + 180) % 360 - 180 + middle for name in ("model_yaw_deg", "yaw_deg")
    )
    ax.plot(utc(table), model, color=ORANGE, linewidth=1.2, label="model")
    ax.errorbar(
        utc(table),
        measured,
        table["sigma_deg"],
        fmt=".",
        color=BLUE,
        ms=3,
        linewidth=0.4,
        label="measured",
    )
    mark_flagged(ax, solution)
    return finish(ax, f"{name_of(solution)} yaw from the measurements", "yaw (deg)")
