"""The radial, along-track and cross-track directions of many states at once."""

import numpy as np

from ..base.constants import EARTH_RATE
from ..base.jit import Array
from .geometry import orbital_axes
from .vectors import cross

AXES = ("radial", "along", "cross")


def axes_of(states: Array) -> Array:
    """For each inertial state, a row for each direction."""
    return np.array(orbital_axes(tuple(states[:, :3].T), tuple(states[:, 3:].T))).transpose(2, 0, 1)


def with_earths_turn(states: Array) -> Array:
    """Earth-fixed states with the inertial velocity, still along the Earth's axes."""
    carried = np.array(cross((0.0, 0.0, EARTH_RATE), tuple(states[:, :3].T))).T
    return np.hstack([states[:, :3], states[:, 3:] + carried])


def in_orbital_frame(vectors: Array, states: Array) -> Array:
    return np.einsum("nij,nj->ni", axes_of(states), vectors)


def rms(vectors: Array) -> float:
    """Of their lengths."""
    return float(np.sqrt(3 * np.mean(vectors**2)))


def rms_figures(local: Array) -> dict[str, float]:
    """Of differences of position along the three directions."""
    each = np.sqrt(np.mean(local**2, axis=0)).tolist()
    return {"rms_3d_m": rms(local)} | {f"rms_{a}_m": v for a, v in zip(AXES, each, strict=True)}


def spin(times: Array) -> Array:
    """The matrices from the axes that the Earth had at time zero to those that it has later."""
    cos, sin = np.cos(EARTH_RATE * times), np.sin(EARTH_RATE * times)
    matrices = np.zeros((len(times), 3, 3))
    matrices[:, 0, 0], matrices[:, 0, 1], matrices[:, 1, 0], matrices[:, 1, 1] = cos, sin, -sin, cos
    matrices[:, 2, 2] = 1
    return matrices
