"""The fit of a 24-hour arc, beside one propagation of it with the same forces."""

import sys

import numpy as np
from timing import report, side_by_side

import orekit_doris as od
from orekit_doris.estimation import arc_fit, arcs
from orekit_doris.inputs.orbit_sources import orbit_for


def main(path: str) -> None:
    precise = od.read_orbit(path)
    satellite = od.satellite(precise.satellite, use_downloads=False)
    day = orbit_for(satellite._model, precise, hours=24)
    dynamics, unknowns, _ = arc_fit.prepare(arcs.cut(satellite._model, day, arcs.Options())[0])
    fitted = satellite.fit(day, progress=False).parameters["value"]
    terms = unknowns.terms(np.array(fitted))
    times = side_by_side(
        lambda: satellite.fit(day, progress=False), lambda: dynamics.fly(terms), repeats=3
    )
    report(f"`fit` of a day of {satellite.name}", *times, "3x (2x)")


if __name__ == "__main__":
    main(sys.argv[1])
