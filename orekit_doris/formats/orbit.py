"""What a reader of orbits gives, and the columns of an orbit's table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.errors import InputError
from ..base.timescales import Times, label

States = NDArray[np.float64]
COLUMNS = ("x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s")
ERRORS = ("sigma_x_m", "sigma_y_m", "sigma_z_m")


@dataclass(frozen=True, eq=False)
class RawOrbit:
    """What a reader found, before any check. A velocity that is not given is NaN."""

    times: Times
    states: States
    satellite: str | None
    source: str
    lines: Sequence[Any] | NDArray[Any] | None = None
    """Where each row stands in the source."""
    frame: Any = "ITRF"
    """A name, or an Orekit `Frame`."""
    velocity_units: tuple[float, ...] = (1.0,)
    """Those that such files are known to use, in m/s."""
    position_unit: str = "m"
    place: str = "line"

    def error(self, row: int | np.integer, cause: str) -> InputError:
        if self.lines is None:
            return InputError(f"{self.source}, at {label(self.times[row])}: {cause}")
        return InputError(f"{self.source}, {self.place} {self.lines[int(row)]}: {cause}")
