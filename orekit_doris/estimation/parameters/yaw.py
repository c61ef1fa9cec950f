"""A yaw that differs from the model's: what it does to the lever arm, and to the forces."""

from dataclasses import dataclass, replace
from math import ceil, pi, radians
from typing import Any

import numpy as np
from scipy import sparse

from ...base.constants import EARTH_MU
from ...base.jit import Array
from ...model.tables import Model
from ...physics.orbital_frame import axes_of
from ...physics.vectors import rotate
from ..dynamics.reference import Reference, attitudes
from ..dynamics.trajectory import Trajectory
from ..least_squares import FIXED, whitening
from ..observations.kinds import GroundLinks, LinkComparison
from .kinds import Acceleration, ObservationParameter, Unknown

KNOT_STEP = 600.0
"""Seconds. A cubic spline with this step follows yaw steering to a tenth of a degree."""
YAW_COMPONENT, KNOT_SIGMA = "yaw", radians(1)
"""The variance component of what a yaw error has beyond its pattern, and its nominal sigma."""
_PATTERN_SIGMAS = np.radians([90, 30, 30, 30])


def yaw_of(model: Model, path: Trajectory) -> Array:
    """At the nodes, right-handed about nadir from the along-track direction."""
    body = attitudes(model, path.frame.origin + path.nodes, path.states)
    forward = np.column_stack(rotate(tuple(body.T), model.mission.law.forward))
    _, along, cross = np.einsum("nij,nj->in", axes_of(path.states), forward)
    return np.arctan2(-cross, along)


@dataclass(frozen=True, eq=False)
class YawError:
    """The true yaw minus the model's. It is given at the nodes, and is zero outside its span."""

    nodes: Array
    angles: Array
    span: tuple[float, float]

    def covers(self, times: Array) -> Any:
        return (times >= self.span[0]) & (times <= self.span[1])

    def at(self, times: Array) -> Array:
        return np.interp(times, self.nodes, np.unwrap(self.angles)) * self.covers(times)

    def patterns(self, times: Array, rate: float) -> Array:
        """A constant, a steady turn, and a swing once per revolution, as most laws have."""
        phases = rate * (times - np.mean(self.span))
        return np.column_stack([np.ones(len(times)), phases, np.cos(phases), np.sin(phases)])

    def splines(self, times: Array) -> Any:
        """The sparse matrix of the cubic B-splines of its span, at these times."""
        start, end = self.span
        count = max(ceil((end - start) / KNOT_STEP), 1)
        places = np.clip((times - start) / (end - start) * count, 0, count)
        first = np.minimum(places.astype(int), count - 1)
        x, inside = places - first, self.covers(times)[:, None] / 6
        pieces = (1 - x) ** 3, (3 * x - 6) * x * x + 4, ((3 - 3 * x) * x + 3) * x + 1, x**3
        values, columns = np.column_stack(pieces) * inside, first[:, None] + np.arange(4)
        parts = values.ravel(), columns.ravel(), 4 * np.arange(len(times) + 1)
        return sparse.csr_array(parts, (len(times), count + 3))


def turning_partials(kind: GroundLinks, comparison: LinkComparison) -> tuple[Array, Array]:
    """At each instant, the factors of the cosine minus one and of the sine of a yaw error."""
    lever_arms, position = kind.rotated_lever_arms(comparison.body_axes), comparison.states[:, :3]
    nadir = -position / np.linalg.norm(position, axis=1, keepdims=True)
    sideways = np.cross(nadir, lever_arms)
    sights, shape = comparison.sights.reshape(-1, 3), kind.instants.shape
    outward, turned = (
        np.sum(sights * each, axis=1).reshape(shape)
        for each in (np.cross(sideways, nadir), sideways)
    )
    return outward, turned


def yaw_effect(kind: GroundLinks, comparison: LinkComparison, error: YawError) -> Array:
    (outward, turned), angles = turning_partials(kind, comparison), error.at(kind.instants)
    return np.sum(outward * (np.cos(angles) - 1) + turned * np.sin(angles), axis=0)


class YawAngles(ObservationParameter):
    """A yaw error that is given."""

    IS_SHOWN = False

    def __init__(self, kind: GroundLinks, error: YawError) -> None:
        self._kind, self.error = kind, error
        self.unknowns = [Unknown("yaw_given", "", 1.0, *error.span, FIXED)]

    def partials(self, comparison: LinkComparison) -> Any:
        return sparse.csr_array(yaw_effect(self._kind, comparison, self.error)[:, None])

    def corrected(self, values: Array) -> YawError:
        return self.error


class FreeYaw(YawAngles):
    """A pattern and a spline. The unknowns are corrections to a first estimate of their sum."""

    def __init__(self, kind: GroundLinks, error: YawError, rate: float) -> None:
        """`rate` is that of the orbit, in rad/s."""
        self._rate, self.error = rate, error
        times = np.clip(error.nodes, *error.span)
        basis, angles = self.basis(times), error.at(times)
        angles -= 2 * pi * round(angles.mean() / (2 * pi))
        sigmas = np.append(_PATTERN_SIGMAS, [KNOT_SIGMA] * (basis.shape[1] - len(_PATTERN_SIGMAS)))
        normal = (basis.T @ basis).toarray() + np.diag((KNOT_SIGMA / 10 / sigmas) ** 2)
        root = whitening(normal)
        first = root @ (root.T @ (basis.T @ angles))
        super().__init__(kind, replace(error, angles=basis @ first))
        self.unknowns += [
            Unknown(
                "yaw",
                "rad",
                -value,
                *error.span,
                sigma,
                component=YAW_COMPONENT * (k >= len(_PATTERN_SIGMAS)),
            )
            for k, (value, sigma) in enumerate(zip(first, sigmas, strict=True))
        ]

    def basis(self, times: Array) -> Any:
        patterns = self.error.patterns(times, self._rate) * self.error.covers(times)[:, None]
        return sparse.hstack([sparse.csr_array(patterns), self.error.splines(times)], "csr")

    def partials(self, comparison: LinkComparison) -> Any:
        (outward, turned), instants = turning_partials(self._kind, comparison), self._kind.instants
        slopes = turned * np.cos(angles := self.error.at(instants)) - outward * np.sin(angles)
        each = (
            sparse.diags_array(slope) @ self.basis(times)
            for times, slope in zip(instants, slopes, strict=True)
        )
        return sparse.hstack([super().partials(comparison), sum(each)], "csr")

    def corrected(self, values: Array) -> YawError:
        error = self.error
        return replace(
            error, angles=error.angles + self.basis(np.clip(error.nodes, *error.span)) @ values[1:]
        )


def orbital_rate(path: Trajectory) -> float:
    return float(np.sqrt(EARTH_MU / np.linalg.norm(path.states[:, :3], axis=1).mean() ** 3))


class YawForce(Acceleration):
    """The change of the solar radiation, with a scale, as the array may not have followed."""

    def __init__(self, error: YawError) -> None:
        self._error = error
        self.unknowns = [Unknown("yaw_force_scale", "", 1.0, *error.span, 1.0)]

    def accelerations(self, along: Reference) -> list[Array]:
        return [along.solar_if_yawed(self._error.at(along.times)) - along.solar]
