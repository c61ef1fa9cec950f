"""The picture of a long run: its arcs against time and against beta."""

from typing import Any

import pandas as pd

from .style import BLUE, GREEN, ORANGE, RED, entitle, finish

_ROWS = {
    "RMS (mm/s)": {"rms_mm_s": ("counts", BLUE)},
    "once per revolution (nm/s²)": {
        "along_1cpr_nm_s2": ("along", RED),
        "cross_1cpr_nm_s2": ("cross", GREEN),
    },
    "drag scale factor": {"drag_scale": ("drag", BLUE)},
}


def history(arcs: pd.DataFrame, axes: Any) -> None:
    """`arcs` is the table of a folder, and `axes` has three rows of two."""
    good, lost = arcs[arcs["status"] == "ok"], arcs[arcs["status"] != "ok"]
    middles = good["start"] + (good["end"] - good["start"]) / 2
    has_finding = (good["findings"] != "").to_numpy()
    for (ylabel, series), (by_time, by_beta) in zip(_ROWS.items(), axes, strict=True):
        for k, (column, (label, color)) in enumerate(
            each for each in series.items() if each[0] in good
        ):
            for ax, x in ((by_time, middles), (by_beta, good.get("beta_deg", middles[:0]))):
                ax.plot(x, good[column], ".", color=color, ms=4, label=label)
                ring = {"ms": 8, "mfc": "none", "mec": ORANGE, "label": None if k else "a finding"}
                ax.plot(x[has_finding], good[column][has_finding], "o", **ring)
        for k, arc in enumerate(lost.itertuples()):
            label_lost = None if k else "no good orbit"
            by_time.axvspan(arc.start, arc.end, color="0.85", lw=0, label=label_lost)
        finish(by_time, "", ylabel)
        by_beta.set(xlabel="beta (deg)")
        by_beta.grid(alpha=0.3)
    entitle(axes[0][0], f"{arcs['satellite'].iloc[0]}: {len(good)} of {len(arcs)} arcs are good")
