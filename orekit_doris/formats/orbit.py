"""An orbit as a table of Earth-fixed states, whichever file it came from."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.errors import InputError
from ..base.files import PathLike, write_lines
from ..base.timescales import Times, label
from .dataframes import write_csv
from .orbit_writers import oem_lines, sp3_lines

States = NDArray[np.float64]
COLUMNS = ("x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s")
ERRORS = ("sigma_x_m", "sigma_y_m", "sigma_z_m")
_OTHER_FORMATS = (
    r"cpf|tle|omm|opm|aem|e[eo]f|xml|json|snx|rnx|np[t2]|crd"
    r"|xlsx?|parquet|h5|nc|np[yz]|kml|png|pdf|svg|html|zip|bz2|xz"
)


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
    """The positions and velocities of a satellite's centre of gravity in ITRF.

    Get one from `read_orbit` or `Solution.orbit`.

    Attributes
    ----------
    times : ndarray of datetime64
        The epochs in TAI, increasing.
    states : ndarray of shape (n, 6)
        The position in m and the velocity in m/s at each epoch.
    satellite : str or None
        Its name in the catalogue, if it is known.
    source : str
        Where the orbit came from, for messages.
    errors : ndarray of shape (n, 3), or None
        For a determined orbit, the formal error of each position along X, Y and Z, in metres.
    covariances : ndarray of shape (n, 6, 6), or None
        For a determined orbit, the covariance of each state, in m², m²/s and m²/s².
    breaks : tuple of pairs of datetime64
        Where a segment of an OEM file ends and the next one starts. No interpolation crosses them.
    """

    times: Times
    states: States
    satellite: str | None
    source: str
    errors: States | None = None
    covariances: States | None = None
    breaks: tuple[tuple[np.datetime64, np.datetime64], ...] = ()

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        owner = self.satellite or "an unnamed satellite"
        return f"<Orbit of {owner}: {len(self)} epochs, {span_label(self)}>"

    def to_frame(self) -> pd.DataFrame:
        """Return the orbit as a table.

        Returns
        -------
        DataFrame
            One row for each epoch: `time_tai`, `x_m`, `y_m`, `z_m`, `vx_m_s`, `vy_m_s`, `vz_m_s`,
            and for a determined orbit `sigma_{x,y,z}_m` and `formal_3d_m`.
        """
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
        """Write the orbit as SP3-c, CCSDS OEM or CSV, in TAI. An OEM includes the covariances.

        Parameters
        ----------
        path : path
            The file to write: OEM if the name ends in ``.oem``, the table of `to_frame` if it ends
            in ``.csv``, and else SP3. A further ``.gz`` compresses it.

        Raises
        ------
        InputError
            If the file cannot be written, or its name is that of another format.
        """
        given, kind = (self.times, self.states, self.satellite), orbit_format(path)
        if kind == "csv":
            write_csv(self.to_frame(), path)
        elif kind == "oem":
            write_lines(path, oem_lines(*given, self.covariances))
        else:
            write_lines(path, sp3_lines(*given, self.errors))


def orbit_format(path: PathLike) -> str:
    """Any name that no other format claims is SP3, as archives name those by their version."""
    ending = os.fspath(path).lower().removesuffix(".gz").rpartition(".")[2]
    if re.fullmatch(_OTHER_FORMATS, ending):
        raise InputError(f"{path}: an orbit is written as .sp3, .oem or .csv, and not as .{ending}")
    return ending if ending in ("oem", "csv") else "sp3"


def between(orbit: Orbit, start: np.datetime64, end: np.datetime64) -> Orbit:
    rows = slice(np.searchsorted(orbit.times, start), np.searchsorted(orbit.times, end, "right"))
    if rows.start >= rows.stop:
        raise InputError(
            f"{orbit.source} has no epoch from {label(start)} to {label(end)}; "
            f"it spans {span_label(orbit)}"
        )
    return take_rows(orbit, rows)


def take_rows(orbit: Orbit, rows: Any) -> Orbit:
    columns = {name: getattr(orbit, name) for name in ("times", "states", "errors", "covariances")}
    return replace(
        orbit, **{name: each[rows] for name, each in columns.items() if each is not None}
    )


def span_label(orbit: Orbit) -> str:
    return f"{label(orbit.times[0])} to {label(orbit.times[-1])}"
