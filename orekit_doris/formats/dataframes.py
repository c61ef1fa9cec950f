"""Columns out of a user's DataFrame, and tables into CSV."""

import csv
import io
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.errors import InputError
from ..base.files import PathLike, Text, replacing
from ..base.timescales import Times, clock_to_tai, instant
from .written_dates import is_day_first, iso_date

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
        day_first = is_day_first(map(str, column))
        dates = (iso_date(v, day_first) if isinstance(v, str) else v for v in column)
        return np.array([instant(date, scale) for date in dates], dtype="datetime64[ns]")
    except ValueError as error:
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
        raise InputError(f"{place_in(frame, row, what)}: {cause}")
    return values


def place_in(frame: pd.DataFrame, row: int | np.integer, what: str) -> str:
    return f"{what}, {'line' if frame.index.name == 'line' else 'row'} {frame.index[row]}"


def header_of(text: Text, needed: Sequence[str]) -> tuple[str, int, list[str]] | None:
    """The delimiter, line and names of a CSV header; a title or ``sep=`` may stand above it."""
    for n, line in enumerate(text.content[:50_000].split("\n")[:50], 1):
        for delimiter in ",;\t|":
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            names = [re.sub(r"[^a-z\d]+", "_", cell.lower()).strip("_") for cell in cells]
            if set(needed) <= set(names):
                return delimiter, n, names
    return None


def cells_of(text: Text, delimiter: str, first: int, names: list[str]) -> dict[int, dict[str, str]]:
    """By line, the rows under a header."""
    reader = csv.reader(io.StringIO(text.content), delimiter=delimiter, skipinitialspace=True)
    records = {}
    try:
        for raw in reader:
            cells, n = [cell.strip() for cell in raw], reader.line_num
            if n <= first or not any(cells) or cells[0].startswith("#"):
                continue
            if any(cells[len(names) :]):
                raise text.error(n, f"{len(cells)} cells under a header of {len(names)}")
            if len(cells) < len(names) and n > text.content.count("\n"):
                raise text.error(n, "truncated: the last row has too few cells")
            records[n] = dict(zip(names, cells, strict=False))
    except csv.Error as error:
        raise text.error(reader.line_num, str(error)) from None
    return records


def read_csv(text: Text, needed: Sequence[str]) -> pd.DataFrame:
    """As text, indexed by line. Where commas part no cells, one in a number is its point."""
    if (header := header_of(text, needed)) is None:
        raise text.error(None, f"has no header with {', '.join(needed)}")
    if twice := [name for name in header[2] if name and header[2].count(name) > 1]:
        raise text.error(header[1], f"the column {twice[0]} stands twice")
    table = pd.DataFrame.from_dict(cells_of(text, *header), "index", object).rename_axis("line")
    table = table.replace("\N{MINUS SIGN}", "-", regex=True)
    if header[0] != ",":
        table = table.replace(r"^([-+]?\d*),(\d+(?:[eE][-+]?\d+)?)$", r"\1.\2", regex=True)
    return table.mask(table == "")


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
