"""What a kind of observation is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from copy import copy
from dataclasses import dataclass
from math import prod
from typing import Any, ClassVar, Self

import numpy as np

from ...base.jit import Array, Indices, Mask
from ...model.tables import Model
from ...physics.interpolation import resampler
from ...physics.vectors import rotate
from ..dynamics.reference import attitudes
from ..dynamics.response import Response
from ..dynamics.thrust import sharp_part
from ..dynamics.trajectory import Timeframe, Trajectory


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

    def project(self, response: Response) -> Array:
        """A row an observation, and a column an unknown."""
        nodes, _, count = response.states.shape
        moves = self.of_nodes @ response.states[:, :3].reshape(nodes, 3 * count)
        moves = moves.reshape(self.instants.size, 3, count)
        for k, thrusts in response.thrusts.items():
            moves[..., k] += sharp_part(thrusts, self.instants.ravel())[:, :3]
            moves[..., k] -= self.of_nodes @ sharp_part(thrusts, self.path.nodes)[:, :3]
        return self.effect(moves)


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

    def is_used(
        self, residuals: Array, comparison: Any, is_allowed: Mask, strictness: float
    ) -> Mask:
        """Its editing, with its limits so many times narrower than usual."""
        return is_allowed

    def of(self, model: Model) -> Self:
        """The same for another attitude."""
        return self


class GroundLinks(Observations):
    """Observations between sites on the ground and a point of the satellite, in passes."""

    SITE: ClassVar[str]
    """What a site is called."""
    SITE_ERRORS: ClassVar[tuple[str, ...]]
    """The ways in which a site can be off."""
    HAS_OWN_CLOCK: ClassVar[bool]
    """Whether the satellite dates them, with one clock for all sites."""
    LONGEST_GAP: ClassVar[float]
    """Seconds with no observation that are not unusual."""
    SHORTEST_INFORMATIVE_PASS: ClassVar[float] = 0.0
    """Seconds that a pass must last to show where the satellite is."""
    LEAST_OFFSET: ClassVar[float]
    """Metres by which a site must be off to be called so."""

    LEAST_REACH: ClassVar[float]
    """Metres by which a burn must move the orbit, to be told from the usual errors of an arc."""

    model: Model
    frame: Timeframe
    passes: Indices
    """From zero up."""
    sites: Any
    lever_arms: Array
    """From the centre of gravity to that point in the body frame, at each instant."""

    @abstractmethod
    def site_partials(self, comparison: Any) -> dict[str, Array]:
        """How the model answers to a metre of each of `SITE_ERRORS`."""

    def of(self, model: Model) -> Self:
        changed = copy(self)
        changed.model = model
        return changed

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
