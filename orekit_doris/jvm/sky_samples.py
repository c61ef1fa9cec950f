"""Daily samples of the Sun and the Earth's orientation, taken from Orekit.

The samples lie on a fixed grid and avoid the caches of Orekit's frames, so a value never depends
on what was asked before.
"""

from functools import lru_cache

import numpy as np

from ..base.errors import warn
from ..base.jit import Array
from ..base.timescales import from_seconds, label
from ..physics.geometry import POSITION, VELOCITY, geometry
from ..physics.sky import STEP, sky_at, spin
from ..physics.vectors import inverse, product, quat, vec
from . import earth
from .dates import absolute
from .session import orekit_errors
from .table_cache import kept


@lru_cache(maxsize=1 << 14)
def _sample(day: int) -> tuple[float, ...]:
    date = absolute(t := day * STEP)
    with orekit_errors(f"the Orekit data do not cover {label(from_seconds(t))}"):
        sun = earth.body("Sun").getPosition(date, earth.gcrf()).toArray()
        precession, turn, polar_motion = earth.exact_rotations(date, tides=False)
    rotations = turn.applyTo(precession), polar_motion
    axis, wobble = np.array([(r.getQ0(), r.getQ1(), r.getQ2(), r.getQ3()) for r in rotations])
    return t, *sun, *product(quat(axis, 0), inverse(spin(t))), *wobble


def samples(times: Array) -> Array:
    """What `physics.sky` needs for these times; an error beyond the Earth orientation data."""
    earth.orientation_coverage().require(times.min(), times.max())
    days = np.unique(np.unique(times // STEP)[:, None] + np.arange(-1, 3))
    return kept(("sky", days), lambda: np.array([_sample(int(day)) for day in days]))


def betas(times: Array, states: Array) -> Array:
    """Of states in GCRF; of at most some hundred of them, evenly chosen."""
    sky, rows = samples(times), slice(None, None, len(times) // 200 + 1)
    places = zip(times[rows].tolist(), states[rows], strict=True)
    return np.array(
        [geometry(t, vec(s, POSITION), vec(s, VELOCITY), sky_at(sky, t)).beta for t, s in places]
    )


@lru_cache(maxsize=1 << 10)
def samples_of_day(day: float) -> Array:
    """The same for one day of a propagation, which only warns, as Orekit itself goes on."""
    rows = np.array([_sample(int(day) + k) for k in range(-1, 3)])
    coverage = earth.orientation_coverage()
    if coverage.shortfall(day * STEP, (day + 1) * STEP):
        warn(f"this date is outside the Earth orientation data ({coverage}), so Orekit uses zeros")
    return rows
