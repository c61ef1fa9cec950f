"""Measured attitude and wing angles."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ..base.errors import InputError, warn
from ..base.files import Text
from ..base.jit import Array
from ..base.timescales import Times, to_seconds
from ..catalog.lookup import answers_to
from ..formats import earth_explorer
from ..formats.dataframes import header_of, numbers_of, read_csv, times_of
from ..formats.earth_explorer import holds_quaternions
from ..formats.orbex import is_orbex, read_orbex
from ..formats.swot_wings import is_swot_wings, read_swot_wings
from ..formats.telemetry import Records, is_telemetry, read_quaternions, read_wings
from ..jvm.earth_rotation import earth_quaternions
from ..model.record_conventions import array_angles, body_quaternions
from ..model.tables import Model, table
from ..physics.surfaces import AREA
from ..physics.vectors import inverse, product
from .aem import is_aem, read_aem
from .orbit_sources import Wanted
from .paths import Files, Tables, texts_of

_QUATERNION = ("q0", "q1", "q2", "q3")
_WINGS = ("left_rad", "right_rad")


def read_attitude(files: Files, *, convention: str | None = None) -> pd.DataFrame:
    """Read measured attitude: qbody files, AUX_PROQUA, CCSDS AEM, ORBEX, or the CSV of `evaluate`.

    Parameters
    ----------
    files : path or list of paths
        Files, patterns or folders. They may be compressed, and may overlap.
    convention : str, optional
        How the file writes a quaternion: "scalar-first" or "scalar-last" if it takes the body to
        J2000, with "-inverse" added if it does the opposite. By default, as its format is known to.

    Returns
    -------
    DataFrame
        One row for each record: `time_tai`, and `q0` to `q3`, the quaternion from the body to GCRF
        with its scalar first.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    return _read_attitude(files, convention, None)


def _read_attitude(files: Files, convention: str | None, wanted: Wanted) -> pd.DataFrame:
    kinds = is_aem, is_orbex, holds_quaternions, _is_table, is_telemetry
    texts = texts_of(files, lambda text: any(is_it(text) for is_it in kinds), "measured attitude")
    parts = [_quaternions(text, convention, wanted) for text in texts]
    frame = _merged([part[:2] for part in parts], _QUATERNION)
    frame.attrs["convention"] = parts[0][2]
    return frame


def read_array_angles(files: Files) -> pd.DataFrame:
    """Read the measured angles of the solar array from the qsolp files of Jason or SWOT.

    Parameters
    ----------
    files : path or list of paths
        Files, patterns or folders. They may be compressed, and may overlap.

    Returns
    -------
    DataFrame
        One row for each record: `time_tai`, `left_rad` and `right_rad`, as the files have them.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    texts = texts_of(files, lambda t: is_swot_wings(t) or is_telemetry(t), "a file of wing angles")
    parts = map(wings_in, texts)
    return _merged([(part.times, part.values) for part in parts], _WINGS)


def wings_in(text: Text) -> Records:
    return read_swot_wings(text) if is_swot_wings(text) else read_wings(text)


def _is_table(text: Text) -> bool:
    return bool(header_of(text, _QUATERNION))


def _of_table(given: pd.DataFrame, what: str, convention: str | None) -> tuple[Times, Array, str]:
    times, values = times_of(given, what), numbers_of(given, _QUATERNION, what)
    is_file, convention = given.index.name == "line", convention or "scalar-first"
    place = (f"{what}, line", given.index) if is_file else (f"{what}, row", range(len(given)))
    kept, values = _normalized(values, *place)
    return times[kept], body_quaternions(values, convention, from_j2000=False), convention


def _quaternions(text: Text, convention: str | None, wanted: Wanted) -> tuple[Times, Array, str]:
    if _is_table(text):
        return _of_table(read_csv(text, _QUATERNION), text.name, convention)
    if is_aem(text):
        times, values = read_aem(text)
        convention = convention or "scalar-first"
        return times, body_quaternions(values, convention, from_j2000=False), convention
    if is_orbex(text):
        convention = convention or "scalar-first-inverse"
        return *_of_orbex(text, convention, wanted), convention
    is_xml = holds_quaternions(text)
    records = earth_explorer.read_quaternions(text) if is_xml else read_quaternions(text)
    convention = convention or ("scalar-last" if is_xml else "scalar-first")
    kept, values = _normalized(records.values, f"{text.name}, line", records.lines)
    return records.times[kept], body_quaternions(values, convention, from_j2000=True), convention


def _of_orbex(text: Text, convention: str, wanted: Wanted) -> tuple[Times, Array]:
    records = read_orbex(text, wanted)
    kept, values = _normalized(records.quaternions, f"{text.name}, line", records.lines)
    times, body = (
        records.times[kept],
        body_quaternions(values, convention, records.frame == "J2000"),
    )
    if records.frame == "ITRF":
        body = np.column_stack(product(inverse(tuple(earth_quaternions(times).T)), tuple(body.T)))
    return times, body


def _normalized(
    values: Array, place: str, numbers: Sequence[float] | Array
) -> tuple[np.ndarray, Array]:
    """Rounding is corrected; a record that is further from unit length cannot be trusted."""
    lengths = np.linalg.norm(values, axis=1)
    kept = np.abs(lengths - 1) < 0.01
    for row in np.flatnonzero(~kept)[:1]:
        fault = f"{place} {numbers[row]:.0f}: the quaternion has length {lengths[row]:.3g}"
        if kept.mean() < 0.5:
            raise InputError(f"{fault}; most records are not quaternions")
        warn(f"{fault}; {np.sum(~kept)} such record(s) are left out")
    return kept, values[kept] / lengths[kept, None]


def _merged(parts: Sequence[tuple[Times, Array]], columns: Sequence[str]) -> pd.DataFrame:
    """In order of time. Of records within 10 ms, that of the file that starts first counts."""
    parts = sorted(parts, key=lambda part: part[0].min())
    times, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(times, kind="stable")
    order = order[np.append(True, np.diff(times[order]) >= np.timedelta64(10, "ms"))]
    frame = pd.DataFrame(values[order], columns=list(columns))
    frame.insert(0, "time_tai", times[order])
    return frame


def _timed(
    frame: pd.DataFrame, values: Array, max_gap: float | None, what: str
) -> tuple[Array, float]:
    """Rows of time and values, and the longest gap to interpolate across."""
    if len(frame) < 2:
        raise InputError(f"{what}: needs at least two records")
    seconds = to_seconds(frame["time_tai"].to_numpy())
    if max_gap is None:
        max_gap = float(np.clip(2.5 * np.median(np.diff(seconds)), 120, 600))
    elif not max_gap > 0:
        raise InputError(f"max_gap must be a positive number of seconds, not {max_gap}")
    return table(np.column_stack([seconds, values]), 1 + values.shape[1]), float(max_gap)


def with_attitude(
    model: Model, given: Tables, convention: str | None, max_gap: float | None
) -> Model:
    if isinstance(given, pd.DataFrame):
        times, values, convention = _of_table(given, "attitude", convention)
        frame = _merged([(times, values)], _QUATERNION)
    else:
        frame = _read_attitude(given, convention, partial(answers_to, model.mission))
        convention = str(frame.attrs["convention"])
    measured, gap = _timed(frame, frame[list(_QUATERNION)].to_numpy(), max_gap, "attitude")
    guidance = model.guidance._replace(measured=measured, max_gap=gap)
    return replace(model, guidance=guidance, quaternion_convention=convention)


def with_array_angles(model: Model, given: Tables, convention: str, max_gap: float | None) -> Model:
    """The array becomes two wings, each of half its area."""
    if model.mission.array is None:
        raise InputError(f"{model.mission.name} has no array that turns, so no array angles")
    if isinstance(given, pd.DataFrame):
        part = times_of(given, "array angles"), numbers_of(given, _WINGS, "array angles")
        frame = _merged([part], _WINGS)
    else:
        frame = read_array_angles(given)
    angles = array_angles(frame[list(_WINGS)].to_numpy(), convention)
    wings, gap = _timed(frame, angles, max_gap, "array angles")
    plates = np.vstack([model.surfaces.plates, model.surfaces.plates[-2:]])
    plates[-4:, AREA] /= 2
    surfaces = model.surfaces._replace(plates=plates, wings=wings, max_gap=gap)
    return replace(model, surfaces=surfaces, wing_convention=convention)
