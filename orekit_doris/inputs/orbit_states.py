"""An orbit between its epochs."""

import numpy as np
from numpy.typing import NDArray

from ..formats.orbit import Orbit, States
from ..physics.interpolation import orbit_at


def states_at(
    orbit: Orbit, origin: np.datetime64, wanted: States
) -> tuple[States, NDArray[np.bool_]]:
    """`orbit_at` for seconds from an origin, within each segment of the orbit."""
    seconds = (orbit.times - origin) / np.timedelta64(1, "s")
    breaks = (np.array(orbit.breaks, "M8[ns]").ravel() - origin) / np.timedelta64(1, "s")
    states, is_coarse = np.full((len(wanted), 6), np.nan), np.zeros(len(wanted), bool)
    for first, last in np.reshape([-np.inf, *breaks, np.inf], (-1, 2)):
        own, asked = ((t >= first) & (t <= last) for t in (seconds, wanted))
        if own.any() and asked.any():
            states[asked], is_coarse[asked] = orbit_at(
                seconds[own], orbit.states[own], wanted[asked]
            )
    return states, is_coarse
