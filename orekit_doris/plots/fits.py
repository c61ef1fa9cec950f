"""Pictures of a fit."""

from ..base.errors import InputError
from ..jobs.fit import Fit
from .style import (
    COMPONENTS,
    Axes,
    axes_for,
    finish,
    shade,
)


def residuals(fit: Fit, ax: Axes = None) -> Axes:
    """Precise less fitted positions. Flagged arcs are shaded, and drawn only if all are."""
    ax, table, arcs = axes_for(ax), fit.residuals, fit.arcs
    flagged = table["arc"].map(arcs["status"] != "ok")
    for number, (_, arc) in enumerate(table[~flagged | flagged.all()].groupby("arc")):
        for axis, color in reversed(COMPONENTS.items()):
            style = {"color": color, "linewidth": 0.7, "label": None if number else axis}
            ax.plot(arc["time_tai"], 100 * arc[f"{axis}_m"], **style)
    shade(ax, table["time_tai"], flagged, "flagged arc", "0.5")
    return finish(ax, f"{', '.join(arcs['satellite'].unique())} fit residuals", "residual (cm)")


def amplitudes(fit: Fit, ax: Axes = None) -> Axes:
    """The 1/rev amplitudes of the good arcs beside beta, as in Appendix 2 of the note."""
    if "along_1cpr_nm_s2" not in (arcs := fit.arcs):
        raise InputError("this fit has no 1/rev terms; estimate 1cpr")
    ax, middle = axes_for(ax), arcs["start"] + (arcs["end"] - arcs["start"]) / 2
    for axis, marker in (("along", "o-"), ("cross", "s-")):
        values = arcs[f"{axis}_1cpr_nm_s2"].where(arcs["status"] == "ok")
        ax.plot(middle, values, marker, color=COMPONENTS[axis], markersize=4, label=axis)
    ax.set_ylim(bottom=0)
    twin = ax.twinx()
    twin.plot(middle, arcs["beta_deg"], ":", color="black", label="beta")
    twin.set_ylabel("beta (deg)")
    title = f"{', '.join(arcs['satellite'].unique())} once-per-revolution accelerations"
    return finish(ax, title, "amplitude (nm/s²)", "UTC", twin)
