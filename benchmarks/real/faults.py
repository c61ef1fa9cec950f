"""A seeded campaign of faulty and of clean days, with counts simulated from real orbits."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import orekit_doris as od
from orekit_doris.estimation.dynamics.background import Background
from orekit_doris.estimation.dynamics.propagation import Dynamics
from orekit_doris.estimation.dynamics.terms import Burn, ForceTerms
from orekit_doris.estimation.dynamics.trajectory import Timeframe, trajectory_of
from orekit_doris.formats.orbit import take_rows
from orekit_doris.inputs.gravity import Field
from orekit_doris.jobs.running.workers import ProcessPool

from .files import Files, heading, row

DAYS = (
    *(("ssaja320.b19340*", f"2019-12-{day:02}") for day in (8, 10, 12, 15)),
    *(("ssaja320.b19350*", f"2019-12-{day}") for day in (18, 20, 22, 24)),
    *(("ssaja320.b24122*", f"2024-05-{day:02}") for day in (2, 4, 6)),
    *(("ssaja102*", f"2003-01-{day:02}") for day in (8, 10, 12, 14)),
    *(("ssas3a20*", f"2018-12-{day}") for day in (25, 26, 27, 29, 31)),
    *(("ssas6a30*", f"2024-01-{day}") for day in (12, 14, 16, 18, 19)),
    *(("ssasp501*", f"2010-06-{day}") for day in (20, 21, 22, 24, 26)),
)
LIMIT = 0.3
XYZ = ["x_m", "y_m", "z_m"]


@cache
def precise(path: str) -> od.Orbit:
    return od.read_orbit(path)


class Day:
    """The truth, which a fault may change, and what the determination is given."""

    def __init__(self, files: Files, pattern: str, date: str, seed: int) -> None:
        self.random, whole = np.random.default_rng(seed), precise(str(files[pattern]))
        self.start = np.datetime64(date, "ns")
        self.truth = take_rows(whole, (whole.times >= self.start) & (whole.times <= self.at(24)))
        self.satellite = self.true_satellite = od.satellite(whole.satellite, use_downloads=False)
        # From a third of the sites up to all, each given 2 cm off along each axis.
        sites = od.read_beacons(files["assembled.snx"]).to_frame(date).drop_duplicates("code")
        sites = sites[~sites["domes"].str[:5].duplicated(keep="last")]
        self.sites = sites.sample(self.random.integers(25, 56), random_state=seed).reset_index(
            drop=True
        )
        self.given = self.sites.assign(
            **{k: self.sites[k] + self.random.normal(0, 0.02, len(self.sites)) for k in XYZ}
        )
        self.edit, self.what = lambda counts: counts, ""

    def at(self, hours: float) -> np.datetime64:
        return self.start + np.timedelta64(round(3600 * hours), "s")

    def size(self, low: float, high: float) -> float:
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def direction(self) -> np.ndarray:
        vector = self.random.normal(size=3)
        return vector / np.linalg.norm(vector)

    def burn(self, *hours: float) -> None:
        burns = []
        for time in hours:
            size = self.size(5e-4, 0.2)
            along = (
                np.eye(3)[self.random.integers(3)]
                if self.random.random() < 0.5
                else self.direction()
            )
            half = max(size / self.size(1e-3, 3e-2), 1) / 2
            burns.append(Burn(3600 * time - half, 3600 * time + half, size * along))
            self.what += (
                f" {np.round(1e3 * size * along, 1)} mm/s at {time:.2f} h for {2 * half:.0f} s"
            )
        self.perturb_truth(burns)

    def perturb_truth(self, burns: list[Burn]) -> None:
        """What burns or another attitude change in a flight is added to the real orbit."""
        frame = Timeframe(*self.truth.times[[0, -1]])
        dynamics = Dynamics(self.satellite._model, frame, Background(Field(), None, frame.origin))
        path, seconds = trajectory_of(self.truth, frame, 30.0), frame.nodes(5.0)
        plain = dynamics.propagate_from_guess(ForceTerms(path.states[0]), path)
        other = dynamics.of(self.true_satellite._model).propagate_from_guess(
            ForceTerms(path.states[0], burns=burns), plain
        )
        states = path.fixed(seconds) + other.fixed(seconds) - plain.fixed(seconds)
        self.truth = replace(self.truth, times=frame.times(seconds), states=states)

    def burn_at_an_end(self) -> None:
        time = self.random.uniform(0.02, 0.5)
        self.burn(self.random.choice([time, 24 - time]))

    def one_burn(self) -> None:
        self.burn(self.random.uniform(0.5, 23.5))

    def two_burns(self) -> None:
        first = self.random.uniform(1, 18)
        self.burn(first, first + self.size(0.8, 5))

    def other_attitude(self) -> None:
        first = self.random.uniform(-4, 22)
        last = max(first, 0) + self.random.uniform(1, 20)
        yaw = self.satellite.evaluate(self.truth, earth_radiation=False)["yaw_deg"]
        steers = self.satellite.name.startswith("jason")
        turned = "forward" if steers and abs(yaw.iloc[0]) > 90 else "backward"
        events = {"time_tai": [self.at(first), self.at(last)], "direction": [turned, "nominal"]}
        events |= {"regime": ["fixed", "nominal"]} if steers else {}
        self.true_satellite = od.satellite(
            self.satellite.name, timeline=pd.DataFrame(events), use_downloads=False
        )
        self.perturb_truth([])
        self.what = f"{turned} from {first:.1f} to {last:.1f} h"

    def moved_beacon(self) -> None:
        k, size = self.random.integers(len(self.given)), self.size(0.5, 100)
        self.given.loc[k, XYZ] += size * self.direction()
        self.what = f"{self.given['code'][k]} by {size:.1f} m"

    def dating(self, in_offsets: bool = False) -> None:
        first, seconds = (
            self.random.uniform(0.3, 23.7),
            self.random.choice([-1, 1]) * self.size(5e-5, 3e-3),
        )
        last = first + self.random.choice([24, self.random.uniform(1, 6)])

        def edit(counts: pd.DataFrame) -> pd.DataFrame:
            errors = counts["time_tai"].between(self.at(first), self.at(last)) * round(
                1e9 * seconds
            )
            offsets = counts["clock_offset_s"] + 1e-9 * errors if in_offsets else np.nan
            return counts.assign(
                time_tai=counts["time_tai"] + pd.to_timedelta(errors, "ns"), clock_offset_s=offsets
            )

        self.edit, self.what = edit, f"{1e3 * seconds:.2f} ms from {first:.1f} to {last:.1f} h"

    def clock_offsets(self) -> None:
        self.dating(in_offsets=True)

    def gap(self) -> None:
        first = self.random.choice([0.05, self.random.uniform(0.5, 14)])
        last = first + self.random.uniform(3, 9.9)
        self.edit = lambda counts: counts[
            ~counts["time_tai"].between(self.at(first), self.at(last))
        ]
        self.what = f"from {first:.2f} to {last:.1f} h"

    def burn_in_a_gap(self) -> None:
        time = self.random.uniform(3, 21)
        self.burn(time)
        first, last = time - self.random.uniform(0.2, 2), time + self.random.uniform(0.2, 2)
        self.edit = lambda counts: counts[
            ~counts["time_tai"].between(self.at(first), self.at(last))
        ]
        self.what += f", unheard from {first:.2f} to {last:.2f} h"

    def burn_and_beacon(self) -> None:
        self.moved_beacon()
        self.one_burn()

    def clean(self) -> None:
        pass


FAULTS = (
    *("burn_at_an_end", "one_burn", "two_burns", "burn_in_a_gap", "burn_and_beacon"),
    *("other_attitude", "moved_beacon", "clock_offsets", "dating", "gap"),
)


def trial(files: Files, fault: str, seed: int) -> dict[str, object]:
    warnings.simplefilter("ignore", od.OrekitDorisWarning)  # in a worker; the findings tell them
    day = Day(files, *DAYS[seed % len(DAYS) if fault == "clean" else 7 * seed % 29], seed)
    getattr(day, fault)()
    tracking = day.true_satellite.simulate(day.truth, day.sites, seed=seed)
    tracking = replace(tracking, _counts=day.edit(tracking._counts))
    result = {
        "fault": fault,
        "seed": seed,
        "what": f"{day.satellite.name} {day.what}",
        "written": 0.0,
    }
    try:
        found = day.satellite.determine(tracking, day.given, arc_hours=24, jobs=1, progress=False)
        orbit, findings = found.orbit, found.findings
    except od.OrekitDorisError as error:
        return result | {"found": str(error), "uncovered": 0, "findings": 1}
    apart = od.compare(orbit, day.truth).to_frame().set_index("time_tai")
    sizes = pd.Series(np.linalg.norm(apart, axis=1), apart.index)
    is_covered = np.zeros(len(sizes), bool)
    for each in findings[findings["action"].isin(("in doubt", "weak"))].itertuples():
        is_covered |= (sizes.index >= each.start_tai) & (sizes.index <= each.end_tai)
    return result | {
        "written": len(orbit) / 1441,
        "rms": np.sqrt(np.mean(sizes**2)),
        "worst": sizes.max(),
        "over": sizes.max() > LIMIT,
        "uncovered": int((sizes[~is_covered] > LIMIT).sum()),
        "findings": len(findings),
        "found": "; ".join(f"{f.kind} {f.action}" for f in findings.itertuples()),
    }


def campaign(files: Files, seeds: range = range(21), clean: int = 30) -> pd.DataFrame:
    work = [(fault, 100 * k + n) for n in seeds for k, fault in enumerate(FAULTS, 1)]
    work += [("clean", n) for n in range(clean)]
    with ProcessPool(2) as pool:
        return pd.DataFrame([f.result() for f in [pool.submit(trial, files, *w) for w in work]])


def main(files: Files) -> None:
    tell(campaign(files))
    print("\nOn seeds that had no part in developing the checks:")
    tell(campaign(files, range(130, 150), clean=0))


def tell(table: pd.DataFrame) -> None:
    heading(
        "Fault",
        "Arcs",
        "Lost whole",
        "Epochs written",
        "Median RMS, cm",
        "With a finding",
        "Over 30 cm, warned",
        "Unwarned",
    )
    for fault, rows in table.groupby("fault", sort=False):
        unwarned, written = (rows["uncovered"] > 0).sum(), f"{100 * rows['written'].mean():.1f} %"
        counts = (rows["findings"] > 0).sum(), (rows["over"] == True).sum() - unwarned, unwarned  # noqa: E712
        row(
            fault.replace("_", " "),
            len(rows),
            (rows["written"] == 0).sum(),
            written,
            f"{100 * rows['rms'].median():.1f}",
            *counts,
        )
    is_alarm = (table["fault"] == "clean") & (table["findings"] > 0)
    for each in table[
        (table["uncovered"] > 0) | (table["written"] < 0.5) | is_alarm | (table["over"].eq(True))
    ].itertuples():
        print(
            f"{each.fault} {each.seed} {each.what}: worst {each.worst:.2f} m, "
            f"{each.uncovered} unwarned; {each.found}"
        )
