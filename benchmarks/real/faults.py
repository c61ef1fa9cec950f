"""A seeded campaign of faulty and of clean days, with counts simulated from real orbits."""

import time
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

import orekit_doris as od
from orekit_doris.jobs.running.workers import ProcessPool

from .faulty_days import DAYS, Day
from .files import Files, heading, row
from .unmodelled import nudged

LIMIT = 0.3
FAULTS = (
    *("burn_at_an_end", "one_burn", "two_burns", "burn_in_a_gap", "burn_and_beacon"),
    *("other_attitude", "moved_beacon", "clock_offsets", "dating", "gap"),
    *("yawed", "slew", "wrong_law", "wrong_mass"),
    *("sun_pointing", "wandering_oscillator", "wrong_ionosphere"),
)
UNSEEN = FAULTS[-3:]
"""These kinds had no part in the design of the checks."""


def trial(files: Files, fault: str, seed: int, is_repeated: bool = False) -> dict[str, object]:
    day = Day(files, *DAYS[seed % len(DAYS) if fault == "clean" else 7 * seed % 29], seed)
    with warnings.catch_warnings(action="ignore"):  # the findings tell them
        getattr(day, fault)()
        return {"fault": fault} | outcome(day, seed, is_repeated)


def outcome(day: Day, seed: int, is_repeated: bool = False) -> dict[str, object]:
    """If it `is_repeated`, the day is solved again with a trace of noise."""
    tracking = day.true_satellite.simulate(day.truth, day.sites, seed=seed)
    tracking = replace(tracking, _counts=day.edit(tracking._counts))
    result = {
        "seed": seed,
        "what": f"{day.satellite.name} {day.what}",
        "written": 0.0,
        "uncovered": 0,
        "false": 0,
    }

    def determine(tracking: od.Tracking) -> od.Solution:
        return day.satellite.determine(tracking, day.given, jobs=1, progress=False)

    started = time.perf_counter()
    try:
        found = determine(tracking)
        result["seconds"] = time.perf_counter() - started
        orbit, findings = found.orbit, found.findings
    except od.OrekitDorisError as error:
        return result | {"found": str(error), "findings": 1}
    apart = od.compare(orbit, day.truth).to_frame().set_index("time_tai")
    sizes = pd.Series(np.linalg.norm(apart, axis=1), apart.index)
    allowed = pd.Series(LIMIT, sizes.index)
    for each in findings[findings["action"].isin(("in doubt", "weak"))].itertuples():
        allowed[each.start_tai : each.end_tai] = np.fmax(
            allowed[each.start_tai : each.end_tai], 2 * each.size
        )
    if is_repeated:
        again = determine(nudged(tracking))
        is_same = again.findings[["kind", "action"]].equals(findings[["kind", "action"]])
        result["moved"] = (
            np.abs(od.compare(again, orbit).to_frame().iloc[:, 1:]).max(axis=None)
            if is_same
            else np.inf
        )
    return result | {
        "written": len(orbit) / 1441,
        "rms": np.sqrt(np.mean(sizes**2)),
        "worst": sizes.max(),
        "uncovered": int((sizes > allowed).sum()),
        "false": false_causes(day, findings),
        "findings": len(findings),
        "found": "; ".join(f"{f.kind} {f.action}" for f in findings.itertuples()),
    }


def false_causes(day: Day, findings: pd.DataFrame) -> int:
    """A burn is true within an hour of a real one, or within a span that is kept out with it."""
    named = findings[findings["action"].isin(("solved", "mended", "freed", "left out"))]
    kept_out, left, count = (
        findings.query("action == 'kept out'"),
        [*map(day.at, day.burn_hours)],
        0,
    )
    for each in named.itertuples():
        if each.kind != "burn":
            count += (each.subject if each.kind == "beacon" else each.kind) not in day.causes
            continue
        time = min(left, key=lambda t: abs(t - each.start_tai), default=None)
        if time is not None and (
            abs(time - each.start_tai) < pd.Timedelta(hours=1)
            or ((kept_out["start_tai"] <= time) & (kept_out["end_tai"] >= time)).any()
        ):
            left.remove(time)
        else:
            count += 1
    return count


def campaign(
    files: Files, faults: tuple[str, ...], seeds: range, is_repeated: bool = False
) -> pd.DataFrame:
    work = [
        (f, 100 * (FAULTS.index(f) + 1) + n if f in FAULTS else n) for f in faults for n in seeds
    ]
    with ProcessPool(2) as pool:
        return pd.DataFrame(
            [each.result() for each in [pool.submit(trial, files, *w, is_repeated) for w in work]]
        )


def main(files: Files) -> None:
    print("\nOn kinds of fault, and then on seeds, that had no part in the design of the checks:")
    tell(campaign(files, UNSEEN, range(30, 40)))
    tell(campaign(files, FAULTS[:10], range(130, 150)))
    print("\nOn the kinds and seeds of the design, each solved again with noise of 1e-9 m/s:")
    tell(campaign(files, FAULTS[:14], range(4), is_repeated=True))
    tell(campaign(files, ("clean",), range(30)))


def tell(table: pd.DataFrame) -> None:
    heading(
        "Fault",
        "Arcs",
        "Rejected",
        "Epochs written",
        "Median RMS, cm",
        "Over 30 cm, covered",
        "Not covered",
        "False cause",
        "Slowest, s",
    )
    for fault, rows in table.groupby("fault", sort=False):
        uncovered = (rows["uncovered"] > 0).sum()
        sizes = f"{100 * rows['written'].mean():.1f} %", f"{100 * rows['rms'].median():.1f}"
        counts = (rows["worst"] > LIMIT).sum() - uncovered, uncovered, (rows["false"] > 0).sum()
        row(
            fault.replace("_", " "),
            len(rows),
            (rows["written"] == 0).sum(),
            *sizes,
            *counts,
            f"{rows['seconds'].max():.1f}",
        )
    print(f"\nThe median arc took {table['seconds'].median():.1f} s.")
    if "moved" in table:
        print(f"The noise moved no state by more than {1e3 * table['moved'].max():.3f} mm.")
    is_alarm = (table["fault"] == "clean") & (table["findings"] > 0)
    for each in table[
        (table["uncovered"] + table["false"] > 0) | (table["written"] < 0.5) | is_alarm
    ].itertuples():
        print(
            f"{each.fault} {each.seed} {each.what}: worst {each.worst:.2f} m, "
            f"{each.uncovered} states not covered, {each.false} false; {each.found}"
        )
