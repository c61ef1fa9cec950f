"""Constant errors of some observations: of a site, of the time tags, of the lever arm."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from ...base.constants import EARTH_RATE
from ...base.jit import Array, Mask
from ..observations.kinds import GroundLinks, LinkComparison
from .kinds import ObservationParameter, Unknown

Columns = Callable[[Any], Mapping[str, Array]]
"""Of a comparison: by name, how the model answers to each unknown."""


class Offsets(ObservationParameter):
    """Of some rows, about zero."""

    def __init__(
        self,
        kind: GroundLinks,
        rows: Mask,
        columns: Columns,
        names: Mapping[str, str],
        unit: str,
        a_priori_sigma: float,
    ) -> None:
        """`names` gives the unknown of each column that is taken."""
        self._rows, self._columns, self._taken = rows, columns, list(names)
        span = float(kind.times[rows].min()), float(kind.times[rows].max())
        self.unknowns = [Unknown(name, unit, 0.0, *span, a_priori_sigma) for name in names.values()]

    def partials(self, comparison: Any) -> Any:
        columns = self._columns(comparison)
        return sparse.csr_array(np.column_stack([self._rows * columns[k] for k in self._taken]))


class SiteOffset(Offsets):
    def __init__(self, kind: GroundLinks, site: str, a_priori_sigma: float) -> None:
        self.site, names = site, {name: f"{site}_{name}" for name in kind.SITE_ERRORS}
        super().__init__(kind, kind.sites == site, kind.site_partials, names, "m", a_priori_sigma)


def time_bias_partials(comparison: LinkComparison) -> dict[str, Array]:
    """For a microsecond by which the true times are later than those given."""
    position, velocity = np.hsplit(comparison.states, 2)
    pole = comparison.path.frame.earth.to_earth(np.zeros(1))[0, 2]
    return {"dating": 1e-6 * comparison.effect(velocity - np.cross(EARTH_RATE * pole, position))}


def time_bias(kind: GroundLinks, rows: Mask, a_priori_sigma: float) -> Offsets:
    return Offsets(kind, rows, time_bias_partials, {"dating": "dating"}, "us", a_priori_sigma)


def lever_arm_partials(comparison: LinkComparison) -> dict[str, Array]:
    """For a metre more along each axis of the body."""
    return dict(zip("xyz", comparison.effect(comparison.body_axes).T, strict=True))


def lever_arm_offset(kind: GroundLinks, rows: Mask, a_priori_sigma: float) -> Offsets:
    return Offsets(
        kind, rows, lever_arm_partials, {a: f"arm_{a}" for a in "xyz"}, "m", a_priori_sigma
    )
