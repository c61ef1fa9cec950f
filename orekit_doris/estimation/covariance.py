"""The covariance of an estimated orbit."""

import numpy as np

from ..base.jit import Array
from ..base.stack import on_full_stack
from ..physics.interpolation import evenly_resampled
from .dynamics.thrust import sharp_part
from .linearization import Estimate
from .variance_components import Strengths


@on_full_stack
def _of_parameters(found: Estimate, strengths: Strengths) -> Array:
    count = found.problem.orbit_count
    covariance = found.solver.covariance(*found.problem.priors.scaled(strengths))[:count, :count]
    sizes = np.sqrt(covariance.diagonal())
    values, axes = np.linalg.eigh(covariance / sizes / sizes[:, None])
    return sizes[:, None] * axes * np.sqrt(np.maximum(values, 0))


def covariance_roots(found: Estimate, strengths: Strengths, seconds: Array) -> Array:
    """At each time, the triangular root of the covariance of the Earth-fixed state.

    It includes the variance components that were not estimated, at these true `strengths`.
    """
    path, moves = found.path, found.response.states.copy()
    for k, thrusts in found.response.thrusts.items():  # within a burn nothing is linear
        moves[..., k] -= sharp_part(thrusts, path.nodes)
    roots = evenly_resampled(moves, seconds / path.step) @ _of_parameters(found, strengths)
    return np.swapaxes(
        np.linalg.qr(path.frame.earth.fixed_columns(seconds, roots).mT, mode="r"), 1, 2
    )
