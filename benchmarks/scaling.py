"""Many arcs: one core against two, and three days against thirty.

    python benchmarks/scaling.py ORBIT_FILE...

The files hold thirty days of one satellite. Times are those of the whole command, with the start
of each JVM.
"""

import json
import subprocess
import sys
import time
from collections.abc import Sequence
from typing import NamedTuple

import psutil


class Run(NamedTuple):
    seconds: float
    peak: int
    jobs: int
    cores: int
    arcs: list[dict]


def run(files: list[str], jobs: int, *options: str, cores: int = 2) -> Run:
    arguments = ["-m", "orekit_doris", "fit", *files, "--json", "--jobs", str(jobs), *options]
    start, peak = time.perf_counter(), 0
    with psutil.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        process.cpu_affinity(process.cpu_affinity()[:cores])
        while process.poll() is None:
            try:
                peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children())))
                process.wait(0.1)
            except (psutil.Error, subprocess.TimeoutExpired):
                pass
        seconds = time.perf_counter() - start
        return Run(seconds, peak, jobs, cores, json.load(process.stdout)["arcs"])


def report(runs: Sequence[Run]) -> None:
    """The run of median time."""
    seconds, peak, jobs, cores, arcs = sorted(runs)[len(runs) // 2]
    print(
        f"| {len(arcs)} | {jobs} | {cores} | {seconds:.1f} s | {peak / 2**30:.2f} GB |", flush=True
    )


def main(files: list[str]) -> None:
    print("| Days | Jobs | Cores | Time | Peak memory |\n|--:|--:|--:|--:|--:|")
    report([run(files, 1, "--hours", "72") for _ in range(3)])
    turns = [(run(files, 1, cores=1), run(files, 1), run(files, 2)) for _ in range(3)]
    for runs in zip(*turns, strict=True):
        report(runs)
    serial, parallel = ([arc["rms_3d_m"] for arc in each.arcs] for each in turns[0][1:])
    if max(abs(one - two) for one, two in zip(serial, parallel, strict=True)) > 1e-6:
        sys.exit("one job and two give different results")


if __name__ == "__main__":
    main(sys.argv[1:])
