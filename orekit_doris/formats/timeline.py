"""Timelines of commanded events, format 1: a CSV file or a DataFrame.

A row changes what it fills in, from its time on. docs/files.md describes the columns.
"""

import csv
import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from math import nan
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError, warn
from ..base.files import Text
from ..base.timescales import parse
from .dataframes import TIME_COLUMNS, cells_of, times_of
from .records import number
from .written_dates import is_day_first, iso_date

COLUMNS = ("regime", "direction", "array_offset_deg")

TRANSITION = "transition_s"
"""The seconds that a row's ramp or change of direction takes."""

_REGIMES = ("nominal", "fixed", "steering", "ramp-up", "ramp-down")
_DIRECTIONS = ("nominal", "forward", "backward", "flip")
_OPPOSITE = {"forward": "backward", "backward": "forward"}
_REMARK = re.compile(r"(note|comment|remark|description|where|unnamed).*|")
_BLANKS = ("", "-", "na", "n/a", "nan", "none", "null", "<na>")

Row = tuple[str, np.datetime64, Mapping[str, Any]]


def read_timeline(text: Text) -> pd.DataFrame:
    delimiter, header_line, names = _header(text)
    time_name = next(name for name in names if name in TIME_COLUMNS)
    records = cells_of(text, delimiter, header_line, names).items()
    day_first = is_day_first(record.get(time_name, "") for _, record in records)
    rows: list[Row] = []
    for n, record in records:
        try:
            time = parse(iso_date(record.get(time_name, ""), day_first), TIME_COLUMNS[time_name])
        except ValueError as error:
            raise text.error(n, str(error)) from None
        rows.append((f"{text.name}, line {n}", time, record))
    if not rows:
        raise text.error(header_line, "no event follows the header")
    return events_of(rows)


def timeline_of(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.rename(columns=lambda name: _column(str(name)))
    times = times_of(frame, "timeline")
    if cause := _column_fault(list(frame.columns)):
        raise InputError(f"timeline: {cause}")
    rows = zip(frame.index, times, frame.to_dict("records"), strict=True)
    return events_of([(row.get("where", f"timeline, row {k}"), time, row) for k, time, row in rows])


def _column(name: str) -> str:
    return re.sub(r"[^a-z]+", "_", name.lower()).strip("_")


def _column_fault(names: list[str]) -> str | None:
    for name in names:
        if name not in (*TIME_COLUMNS, *COLUMNS, TRANSITION) and not _REMARK.fullmatch(name):
            if near := get_close_matches(name, COLUMNS, 1):
                return f"unknown column {name!r}; did you mean {near[0]}?"
            warn(f"the timeline's column {name!r} is ignored; known are {', '.join(COLUMNS)}")
        if name and names.count(name) > 1:
            return f"the column {name} stands twice"
    if sum(name in TIME_COLUMNS for name in names) > 1:
        return "there is more than one time column"
    return None if set(names) & set(COLUMNS) else f"needs one of {', '.join(COLUMNS)}"


def _header(text: Text) -> tuple[str, int, list[str]]:
    """The first line with a time column; a title or a ``sep=`` line may stand above it."""
    for n, line in enumerate(text.content.split("\n", 50)[:50], 1):
        for delimiter in ",;\t|":
            cells = next(csv.reader([line[:10_000]], delimiter=delimiter), [])
            names = [_column(cell) for cell in cells]
            if len(names) > 1 and set(names) & set(TIME_COLUMNS) and not line.startswith("#"):
                if cause := _column_fault(names):
                    raise text.error(n, cause)
                return delimiter, n, names
    raise text.error(
        None, "not a timeline: no header with a time column and one of " + ", ".join(COLUMNS)
    )


def _word(cell: Any, name: str, options: tuple[str, ...]) -> str | None:
    if (word := str(cell).strip().lower()) in _BLANKS:
        return None
    if (word := re.sub(r"[\s_]+", "-", word)) not in options:
        raise ValueError(f"{name} is {cell!r}; it can be {', '.join(options)}")
    return word


def _offset(cell: Any) -> float:
    if (written := str(cell).strip().lower()) in _BLANKS:
        return nan
    # Offsets stay under 360, so a comma can only be a decimal one.
    offset = number(written.replace(",", ".").replace("\N{MINUS SIGN}", "-").removesuffix("°"))
    if abs(offset) > 360:
        raise ValueError(f"array_offset_deg is {cell}, beyond a full turn")
    return offset


def _transition(cell: Any) -> float:
    if (written := str(cell).strip().lower()) in _BLANKS:
        return nan
    if re.search(r",\d{3}$", written) or (seconds := number(written.replace(",", "."))) < 0:
        raise ValueError(f"{TRANSITION} is {cell}; write seconds from 0 up, with a decimal point")
    return seconds


def events_of(rows: Iterable[Row]) -> pd.DataFrame:
    """In order of time, each flip replaced by the direction that it leads to."""
    events, current = [], "nominal"
    for where, time, cells in sorted(rows, key=lambda row: row[1]):
        try:
            regime = _word(cells.get("regime"), "regime", _REGIMES)
            direction = _word(cells.get("direction"), "direction", _DIRECTIONS)
            offset = _offset(cells.get("array_offset_deg"))
            span = _transition(cells.get(TRANSITION))
            if (
                span > 0
                and not (regime or "").startswith("ramp")
                and direction in (None, "nominal")
            ):
                raise ValueError(f"{TRANSITION} goes with a ramp or a change of direction")
            if direction == "flip" and (direction := _OPPOSITE.get(current)) is None:
                raise ValueError("a flip needs an earlier row that says forward or backward")
        except ValueError as error:
            raise InputError(f"{where}: {error}") from None
        current = direction or current
        events.append((time, regime, direction, offset, where, span))
    frame = pd.DataFrame(events, columns=["time_tai", *COLUMNS, "where", TRANSITION])
    for name in COLUMNS:
        filled = frame.dropna(subset=name).drop_duplicates(["time_tai", name])
        for where in filled["where"][filled.duplicated("time_tai")][:1]:
            raise InputError(f"{where}: an earlier row gives another {name} for the same time")
    return frame if frame[TRANSITION].notna().any() else frame.drop(columns=TRANSITION)
