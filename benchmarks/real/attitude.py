"""Jason-2's law against its telemetry, and SARAL's antenna against CNES's vectors."""

import re

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import orekit_doris as od
from orekit_doris.inputs.orbit_sources import orbit_of
from orekit_doris.inputs.spans import Span
from orekit_doris.plots.style import BLUE, RED, finish

from .files import DOCS, Files, heading, row


def jason(files: Files) -> None:
    def evaluated(**inputs: object) -> pd.DataFrame:
        satellite = od.satellite("jason-2", use_downloads=False, **inputs)
        return satellite.evaluate(
            files["jason-2.tle"], start="2008-10-24T22:05", hours=33.8, step=10
        )

    real = evaluated(attitude=files["R_JA2_QUATERNION*"], array_angles=files["R_JA2_SOLARPANEL*"])
    models = {
        "nominal law": (evaluated(), RED),
        "with the event file": (evaluated(timeline=files["spa_satatt_jason2*"]), BLUE),
    }
    figure = Figure((10, 6), layout="constrained")
    axes = dict(zip(("yaw", "array_angle"), figure.subplots(2), strict=True))
    heading("Jason-2", "Yaw, largest", "Yaw, RMS", "Array, RMS")
    for label, (table, color) in models.items():
        yaw, wing = misses = [
            (table[f"{n}_deg"] - real[f"{n}_deg"] + 180) % 360 - 180 for n in axes
        ]
        row(
            label,
            *(
                f"{x:.2f}°"
                for x in (yaw.abs().max(), *np.sqrt([(yaw**2).mean(), (wing**2).mean()]))
            ),
        )
        for ax, miss in zip(axes.values(), misses, strict=True):
            ax.plot(real["time_tai"], miss, color=color, linewidth=0.7, label=label)
    for name, ax in axes.items():
        ax.set_yscale("symlog", linthresh=2)
        finish(ax, f"Jason-2 {name.replace('_', ' ')}: model less telemetry", "deg")
    figure.savefig(DOCS / "jason-2-telemetry.png", dpi=80)


def saral(files: Files) -> None:
    lines = re.findall(r"(?m)^(\d{5})([ \d]{5}\.\d{6})(.*)", files["SRL_VCP*"].read_text("latin-1"))
    days, seconds, *theirs = np.array([(d, s, *rest.split()) for d, s, rest in lines], float).T
    times = pd.Timestamp("1950-01-01") + pd.to_timedelta(days, "D") + pd.to_timedelta(seconds, "s")
    span = {"start": f"{times[0]:%Y-%m-%dT%H:%M:%S} TAI", "hours": (len(times) - 1) / 60}
    legacy = {
        "mass.center_of_gravity_m": [-0.0113, -0.0067, -0.6583],
        "antenna.update_m": [0, 0, 0],
    }
    orbit = orbit_of(files["saral.tle"], span=Span(**span))
    figure = Figure((10, 3.2), layout="constrained")
    ax = figure.add_subplot()
    heading("SARAL", "2 GHz, RMS", "400 MHz, RMS", "Largest")
    for label, overrides in (("as it was processed in 2013", legacy), ("the catalogue", {})):
        centers = (
            od.satellite("saral", overrides=overrides).evaluate(orbit).filter(like="phase_center")
        )
        apart = centers.to_numpy() - np.tile(orbit.states[:, :3], 2) - np.transpose(theirs)
        sizes = 1e3 * np.linalg.norm(apart.reshape(-1, 2, 3), axis=-1)
        row(label, *(f"{x:.1f} mm" for x in (*np.sqrt(np.mean(sizes**2, axis=0)), sizes.max())))
        ax.plot(orbit.times, sizes[:, 0], color=BLUE if overrides else RED, label=label)
    finish(ax, "SARAL: our 2 GHz phase centre from that of CNES", "mm").set_ylim(bottom=0)
    figure.savefig(DOCS / "saral-antenna.png", dpi=80)


def main(files: Files) -> None:
    jason(files)
    saral(files)
