"""The IDS's format DORIS 2.2: a range rate a line, with CNES's corrections."""

import re
from math import nan

import numpy as np
import pandas as pd

from ..base.files import Text
from .counts import HIGH_BAND, RawCounts
from .records import day_of_year, full_year

_LINE = re.compile(r"^.{7}39\d\d[A-Z\d ]{5}[ \d]{16}\d{3}", re.MULTILINE)
_WIDTH = 96
_SPANS = {
    "year": (16, 18), "day": (18, 21), "second": (21, 26), "microsecond": (26, 32),
    "ionosphere_left": (32, 33), "troposphere_left": (33, 34), "length": (35, 45), "rate": (45, 56),
    "pressure": (56, 60), "ionosphere": (72, 80), "troposphere": (80, 87), "antenna": (90, 96),
}  # fmt: skip


def is_doris22(text: Text) -> bool:
    return bool(_LINE.match(re.sub(r"^\s*\n", "", text.content[:2000])))


def read_doris22(text: Text) -> RawCounts:
    numbered = [
        (n, line.rstrip()) for n, line in enumerate(text.content.split("\n"), 1) if line.strip()
    ]
    name, rows = numbered[0][1][:7], []
    for n, line in numbered:
        try:
            rows.append(_numbers(line, name))
        except ValueError as error:
            raise text.error(n, str(error)) from None
    found = pd.DataFrame(rows, columns=[*_SPANS, "date"])
    microseconds = (found["date"] * 86_400 + found["second"]) * 10**6 + found["microsecond"]
    # The ionosphere is taken out and the troposphere left in, whichever the file has applied.
    rate = found["rate"] + found["ionosphere"] * found["ionosphere_left"]
    rate -= found["troposphere"] * (1 - found["troposphere_left"])
    table = {
        "time_tai": microseconds.to_numpy().astype("M8[us]").astype("M8[ns]"),
        "duration_s": 1e-7 * found["length"],
        "beacon": [line[11:16].strip().upper() for _, line in numbered],
        "range_rate_m_s": 1e-6 * rate,
        "band": HIGH_BAND,
        "ionosphere_m_s": 1e-6 * found["ionosphere"],
        "antenna_m_s": 1e-6 * found["antenna"],
        "pressure_hpa": found["pressure"].where(found["pressure"] > 0).astype(float),
        "clock_offset_s": nan,
        "clock_rate": nan,
        "flag": np.where(found["length"] > 0, "", "no duration"),
    }
    return RawCounts(pd.DataFrame(table), (_satellite(name.strip()),), text.name)


def _numbers(line: str, name: str) -> list[int]:
    if len(line) != _WIDTH or not _LINE.match(line) or "_" in line:
        raise ValueError(f"truncated, or not a line of DORIS 2.2, which has {_WIDTH} columns")
    if line[:7] != name:
        raise ValueError(f"this count is of {line[:7].strip()}, and the first of {name.strip()}")
    if line[9:11] != "35":
        raise ValueError(f"the time is marked {line[9:11]}; only 35, reception in TAI, is read")
    try:
        values = [int(line[a:b]) for a, b in _SPANS.values()]
    except ValueError:
        raise ValueError("a field is not a whole number") from None
    year, day, second, _, *applied = values[:6]
    if second > 86_400 or max(applied) > 1:
        raise ValueError(f"{line[21:34]!r} is not a time of day with two flags of 0 or 1")
    return [*values, day_of_year(full_year(year), day)]


def _satellite(written: str) -> str:
    """A name, or a COSPAR number as ``0105501``."""
    if not written.isdigit():
        return written
    code = written.zfill(7)
    return f"{full_year(int(code[:2]))}-{code[2:5]}{chr(ord('A') - 1 + int(code[5:]))}"
