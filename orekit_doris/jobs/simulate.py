"""DORIS counts made from an orbit."""

from math import inf

import numpy as np
import pandas as pd

from ..base.constants import EARTH_RADIUS, FREQUENCIES
from ..base.errors import InputError
from ..base.jit import Array, Indices
from ..base.timescales import label
from ..doris.beacons import Beacons
from ..doris.tracking import Tracking, in_passes
from ..estimation.dynamics.background import Background
from ..estimation.dynamics.flights import STEP, Dynamics
from ..estimation.dynamics.terms import Terms
from ..estimation.dynamics.trajectory import Timeframe, trajectory_of
from ..estimation.observations.counts import Counts
from ..estimation.running.arcs import burns_of
from ..formats.counts import IONO_FREE
from ..formats.network import POSITION
from ..formats.orbit import Orbit
from ..formats.rinex import COUNT_SECONDS
from ..ground.places import axes_at
from ..inputs.gravity import Field
from ..inputs.ground import ground_of
from ..model.tables import Model

_HORIZON = np.radians(8)
_SITE = 50e3
"""Metres within which beacons are taken to be one another's successors."""
# A receiver's clock like CryoSat-2's in 2018, beacons' biases in m/s, and wet delays in metres.
_CLOCK_OFFSET, _CLOCK_RATE, _BIAS, _WET_DELAYS = -4.3, 1.7e-9, 5.0, (0.02, 0.3)
_ELECTRONS, _SHELL = 2e17, 350e3
"""The ionosphere is a thin shell, with so many a square metre at this height."""


def flown(model: Model, nominal: Orbit, field: Field) -> Orbit:
    """From the start of a nominal orbit, under all the forces of a determination."""
    frame = Timeframe(nominal.times[0], nominal.times[-1])
    dynamics = Dynamics(model, frame, Background(field, None, frame.origin + frame.span / 2))
    if (guess := trajectory_of(nominal, frame, STEP)) is None:
        raise InputError("the span is too short to simulate")
    seconds, burns = (
        frame.seconds(nominal.times),
        burns_of(model.during(frame.origin, frame.origin + frame.span), frame.start),
    )
    path = dynamics.flown(Terms(guess.states[0], burns=burns), guess)
    return Orbit(
        nominal.times, path.fixed(seconds), model.mission.name, "a flight from the nominal orbit"
    )


def simulate(
    model: Model, orbit: Orbit, beacons: Beacons, noise: float, seed: int | None
) -> Tracking:
    if not 0 <= noise < inf:
        raise InputError(f"noise must be a number of m/s from 0 up, not {noise}")
    frame = Timeframe(orbit.times[0], orbit.times[-1])
    step = float(np.clip(frame.span / max(len(orbit) - 1, 1), 1, STEP))  # close ones follow a burn
    if len(orbit) < 2 or (path := trajectory_of(orbit, frame, step, is_guess=False)) is None:
        raise InputError(f"{orbit.source} is too short, or has a gap; simulate each part by itself")
    elapsed = np.arange(0, frame.span - COUNT_SECONDS, COUNT_SECONDS)
    middles = path.fixed(elapsed + COUNT_SECONDS / 2)[:, :3]
    heard = [(code, rows) for code, rows in _in_view(beacons, frame, middles) if len(rows)]
    if not heard:
        raise InputError(
            f"no beacon of {beacons.source} is valid and in view from {label(frame.start)}"
        )
    ticks = np.concatenate([elapsed[rows] for _, rows in heard])
    drift = np.rint(1e9 * _CLOCK_RATE * ticks).astype(np.int64)
    table = {
        "time_tai": frame.start + (ticks.astype(np.int64) * 10**9 - drift).astype("m8[ns]"),
        "duration_s": COUNT_SECONDS * (1 - _CLOCK_RATE),
        "beacon": [code for code, rows in heard for _ in rows],
        "band": IONO_FREE,
        "clock_offset_s": _CLOCK_OFFSET - 1e-9 * drift,
        "clock_rate": _CLOCK_RATE,
        "flag": "",
        "domes": "",
        "clock_extrapolated": False,
    } | dict.fromkeys(("range_rate_m_s", "ionosphere_m_s", "antenna_m_s", "pressure_hpa"), np.nan)
    counts = in_passes(pd.DataFrame(table))
    places, flags = beacons._locate(counts)
    counts = counts[flags == ""].reset_index(drop=True)
    counts["domes"] = counts["pass"].map(places["domes"]).astype("category")

    observed = Counts(model, frame, counts, ground_of(places, None, None))
    modelled, random = observed.compare(path).modelled, np.random.default_rng(seed)
    passes = observed.passes
    rates = modelled.rate + random.normal(0, _BIAS, passes.max() + 1)[passes] * modelled.per_bias
    rates += random.uniform(*_WET_DELAYS, passes.max() + 1)[passes] * modelled.per_wet_delay
    counts["range_rate_m_s"] = rates + random.normal(0, noise, len(counts))
    level = 1 - np.sum(modelled.sight * observed.links.up, axis=-1) ** 2
    slant = 1 / np.sqrt(1 - level * (EARTH_RADIUS / (EARTH_RADIUS + _SHELL)) ** 2)
    counts["ionosphere_m_s"] = observed.links.rate(40.3 * _ELECTRONS * slant / FREQUENCIES[0] ** 2)
    return Tracking(counts, model.mission.name, "simulated counts")


def _in_view(beacons: Beacons, frame: Timeframe, positions: Array) -> list[tuple[str, Indices]]:
    """For one beacon of each site, the last that is listed: the rows at which it is in view."""
    places = beacons.to_frame(f"{frame.times(frame.span / 2)} TAI")[::-1]
    sites = places[list(POSITION)].to_numpy()
    ups = axes_at(places)[:, 2]
    heard = []
    for k, code in enumerate(places["code"]):
        if not (np.linalg.norm(sites[:k] - sites[k], axis=1) < _SITE).any():
            lines = positions - sites[k]
            is_up = lines @ ups[k] > np.sin(_HORIZON) * np.linalg.norm(lines, axis=1)
            heard.append((code, np.flatnonzero(is_up)))
    return heard
