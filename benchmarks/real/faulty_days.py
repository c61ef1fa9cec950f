"""Days of Doppler counts that are simulated from real orbits, each with a seeded fault."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.spatial.transform import Rotation

import orekit_doris as od
from orekit_doris.estimation.dynamics.background import Background
from orekit_doris.estimation.dynamics.propagation import Dynamics
from orekit_doris.estimation.dynamics.terms import Burn, ForceTerms
from orekit_doris.estimation.dynamics.trajectory import Timeframe, trajectory_of
from orekit_doris.inputs.gravity import Field
from orekit_doris.orbits.orbit import take_rows

from .files import Files
from .unmodelled import oscillator_wander

DAYS = (
    *(("ssaja320.b19340*", f"2019-12-{day:02}") for day in (8, 10, 12, 15)),
    *(("ssaja320.b19350*", f"2019-12-{day}") for day in (18, 20, 22, 24)),
    *(("ssaja320.b24122*", f"2024-05-{day:02}") for day in (2, 4, 6)),
    *(("ssaja102*", f"2003-01-{day:02}") for day in (8, 10, 12, 14)),
    *(("ssas3a20*", f"2018-12-{day}") for day in (25, 26, 27, 29, 31)),
    *(("ssas6a30*", f"2024-01-{day}") for day in (12, 14, 16, 18, 19)),
    *(("ssasp501*", f"2010-06-{day}") for day in (20, 21, 22, 24, 26)),
)
ATTITUDE = {"attitude", "arm", "forces", "drag"}
"""What is true of a satellite that is turned: its lever arm and its forces are not the model's."""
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
        self.causes, self.burn_hours = set(), []

    def at(self, hours: float) -> np.datetime64:
        return self.start + np.timedelta64(round(3600 * hours), "s")

    def size(self, low: float, high: float) -> float:
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def direction(self) -> np.ndarray:
        vector = self.random.normal(size=3)
        return vector / np.linalg.norm(vector)

    def burn(self, *hours: float) -> None:
        burns, self.burn_hours = [], hours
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
        other = Dynamics(
            self.true_satellite._model, frame, dynamics.background
        ).propagate_from_guess(ForceTerms(path.states[0], burns=burns), plain)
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
        self.causes |= ATTITUDE
        self.what = f"{turned} from {first:.1f} to {last:.1f} h"

    def moved_beacon(self) -> None:
        k, size = self.random.integers(len(self.given)), self.size(0.5, 100)
        self.given.loc[k, XYZ] += size * self.direction()
        self.causes.add(self.given["code"][k])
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

        self.causes.add("dating")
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

    def turn(self, axis: np.ndarray, degrees: Callable, first: float, last: float) -> None:
        """About an axis of the body, by a function of the hours since `first`."""
        hours, body, _ = self.nominal()
        angles = np.radians(degrees(hours - first)) * ((hours >= first) & (hours < last))
        self.pointing(hours, body * Rotation.from_rotvec(angles[:, None] * axis))
        self.what += f" about {np.round(axis, 1)} from {first:.1f} to {last:.1f} h"

    def nominal(self) -> tuple[np.ndarray, Rotation, pd.DataFrame]:
        table = self.satellite.evaluate(self.truth, earth_radiation=False)
        body = Rotation.from_quat(table[["q1", "q2", "q3", "q0"]].to_numpy(copy=True))
        return ((table["time_tai"] - self.start) / pd.Timedelta(hours=1)).to_numpy(), body, table

    def pointing(self, hours: np.ndarray, body: Rotation) -> None:
        records = pd.DataFrame(body.as_quat(), columns=["q1", "q2", "q3", "q0"])
        records["time_tai"] = [*map(self.at, hours)]
        self.true_satellite = od.satellite(
            self.satellite.name, attitude=records, use_downloads=False
        )
        self.perturb_truth([])
        self.causes |= ATTITUDE

    @property
    def nadir(self) -> np.ndarray:
        return np.array(self.satellite._model.mission.law.nadir)

    def span(self, shortest: float, longest: float) -> tuple[float, float]:
        first = self.random.uniform(0, 23)
        return first, first + self.size(shortest, longest)

    def yawed(self) -> None:
        angle = self.random.choice([-1, 1]) * self.random.uniform(20, 180)
        self.what = f"{angle:.0f} deg"
        self.turn(self.nadir, lambda _: angle, *self.span(1, 20))

    def slew(self) -> None:
        angle, (first, last) = self.random.uniform(15, 90), self.span(0.3, 6)
        self.what = f"{angle:.0f} deg"
        self.turn(
            self.direction(),
            lambda h: angle * np.clip(6 * np.minimum(h, last - first - h), 0, 1),
            first,
            last,
        )

    def wrong_law(self) -> None:
        """The yaw swings with each revolution, about another mean, for the whole day."""
        mean, swing, phase = self.random.uniform((-180, 0, 0), (180, 70, 2 * np.pi))
        rate = 3600 * np.sqrt(3.986e14 / np.linalg.norm(self.truth.states[0, :3]) ** 3)
        self.what = f"{mean:.0f} +- {swing:.0f} deg"
        self.turn(self.nadir, lambda h: mean + swing * np.cos(rate * h + phase), -1, 25)

    def wrong_mass(self) -> None:
        """With the centre of gravity, as when the mass history is lacking."""
        factor, shift = self.size(0.5, 2), self.size(0.03, 0.5) * self.direction()
        center = {"mass.center_of_gravity_m": list(self.satellite.center_of_gravity() + shift)}
        self.satellite = od.satellite(
            self.satellite.name,
            mass=factor * self.satellite.mass(),
            overrides=center,
            use_downloads=False,
        )
        self.causes |= {"arm", "forces", "drag"}
        self.what = f"{factor:.2f} times, centre off by {np.round(shift, 2)} m"

    def sun_pointing(self) -> None:
        """The side that faces away from the Earth is turned to the Sun."""
        (hours, body, table), (first, last) = self.nominal(), self.span(1, 12)
        days = (table["time_tai"] - pd.Timestamp("2000-01-01T12:00")) / pd.Timedelta(days=1)
        longitude, tilt = np.radians(280.46 + 0.9856474 * days.mean()), np.radians(23.44)
        sun = [np.cos(longitude), *np.sin(longitude) * np.array([np.cos(tilt), np.sin(tilt)])]
        fixed, quaternions = Rotation.align_vectors([sun], [-self.nadir])[0], body.as_quat()
        quaternions[(hours >= first) & (hours < last)] = fixed.as_quat()
        self.pointing(hours, Rotation.from_quat(quaternions))
        self.what = f"from {first:.1f} to {last:.1f} h"

    def wandering_oscillator(self) -> None:
        size, (first, last) = self.size(3e-4, 1e-2), self.span(2, 48)

        def edit(counts: pd.DataFrame) -> pd.DataFrame:
            wander = oscillator_wander(counts, size, self.random)
            is_inside = counts["time_tai"].between(self.at(first - 6), self.at(last - 6))
            return counts.assign(range_rate_m_s=counts["range_rate_m_s"] + wander * is_inside)

        self.edit, self.what = (
            edit,
            f"{1e3 * size:.1f} mm/s from {first - 6:.1f} to {last - 6:.1f} h",
        )

    def wrong_ionosphere(self) -> None:
        share = self.random.choice([-1, 1]) * self.size(0.1, 1)
        self.edit = lambda counts: counts.assign(
            range_rate_m_s=counts["range_rate_m_s"] + share * counts["ionosphere_m_s"]
        )
        self.what = f"{share:.2f} of it is left"

    def clean(self) -> None:
        pass
