"""The accuracy of `determine` on days simulated from CNES's orbits, and of its covariance."""

import warnings

import numpy as np
import pandas as pd

import orekit_doris as od
from orekit_doris.jobs.running.workers import ProcessPool
from orekit_doris.physics.orbital_frame import AXES, axes_of, with_earths_turn

from .faulty_days import XYZ, precise
from .files import Files, heading, row
from .unmodelled import with_unmodelled_errors

DESIGN_DAYS = (
    ("ssas3a20*", "2018-12-25"),
    ("ssaja320.b19340*", "2019-12-10"),
    ("ssaja320.b24122*", "2024-05-02"),
    ("ssasp501*", "2010-06-21"),
    ("ssas6a30*", "2024-01-18"),
)
OTHER_DAYS = (
    *(("ssas3a20*", f"2018-12-{day}") for day in (28, 30)),
    ("ssaja320.b19340*", "2019-12-13"),
    ("ssaja320.b19350*", "2019-12-21"),
    *(("ssaja320.b24122*", f"2024-05-{day:02}") for day in (5, 7)),
    *(("ssasp501*", f"2010-06-{day}") for day in (23, 25)),
    *(("ssas6a30*", f"2024-01-{day}") for day in (13, 17)),
)
STORM = (("ssaja320.b24122*", "2024-05-10T06:00"),)
NOISE, BEACONS, BEACON_ERROR = 4.5e-4, 48, 0.012
SEEDS = 11, 12


def simulated_day(
    files: Files,
    pattern: str,
    date: str,
    seed: int,
    is_monthly: bool = False,
    is_realistic: bool = False,
    **options: object,
) -> tuple[od.Solution, od.Orbit]:
    """The solution of one day with no margins, and the truth."""
    truth, random = precise(str(files[pattern])), np.random.default_rng(seed)
    satellite = od.satellite(truth.satellite, use_downloads=False)
    sites = od.read_beacons(files["assembled.snx"]).to_frame(date).drop_duplicates("code")
    sites = sites[~sites["domes"].str[:5].duplicated(keep="last")].sample(
        BEACONS, random_state=seed
    )
    given = sites.assign(**{k: sites[k] + random.normal(0, BEACON_ERROR, BEACONS) for k in XYZ})
    with warnings.catch_warnings(action="ignore"):
        tracking = satellite.simulate(
            truth, sites, start=date, hours=24, noise=NOISE * (not is_realistic), seed=seed
        )
        if is_realistic:
            tracking = with_unmodelled_errors(tracking, truth, sites, NOISE, random)
        gravity = files.monthly_fields if is_monthly else None
        found = satellite.determine(
            tracking, given, gravity=gravity, jobs=1, progress=False, **options
        )
    return found, truth


def true_and_stated(orbit: od.Orbit, truth: od.Orbit) -> dict[str, float]:
    """The RMS error along each axis, in cm."""
    figures, axes = od.compare(orbit, truth).figures, axes_of(with_earths_turn(orbit.states))
    stated = np.sqrt((axes @ orbit.covariances[:, :3, :3] @ axes.mT).diagonal(0, 1, 2).mean(axis=0))
    true = {axis: 100 * figures[f"rms_{axis}_m"] for axis in AXES}
    return true | {f"stated_{a}": 100 * s for a, s in zip(AXES, stated, strict=True)}


def errors(*day: object, **options: object) -> dict[str, float]:
    found, truth = simulated_day(*day, **options)
    return true_and_stated(found.orbit, truth) | {"findings": len(found.findings)}


def main(files: Files) -> None:
    cases = {
        "Ten other days, with unmodelled errors": (OTHER_DAYS, {"is_realistic": True}),
        "Ten other days": (OTHER_DAYS, {}),
        "Ten other days, dynamic": (OTHER_DAYS, {"dynamics": "dynamic"}),
        "Five days of the design, with unmodelled errors": (DESIGN_DAYS, {"is_realistic": True}),
        "Five days of the design": (DESIGN_DAYS, {}),
        "The same, monthly fields and unmodelled errors": (
            DESIGN_DAYS,
            {"is_monthly": True, "is_realistic": True},
        ),
        "The same, monthly fields": (DESIGN_DAYS, {"is_monthly": True}),
        "The storm of 2024-05-10": (STORM, {}),
    }
    heading("Days", "Radial", "Along", "Cross", "True over stated", "Days with a finding")
    with ProcessPool(2) as pool:
        for label, (days, options) in cases.items():
            work = [
                pool.submit(errors, files, *day, seed, **options) for day in days for seed in SEEDS
            ]
            table = pd.DataFrame([each.result() for each in work])
            ratios = ", ".join(f"{table[a].mean() / table[f'stated_{a}'].mean():.2f}" for a in AXES)
            row(
                label,
                *(f"{table[a].mean():.2f}" for a in AXES),
                ratios,
                f"{(table['findings'] > 0).sum()} of {len(table)}",
            )
