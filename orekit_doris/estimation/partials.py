"""Cheap partial derivatives of an orbit: the variational equations under gravity alone."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import cumulative_simpson
from scipy.interpolate import CubicSpline

from ..base.jit import Array
from ..physics.constants import EARTH_MU

Gradient = Callable[[Array], Array]
"""The gravity gradient along an orbit, a matrix for each time."""

_STEP = 10.0


def point_mass_gradient(position: Array) -> Array:
    distance = np.linalg.norm(position, axis=-1)[..., None, None]
    radial = position[..., None] / distance
    return EARTH_MU / distance**3 * (3 * radial * radial.mT - np.eye(3))


class Partials:
    """How the positions at `times` answer to the initial state and to small accelerations."""

    def __init__(self, gradient: Gradient, times: Array) -> None:
        self._times = times
        self.grid = np.linspace(times[0], times[-1], int(np.ceil(np.ptp(times) / _STEP)) + 1)
        transitions = _transitions(gradient, self.grid)
        self.state: Array = CubicSpline(self.grid, transitions[:, :3])(times)
        # The change of initial state that does as much as a kick at each time of the grid.
        self._kicks = np.linalg.inv(transitions)[:, :, 3:]

    def sustained(self, acceleration: Array, start: float, end: float) -> Array:
        """The displacement by an acceleration, given on `grid`, that acts between two times."""
        rate = (self._kicks @ acceleration[..., None])[..., 0]
        total = CubicSpline(self.grid, cumulative_simpson(rate, x=self.grid, axis=0, initial=0))
        change = total(np.clip(self._times, start, end)) - total(start)
        return (self.state @ change[..., None])[..., 0]


def _transitions(gradient: Gradient, grid: Array) -> Array:
    """The classical Runge-Kutta rule; the equations being linear, each step is a matrix."""
    h, eye = grid[1] - grid[0], np.eye(6)

    def system(times: Array) -> Array:
        matrix = np.zeros((len(times), 6, 6))
        matrix[:, :3, 3:], matrix[:, 3:, :3] = np.eye(3), gradient(times)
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
