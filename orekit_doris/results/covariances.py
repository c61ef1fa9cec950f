"""The covariance of a determined orbit: how a table holds it."""

import numpy as np
import pandas as pd

from ..base.jit import Array
from ..formats.orbit import ERRORS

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
