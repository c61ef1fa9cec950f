"""Columns out of a user's DataFrame, and tables into CSV."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.errors import InputError
from ..base.files import PathLike, replacing
from ..base.timescales import Times, clock_to_tai, instant

TIME_COLUMNS = {"time_tai": "TAI", "time_gps": "GPS", "time_utc": "UTC", "time": "UTC"}


def times_of(frame: pd.DataFrame, what: str) -> Times:
    """TAI of the frame's time column, whose name gives the scale, or of its index."""
    if frame.empty:
        raise InputError(f"{what}: the table is empty")
    for name, scale in TIME_COLUMNS.items():
        if name in frame:
            return to_times(frame[name], scale, f"{what}, column {name}")
    if isinstance(frame.index, pd.DatetimeIndex):
        return to_times(frame.index.to_series(), TIME_COLUMNS.get(frame.index.name, "UTC"), what)
    raise InputError(f"{what}: needs a time column, one of {', '.join(TIME_COLUMNS)}")


def to_times(column: pd.Series, scale: str, what: str) -> Times:
    try:
        if isinstance(column.dtype, pd.DatetimeTZDtype):
            if scale != "UTC":
                raise InputError(f"{scale} has no time zone")
            column = column.dt.tz_convert(None)
        if column.dtype.kind == "M":
            return clock_to_tai(column.to_numpy(), scale)
        return np.array([instant(value, scale) for value in column], dtype="datetime64[ns]")
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def numbers_of(
    frame: pd.DataFrame, columns: Sequence[str], what: str, blanks: bool = False
) -> NDArray[np.float64]:
    if missing := [name for name in columns if name not in frame]:
        raise InputError(f"{what}: needs the columns {', '.join(missing)}")
    given = frame[list(columns)]
    values = given.apply(pd.to_numeric, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    bad = ~np.isfinite(values) & ~(given.isna().to_numpy() & blanks)
    for row, column in np.argwhere(bad)[:1]:
        cause = f"{columns[column]} is {given.iat[row, column]!s}, not a number"
        raise InputError(f"{what}, row {frame.index[row]}: {cause}")
    return values


def write_csv(frame: pd.DataFrame, path: PathLike) -> None:
    """Times as ISO text. Text that a spreadsheet would run as a formula gets an apostrophe."""
    plain = frame.copy(deep=False)
    for name, column in frame.items():
        if column.dtype.kind == "M":
            text = np.datetime_as_string(column.to_numpy(), "us")
            plain[name] = np.where(column.isna(), "", text)
        elif column.dtype.kind == "O":
            plain[name] = column.astype("string").str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True)
    with replacing(path) as scratch:
        plain.to_csv(scratch, index=False, compression=_compression(path))


def _compression(path: PathLike) -> str | None:
    return "gzip" if str(path).endswith(".gz") else None
