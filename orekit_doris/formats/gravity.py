"""Gravity fields: ICGEM's ``.gfc``, formats 1.0 and 2.0, GRACE's ``GSM``, and those of CNES."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import cos, pi, sin
from pathlib import Path

import numpy as np

from ..base.files import Text
from ..base.jit import Array
from ..base.timescales import day_number
from .cnes_gravity import as_icgem, is_cnes_field
from .records import day_of_year, number, refuse_cut_number, whole

_YEAR = 365.25
_END = re.compile(r"(?im)^\s*(end_of_head|#\s*End\s+of\s+YAML\s+header).*\n")
_MONTH = re.compile(r"(?<!\d)((?:19|20)\d\d)-(0[1-9]|1[0-2])(?![-\d])")
_DAYS = re.compile(r"(?<!\d)(20\d\d)([0-3]\d\d)[-_](20\d\d)([0-3]\d\d)(?!\d)")
_DATE = r"((?:19|20)\d\d)-?(0[1-9]|1[0-2])-?([0-3]\d)"
_DATES = re.compile(rf"(?<!\d){_DATE}[-_]+{_DATE}(?!\d)")
_SECULAR = re.compile(r"(?i)(secular|linear)[\s_-]+(mean[\s_-]+)?pole")
_TIDE_SYSTEMS = {
    "zerotide": "zero tide",
    "inclusive": "zero tide",
    "tidefree": "tide free",
    "exclusive": "tide free",
}


@dataclass(frozen=True)
class Header:
    mu: float
    radius: float
    degree: int
    tide_system: str | None
    """ "zero tide", "tide free", or None where the file does not tell."""
    span: tuple[float, float] | None
    """The days since 1970 of which it is the mean, if it is such a field."""
    has_secular_pole: bool
    """Whether it goes with the IERS secular pole, as monthly fields do, or with that of 2010."""
    has_intervals: bool


def is_gravity(text: Text) -> bool:
    return is_cnes_field(text) or bool(_END.search(text.content[:100_000]))


def read_header(text: Text) -> Header:
    text = as_icgem(text) if is_cnes_field(text) else text
    if not (end := _END.search(text.content[:100_000])):
        raise text.error(None, "truncated, or not a gravity field in ICGEM or GRACE GSM form")
    head, is_gsm = text.content[: end.start()], "YAML" in end[1].upper()
    keys = head.rpartition("begin_of_head")[2]

    def word(icgem: str, gsm: str = "$^") -> str:
        found = (
            re.search(rf"(?is)(?:^|\n)\s*{gsm}\s*:\s*(\S+)", keys)
            if is_gsm
            else re.search(rf"(?im)(?:^|\r)\s*{icgem}\s+(\S+)", keys)
        )
        return found[1] if found else ""

    if is_gsm and not (product := word("", "product_id")).upper().startswith("GSM"):
        raise text.error(None, f"its product is {product!r}, and only a GSM is a whole field")
    if word("norm", "normalization").lower().startswith("un"):
        raise text.error(None, "its coefficients are not normalized")
    tides = re.sub(r"[\W_]", "", word("tide_system", "permanent_tide_flag").lower())
    if tides not in (*_TIDE_SYSTEMS, "", "unknown"):
        raise text.error(None, f"its tide system is {tides!r}; zero tide and tide free are read")
    try:
        mu = number(word(r"\w*gravity_constant", "earth_gravity_param.*?value"))
        radius = number(word("radius", "mean_equator_radius.*?value"))
        degree = whole(word("max_degree", "degree"))
        dates = word("", "time_coverage_start"), word("", "time_coverage_end")
        span = _covered(*dates) if is_gsm else _named(f"{word('modelname')} {Path(text.name).name}")
    except ValueError as error:
        raise text.error(
            None, f"the header lacks its GM, radius, degree or dates: {error}"
        ) from None
    is_secular = span is not None or bool(_SECULAR.search(f"{head} {Path(text.name).name}"))
    has_intervals = "2.0" in word("format")
    return Header(mu, radius, degree, _TIDE_SYSTEMS.get(tides), span, is_secular, has_intervals)


def _covered(*dates: str) -> tuple[float, float]:
    first, last = (float(np.datetime64(date.strip("'\"")[:10], "D").astype(int)) for date in dates)
    return first, last + ("T23" in dates[1])


def _named(names: str) -> tuple[float, float] | None:
    """A monthly ICGEM file has its month only in its names."""
    if dates := _DATES.search(names):
        parts = [*map(int, dates.groups())]
        first, last = day_number(*parts[:3]), day_number(*parts[3:])
        # Some end on their last day, and some on the first of the next month.
        return (first, last + (parts[5] != 1)) if last - first < _YEAR else None
    if days := _DAYS.search(names):
        year, first, last_year, last = map(int, days.groups())
        return day_of_year(year, first), day_of_year(last_year, last) + 1
    if found := _MONTH.search(names):
        year, month = map(int, found.groups())
        return day_number(year, month, 1), day_number(year + month // 12, month % 12 + 1, 1)
    return None


def read_coefficients(text: Text, header: Header, degree: int, day: float) -> tuple[Array, float]:
    """C and S by degree and order on a day since 1970; and its last reference epoch, if any."""
    text = as_icgem(text, day) if is_cnes_field(text) else text
    found = np.zeros((degree + 1, degree + 1, 2))
    seen = np.triu(np.ones((degree + 1,) * 2, bool), 1)
    epochs: dict[tuple[int, int], float] = {}
    ends: list[tuple[int, str]] = []
    widths: dict[str, int] = {}
    is_short = False
    latest = -np.inf
    for line, fields in _rows(text):
        try:
            if (n := whole(fields[1])) > degree:
                continue
            key, m, values = fields[0].lower(), whole(fields[2]), [*map(number, fields[3:5])]
            if (
                m > n
                or len(values) < 2
                or key not in ("gfc", "gfct", "grcof2", "trnd", "dot", "acos", "asin")
            ):
                raise ValueError(
                    f"truncated, or not a row of coefficients: {' '.join(fields)[:40]!r}"
                )
            is_short, widths[key] = len(fields) < widths.get(key, 0), len(fields)
            period = number(fields.pop()) if key in ("acos", "asin") else 1.0
            if header.has_intervals and key != "gfc":
                start, end = map(_day, fields[-2:])
                latest = max(latest, start)
                if not start <= day < end:
                    continue
                epochs[n, m] = start
            elif key == "gfct":
                latest = max(latest, epochs.setdefault((n, m), _day(fields[-1])))
            is_mean = key in ("gfc", "gfct", "grcof2")
            found[n, m] += np.multiply(
                values, 1.0 if is_mean else _factor(key, day - epochs[n, m], period)
            )
            seen[n, m] |= is_mean
            ends = [*ends[-3:], (line, fields[-1])]
        except (ValueError, IndexError, KeyError) as error:
            cause = (
                error if isinstance(error, ValueError) else "truncated, or a change with no gfct"
            )
            raise text.error(line, str(cause)) from None
    if is_short and not text.content.endswith("\n"):
        raise text.error(ends[-1][0], "truncated inside the last row")
    refuse_cut_number(text, ends)
    for n, m in np.argwhere(~seen[2:])[:1]:
        cause = "not valid at that date" if header.has_intervals else "truncated"
        raise text.error(None, f"{cause}: it has no coefficient of degree {n + 2} and order {m}")
    found[0, 0, 0] = 1.0
    return found, latest


def _rows(text: Text) -> Iterator[tuple[int, list[str]]]:
    end = _END.search(text.content)
    first = text.content.count("\n", 0, end.end() if end else 0)
    return ((n, line.split()) for n, line in text.lines() if n > first)


def _factor(key: str, days: float, period: float) -> float:
    angle = 2 * pi * days / (_YEAR * period)
    return cos(angle) if key == "acos" else sin(angle) if key == "asin" else days / _YEAR


def _day(field: str) -> float:
    """Of ``20050101`` or ``20050101.1200``; with no time it is noon."""
    if not (match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.(\d\d)(\d\d))?", field)):
        raise ValueError(f"{field[:30]!r} is not a date as in 20050101")
    year, month, day, hour, minute = map(int, match.groups("0"))
    return day_number(year, month, day) + ((hour + minute / 60) / 24 if match[4] else 0.5)
