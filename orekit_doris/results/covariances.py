"""The covariance of a determined orbit: how a table holds it, and how it is interpolated."""

import numpy as np
import pandas as pd

from ..base.jit import Array
from ..formats.orbit import ERRORS, Orbit
from ..physics.interpolation import orbit_at
from ..physics.orbital_frame import axes_of, with_earths_turn

_LOWER = np.tril_indices(6)
ROOT = tuple(f"root_{row}{column}" for row, column in zip(*_LOWER, strict=True))
"""The lower triangle of a matrix whose product with its own transpose is the covariance."""
_DECIMALS = np.where(_LOWER[0] < 3, 8, 11)


def covariance_columns(roots: Array) -> dict[str, Array]:
    """They are rounded, to keep saved files small. A root stays a root when it is rounded."""
    lower = np.zeros_like(roots)
    lower[:, *_LOWER] = np.rint(roots[:, *_LOWER] * 10.0**_DECIMALS) / 10.0**_DECIMALS
    columns = np.hstack([np.linalg.norm(lower[:, :3], axis=2), lower[:, *_LOWER]])
    return dict(zip((*ERRORS, *ROOT), columns.T, strict=True))


def covariances_in(table: pd.DataFrame) -> Array | None:
    """None for a fixed orbit, and for one that an earlier release saved."""
    if ROOT[0] not in table:
        return None
    roots = np.zeros((len(table), 6, 6))
    roots[:, *_LOWER] = table[list(ROOT)]
    return roots @ roots.mT


def interpolated(orbit: Orbit, after: int, time: np.datetime64) -> Array:
    """Between an epoch and the one before. It is linear in the orbital frame, where it is
    smooth."""
    assert orbit.covariances is not None
    seconds, rows = (orbit.times - time) / np.timedelta64(1, "s"), [after - 1, after]
    share = seconds[after - 1] / (seconds[after - 1] - seconds[after])
    shares = np.array([1 - share, share])
    state = orbit_at(seconds, orbit.states, np.zeros(1))[0]
    state = shares[None] @ orbit.states[rows] if np.isnan(state).any() else state
    *ends, here = (
        np.kron(np.eye(2), axes)
        for axes in axes_of(with_earths_turn(np.vstack([orbit.states[rows], state])))
    )
    local = np.tensordot(shares, np.array(ends) @ orbit.covariances[rows] @ np.array(ends).mT, 1)
    return here.T @ local @ here
