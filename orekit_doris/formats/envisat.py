"""ESA's DOR_VOR and DOR_POR orbits: a keyword header, then Earth-fixed states in UTC."""

import re

import numpy as np

from ..base.files import Text
from ..base.timescales import day_number, to_tai
from ..catalog.lookup import identify
from .orbit import Orbit, build, first_implausible
from .records import clock, number, whole

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_DATE = re.compile(rf"(\d\d)-({'|'.join(_MONTHS)})-(\d{{4}})", re.IGNORECASE)


def is_dor(text: Text) -> bool:
    return bool(re.match(r'\s*PRODUCT="DOR_[VP]OR', text.content[:2000]))


def read_dor(text: Text) -> Orbit:
    rows: list[tuple[float, ...]] = []
    n = announced = 0
    for n, line in text.lines():
        try:
            if line.startswith("NUM_DSR="):
                announced = whole(line.removeprefix("NUM_DSR=").lstrip("+"))
            elif rows or "=" not in line:
                rows.append((n, *_record(line.split())))
        except ValueError as error:
            raise text.error(n, str(error)) from None
    if not rows or len(rows) < announced:
        raise text.error(n, f"truncated: {len(rows)} of {announced} records")
    table = np.array(rows)
    if (row := first_implausible(table[:, 3:6])) is not None:
        raise text.error(int(table[row, 0]), "this position, in m, is not in orbit")
    owner = identify("en1")  # the product type is that mission's alone
    times = to_tai(table[:, 1], table[:, 2], "UTC")
    return build(times, table[:, 3:], owner.name if owner else None, text.name)


def _record(fields: list[str]) -> tuple[float, ...]:
    if len(fields) != 11:
        raise ValueError(f"the record is truncated or malformed: {len(fields)} fields, not 11")
    if not (date := _DATE.fullmatch(fields[0])):
        raise ValueError(f"{fields[0][:30]!r} is not a date as in 01-MAR-2008")
    day = day_number(int(date[3]), _MONTHS.index(date[2].upper()) + 1, int(date[1]))
    return day, clock(fields[1]), *map(number, fields[4:10])
