"""Errors of real Doppler data that the estimator does not model, for simulated counts."""

from dataclasses import replace

import numpy as np
import pandas as pd

import orekit_doris as od
from orekit_doris.base.timescales import EPOCH, to_seconds
from orekit_doris.ground.places import axes_at
from orekit_doris.orbits.orbit import states_at

GRADIENT = 1e-3
"""Metres, of each beacon's tropospheric gradient to the east and the north, anew every six
hours."""
WANDER = 1.5e-4
"""In m/s after ten minutes: a frequency stability of 5e-13."""
NOISE_RATIOS = 0.31 / 0.40, 0.50 / 0.40
"""The range of real beacons' noise, over the usual noise."""


def oscillator_wander(counts: pd.DataFrame, size: float, random: np.random.Generator) -> np.ndarray:
    """A random walk of the receiver's frequency, of that size in m/s after ten minutes."""
    steps = ((counts["time_tai"] - counts["time_tai"].min()) // pd.Timedelta(seconds=10)).to_numpy()
    return size * np.cumsum(random.normal(0, 60**-0.5, steps.max() + 1))[steps]


def with_unmodelled_errors(
    tracking: od.Tracking,
    orbit: od.Orbit,
    sites: pd.DataFrame,
    noise: float,
    random: np.random.Generator,
) -> od.Tracking:
    """`tracking` has no noise yet. The gradients have the mapping of Chen and Herring (1997)."""
    counts = tracking._counts
    places = sites.set_index("code").loc[counts["beacon"].astype(str)]
    t, beacons = to_seconds(counts["time_tai"].to_numpy()), pd.factorize(places.index)[0]
    periods = ((t - t[0]) // 21600).astype(int)
    gradients = random.normal(0, GRADIENT, (beacons.max() + 1, periods.max() + 1, 2))[
        beacons, periods
    ]

    def delay(t: np.ndarray) -> np.ndarray:
        lines = states_at(orbit, EPOCH, t)[0][:, :3] - places[["x_m", "y_m", "z_m"]].to_numpy()
        local = np.einsum(
            "nij,nj->ni", axes_at(places), lines / np.linalg.norm(lines, axis=1, keepdims=True)
        )
        level, up = np.linalg.norm(local[:, :2], axis=1), local[:, 2]
        return np.sum(gradients * local[:, :2], axis=1) / (up**2 + 0.0032 * level)

    duration = counts["duration_s"].to_numpy()
    errors = (delay(t + duration) - delay(t)) / duration + oscillator_wander(counts, WANDER, random)
    errors += random.normal(0, noise * random.uniform(*NOISE_RATIOS, beacons.max() + 1)[beacons])
    return replace(
        tracking, _counts=counts.assign(range_rate_m_s=counts["range_rate_m_s"] + errors)
    )


def nudged(tracking: od.Tracking) -> od.Tracking:
    """With noise of 1e-9 m/s, which must change nothing."""
    rates = tracking._counts["range_rate_m_s"] + np.random.default_rng(1).normal(
        0, 1e-9, len(tracking)
    )
    return replace(tracking, _counts=tracking._counts.assign(range_rate_m_s=rates))
