"""What a kind of observation is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ...base.jit import Array, Indices, kernel, summation
from ...model.tables import Model
from ...physics.interpolation import resampler
from ...physics.thrust import sharp_part
from ...physics.vectors import rotate
from ..dynamics.reference import attitudes
from ..dynamics.response import Response
from ..dynamics.trajectory import Timeframe, Trajectory


@summation
def _add_effect(factors: Array, states: Array, first: int, count: int, effect: Array) -> None:
    for j in range(count):
        x, y, z, node = factors[j, 0], factors[j, 1], factors[j, 2], first + j
        for n in range(len(effect)):
            effect[n] += x * states[node, 0, n] + y * states[node, 1, n] + z * states[node, 2, n]


@kernel
def _fill_effects(
    firsts: Indices, weights: Array, sights: Array, states: Array, effects: Array
) -> None:
    """The two instants of a row have nearly the same nodes, so their factors are added first."""
    size, factors = weights.shape[2], np.zeros((len(states), 3))
    for row in range(len(effects)):
        first = min(firsts[0, row], firsts[-1, row])
        count = max(firsts[0, row], firsts[-1, row]) + size - first
        for end in range(len(firsts)):
            for j in range(size):
                for axis in range(3):
                    place = firsts[end, row] - first + j
                    factors[place, axis] += weights[end, row, j] * sights[end, row, axis]
        _add_effect(factors, states, first, count, effects[row])
        for j in range(count):
            factors[j, 0] = factors[j, 1] = factors[j, 2] = 0.0


@dataclass(frozen=True, eq=False)
class Comparison:
    """Of observations with an orbit.

    A row is made of one instant or two, which is the first axis.
    """

    residuals: Array
    """Observed less modelled, with every `ObservationParameter` at zero."""
    precision: Array
    """One over the error of each row, before any editing."""
    path: Trajectory
    instants: Array
    of_nodes: Any
    """The matrix that takes what is given at the orbit's nodes to the instants."""
    sights: Array
    """How the model answers to the satellite's position in GCRF at each instant."""

    def effect(self, moves: Array) -> Array:
        """On each row, of moves of the satellite at each instant; these may have a further axis."""
        columns = moves.reshape(*self.sights.shape, prod(moves.shape[2:]))
        return (
            (self.sights[:, :, None] @ columns)
            .sum(axis=0)
            .reshape(len(self.residuals), *moves.shape[2:])
        )

    def _of_positions(self, states: Array) -> Array:
        """On each row, of moves of the orbit that are given by node, coordinate and column."""
        ends, rows, _ = self.sights.shape
        weights = self.of_nodes.data.reshape(ends, rows, -1)
        firsts = self.of_nodes.indices[:: weights.shape[2]].astype(np.intp).reshape(ends, rows)
        effects = np.zeros((rows, states.shape[2]))
        sights, states = np.ascontiguousarray(self.sights), np.ascontiguousarray(states)
        _fill_effects(firsts, weights, sights, states, effects)
        return effects

    def project(self, response: Response) -> Array:
        """The partials of each observation by each unknown."""
        partials = self._of_positions(response.states)
        for k, thrusts in response.thrusts.items():
            partials[:, k] += self.effect(sharp_part(thrusts, self.instants.ravel())[:, :3])
            partials[:, k] -= self._of_positions(sharp_part(thrusts, self.path.nodes)[..., None])[
                :, 0
            ]
        return partials


class Observations(ABC):
    times: Array
    """Of each row, in seconds of the arc."""
    instants: Array
    _of_nodes: Any = None

    def of_nodes(self, path: Trajectory) -> Any:
        if self._of_nodes is None:  # all orbits of an arc have the same nodes
            self._of_nodes = resampler(self.instants.ravel() / path.step, len(path.states))
        return self._of_nodes

    @abstractmethod
    def compare(self, path: Trajectory) -> Comparison:
        """With the model along an orbit."""


class GroundLinks(Observations):
    """Observations between sites on the ground and a point of the satellite, in passes."""

    SITE: ClassVar[str]
    """What a site is called."""
    SITE_ERRORS: ClassVar[tuple[str, ...]]
    """The ways in which a site can be off."""
    HAS_OWN_CLOCK: ClassVar[bool]
    """Whether the satellite dates them, with one clock for all sites."""
    NOISE: ClassVar[float]
    """The nominal sigma of one measurement."""
    SITE_LIMITS: ClassVar[tuple[float, float]] = 1.0, 1.0
    """The range within which the limits of the editing follow a site's noise, in the arc's
    noise."""
    SITE_SIGMA: ClassVar[float]
    PASS_SIGMA: ClassVar[float]
    """The nominal sigmas, in metres, of a site's errors and of a pass's displacement."""
    FEWEST_ROWS: ClassVar[int]
    """Of a pass that is used."""
    LONGEST_GAP: ClassVar[float]
    """Seconds with no observation that are not unusual."""
    SHORTEST_INFORMATIVE_PASS: ClassVar[float] = 0.0
    """Seconds that a pass must last to show where the satellite is."""

    cutoff: float = np.radians(10)
    """The lowest elevation that is used."""
    model: Model
    frame: Timeframe
    passes: Indices
    """From zero up."""
    sites: Any
    lever_arms: Array
    """From the centre of gravity to that point in the body frame, at each instant."""

    @cached_property
    def pass_spans(self) -> tuple[Array, Array]:
        """The first and the last time of each pass."""
        times = pd.Series(self.times).groupby(self.passes)
        return times.min().to_numpy(), times.max().to_numpy()

    @abstractmethod
    def site_partials(self, comparison: Any) -> dict[str, Array]:
        """How the model answers to a metre of each of `SITE_ERRORS`."""

    def body_axes(self, states: Array) -> Array:
        """At each instant, the matrix that takes the body's coordinates to GCRF."""
        body = tuple(attitudes(self.model, self.frame.origin + self.instants.ravel(), states).T)
        return np.array([rotate(body, tuple(axis)) for axis in np.eye(3)]).T

    def rotated_lever_arms(self, axes: Array) -> Array:
        return np.einsum("nij,nj->ni", axes, self.lever_arms)


@dataclass(frozen=True, eq=False)
class LinkComparison(Comparison):
    states: Array
    body_axes: Array
    """Both at each instant, with the two axes of those as one."""
    elevation: Array
