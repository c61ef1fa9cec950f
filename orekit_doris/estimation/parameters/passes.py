"""What each pass has of its own: a frequency bias, a wet delay, and errors that last for it."""

from functools import partial
from operator import attrgetter

import numpy as np

from ...base.jit import Array
from ...doris.weights import WET_SIGMA
from ..least_squares import FIXED
from ..observations.doppler import DopplerCounts
from ..observations.kinds import Comparison, GroundLinks
from .kinds import PassParameter

FREQUENCY_BIAS = PassParameter("bias", attrgetter("modelled.per_bias"), 1e4)
"""As a range-rate. It is free in effect: real ones reach 25 m/s."""

ANOMALY = "anomaly"
ANOMALY_SIGMA = 3e-5
"""In m/s at five minutes from the middle of a pass. It is a tenth of the noise."""
_LATITUDES, _LONGITUDES = (-55, 15), (-115, 35)
"""Of the beacons that are tracked from within the South Atlantic Anomaly."""


def wet_zenith_delay(counts: DopplerCounts) -> PassParameter:
    a_priori = counts.links.wet_delay[np.unique(counts.passes, return_index=True)[1]]
    return PassParameter("wet_delay", attrgetter("modelled.per_wet_delay"), WET_SIGMA, a_priori)


def pass_component(kind: GroundLinks) -> str:
    return f"{kind.SITE} pass"


def pass_errors(kind: GroundLinks) -> list[PassParameter]:
    """Whatever displaces one pass: the troposphere, the oscillator, short waves of gravity."""

    def shift(axis: int, comparison: Comparison) -> Array:
        return comparison.sights[..., axis].sum(axis=0)

    return [
        PassParameter(
            f"shift_{name}", partial(shift, axis), kind.PASS_SIGMA, 0.0, pass_component(kind), True
        )
        for axis, name in enumerate("xyz")
    ]


def anomaly_drifts(counts: DopplerCounts) -> list[PassParameter]:
    """The protons of the South Atlantic Anomaly make an oscillator drift, by a cubic in each pass.

    Jason-1's drift would otherwise look like beacons that are metres too high.
    """
    latitude, longitude = counts.places["latitude_deg"], counts.places["longitude_deg"]
    is_inside = (latitude.between(*_LATITUDES) & longitude.between(*_LONGITUDES)).to_numpy()
    first, last = counts.pass_spans
    times = (counts.times - ((first + last) / 2)[counts.passes]) / 300

    def drift(power: int) -> PassParameter:
        column = times**power * is_inside[counts.passes]
        sigmas = np.where(is_inside, ANOMALY_SIGMA / power, FIXED)
        return PassParameter(f"drift_{power}", lambda _: column, sigmas, 0.0, ANOMALY)

    return [*map(drift, (1, 2, 3))]
