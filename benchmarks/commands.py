"""Whole commands: beside those of another installation, and beside each other."""

import os
import shlex
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from real.files import Files
from timing import report, side_by_side

OURS = [sys.executable, "-m", "orekit_doris"]


def run(*words: object, cold: bool = False) -> float:
    """Returns the peak memory of its largest process, in GB."""
    with tempfile.TemporaryDirectory() as empty:
        caches = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME") if cold else (), empty)
        quiet = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
        process = subprocess.Popen([*map(str, words)], env=os.environ | caches, cwd=empty, **quiet)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {words}")
    return usage.ru_maxrss / 2**20


def burns(files: Files) -> None:
    """In a running process, on days of Jason-3 that are simulated from its real orbit."""
    import orekit_doris as od

    orbit, sites = od.read_orbit(files["ssaja320.b19330*"]), od.read_beacons(files["assembled.snx"])
    plain, listed = (
        od.satellite("jason-3", manoeuvre_file=f, use_downloads=False)
        for f in (None, files["ja3man.txt"])
    )
    quiet, burnt = (
        plain.simulate(orbit, sites, start=day, hours=24) for day in ("2019-11-28", "2019-12-03")
    )
    works = ((listed, burnt), (plain, burnt), (plain, quiet))
    *times, beside = side_by_side(
        *(partial(s.determine, c, sites, progress=False) for s, c in works), repeats=3
    )
    for what, taken in zip(("listed", "found"), times, strict=True):
        report(f"An arc with a burn that is {what}, beside one with none", taken, beside)


def main(files: Files, other: list[str]) -> None:
    sites = "--beacons", files["assembled.snx"]
    week, day = (("determine", files[name], *sites) for name in ("h2adata998*", "DORDATA_030114*"))
    pairs = (
        {
            "HY-2A's real week, beside the other": ((*OURS, *week), (*other, *week)),
            "A real day of SPOT-5, beside the other": ((*OURS, *day), (*other, *day)),
        }
        if other
        else {}
    )
    pairs |= {
        "The week, beside the same on one core": (
            (*OURS, *week),
            ("taskset", "-c", 0, *OURS, *week),
        ),
        "`locate` of the week, beside `determine`": ((*OURS, "locate", *week[1:]), (*OURS, *week)),
    }
    for work, pair in pairs.items():
        report(
            work, *side_by_side(*(partial(run, *words) for words in pair), repeats=3, warm_ups=0)
        )
    demos = (partial(run, *OURS, "demo", cold=cold) for cold in (True, False))
    report(
        "`demo` on its first run, beside a later one", *side_by_side(*demos, repeats=1, warm_ups=0)
    )
    burns(files)


if __name__ == "__main__":
    main(Files(str(Path(sys.argv[1]).resolve())), shlex.split(" ".join(sys.argv[2:])))
