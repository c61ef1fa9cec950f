"""Many arcs: one core against two, and three days against thirty.

    python benchmarks/scaling.py ORBIT_FILE...

The files are about ten days each, of one satellite and in order of time. Times are those of the
whole command, with the start of each JVM.
"""

import json
import subprocess
import sys
import time
from typing import NamedTuple

import psutil


class Run(NamedTuple):
    seconds: float
    peak: int
    jobs: int
    arcs: list[dict]


def run(files: list[str], jobs: int, *options: str) -> Run:
    arguments = ["-m", "orekit_doris", "fit", *files, "--json", "--jobs", str(jobs), *options]
    start, peak = time.perf_counter(), 0
    with psutil.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            try:
                peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children())))
                process.wait(0.5)
            except (psutil.Error, subprocess.TimeoutExpired):
                pass
        return Run(time.perf_counter() - start, peak, jobs, json.load(process.stdout)["arcs"])


def report(result: Run, note: str = "") -> None:
    flights = sum(arc["propagations"] for arc in result.arcs)
    cost = f"{result.seconds:.0f} s | {result.peak / 2**30:.2f} GB"
    print(f"| {len(result.arcs)} | {result.jobs} | {flights} | {cost} | {note} |", flush=True)


def compare(files: list[str], turns: int) -> None:
    """Reports the turn of median speed-up, since the pace of a shared host drifts."""
    pairs = [(run(files, 1), run(files, 2)) for _ in range(turns)]
    serial, parallel = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[turns // 2]
    if [arc["rms_3d_m"] for arc in serial.arcs] != [arc["rms_3d_m"] for arc in parallel.arcs]:
        sys.exit("one job and two give different results")
    report(serial)
    report(parallel, f"{serial.seconds / parallel.seconds:.2f}x")


def main(files: list[str]) -> None:
    print("| Arcs | Jobs | Propagations | Time | Peak memory | Speed-up |")
    print("|--:|--:|--:|--:|--:|--:|")
    report(run(files[:1], 1, "--hours", "72"))
    compare(files[:1], turns=3)
    compare(files, turns=1)


if __name__ == "__main__":
    main(sys.argv[1:])
