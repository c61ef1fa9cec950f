"""The covariance of an estimated orbit."""

import numpy as np

from ..base.jit import Array
from ..base.stack import on_full_stack
from .dynamics.response import Response
from .dynamics.trajectory import Trajectory
from .linearization import Estimate
from .variance_components import Strengths


@on_full_stack
def parameter_root(found: Estimate, strengths: Strengths) -> Array:
    count = found.problem.orbit_count
    covariance = found.solver.covariance(*found.problem.priors.scaled(strengths))[:count, :count]
    sizes = np.sqrt(covariance.diagonal())
    values, axes = np.linalg.eigh(covariance / sizes / sizes[:, None])
    return sizes[:, None] * axes * np.sqrt(np.maximum(values, 0))


def covariance_roots(found: Estimate, strengths: Strengths, seconds: Array) -> Array:
    """At each time, the triangular root of the covariance of the Earth-fixed state.

    It includes the variance components that were not estimated, at these true `strengths`.
    """
    return state_roots(found.path, found.response, parameter_root(found, strengths), seconds)


def state_roots(path: Trajectory, response: Response, root: Array, seconds: Array) -> Array:
    """The same from the root of the covariance of the unknowns of a response."""
    roots = (response.at(path, seconds).reshape(-1, len(root)) @ root).reshape(len(seconds), 6, -1)
    return np.swapaxes(
        np.linalg.qr(path.frame.earth.fixed_columns(seconds, roots).mT, mode="r"), 1, 2
    )
