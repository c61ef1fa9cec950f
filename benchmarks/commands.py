"""Whole commands with one job, beside those of version 0.1."""

import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial

from real.files import Files
from timing import report, side_by_side

import orekit_doris as od

OURS = [sys.executable, "-m", "orekit_doris"]
COUNTS = 20_000


def jason_day(files: Files) -> tuple[od.Orbit, od.Tracking]:
    """Simulated from a real orbit, for as many beacons as give 20,000 counts."""
    orbit = od.read_orbit(files["ssaja320.b19340*"])
    jason = od.satellite("jason-3", use_downloads=False)
    every = jason.simulate(orbit, files["assembled.snx"], start="2019-12-10", hours=24)
    sizes = every.to_frame()["beacon"].value_counts(sort=False).sample(frac=1, random_state=0)
    codes = sizes.index[sizes.cumsum() - sizes < COUNTS]
    return orbit, replace(every, _counts=every._counts[every._counts["beacon"].isin(codes)])


def run(*words: object, cold: bool = False) -> float:
    """Returns the peak memory in GB."""
    with tempfile.TemporaryDirectory() as empty:
        caches = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME") if cold else (), empty)
        quiet = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
        process = subprocess.Popen([*map(str, words)], env=os.environ | caches, **quiet)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {words}")
    return usage.ru_maxrss / 2**20


def main(files: Files, old: str) -> None:
    fit = "fit", files["ssaja320.b19340*"], "--jobs", 1, "--hours"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [sys.executable, __file__, files.folder, "--day", f"{folder}/day"], check=True
        )
        inputs = f"{folder}/day", "--beacons", files["assembled.snx"], "--jobs", 1
        determine = partial(run, *OURS, "determine", *inputs, "-o", f"{folder}/ours.sp3")
        nominal = [partial(run, *command, "evaluate", "jason-3") for command in (OURS, [old])]
        for work, pair, repeats in (
            ("`fit` of five days", [partial(run, *c, *fit, 120) for c in (OURS, [old])], 1),
            ("`determine` of a day", [determine, partial(run, old, *fit, 24)], 3),
            ("`evaluate jason-3`", nominal, 7),
            ("The same, on its first run", [partial(each, cold=True) for each in nominal], 3),
        ):
            report(work, *side_by_side(*pair, repeats=repeats))
        print(f"| Peak memory of that `determine` | {determine():.2f} GB | | |", flush=True)


if __name__ == "__main__":
    if sys.argv[2] == "--day":  # in a process of its own, whose JVM is gone before the timing
        jason_day(Files(sys.argv[1]))[1].save(sys.argv[3])
    else:
        main(Files(sys.argv[1]), sys.argv[2])
