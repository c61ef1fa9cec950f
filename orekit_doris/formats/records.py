"""What the readers of line-by-line files share."""

import calendar
import math
import re
from collections.abc import Sequence
from functools import lru_cache

from ..base.files import Text
from ..base.timescales import day_number, second_of_day

DAY_1950 = day_number(1950, 1, 1)
"""From which CNES counts days."""
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")

_FRACTION = re.compile(r"\.\S*$")


def number(field: str) -> float:
    """A finite number, which may have Fortran's exponent; ValueError otherwise."""
    try:
        value = float(field.replace("D", "e").replace("d", "e"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in field:
        raise ValueError(f"{field[:30]!r} is not a number")
    return value


def whole(field: str) -> int:
    if not (field.isascii() and field.isdigit()):
        raise ValueError(f"{field[:30]!r} is not a whole number")
    return int(field)


@lru_cache(maxsize=64)
def day_of(field: str) -> int:
    """Days since 1970 of ``2019/12/03`` or ``2019-12-03``."""
    if not (match := re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)", field)):
        raise ValueError(f"{field[:30]!r} is not a date as in 2019/12/03")
    return day_number(*map(int, match.groups()))


def day_of_year(year: int, day: int) -> int:
    """Days since 1970."""
    if not 1 <= day <= 365 + calendar.isleap(year):
        raise ValueError(f"{year} has no day {day}")
    return day_number(year, 1, 1) + day - 1


def full_year(year: int) -> int:
    """Of two digits; no satellite flew before 1957."""
    return year + (1900 if year >= 57 else 2000)


def cospar_of(written: str) -> str:
    """``2001-055A`` of ``0105501``; any other word stays as it is."""
    if not re.fullmatch(r"[0-9]{1,7}", written):
        return written
    code = written.zfill(7)
    return f"{full_year(int(code[:2]))}-{code[2:5]}{chr(ord('A') - 1 + int(code[5:]))}"


def ilrs_number(cospar: str | None) -> str:
    """``0105501`` of ``2001-055A``; zeros for anything else."""
    match = re.fullmatch(r"\d\d(\d\d)-(\d{3})([A-Z])", cospar or "")
    return f"{match[1]}{match[2]}{ord(match[3]) - ord('A') + 1:02}" if match else "0" * 7


def clock(field: str) -> float:
    """Seconds of the day of ``15:26:37.260``."""
    if len(parts := field.split(":")) != 3:
        raise ValueError(f"{field[:30]!r} is not a time as in 15:26:37.260")
    return second_of_day(whole(parts[0]), whole(parts[1]), number(parts[2]))


def refuse_cut_number(text: Text, last_fields: Sequence[tuple[int, str]]) -> None:
    """A file that stops inside its last number would parse, to a wrong value.

    `last_fields` holds the line number and the last field of each record. The sign of a cut is a
    file with no final newline whose last field is shorter than all before it, they being alike.
    """
    if len(last_fields) < 2 or not text.content.endswith(last_fields[-1][1]):
        return
    *before, last = (len(m[0]) if (m := _FRACTION.search(f)) else 0 for _, f in last_fields[-50:])
    if len(set(before)) == 1 and last < before[0]:
        raise text.error(last_fields[-1][0], "truncated inside the last number")
