"""Many arcs: one core against two, and three days against thirty.

    python benchmarks/scaling.py ORBIT_FILE...

The files are about ten days each, of one satellite and in order of time. Times are those of the
whole command, with the start of each JVM.
"""

import json
import subprocess
import sys
import time

import psutil


def run(files: list[str], jobs: int, *options: str) -> tuple[list[dict], float]:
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
        seconds, arcs = time.perf_counter() - start, json.load(process.stdout)["arcs"]
    flights = sum(arc["propagations"] for arc in arcs)
    print(
        f"| {len(arcs)} | {jobs} | {flights} | {seconds:.0f} s | {peak / 2**30:.2f} GB |",
        flush=True,
    )
    return arcs, seconds


def main(files: list[str]) -> None:
    print("| Arcs | Jobs | Propagations | Time | Peak memory |\n|--:|--:|--:|--:|--:|")
    run(files[:1], 1, "--hours", "72")
    serial, one = run(files[:1], 1)
    run(files, 1)
    parallel, two = run(files[:1], 2)
    apart = max(abs(a["rms_3d_m"] - b["rms_3d_m"]) for a, b in zip(serial, parallel, strict=True))
    print(f"\nTwo jobs are {one / two:.2f}x as fast; an arc's RMS differs by {apart:.0e} m.")


if __name__ == "__main__":
    main(sys.argv[1:])
