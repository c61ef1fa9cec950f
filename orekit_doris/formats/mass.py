"""IDS mass histories, such as ``ja3mass.txt``, and CNES's ``*_COM_*``: the same behind a header."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import warn
from ..base.files import Text
from ..base.timescales import to_tai
from .keyword_header import split_header
from .records import DAY_1950, number, refuse_cut_number

OFFSETS = ("mass_offset_kg", "x_offset_m", "y_offset_m", "z_offset_m")


def read_mass(text: Text) -> pd.DataFrame:
    """The header's satellite and initial values go into `attrs`. Times are taken as TAI."""
    header: dict[str, Any] = {}
    rows, ends = [], []
    for n, line in split_header(text).lines:  # a real header announces more rows than there are
        try:
            if line[0] in "Cc/":
                header = _comment(line) | header
            else:
                rows.append(_row(fields := line.split()))
                ends.append((n, fields[-1]))
        except ValueError as error:
            raise text.error(n, str(error)) from None
    if not rows:
        raise text.error(None, "holds no row of a mass history")
    refuse_cut_number(text, ends)
    table = np.array(rows)
    times = to_tai(table[:, 0] + DAY_1950, table[:, 1], "TAI")
    for row in np.flatnonzero(times[1:] < times[:-1])[:1]:
        warn(f"{text.name}, line {ends[row + 1][0]}: earlier than the row above; rows are sorted")
    frame = pd.DataFrame(table[:, 2:], columns=list(OFFSETS))
    frame.insert(0, "time_tai", times)
    frame["line"] = [n for n, _ in ends]
    frame = frame.sort_values("time_tai", kind="stable", ignore_index=True)
    frame.attrs = header | {"source": text.name}
    return frame


def _comment(line: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if named := re.search(r"SATELLITE[\s:=]+(\w[^*]*)", line):
        found["satellite"] = " ".join(named[1].split())
    if given := re.search(
        r"(?i)(?:Initial\s+mass\s+\(kg\)|MASSE\s+INITIALE)[\s:=]*([^\s*(]+)", line
    ):
        found["initial_mass_kg"] = number(given[1])
    for axis, value in re.findall(r"([XYZ])init\s*=\s*([-+]?[\d.]+(?:[eEdD][-+]?\d+)?)", line):
        found[f"initial_{axis.lower()}_m"] = number(value)
    return found


def _row(fields: list[str]) -> list[float]:
    if len(fields) != 6:
        raise ValueError(
            f"truncated or not a mass history: {len(fields)} fields where there should be 6 "
            "(day, second, and offsets of mass, X, Y, Z)"
        )
    row = [*map(number, fields)]
    if not (row[0].is_integer() and 10_000 <= row[0] < 45_000):
        raise ValueError(f"{fields[0]} is not a day counted from 1950-01-01")
    if not 0 <= row[1] <= 86_460:  # UTC midnight, written in TAI, can pass the day's end
        raise ValueError(f"{fields[1]} is not a second of the day")
    return row
