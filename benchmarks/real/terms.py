"""What each of the finer terms does to the real files."""

from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

import numpy as np

import orekit_doris as od
from orekit_doris.doris import clock
from orekit_doris.estimation.dynamics import gravity_terms
from orekit_doris.estimation.observations import station_displacement
from orekit_doris.formats import rinex
from orekit_doris.jvm import ocean_tides

from .files import Files, heading, row
from .tracking import CASES

SHOWN = ("SPOT-4", "Envisat", "HY-2A", "Jason-2, 5 h")


def main(files: Files) -> None:
    def determine(case: str, *further: str) -> od.Solution:
        pattern, mass = CASES[case]
        tracking, sites = (
            od.read_tracking(files[pattern]),
            [files[k] for k in ("assembled.snx", *further)],
        )
        satellite = od.satellite(
            tracking.satellite, mass_file=mass and files[mass], use_downloads=False
        )
        return satellite.determine(tracking, sites, hours=24, jobs=1, progress=False)

    plain_waves = {ocean_tides.multipliers_of(k): v for k, v in ocean_tides.main_waves(30).items()}
    shift, counts = station_displacement.geocentre_displacement, rinex._counts
    variants = {
        "Without the secondary waves": (
            patch.object(gravity_terms, "_ocean_waves", lambda *_: plain_waves),
        ),
        "Without the centre of mass": (
            patch.object(station_displacement, "geocentre_displacement", lambda *_: np.zeros(3)),
        ),
        "With its other sign (wrong)": (
            patch.object(station_displacement, "geocentre_displacement", lambda *a: -shift(*a)),
        ),
        "Without the clock's drift": (patch.object(clock, "_slope", lambda *_: 0.0),),
        "Without the second band's date": (
            patch.object(rinex, "_counts", lambda e, r, h: counts(e, r, replace(h, date_offset=0))),
        ),
        "With earthquakes": (nullcontext(), "ITRF2020-psd*"),
        "With seasons": (nullcontext(), "dpod*freq_corr*"),
    }
    heading("Orbit moves by, mm (RMS changes by, um/s)", *SHOWN)
    usual = {case: determine(case) for case in SHOWN}
    for label, (change, *further) in variants.items():
        with change:
            found = {case: determine(case, *further) for case in SHOWN}
        row(
            label,
            *(
                f"{1e3 * od.compare(found[c], usual[c]).rms_3d_m:.1f} "
                f"({1e3 * (found[c].rms_mm_s - usual[c].rms_mm_s):+z.1f})"
                for c in SHOWN
            ),
        )
