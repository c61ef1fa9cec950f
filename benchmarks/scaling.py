"""Whole commands on three days and on thirty, and on one core and two.

    python benchmarks/scaling.py FOLDER

The counts and the ranges are simulated from the real orbits of Jason-3 in FOLDER.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from real.files import Files

START = "2019-11-26T18:00 TAI"


def prepare(files: Files, folder: Path) -> None:
    import orekit_doris as od

    jason, orbit = od.satellite("jason-3"), od.read_orbit(files.all("ssaja320.b193*"))
    sites = od.read_beacons(files["assembled.snx"]).to_frame(START).drop_duplicates("code")
    stations = od.read_stations([files["SLRF2020*"], files["ecc_xyz*"]])
    for day in range(30):
        start = f"{orbit.times[0].astype('M8[h]') + 1 + 24 * day}:00 TAI"
        jason.simulate(orbit, sites[::2], start=start, hours=24).save(folder / f"{day:02}.rnx")
        jason.simulate(orbit, stations, start=start, hours=2).save(folder / f"{day:02}.np2")


def run(label: str, words: list[object], cores: int = 2) -> None:
    start, peak = time.perf_counter(), 0
    quiet = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
    with psutil.Popen([sys.executable, "-m", "orekit_doris", *map(str, words)], **quiet) as process:
        process.cpu_affinity(process.cpu_affinity()[:cores])
        while process.poll() is None:
            try:
                peak = max(peak, *(p.memory_info().rss for p in (process, *process.children())))
                process.wait(0.2)
            except (psutil.Error, subprocess.TimeoutExpired):
                pass
    if process.returncode:
        sys.exit(f"failed: {words}")
    print(
        f"| {label} | {cores} | {time.perf_counter() - start:.0f} s | {peak / 2**30:.2f} GB |",
        flush=True,
    )


def main(files: Files, folder: Path) -> None:
    subprocess.run([sys.executable, __file__, files.folder, folder], check=True)
    print("| Command | Cores | Time | Largest process |\n|---|--:|--:|--:|")
    sites, stations = (
        ["--beacons", files["assembled.snx"]],
        ["--stations", files["SLRF2020*"], files["ecc_xyz*"]],
    )
    for days in (3, 30):
        counts, ranges = (sorted(folder.glob(f"*.{kind}"))[:days] for kind in ("rnx", "np2"))
        run(
            f"`validate`, {days} days",
            ["validate", *files.all("ssaja320.b193*"), "--ranges", *ranges, *stations],
        )
        run(f"`locate`, {days} days", ["locate", *counts, *sites])
        run(f"`determine`, {days} days", ["determine", *counts, *sites])
    run("`determine`, 30 days", ["determine", *counts, *sites], cores=1)


if __name__ == "__main__":
    if len(sys.argv) > 2:  # in a process of its own, whose JVM is gone before the timing
        prepare(Files(sys.argv[1]), Path(sys.argv[2]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Files(sys.argv[1]), Path(scratch))
