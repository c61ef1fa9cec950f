"""The colours, axes and labels that all pictures share."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from ..base.timescales import to_utc

Axes = Any

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, PINK, SKY = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9",
)  # fmt: skip
COMPONENTS = {"radial": BLUE, "along": RED, "cross": GREEN}


def axes_for(ax: Axes, size: tuple[float, float] = (9, 3.6), **settings: Any) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained").add_subplot(**settings)


def entitle(ax: Axes, text: str) -> None:
    ax.set_title(text, parse_math=False)  # it may hold a user's name for a satellite


def utc(table: pd.DataFrame) -> pd.Series:
    return pd.Series(to_utc(table["time_tai"].to_numpy("M8[ns]")), table.index)


def finish(ax: Axes, title: str, ylabel: str, twin: Axes = None) -> Axes:
    ax.xaxis.set_major_locator(locator := AutoDateLocator())
    ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    ax.set(xlabel="time (UTC)", ylabel=ylabel)
    entitle(ax, title)
    ax.grid(alpha=0.3)
    handles = [h for axes in (ax, twin) if axes for h in axes.get_legend_handles_labels()[0]]
    place = (1.08 if twin else 1.01, 1)
    ax.legend(handles=handles, loc="upper left", bbox_to_anchor=place, frameon=False)
    return ax


def components(ax: Axes, table: pd.DataFrame, runs: pd.Series) -> None:
    """Radial, along and cross in cm. No line joins one run to the next."""
    for number, (_, run) in enumerate(table.groupby(runs)):
        for axis, color in reversed(COMPONENTS.items()):
            style = {"color": color, "linewidth": 0.7, "label": None if number else axis}
            ax.plot(utc(run), 100 * run[f"{axis}_m"], **style)


def scatter_residuals(
    ax: Axes, x: pd.Series, y: pd.Series, reasons: pd.Series, size: float
) -> None:
    """Those that were left out for their size or their site are drawn too, at the edge if beyond
    it."""
    is_used, is_out = reasons == "", (reasons != "") & (reasons != "low elevation") & y.notna()
    edge = 2.5 * y[is_used].abs().quantile(0.995) or 1.0 if is_used.any() else y.abs().max()
    for rows, label, marker, color, scale in (
        (is_used, "used", ".", BLUE, 1),
        (is_out & (y.abs() <= edge), "left out", "x", RED, 1.5),
        (is_out & (y > edge), "left out, above", "^", RED, 2),
        (is_out & (y < -edge), "left out, below", "v", RED, 2),
    ):
        if rows.any():
            style = {
                "marker": marker,
                "color": color,
                "markersize": min(size * scale, 5),
                "rasterized": True,
            }
            shown = y[rows] if label == "used" else y[rows].clip(-edge, edge)
            ax.plot(x[rows], shown, linestyle="", label=f"{label} ({rows.sum()})", **style)


def shade(ax: Axes, times: pd.Series, where: pd.Series, label: str, color: str) -> None:
    """Over the whole height, to midway between epochs."""
    if where.any():
        t, edges = times.to_numpy(), np.flatnonzero(np.diff(where, prepend=False, append=False))
        bounds = np.concatenate([t[:1], t[:-1] + np.diff(t) / 2, t[-1:]])[edges]
        spans = [*zip(bounds[::2], bounds[1::2] - bounds[::2], strict=True)]
        style = {"facecolor": color, "alpha": 0.3, "label": label, "zorder": 0}
        ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), **style)
