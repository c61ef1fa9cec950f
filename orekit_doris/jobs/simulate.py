"""DORIS counts and laser ranges made from an orbit."""

from math import inf

import numpy as np
import pandas as pd

from ..base.constants import EARTH_RADIUS, FREQUENCIES
from ..base.errors import InputError
from ..base.jit import Array
from ..base.timescales import label
from ..doris.beacons import Beacons
from ..doris.tracking import Tracking, in_passes
from ..estimation.dynamics.propagation import STEP
from ..estimation.dynamics.terms import ForceTerms
from ..estimation.dynamics.trajectory import Timeframe, Trajectory, trajectory_of
from ..estimation.force_models import ForceModels
from ..estimation.observations.doppler import DopplerCounts
from ..estimation.observations.laser import LaserRanges
from ..estimation.parameters.burns import burns_of
from ..formats.counts import IONO_FREE
from ..formats.network import POSITION
from ..formats.rinex import COUNT_SECONDS
from ..ground.places import axes_at
from ..ground.sites import Sites, place_passes, site_word
from ..inputs.ground import ground_of
from ..laser import ranges as laser
from ..laser.stations import Stations
from ..model.tables import Model
from ..orbits.orbit import Orbit

_HORIZON = np.radians(8)
_SITE = 50e3
"""Metres within which beacons are taken to be one another's successors."""
# A receiver's clock like CryoSat-2's in 2018, beacons' biases in m/s, and wet delays in metres.
_CLOCK_OFFSET, _CLOCK_RATE, _BIAS, _WET_DELAYS = -4.3, 1.7e-9, 5.0, (0.02, 0.3)
_ELECTRONS, _SHELL = 2e17, 350e3
"""The ionosphere is a thin shell, with so many a square metre at this height."""


_COUNT_NOISE, _RANGE_NOISE, _NORMAL_POINT = 3.7e-4, 0.005, 15.0


def propagate_nominal(model: Model, nominal: Orbit, models: ForceModels) -> Orbit:
    """From the start of a nominal orbit, under all the forces of a determination."""
    frame = Timeframe(nominal.times[0], nominal.times[-1])
    dynamics = models.dynamics(model, frame)
    if (guess := trajectory_of(nominal, frame, STEP)) is None:
        raise InputError("the span is too short to simulate")
    seconds, burns = (
        frame.seconds(nominal.times),
        burns_of(model.during(frame.origin, frame.origin + frame.span), frame.start),
    )
    path = dynamics.propagate_from_guess(ForceTerms(guess.states[0], burns=burns), guess)
    return Orbit(
        nominal.times,
        path.fixed(seconds),
        model.mission.name,
        "a propagation from the nominal orbit",
    )


def simulate_ranges(
    model: Model, orbit: Orbit, stations: Stations, noise: float | None, seed: int | None
) -> laser.Ranges:
    """Normal points of every pass, in green light through a standard atmosphere."""
    noise, path = _checked(noise, _RANGE_NOISE, "m"), _path(orbit)
    ticks, codes = _in_view(stations, path, _NORMAL_POINT)
    table = {
        "time_tai": path.frame.times(ticks + _NORMAL_POINT / 2),
        "station": codes,
        "range_m": 0.0,
    }
    table |= {
        "wavelength_nm": 532.0,
        "pressure_hpa": 0.0,
        "temperature_k": 0.0,
        "humidity_percent": 50.0,
    }
    table |= dict.fromkeys(("has_troposphere", "has_center_of_mass", "is_shot"), False)
    ranges = laser.in_passes(
        pd.DataFrame(table).assign(flag="", quality=0, satellite=model.mission.name)
    )
    places, flags = place_passes(stations, ranges)
    ranges = ranges[flags == ""].reset_index(drop=True)
    ranges["temperature_k"] = (288.15 - 0.0065 * ranges["pass"].map(places["height_m"])).round(2)
    ranges["pressure_hpa"] = (1013.25 * (ranges["temperature_k"] / 288.15) ** 5.256).round(2)
    seen = LaserRanges(model, path.frame, ranges, ground_of(places, None, None)).compare(path)
    ranges["range_m"] = np.random.default_rng(seed).normal(-seen.residuals, noise)
    return laser.Ranges(ranges, "simulated ranges")


def _checked(noise: float | None, usual: float, unit: str) -> float:
    if noise is not None and not 0 <= noise < inf:
        raise InputError(f"noise must be a number of {unit} from 0 up, not {noise}")
    return usual if noise is None else noise


def _path(orbit: Orbit) -> Trajectory:
    frame = Timeframe(orbit.times[0], orbit.times[-1])
    step = float(np.clip(frame.span / max(len(orbit) - 1, 1), 1, STEP))  # close ones follow a burn
    if len(orbit) < 2 or (path := trajectory_of(orbit, frame, step, is_guess=False)) is None:
        raise InputError(f"{orbit.source} is too short, or has a gap; simulate each part by itself")
    return path


def simulate_counts(
    model: Model, orbit: Orbit, beacons: Beacons, noise: float | None, seed: int | None
) -> Tracking:
    noise, path = _checked(noise, _COUNT_NOISE, "m/s"), _path(orbit)
    frame, (ticks, codes) = path.frame, _in_view(beacons, path, COUNT_SECONDS)
    drift = np.rint(1e9 * _CLOCK_RATE * ticks).astype(np.int64)
    offset = round(_CLOCK_OFFSET - _CLOCK_RATE * frame.origin, 9)  # so that days join with no step
    table = {
        "time_tai": frame.start + (ticks.astype(np.int64) * 10**9 - drift).astype("m8[ns]"),
        "duration_s": COUNT_SECONDS * (1 - _CLOCK_RATE),
        "beacon": codes,
        "band": IONO_FREE,
        "clock_offset_s": offset - 1e-9 * drift,
        "clock_rate": _CLOCK_RATE,
        "flag": "",
        "domes": "",
        "clock_extrapolated": False,
    } | dict.fromkeys(("range_rate_m_s", "ionosphere_m_s", "antenna_m_s", "pressure_hpa"), np.nan)
    counts = in_passes(pd.DataFrame(table))
    places, flags = place_passes(beacons, counts)
    counts = counts[flags == ""].reset_index(drop=True)
    counts["domes"] = counts["pass"].map(places["domes"]).astype("category")

    observed = DopplerCounts(model, frame, counts, ground_of(places, None, None))
    modelled, random = observed.compare(path).modelled, np.random.default_rng(seed)
    passes = observed.passes
    rates = modelled.rate + random.normal(0, _BIAS, passes.max() + 1)[passes] * modelled.per_bias
    rates += random.uniform(*_WET_DELAYS, passes.max() + 1)[passes] * modelled.per_wet_delay
    counts["range_rate_m_s"] = rates + random.normal(0, noise, len(counts))
    level = 1 - np.sum(modelled.sight * observed.links.up, axis=-1) ** 2
    slant = 1 / np.sqrt(1 - level * (EARTH_RADIUS / (EARTH_RADIUS + _SHELL)) ** 2)
    counts["ionosphere_m_s"] = observed.links.rate(40.3 * _ELECTRONS * slant / FREQUENCIES[0] ** 2)
    return Tracking(counts, model.mission.name, "simulated counts")


def _in_view(sites: Sites, path: Trajectory, step: float) -> tuple[Array, list[str]]:
    """The start of each step in which a site sees the satellite, and its code.

    Of sites that stand together, the last that is listed serves.
    """
    frame, starts = path.frame, np.arange(0, path.frame.span - step, step)
    places = sites.to_frame(f"{frame.times(frame.span / 2)} TAI")[::-1]
    markers, ups = places[list(POSITION)].to_numpy(), axes_at(places)[:, 2]
    positions, ticks, codes = path.fixed(starts + step / 2)[:, :3], [], []
    for k, code in enumerate(places["code"]):
        if not (np.linalg.norm(markers[:k] - markers[k], axis=1) < _SITE).any():
            lines = positions - markers[k]
            ticks.append(starts[lines @ ups[k] > np.sin(_HORIZON) * np.linalg.norm(lines, axis=1)])
            codes += [code] * len(ticks[-1])
    if not codes:
        raise InputError(
            f"no {site_word(type(sites))} of {sites.source} is valid and in view "
            f"from {label(frame.start)}"
        )
    return np.concatenate(ticks), codes
