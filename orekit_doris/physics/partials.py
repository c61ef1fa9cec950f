"""Cheap partial derivatives of an orbit: the variational equations under a point mass and J2."""

import numpy as np
from scipy.integrate import cumulative_simpson
from scipy.interpolate import CubicSpline

from .constants import EARTH_J2, EARTH_MU, EARTH_RADIUS
from .jit import Array

_STEP = 10.0


def gravity_gradient(position: Array, pole: Array) -> Array:
    distance = np.linalg.norm(position, axis=-1)[..., None, None]
    r, k = position[..., None] / distance, pole[:, None]
    rr, rk, kk, eye = r * r.mT, r * k.T, k * k.T, np.eye(3)
    s = r.mT @ k
    j2 = (1 - 5 * s**2) * eye + (35 * s**2 - 5) * rr - 10 * s * (rk + rk.mT) + 2 * kk
    oblateness = 1.5 * EARTH_J2 * (EARTH_RADIUS / distance) ** 2
    return EARTH_MU / distance**3 * (3 * rr - eye - oblateness * j2)


class Partials:
    """How the positions at `times` answer to the initial state and to small accelerations."""

    def __init__(self, path: CubicSpline, pole: Array, times: Array) -> None:
        self._times = times
        self.grid = np.linspace(times[0], times[-1], int(np.ceil(np.ptp(times) / _STEP)) + 1)
        transitions = _transitions(path, pole, self.grid)
        self.state: Array = CubicSpline(self.grid, transitions[:, :3])(times)
        # The change of initial state that does as much as a kick at each time of the grid.
        self._kicks = np.linalg.inv(transitions)[:, :, 3:]

    def sustained(self, acceleration: Array, start: float, end: float) -> Array:
        """The displacement by an acceleration, given on `grid`, that acts between two times."""
        rate = (self._kicks @ acceleration[..., None])[..., 0]
        total = CubicSpline(self.grid, cumulative_simpson(rate, x=self.grid, axis=0, initial=0))
        change = total(np.clip(self._times, start, end)) - total(start)
        return (self.state @ change[..., None])[..., 0]


def _transitions(path: CubicSpline, pole: Array, grid: Array) -> Array:
    """The classical Runge-Kutta rule; the equations being linear, each step is a matrix."""
    h, eye = grid[1] - grid[0], np.eye(6)

    def system(times: Array) -> Array:
        matrix = np.zeros((len(times), 6, 6))
        matrix[:, :3, 3:], matrix[:, 3:, :3] = np.eye(3), gravity_gradient(path(times), pole)
        return matrix

    ends, middle = system(grid), system(grid[:-1] + h / 2)
    k1 = ends[:-1]
    k2 = middle @ (eye + h / 2 * k1)
    k3 = middle @ (eye + h / 2 * k2)
    k4 = ends[1:] @ (eye + h * k3)
    transitions = [eye]
    for step in eye + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4):
        transitions.append(step @ transitions[-1])
    return np.array(transitions)
