"""Runs of 36 simulated days and of 365 into a folder, and the last again with nothing to do.

    python benchmarks/scaling.py FOLDER [SCRATCH]

FOLDER holds the files of the validation page, of which the beacons are used. If SCRATCH is given,
the counts and the results are kept there, and counts that it already has are not made again.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from real.files import Files

SPANS = 36, 365


def run(label: str, words: list[object]) -> None:
    start, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "orekit_doris", *map(str, words)]
    with psutil.Popen(command, stdout=sys.stderr, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error, subprocess.TimeoutExpired):
                peak = max(peak, *(p.memory_info().rss for p in (process, *process.children())))
                process.wait(0.5)
    seconds = time.perf_counter() - start
    print(f"| {label} | {seconds:.0f} s | {peak / 1e9:.2f} GB | {process.returncode} |", flush=True)


def main(files: Files, scratch: Path) -> None:
    beacons, counts = files["assembled.snx"], scratch / "counts"
    # In a process of its own, whose JVM is gone before the timing.
    maker = Path(__file__).with_name("simulated_year.py")
    subprocess.run([sys.executable, maker, beacons, counts, str(max(SPANS))], check=True)
    print("| Days | Time | Largest process | Exit status |\n|---|--:|--:|--:|")
    for days in SPANS:
        shutil.rmtree(folder := scratch / f"{days}-days", ignore_errors=True)
        words = ["determine", *sorted(counts.iterdir())[:days], "--beacons", beacons]
        run(str(days), [*words, "-o", f"{folder}/"])
    run("The same again", [*words, "-o", f"{folder}/"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Files(sys.argv[1]), Path([*sys.argv[2:], temporary][0]))
