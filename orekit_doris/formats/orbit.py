"""An orbit as a table of Earth-fixed states, whichever file it came from."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.errors import InputError
from ..base.files import PathLike, write_lines
from ..base.timescales import Times, label
from .orbit_writers import oem_lines, sp3_lines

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


@dataclass(frozen=True, eq=False)
class Orbit:
    """Positions and velocities of a satellite's centre of gravity in ITRF; see `read_orbit`."""

    times: Times
    """TAI, increasing."""
    states: States
    """One row of position (m) and velocity (m/s) for each time."""
    satellite: str | None
    """Its name in the catalogue, where the file tells it."""
    source: str
    errors: States | None = None
    """The formal error of each position along each axis, for an orbit that was determined here."""

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        owner = self.satellite or "an unnamed satellite"
        return f"<Orbit of {owner}: {len(self)} epochs, {span_label(self)}>"

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(self.states, columns=list(COLUMNS))
        frame.insert(0, "time_tai", self.times)
        if self.errors is not None:
            frame[list(ERRORS)], frame["formal_3d_m"] = (
                self.errors,
                np.linalg.norm(self.errors, axis=1),
            )
        frame.attrs["satellite"] = self.satellite
        return frame

    def save(self, path: PathLike) -> None:
        """As SP3; as CCSDS OEM if the name ends in ``.oem``. A further ``.gz`` packs it."""
        is_oem = os.fspath(path).lower().removesuffix(".gz").endswith(".oem")
        given = self.times, self.states, self.satellite
        write_lines(path, oem_lines(*given) if is_oem else sp3_lines(*given, self.errors))


def between(orbit: Orbit, start: np.datetime64, end: np.datetime64) -> Orbit:
    rows = slice(np.searchsorted(orbit.times, start), np.searchsorted(orbit.times, end, "right"))
    if rows.start >= rows.stop:
        raise InputError(
            f"{orbit.source} has no epoch from {label(start)} to {label(end)}; "
            f"it spans {span_label(orbit)}"
        )
    return take_rows(orbit, rows)


def take_rows(orbit: Orbit, rows: Any) -> Orbit:
    errors = None if orbit.errors is None else orbit.errors[rows]
    return replace(orbit, times=orbit.times[rows], states=orbit.states[rows], errors=errors)


def span_label(orbit: Orbit) -> str:
    return f"{label(orbit.times[0])} to {label(orbit.times[-1])}"
