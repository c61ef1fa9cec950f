"""A RINEX file for each day of one continuous orbit of Jason-3, from 2018-01-01 on.

python benchmarks/simulated_year.py BEACONS FOLDER DAYS
"""

import sys
from pathlib import Path

import numpy as np

import orekit_doris as od
from orekit_doris.doris.tracking import counts_of
from orekit_doris.estimation.dynamics.terms import ForceTerms
from orekit_doris.estimation.dynamics.trajectory import Timeframe, Trajectory, trajectory_of
from orekit_doris.estimation.force_models import ForceModels
from orekit_doris.inputs.orbit_sources import orbit_for
from orekit_doris.inputs.spans import Span
from orekit_doris.jvm.states import zonal_states
from orekit_doris.model.holder import model_of

FIRST, DAY = np.datetime64("2018-01-01", "ns"), np.timedelta64(24, "h")


def main(given: od.Beacons, folder: Path, days: int) -> None:
    """A quarter of the beacons give about as many counts a day as Jason-2's real file has."""
    beacons = od.read_beacons(given.to_frame(f"{FIRST} TAI").drop_duplicates("code")[::4])
    jason = od.satellite("jason-3", use_downloads=False)
    model = model_of(jason)
    nominal = orbit_for(model, None, Span(f"{FIRST} TAI", 24))
    state = trajectory_of(nominal, Timeframe(FIRST, FIRST + DAY), 30.0).states[0]
    folder.mkdir(parents=True, exist_ok=True)
    for day in range(days):
        frame = Timeframe(FIRST + day * DAY, FIRST + (day + 1) * DAY)
        dynamics = ForceModels().dynamics(model, frame)
        guess = Trajectory(frame, zonal_states(state, frame.start, dynamics.nodes))
        path = dynamics.propagate_from_guess(ForceTerms(state), guess)
        state = path.states[-1]
        orbit = od.Orbit(frame.times(path.nodes), path.fixed(path.nodes), jason.name, "simulated")
        counts = counts_of(jason.simulate(orbit, beacons, seed=day))
        # A pass that went on into the next file would have another frequency bias there.
        ends = counts.groupby("pass")["time_tai"].transform("max")
        whole = counts[ends < FIRST + (day + 1) * DAY - np.timedelta64(1, "m")]
        od.Tracking(whole, jason.name, "simulated").save(folder / f"{day:03}.rnx")


if __name__ == "__main__":
    _, given, folder, days = sys.argv
    if not Path(folder, f"{int(days) - 1:03}.rnx").exists():
        main(od.read_beacons(given), Path(folder), int(days))
