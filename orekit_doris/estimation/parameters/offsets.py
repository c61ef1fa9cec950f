"""Constant errors of some observations: of a site, of the time tags, of the lever arm."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy import sparse

from ...base.constants import EARTH_RATE
from ...base.jit import Array, Mask
from ...ground.places import DIRECTIONS
from ...physics.pole import ARCSECOND
from ..observations.doppler import DopplerCounts
from ..observations.kinds import GroundLinks, LinkComparison
from ..observations.laser import LaserRanges
from .kinds import ObservationParameter, Unknown

Columns = Callable[[Any], Mapping[str, Array]]
"""Of a comparison: by name, how the model answers to each unknown."""

METRES_A_MICROSECOND = 7.5e-3
"""By which a time bias moves an orbit along its track."""
_GRADIENT_SIGMA = 1e-3
"""Metres, by which the gradient of a day differs from the mean one."""
LEVER_ARM, LEVER_ARM_SIGMA = "lever arm", 0.005
"""In metres. The antenna check shows that a mass history gives it to a few millimetres."""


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
    """Of one site: by default its `SITE_ERRORS`, or else the position or the clock of a station."""

    def __init__(self, kind: GroundLinks, site: str, a_priori_sigma: float, what: str = "") -> None:
        self.site, (self.parts, columns) = site, site_errors(kind, what)
        names = {name: f"{site}_{name}" for name in self.parts}
        super().__init__(kind, kind.sites == site, columns, names, "m", a_priori_sigma)


def site_errors(kind: GroundLinks, what: str) -> tuple[tuple[str, ...], Columns]:
    """A clock's error is in the metres along track that it amounts to."""
    if what.endswith("position") and isinstance(kind, LaserRanges):
        return DIRECTIONS, kind.position_partials
    if what.endswith("clock"):
        return ("time_bias",), lambda seen: {
            "time_bias": -time_bias_partials(seen)["dating"] / METRES_A_MICROSECOND
        }
    return kind.SITE_ERRORS, kind.site_partials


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


class OfEachSite(ObservationParameter):
    """Some columns, with unknowns for each site."""

    IS_NOISE = True

    def __init__(
        self,
        kind: GroundLinks,
        columns: Columns,
        names: Sequence[str],
        sigma: float,
        component: str,
    ) -> None:
        self._columns, (self._places, codes) = columns, pd.factorize(kind.sites, sort=True)
        one = Unknown("", "m", 0.0, 0.0, kind.frame.span, sigma, component=component)
        self.unknowns = [one._replace(name=f"{code}_{name}") for code in codes for name in names]

    def partials(self, comparison: Any) -> Any:
        columns = np.column_stack([*self._columns(comparison).values()])
        rows, count = columns.shape
        places = (count * self._places[:, None] + np.arange(count)).ravel()
        return sparse.csr_array((columns.ravel(), places, count * np.arange(rows + 1)))


class SiteErrors(OfEachSite):
    """The small errors that the coordinates or the biases of all sites have."""

    def __init__(self, kind: GroundLinks) -> None:
        super().__init__(kind, kind.site_partials, kind.SITE_ERRORS, kind.SITE_SIGMA, kind.SITE)


def troposphere_gradients(counts: DopplerCounts) -> OfEachSite:
    names = "gradient_east", "gradient_north"
    return OfEachSite(counts, counts.gradient_partials, names, _GRADIENT_SIGMA, "")


def pole_partials(comparison: LinkComparison) -> dict[str, Array]:
    """For a milliarcsecond more of the pole's x and y, which turn all sites in space.

    That is the same to a measurement as the opposite turn of the satellite, about Y and about X.
    """
    axes = comparison.path.frame.earth.to_earth(comparison.instants.ravel())
    turns = (1e-3 * ARCSECOND * np.cross(axes[:, k], comparison.states[:, :3]) for k in (1, 0))
    return dict(zip("xy", map(comparison.effect, turns), strict=True))


class LeverArmError(Offsets):
    """The error of the centre of gravity, or of the point of the satellite that is measured."""

    IS_NOISE = True
    STRONGEST: ClassVar = {LEVER_ARM: 0.05 / LEVER_ARM_SIGMA}
    """A real centre of gravity was up to 9 cm from the catalogue's, which is 5 cm on each axis."""

    def __init__(self, kind: GroundLinks) -> None:
        names, rows = {axis: f"arm_{axis}" for axis in "xyz"}, np.ones(len(kind.times), bool)
        super().__init__(kind, rows, lever_arm_partials, names, "m", LEVER_ARM_SIGMA)
        self.unknowns = [unknown._replace(component=LEVER_ARM) for unknown in self.unknowns]
