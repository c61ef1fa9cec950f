"""The error of a prediction on each of its three days, and the error that it states."""

import warnings

import numpy as np
import pandas as pd

import orekit_doris as od
from orekit_doris.doris.tracking import counts_of
from orekit_doris.jobs.running.workers import ProcessPool
from orekit_doris.orbits.orbit import take_rows
from orekit_doris.physics.orbital_frame import AXES

from .accuracy import DESIGN_DAYS, OTHER_DAYS, simulated_day, true_and_stated
from .files import Files, heading, row
from .tracking import determine

_DAY = np.timedelta64(24, "h")
_CLEAR = [day for day in (*DESIGN_DAYS, *OTHER_DAYS) if day[1] not in ("2010-06-25", "2024-05-07")]
"""Without the days before SPOT-5's burns and before the storm of 2024-05-10."""


def by_day(solution: od.Solution, truth: od.Orbit) -> list[dict[str, float]]:
    """Of the revolution that ends after 1, 2 and 3 days, as far as the truth goes."""
    with warnings.catch_warnings(action="ignore"):
        orbit, rows = solution.predict(72), []
    for day in (1, 2, 3):
        if (end := orbit.times[0] + day * _DAY) <= truth.times[-1]:
            last = (orbit.times > end - np.timedelta64(110, "m")) & (orbit.times <= end)
            rows.append(true_and_stated(take_rows(orbit, last), truth) | {"day": day})
    return rows


def simulated(files: Files, pattern: str, date: str) -> list[dict[str, float]]:
    return by_day(*simulated_day(files, pattern, date, 11, is_monthly=True, is_realistic=True))


def real(files: Files, first: np.datetime64, truth: od.Orbit) -> list[dict[str, float]]:
    """The counts after the day are cut off, so that its margin does not see them."""
    week = od.read_tracking(files["h2adata998*"])
    counts = counts_of(week)
    known = od.Tracking(counts[counts["time_tai"] < first + _DAY], week.satellite, week.source)
    with warnings.catch_warnings(action="ignore"):
        day = determine(files, "HY-2A", known, start=f"{first} TAI", gravity=files.monthly_fields)
    return by_day(day, truth)


def main(files: Files) -> None:
    week = determine(files, "HY-2A", gravity=files.monthly_fields).orbit
    heading("Data", "Day", "Cases", "Radial", "Worst", "Along", "Cross", "True over stated")
    with ProcessPool(2) as pool:
        cases = {
            "HY-2A, real": [
                pool.submit(real, files, week.times[0] + k * _DAY, week) for k in range(5)
            ],
            "Simulated": [pool.submit(simulated, files, *day) for day in _CLEAR],
        }
        for label, work in cases.items():
            table = pd.DataFrame([each for case in work for each in case.result()])
            for day, rows in table.groupby("day"):
                radial, along, cross = (f"{rows[axis].median():.1f}" for axis in AXES)
                ratios = ", ".join(f"{(rows[a] / rows[f'stated_{a}']).median():.2f}" for a in AXES)
                row(
                    label,
                    day,
                    len(rows),
                    radial,
                    f"{rows['radial'].max():.1f}",
                    along,
                    cross,
                    ratios,
                )
