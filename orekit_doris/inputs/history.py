"""The IDS histories of mass and manoeuvres."""

from dataclasses import replace
from math import inf

import numpy as np
import pandas as pd

from ..base.errors import InputError, warn
from ..base.files import PathLike, read_text
from ..base.jit import Array
from ..base.timescales import to_seconds
from ..catalog.facts import Mission
from ..catalog.lookup import answers_to, identify
from ..formats import manoeuvres, mass
from ..formats.dataframes import numbers_of, times_of, to_times
from ..model.tables import Model, table
from ..physics.series import TIME
from ..physics.surfaces import MASS
from .paths import Table

_SHORTEST_BURN = 1.0
"""Seconds over which a burn of no duration is spread."""
_MARGIN = 300.0
"""Seconds added to each end of a manoeuvre of which only the minutes are known."""


def read_mass_history(path: PathLike) -> pd.DataFrame:
    """Read an IDS history of the mass and the centre of gravity, such as ``ja3mass.txt``.

    Parameters
    ----------
    path : path
        The file to read. It may be compressed.

    Returns
    -------
    DataFrame
        One row for each change: `time_tai`, `mass_offset_kg` and `{x,y,z}_offset_m` from the
        initial values, and the `line` in the file. `attrs` holds the initial values.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    return mass.read_mass(read_text(path))


def read_manoeuvres(path: PathLike) -> pd.DataFrame:
    """Read an IDS manoeuvre history, such as ``ja3man.txt``.

    Parameters
    ----------
    path : path
        The file to read. It may be compressed.

    Returns
    -------
    DataFrame
        One row for each burn: `satellite`, the manoeuvre's `start_tai` and `end_tai`, `kind`,
        `axis_code`, the burn's `middle_tai` and `duration_s`, `dv_{radial,along,cross}_m_s` (NaN if
        the direction is not known), `dv_m_s`, and the `line` in the file.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    return manoeuvres.read_manoeuvres(read_text(path))


def _where(frame: pd.DataFrame, row: int | np.integer, source: str) -> str:
    place = f"line {frame['line'].iloc[row]}" if "line" in frame else f"row {frame.index[row]}"
    return f"{source}, {place}"


def check_owner(mission: Mission, label: str, where: str) -> None:
    """A header may go on after the name, so the longest start that names a satellite counts."""
    words = label.replace("(", " ").replace(",", " ").split()
    starts = [" ".join(words[:count]) for count in range(len(words), 0, -1)]
    name = next((s for s in starts if answers_to(mission, s) or identify(s)), None)
    if name is not None and answers_to(mission, name):
        return
    owner = identify(name) if name else None
    if owner and identify(mission.name):
        raise InputError(f"{where}: this file is of {owner.name}, not of {mission.name}")
    warn(f"{where}: this file is of {label!r}, and is used for {mission.name}")


def with_mass(model: Model, kilograms: float) -> Model:
    if not 0 < kilograms < inf:
        raise InputError(f"mass must be a positive number of kg, not {kilograms}")
    masses = model.masses.copy()
    masses[:, MASS] = kilograms
    return replace(model, masses=masses, owns_mass=True)


def with_state_masses(model: Model, seconds: Array, kilograms: Array) -> Model:
    """The masses of a propagator's states at these times."""
    masses = [(t, mass, *model.center(t)) for t, mass in zip(seconds, kilograms, strict=True)]
    return replace(model, masses=table(masses, 5))


def with_mass_history(model: Model, given: Table) -> Model:
    """The offsets are added to the catalogue's values, as the note prescribes."""
    frame = given if isinstance(given, pd.DataFrame) else read_mass_history(given)
    source, initial = frame.attrs.get("source", "mass history"), model.masses[0, MASS:]
    if label := frame.attrs.get("satellite"):
        check_owner(model.mission, label, source)
    keys = ("initial_mass_kg", "initial_x_m", "initial_y_m", "initial_z_m")
    if differences := [
        f"{key} is {frame.attrs[key]:g}, not {value:g}"
        for key, value in zip(keys, initial, strict=True)
        if abs(frame.attrs.get(key, value) - value) > 5.1e-4
    ]:
        warn(
            f"{source}: the header differs from the catalogue ({'; '.join(differences)}); "
            "the offsets are added to the catalogue's values"
        )
    no_shift = {name: 0.0 for name in mass.OFFSETS[1:] if name not in frame}
    offsets = numbers_of(frame.assign(**no_shift), mass.OFFSETS, source)
    # The centre of gravity stays inside the body, of which the largest plate gives the size.
    reach = max(np.sqrt(max((plate.area for plate in model.macromodel.plates), default=0)) / 2, 0.5)
    for row in np.flatnonzero((np.abs(offsets) > (initial[0] / 2, *[reach] * 3)).any(axis=1))[:1]:
        raise InputError(f"{_where(frame, row, source)}: too large for offsets from initial values")
    rows = np.column_stack([to_seconds(times_of(frame, source)), initial + offsets])
    last = rows[:, TIME].max() if "source" in frame.attrs else inf  # a table is the user's own
    masses = np.vstack([model.masses[:1], rows[np.argsort(rows[:, TIME], kind="stable")]])
    return replace(model, masses=table(masses, 5), owns_mass=True, mass_known_until=last)


def with_manoeuvres(model: Model, given: Table) -> Model:
    frame = given if isinstance(given, pd.DataFrame) else read_manoeuvres(given)
    source = frame.attrs.get("source", "manoeuvres")
    if "satellite" in frame:
        for row in np.flatnonzero(~frame["satellite"].duplicated()):
            check_owner(
                model.mission, str(frame["satellite"].iloc[row]), _where(frame, row, source)
            )
    values = numbers_of(frame, ("duration_s", *manoeuvres.DELTA_V), source, blanks=True)
    known = ~np.isnan(values.sum(axis=1))

    def seconds(column: str, rows: np.ndarray) -> np.ndarray:
        if not rows.any():
            return np.empty(0)
        if column not in frame:
            raise InputError(f"{source}: needs the column {column}")
        return to_seconds(to_times(frame[column][rows], "TAI", f"{source}, column {column}"))

    fired = known & values[:, 1:].any(axis=1)
    middle, half = seconds("middle_tai", fired), np.maximum(values[fired, 0], _SHORTEST_BURN) / 2
    burns = np.column_stack([middle - half, middle + half, values[fired, 1:]])
    windows = np.unique([seconds("start_tai", ~known), seconds("end_tai", ~known)], axis=1).T
    unknown = np.column_stack([windows + (-_MARGIN, _MARGIN), np.full((len(windows), 3), np.nan)])  # noqa: RUF005
    rows = np.vstack([burns, unknown])
    return replace(model, burns=table(rows[np.argsort(rows[:, TIME])], 5), has_manoeuvre_file=True)
