"""The orbits behind a keyword header: ESA's ``DOR_VOR`` and ``DOR_POR`` in UTC, and CNES's
``POR``, ``VOR`` and ``DID`` in TAI. All are Earth-fixed."""

import re

import numpy as np

from ..base.files import Text
from ..base.timescales import day_number, to_tai
from ..catalog.lookup import name_of
from .keyword_header import split_header
from .orbit import RawOrbit
from .records import DAY_1950, MONTHS, clock, number, whole

_ESA_DATE = re.compile(rf"(\d\d)-({'|'.join(MONTHS)})-(\d{{4}})", re.IGNORECASE)
_CNES_RECORD = re.compile(
    r"(\d{5})([ \d]{5}\.\d{6})" + r"([ \d+-]+\.\d{4})" * 3 + r"([ \d+-]+\.\d{7})" * 3 + r"\d?"
)


def is_product_orbit(text: Text) -> bool:
    head = text.content[:4000]
    return bool(re.match(r'(?s)\s*PRODUCT="(\w{3}_(POR|VOR|DID)|.*DESCRIPTOR="\s*ORBITE)', head))


def read_product_orbit(text: Text) -> RawOrbit:
    product = split_header(text)
    lines = list(product.lines)
    is_esa = bool(lines and _ESA_DATE.match(lines[0][1]))
    rows, n = [], 0
    for n, line in lines if is_esa else lines[1:]:  # CNES has a line of settings first
        try:
            rows.append((n, *(_esa_record(line.split()) if is_esa else _cnes_record(line))))
        except ValueError as error:
            raise text.error(n, str(error)) from None
    if not rows or len(rows) < product.announced:
        raise text.error(n, f"truncated: {len(rows)} of {product.announced} records")
    numbers, days, seconds, *states = np.array(rows).T
    named = re.search(r"SAT\s+(\S+)", product.keywords.get("SPH_DESCRIPTOR", ""))
    code = product.keywords["PRODUCT"][:3].replace("DOR", "en1")  # that type is Envisat's alone
    owner = name_of(named[1] if named else code)
    times = to_tai(days, seconds, "UTC" if is_esa else "TAI")
    return RawOrbit(times, np.column_stack(states), owner, text.name, numbers.astype(int))


def _esa_record(fields: list[str]) -> tuple[float, ...]:
    if len(fields) != 11:
        raise ValueError(f"the record is truncated or malformed: {len(fields)} fields, not 11")
    if not (date := _ESA_DATE.fullmatch(fields[0])):
        raise ValueError(f"{fields[0][:30]!r} is not a date as in 01-MAR-2008")
    day = day_number(int(date[3]), MONTHS.index(date[2].upper()) + 1, int(date[1]))
    return day, clock(fields[1]), *map(number, fields[4:10])


def _cnes_record(line: str) -> tuple[float, ...]:
    """The fields touch, and each has a fixed number of decimals."""
    if not (match := _CNES_RECORD.fullmatch(line)):
        raise ValueError(f"the record is truncated or malformed: {line[:40]!r}")
    day, *numbers = match.groups()
    return DAY_1950 + whole(day), *(number(field.strip()) for field in numbers)
