"""Orekit's exact rotation between GCRF and ITRF over an arc, for many times at once."""

import numpy as np

from ..base.jit import Array
from ..base.timescales import Times, to_seconds
from ..physics.interpolation import evenly_resampled
from ..physics.orbital_frame import spin
from . import earth
from .dates import absolute_of

_STEP = 1800.0
"""Seconds. With the spin taken out, the quickest terms left are the tides' of half a day."""
_MARGIN = 5


class EarthRotation:
    """Times are seconds from `start`."""

    def __init__(self, start: np.datetime64, span: float) -> None:
        date, knots = absolute_of(start), _STEP * np.arange(-_MARGIN, span // _STEP + _MARGIN + 1)
        turns = (earth.exact_rotations(date.shiftedBy(t), tides=True) for t in knots.tolist())
        matrices = [np.array(c.applyTo(b.applyTo(a)).getMatrix()) for a, b, c in turns]
        self._slow = spin(-knots) @ matrices

    def to_earth(self, times: Array) -> Array:
        """The matrices that take GCRF coordinates to ITRF."""
        return spin(times) @ evenly_resampled(self._slow, times / _STEP + _MARGIN)

    def _rates(self, times: Array) -> Array:
        return self.to_earth(times + 0.5) - self.to_earth(times - 0.5)

    def fixed(self, times: Array, states: Array) -> Array:
        return _moved(self.to_earth(times), self._rates(times), states[..., None])[..., 0]

    def fixed_columns(self, times: Array, columns: Array) -> Array:
        """The same for a matrix of six rows at each time."""
        return _moved(self.to_earth(times), self._rates(times), columns)

    def inertial(self, times: Array, states: Array) -> Array:
        return _moved(self.to_earth(times).mT, self._rates(times).mT, states[..., None])[..., 0]


def _moved(matrices: Array, rates: Array, states: Array) -> Array:
    position, velocity = states[:, :3], states[:, 3:]
    return np.hstack([matrices @ position, matrices @ velocity + rates @ position])


def earth_quaternions(times: Times) -> Array:
    """Those whose Hamilton matrices take GCRF coordinates to ITRF."""
    from scipy.spatial.transform import Rotation  # slow to load

    earth.orientation_coverage().require(to_seconds(times.min()), to_seconds(times.max()))
    days, matrices = times.astype("M8[D]"), np.empty((len(times), 3, 3))
    for day in np.unique(days).astype("M8[ns]"):
        seconds = (times[days == day] - day) / np.timedelta64(1, "s")
        matrices[days == day] = EarthRotation(day, seconds.max()).to_earth(seconds)
    return np.roll(Rotation.from_matrix(matrices).as_quat(), 1, axis=1)
