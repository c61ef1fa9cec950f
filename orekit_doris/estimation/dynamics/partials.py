"""Cheap partial derivatives of an orbit: the variational equations under gravity alone."""

from collections.abc import Iterable
from itertools import accumulate

import numpy as np

from ...base.constants import EARTH_MU
from ...base.jit import Array, kernel
from ...physics.interpolation import evenly_resampled
from ...physics.thrust import Thrust
from .reference import Reference
from .terms import Perturbation
from .trajectory import Trajectory


def point_mass_gradient(position: Array) -> Array:
    distance = np.linalg.norm(position, axis=-1)[..., None, None]
    radial = position[..., None] / distance
    return EARTH_MU / distance**3 * (3 * radial * radial.mT - np.eye(3))


class VariationalEquations:
    """How the states of a trajectory answer to its initial state and to small accelerations."""

    def __init__(self, path: Trajectory, harmonics: Array) -> None:
        """`harmonics` is what those add to the gravity gradient, at even knots."""
        self.path, halves = path, np.linspace(0, 1, 2 * len(path.states) - 1)
        gradients = point_mass_gradient(path.at(halves * path.frame.span)[:, :3])
        gradients += evenly_resampled(harmonics, halves * (len(harmonics) - 1))
        self.to_state = _transitions(gradients, path.step)
        # The change of initial state that does as much as a kick at each node. The flow being
        # symplectic, the inverse of a transition matrix is made of its own blocks.
        of_position = self.to_state[:, :3].mT
        self.kicks = np.concatenate([-of_position[:, 3:], of_position[:, :3]], axis=1).copy()

    def to_perturbations(self, perturbations: Iterable[Perturbation], along: Reference) -> Array:
        """By node, coordinate and perturbation."""
        each = np.array([along.at_nodes([perturbation]) for perturbation in perturbations])
        moves = np.empty((len(self.kicks), 6, len(each)))
        _fill_moves(each, self.kicks, self.to_state, self.path.step, moves)
        return moves

    def to_thrust(self, thrust: Thrust) -> Array:
        edges, nodes = thrust.edges, self.path.nodes
        kicks = evenly_resampled(self.kicks, (edges[1:] + edges[:-1]) / (2 * self.path.step))
        impulses = np.diff(edges)[:, None] * thrust.accelerations
        sums = np.cumsum(np.vstack([np.zeros(6), (kicks @ impulses[..., None])[..., 0]]), axis=0)
        changes = np.column_stack([np.interp(nodes, edges, column) for column in sums.T])
        return (self.to_state @ changes[..., None])[..., 0]


def _transitions(gradients: Array, h: float) -> Array:
    """The classical Runge-Kutta rule, given the gravity gradient at each half step.

    The equations being linear, each step is a matrix.
    """
    eye, system = np.eye(6), np.zeros((len(gradients), 6, 6))
    system[:, :3, 3:], system[:, 3:, :3] = np.eye(3), gradients
    k1, middle = system[:-1:2], system[1::2]
    k2 = middle @ (eye + h / 2 * k1)
    k3 = middle @ (eye + h / 2 * k2)
    k4 = system[2::2] @ (eye + h * k3)
    return np.array(
        [
            *accumulate(
                eye + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4), lambda m, step: step.dot(m), initial=eye
            )
        ]
    )


@kernel
def _fill_moves(
    accelerations: Array, kicks: Array, to_state: Array, h: float, moves: Array
) -> None:
    """The variation of constants, by the trapezoidal rule."""
    count = len(accelerations)
    sums, now = np.zeros((6, count)), np.zeros((6, count))
    for node in range(len(kicks)):
        for n in range(count):
            x, y, z = (
                accelerations[n, node, 0],
                accelerations[n, node, 1],
                accelerations[n, node, 2],
            )
            for i in range(6):
                half = (
                    h / 2 * (kicks[node, i, 0] * x + kicks[node, i, 1] * y + kicks[node, i, 2] * z)
                )
                now[i, n] = sums[i, n] + half if node else 0.0
                sums[i, n] = now[i, n] + half
        for i in range(6):
            row = to_state[node, i]
            for n in range(count):
                moves[node, i, n] = (
                    row[0] * now[0, n]
                    + row[1] * now[1, n]
                    + row[2] * now[2, n]
                    + row[3] * now[3, n]
                    + row[4] * now[4, n]
                    + row[5] * now[5, n]
                )
