"""Pictures of a fit and of a tuning."""

import numpy as np

from ..base.errors import InputError
from ..results.fit import Fit
from ..results.tuning import HELD_OUT, Tuning
from .style import (
    BLUE,
    COMPONENTS,
    ORANGE,
    RED,
    Axes,
    axes_for,
    components,
    entitle,
    finish,
    shade,
    utc,
)


def residuals(fit: Fit, ax: Axes = None) -> Axes:
    """Draw the precise orbit minus the fitted one. Arcs that are not good are shaded.

    Parameters
    ----------
    fit : Fit
        The result of `Satellite.fit`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax, table, arcs = axes_for(ax), fit.residuals, fit.arcs
    flagged = table["arc"].map(arcs["status"] != "ok")
    components(ax, table[~flagged | flagged.all()], table["arc"])
    shade(ax, utc(table), flagged, "flagged arc", "0.5")
    return finish(ax, f"{', '.join(arcs['satellite'].unique())} fit residuals", "residual (cm)")


def amplitudes(fit: Fit, ax: Axes = None) -> Axes:
    """Draw the once-per-revolution empirical accelerations of each good arc, with beta.

    This is the picture of Appendix 2 of the CNES note.

    Parameters
    ----------
    fit : Fit
        The result of `Satellite.fit`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the fit did not estimate "1cpr".
    """
    if "along_1cpr_nm_s2" not in (arcs := fit.arcs):
        raise InputError("this fit has no empirical accelerations; estimate 1cpr")
    ax, middle = axes_for(ax), arcs["start"] + (arcs["end"] - arcs["start"]) / 2
    for axis, marker in (("along", "o-"), ("cross", "s-")):
        values = arcs[f"{axis}_1cpr_nm_s2"].where(arcs["status"] == "ok")
        ax.plot(middle, values, marker, color=COMPONENTS[axis], markersize=4, label=axis)
    ax.set_ylim(bottom=0)
    twin = ax.twinx()
    twin.plot(middle, arcs["beta_deg"], ":", color="black", label="beta")
    twin.set_ylabel("beta (deg)")
    title = f"{', '.join(arcs['satellite'].unique())} once-per-revolution accelerations"
    return finish(ax, title, "amplitude (nm/s²)", twin)


def tuned_amplitudes(tuning: Tuning, ax: Axes = None) -> Axes:
    """Draw the along-track empirical acceleration of each arc, before and after tuning.

    Parameters
    ----------
    tuning : Tuning
        The result of `Satellite.tune`.
    ax : matplotlib Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib Axes
        The axes that were drawn on.
    """
    ax, arcs = axes_for(ax), tuning.arcs.dropna(subset="after_along_1cpr_nm_s2")
    places, is_held_out = np.arange(len(arcs)), (arcs["role"] == HELD_OUT).to_numpy()
    for when, color in (("before", RED), ("after", BLUE)):
        ax.plot(places, arcs[f"{when}_along_1cpr_nm_s2"], "o-", color=color, ms=4, label=when)
    ax.axvspan(
        places[is_held_out][0] - 0.5, len(arcs) - 0.5, color=ORANGE, alpha=0.2, label=HELD_OUT
    )
    ticks = slice(None, None, len(arcs) // 8 + 1)
    labels = [f"{arc.start:%Y-%m-%d}\n{arc.beta_deg:.0f}°" for arc in arcs[ticks].itertuples()]
    ax.set_xticks(places[ticks], labels)
    ax.set(xlabel="start of the arc (UTC), and beta", ylabel="amplitude (nm/s²)", ylim=(0, None))
    outcome = "a gain" if tuning.has_gain else "no gain"
    entitle(ax, f"{arcs['satellite'].iloc[0]} along-track once per revolution: {outcome}")
    ax.grid(alpha=0.3)
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return ax
