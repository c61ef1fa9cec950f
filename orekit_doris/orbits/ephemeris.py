"""An orbit as an Orekit `Ephemeris`, which asks our own interpolation for each state."""

from types import SimpleNamespace
from typing import Any

import jpype
import numpy as np

from ..base.constants import EARTH_MU
from ..base.errors import InputError
from ..base.timescales import Times, label, to_seconds
from ..jvm import earth
from ..jvm.dates import absolute_of, tai_of
from ..jvm.session import java, java_list
from ..jvm.states import coordinates
from .interpolation import Interpolator

_ROUNDING = 1e-3
"""Seconds by which a date may lie beyond an end, as in Orekit's own ephemerides."""


def ephemeris_of(interpolator: Interpolator, times: Times, source: str) -> Any:
    """Its states are in GCRF."""
    earth.orientation_coverage().require(*to_seconds(times[[0, -1]]))
    first, last = map(absolute_of, times[[0, -1]])
    itrf, gcrf = earth.itrf(), earth.gcrf()
    span = float(interpolator.seconds(times[-1]))

    def state_at(date: Any, *_: Any) -> Any:
        seconds = date.durationFrom(first)
        inside = min(max(seconds, 0.0), span)
        state = interpolator.at(np.array([inside]))[0]
        if np.isnan(state[0]) or abs(seconds - inside) > _ROUNDING:
            raise InputError(f"{source} has no state at {label(tai_of(date))}")
        state[:3] += (seconds - inside) * state[3:]
        motion = itrf.getKinematicTransformTo(gcrf, date).transformOnlyPV(coordinates(state))
        orbit = java(".orbits.CartesianOrbit")(motion, gcrf, date, EARTH_MU)
        return java(".propagation.SpacecraftState")(orbit)

    methods = SimpleNamespace(
        interpolate=state_at,
        getNbInterpolationPoints=lambda: 2,
        getExtrapolationThreshold=lambda: _ROUNDING,
    )
    proxy = jpype.JProxy(java(".time.TimeInterpolator"), inst=methods)
    methods.getSubInterpolators = lambda: java_list([proxy])
    return java(".propagation.analytical.Ephemeris")(java_list(map(state_at, (first, last))), proxy)
