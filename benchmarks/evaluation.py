"""`evaluate` on a million epochs of SP3, beside a Python loop over stock Orekit objects."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import report, side_by_side

import orekit_doris as od
from orekit_doris.base.constants import EARTH_MU, EARTH_RATE
from orekit_doris.jvm import earth, sky_samples
from orekit_doris.jvm.dates import absolute_of
from orekit_doris.jvm.session import java
from orekit_doris.jvm.states import coordinates

EPOCHS, SAMPLE = 1_000_000, 10_000
JASON = od.satellite("jason-3", use_downloads=False)


def write_sp3(path: Path) -> None:
    """A circular orbit like Jason's, at 60 s: nearly two years."""
    t, radius, tilt = 60.0 * np.arange(EPOCHS), 7714e3, np.radians(66.04)

    def place(t: np.ndarray) -> np.ndarray:
        u, node = np.sqrt(EARTH_MU / radius**3) * t, -(EARTH_RATE + 4.2e-7) * t
        flat = (np.cos(u) + 1j * np.sin(u) * np.cos(tilt)) * np.exp(1j * node)
        return radius * np.column_stack([flat.real, flat.imag, np.sin(u) * np.sin(tilt)])

    stamps = (pd.Timestamp("2018-01-01") + pd.to_timedelta(t, "s")).strftime("%Y %m %d %H %M")
    rows = zip(stamps, place(t) / 1e3, 10 * (place(t + 0.5) - place(t - 0.5)), strict=True)
    with path.open("w") as file:
        file.write(f"#cV2018  1  1  0  0  0.00000000 {EPOCHS} ORBIT ITRF  FIT TEST\n")
        file.write("## 1982 86400.0 60.0 58119 0.0\n+    1   L39\n%c L  cc TAI\n")
        for stamp, position, velocity in rows:
            file.write(f"*  {stamp}  0.00000000\n")
            for kind, values in (("P", position), ("V", velocity)):
                file.write("{}L39{:14.6f}{:14.6f}{:14.6f} 999999.999999\n".format(kind, *values))
        file.write("EOF\n")


def ours(orbit: object, earth_radiation: bool = False) -> None:
    sky_samples._sample.cache_clear()
    JASON.evaluate(orbit, earth_radiation=earth_radiation)


def stock_loop(orbit: od.Orbit) -> None:
    import stock

    attitude, box = stock.yaw_steering(), stock.box(JASON._model)
    solar, gcrf, itrf = stock.forces(box, box, box).solar, earth.gcrf(), earth.itrf(tides=False)
    cartesian, state_of = java(".orbits.CartesianOrbit"), java(".propagation.SpacecraftState")
    parameters, rows = solar.getParameters(), []
    for time, fixed in zip(orbit.times[:SAMPLE], orbit.states[:SAMPLE], strict=True):
        date = absolute_of(time)
        pv = itrf.getTransformTo(gcrf, date).transformPVCoordinates(coordinates(fixed))
        at = cartesian(pv, gcrf, date, EARTH_MU)
        state = state_of(at, attitude.getAttitude(at, date, gcrf), 509.6)
        q, push = state.getAttitude().getRotation(), solar.acceleration(state, parameters)
        rows.append((q.getQ0(), q.getQ1(), q.getQ2(), q.getQ3(), *push.toArray()))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.sp3")
        subprocess.run([sys.executable, __file__, path], check=True)  # for its memory not to count
        ours(path, True)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
        orbit = od.read_orbit(path)
        works = {
            "`evaluate`, a million epochs": lambda: ours(orbit),
            "The same, with Earth radiation": lambda: ours(orbit, True),
            "The first, with reading the SP3 file": lambda: ours(path),
        }
        *times, loop = side_by_side(*works.values(), lambda: stock_loop(orbit))
    for work, seconds in zip(works, times, strict=True):
        report(work, seconds, loop * EPOCHS / SAMPLE, faster=True)
    print(f"| Peak memory with the reading and Earth radiation | {peak:.2f} GB | | |")


if __name__ == "__main__":
    write_sp3(Path(sys.argv[1])) if sys.argv[1:] else main()
