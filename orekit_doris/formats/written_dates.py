"""Dates as people and spreadsheets write them."""

import re
from collections.abc import Iterable

from .records import MONTHS, full_year

_LOCAL_DATE = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d{4})(.*)")
_NAMED_MONTH = (
    re.compile(r"(?P<day>\d\d?)[\s./-]*(?P<month>[a-z]{3,9})[\s.,/-]*(?P<year>\d{4}|\d\d)\b", re.I),
    re.compile(r"(?P<month>[a-z]{3,9})[\s./-]*(?P<day>\d\d?)[\s.,/-]+(?P<year>\d{4})\b", re.I),
    re.compile(r"(?P<year>\d{4})[\s./-]+(?P<month>[a-z]{3,9})[\s./-]+(?P<day>\d\d?)\b", re.I),
)
_HALF_DAY = re.compile(r"(.*\s)(\d\d?)(:[\d:.]+)\s*([AP])M", re.IGNORECASE)


def is_day_first(dates: Iterable[str]) -> bool | None:
    """Which way round the file writes 01/02/2019, if any of its dates tells."""
    signs = set()
    for match in filter(None, map(_LOCAL_DATE.fullmatch, dates)):
        if match[2] == "." or int(match[1]) > 12:
            signs.add(True)
        if int(match[3]) > 12:
            signs.add(False)
    return signs.pop() if len(signs) == 1 else None


def iso_date(date: str, day_first: bool | None = None) -> str:
    """ValueError if the order of its day and month cannot be told."""
    if half := _HALF_DAY.fullmatch(date):
        date = f"{half[1]}{int(half[2]) % 12 + 12 * (half[4].upper() == 'P')}{half[3]}"
    for named in filter(None, (form.match(date) for form in _NAMED_MONTH)):
        if (month := named["month"][:3].upper()) in MONTHS:
            year = named["year"] if len(named["year"]) == 4 else full_year(int(named["year"]))
            time = date[named.end() :].lstrip(", ")
            return f"{year}-{MONTHS.index(month) + 1}-{named['day']} {time}"
    if not (match := _LOCAL_DATE.fullmatch(date)):
        return date
    first, _, second, year, rest = match.groups()
    if day_first is None and int(first) != int(second):
        raise ValueError(f"{date!r} could be day first or month first; write it as YYYY-MM-DD")
    return f"{year}-{second}-{first}{rest}" if day_first else f"{year}-{first}-{second}{rest}"
