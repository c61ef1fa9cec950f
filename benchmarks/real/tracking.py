"""Orbits from real DORIS counts, from wrong models of them, and from simulated ones."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

import orekit_doris as od
from orekit_doris.base.files import read_text
from orekit_doris.cli.pictures import draw_solution
from orekit_doris.doris import beacons as beacon_heights

from .files import DOCS, Files, heading, row
from .unmodelled import nudged

CASES = {
    "SPOT-4": ("DORDATA_090711.SP4", "SP4_COM*"),
    "Envisat": ("DORDATA_090610.EN1", "EN1_COM*"),
    "Jason-1": ("DORDATA_021201.JA2", None),
    "SPOT-5": ("DORDATA_030114.SP5", "SP5_COM*"),
    "HY-2A": ("h2adata998*", None),
    "Jason-2, 5 h": ("DJ3_MEP*", None),
    "CryoSat-2, 45 min": ("cs2rx18164*", None),
}

WRONG_LAWS = {
    "HY-2A": {
        "attitude.law": "sun-yaw",
        "attitude.fixed_yaw_limit_deg": 15,
        "attitude.sun_side": "+X",
    },
    "Jason-1": {"attitude.fixed_yaw_limit_deg": 79},
}
_HOUR = np.timedelta64(1, "h")
_WITH_A_FIELD = ("SPOT-4", "Envisat", "Jason-1", "SPOT-5", "HY-2A")
"""Of their month, or of the next."""


def determine(
    files: Files,
    case: str,
    tracking: od.Tracking | None = None,
    overrides: dict | None = None,
    **options: object,
) -> od.Solution:
    pattern, mass = CASES[case]
    tracking = tracking or od.read_tracking(files[pattern])
    inputs = {"mass_file": mass and files[mass], "overrides": overrides, "use_downloads": False}
    satellite = od.satellite(tracking.satellite, **inputs)
    return satellite.determine(tracking, files["assembled.snx"], progress=False, **options)


def centimetres(figures: object) -> list[str]:
    return [f"{100 * figures[f'rms_{axis}_m']:.1f}" for axis in ("radial", "along", "cross", "3d")]


def residuals(files: Files) -> None:
    heading(
        "Satellite",
        "Day",
        "Counts used",
        "RMS",
        "With a monthly field",
        "With phase laws",
        "Antenna check",
    )
    for case in CASES:
        span = {"hours": 24} if case == "HY-2A" else {}
        plain, monthly, laws = (
            determine(files, case, **span, **options)
            for options in (
                {},
                {"gravity": files.monthly_fields},
                {"phase_laws": files.all("doris_phase_law*")},
            )
        )
        arc = plain.arcs.iloc[0]
        is_near = case in _WITH_A_FIELD
        check = f"{arc['antenna_rms_um_s']:.1f}" if "antenna_rms_um_s" in arc else ""
        sizes = f"{plain.rms_mm_s:.3f}", f"{monthly.rms_mm_s:.3f}" * is_near, f"{laws.rms_mm_s:.3f}"
        day = arc["start"] + (arc["end"] - arc["start"]) / 2
        row(case, f"{day:%Y-%m-%d}", arc["counts_used"], *sizes, check)
        if case == "Envisat":
            draw_solution(plain, str(DOCS / "envisat-residuals.png"))


def orbits(files: Files) -> None:
    jason, precise = od.satellite("jason-3", use_downloads=False), files["ssaja320.b19340*"]
    counts = jason.simulate(precise, files["assembled.snx"], start="2019-12-10", hours=24)
    heading("Orbit", "Gravity", "Radial", "Along", "Cross", "3D")
    for label, gravity in (("EIGEN-6S", None), ("monthly", files.monthly_fields)):
        found = determine(files, "SPOT-4", gravity=gravity)
        row(
            "SPOT-4 less CNES's",
            label,
            *centimetres(od.compare(found.orbit, files["SP4_POR*"]).figures),
        )
        found = jason.determine(counts, files["assembled.snx"], gravity=gravity, progress=False)
        row(
            "Simulated Jason-3 less its source",
            label,
            *centimetres(od.compare(found.orbit, precise).figures),
        )
    week = determine(files, "HY-2A", overlap_hours=6)
    for label, figures in (
        ("RMS", np.sqrt((week.overlaps**2).mean())),
        ("worst", week.overlaps.max()),
    ):
        row(
            f"HY-2A's week, {len(week.overlaps)} overlaps of 6 h, {label}",
            "EIGEN-6S",
            *centimetres(figures),
        )
    print(
        "",
        *str(week).splitlines()[-6:],
        f"antenna check with that offset: {week.arcs['antenna_left_um_s'].max():.1f} um/s",
        sep="\n",
    )


def steadiness(files: Files) -> None:
    """The steps at the joins of a week, and what a trace of noise does to each real orbit."""
    week, steps = determine(files, "HY-2A"), []
    for time in week.arcs["start"][1:]:
        around = determine(files, "HY-2A", start=f"{time - 3 * _HOUR} TAI", hours=6)
        apart = od.compare(week, around).to_frame().set_index("time_tai")
        steps.append(np.abs(np.diff(apart[time - 2 * _HOUR : time + 2 * _HOUR], 2, axis=0)).max())
    print(f"\nThe largest step at {len(steps)} joins of HY-2A's week: {1e3 * max(steps):.2f} mm")
    for case, (pattern, _) in CASES.items():
        tracking, span = od.read_tracking(files[pattern]), {"hours": 24} if case == "HY-2A" else {}
        both = (determine(files, case, each, **span) for each in (tracking, nudged(tracking)))
        moved = np.abs(od.compare(*both).to_frame().iloc[:, 1:]).max(axis=None)
        print(f"Noise of 1e-9 m/s moves {case} by {1e3 * moved:.4f} mm")


def wrong_laws(files: Files) -> None:
    print()
    for case, law in WRONG_LAWS.items():
        found = determine(files, case, overrides=law, hours=24)
        truth = od.satellite(found.arcs["satellite"][0]).evaluate(found.orbit)
        both = found.yaw.merge(
            truth[["time_tai", "yaw_deg"]], on="time_tai", suffixes=("", "_true")
        )
        errors = (both["yaw_deg"] - both["yaw_deg_true"] + 180) % 360 - 180
        print(f"{case} with a wrong law shows its yaw to {np.sqrt((errors**2).mean()):.1f} deg RMS")
    od.plots.yaw(found).figure.savefig(DOCS / "jason-1-yaw.png", dpi=90, bbox_inches="tight")


def wrong_variants(files: Files) -> None:
    heading("Model", "RMS", "Antenna check", "Moves the orbit by", "Status")
    for case in ("SPOT-4", "CryoSat-2, 45 min"):
        right, tracking = determine(files, case), od.read_tracking(files[CASES[case][0]])
        satellite, counts = od.satellite(tracking.satellite), tracking._counts
        center = satellite.phase_center(counts["band"][0])
        bare = counts.assign(range_rate_m_s=counts["range_rate_m_s"] - counts["ionosphere_m_s"])
        variants = {
            "right": right,
            "no arm": determine(files, case, overrides={"mass.center_of_gravity_m": center}),
            "no ionosphere": determine(files, case, replace(tracking, _counts=bare)),
        }
        with patch.dict(beacon_heights._HEIGHTS, Starec=(0, 0), Alcatel=(0, 0)):
            variants["no beacon height"] = determine(files, case)
        for label, found in variants.items():
            arc = found.arcs.iloc[0]
            moved = (
                f"{od.compare(found.orbit, right.orbit).rms_3d_m:.2f} m"
                if arc["status"] == "ok"
                else ""
            )
            check = f"{arc['antenna_rms_um_s']:.1f}" if "antenna_rms_um_s" in arc else ""
            row(
                f"{case.split(',')[0]}, {label}",
                f"{arc['rms_mm_s']:.3f}",
                check,
                moved,
                arc["status"],
            )


def other_sign(files: Files) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, text = Path(folder, "cs2rx"), read_text(files["cs2rx18164*"]).content
        path.write_text(re.sub(r"(?m)^(>.{40,})-(4\.\d{9})", r"\1 \2", text))
        try:
            print(f"\nNot caught: {od.read_tracking(path)}")
        except od.InputError as error:
            print(f"\nThe clock offset's other sign: {error}")


def main(files: Files) -> None:
    residuals(files)
    orbits(files)
    steadiness(files)
    wrong_laws(files)
    wrong_variants(files)
    other_sign(files)
