"""The beacons of a SINEX file: positions, velocities, spans, antennas and rejected periods."""

import re
from collections import defaultdict
from collections.abc import Iterator
from math import inf, nan
from typing import Any, NamedTuple

import pandas as pd

from ..base.files import Text
from ..base.timescales import DAY, day_number
from .records import day_of_year, full_year, number

POSITION, VELOCITY = ("x_m", "y_m", "z_m"), ("vx_m_yr", "vy_m_yr", "vz_m_yr")
SOLUTION_COLUMNS = (
    "code",
    "domes",
    "solution",
    "start",
    "end",
    "epoch",
    *POSITION,
    *VELOCITY,
    "antenna",
)

_KINDS = dict(
    zip(("STAX", "STAY", "STAZ", "VELX", "VELY", "VELZ"), POSITION + VELOCITY, strict=True)
)
_DATE = re.compile(r"(?<!\S)(\d\d|\d{4}):(\d{3}):(\d{5})(?!\S)")
_READ = ("SITE/ID", "SITE/ANTENNA", "SOLUTION/EPOCHS", "SOLUTION/ESTIMATE", "SOLUTION/DATA_REJECT")


class Network(NamedTuple):
    """Times are in seconds, as the physics has them. The time scale is too fine to matter."""

    solutions: pd.DataFrame
    rejections: pd.DataFrame
    """Code, start and end."""


def is_sinex(text: Text) -> bool:
    return text.content[:200].lstrip().upper().startswith("%=SNX")


def read_sinex(text: Text) -> Network:
    solutions: dict[tuple[str, ...], dict[str, Any]] = defaultdict(dict)
    spans, domes, antennas, rejections = {}, {}, {}, []
    for block, n, line in _lines(text):
        words = line.split()
        try:
            if block == "SOLUTION/ESTIMATE":
                if column := _KINDS.get(words[1].upper()):
                    solutions[tuple(words[2:5])] |= _estimate(words, column) | {"line": n}
            elif block == "SITE/ID":
                domes[words[0]] = words[2]
            elif block == "SITE/ANTENNA":
                antennas[words[0]] = "Alcatel" if "ALCATEL" in line.upper() else "Starec"
            elif block == "SOLUTION/EPOCHS":
                spans[tuple(words[:3])] = _span(line)
            else:
                rejections.append((words[0].upper(), *_span(line)))
        except (ValueError, IndexError) as error:
            cause = "a field is missing" if isinstance(error, IndexError) else error
            raise text.error(n, f"truncated or malformed: {cause}") from None
    if not solutions:
        raise text.error(None, "holds no position of a beacon")

    rows = []
    for key, given in solutions.items():
        (code, _, solution), known = key, [name in given for name in POSITION + VELOCITY]
        if not all(known[:3]) or any(known[3:]) != all(known[3:]):
            raise text.error(given["line"], f"{code} lacks a part of its position or velocity")
        if spans and key not in spans:
            raise text.error(given["line"], f"solution {solution} of {code} has no SOLUTION/EPOCHS")
        start, end = spans.get(key, (-inf, inf))
        about = {"code": code.upper(), "domes": domes.get(code, ""), "solution": solution}
        rows.append(about | {"start": start, "end": end, "antenna": antennas.get(code, "")} | given)
    table = (
        pd.DataFrame(rows)
        .reindex(columns=[*SOLUTION_COLUMNS, "line"])
        .fillna(dict.fromkeys(VELOCITY, 0.0))
    )
    return Network(table, pd.DataFrame(rejections, columns=["code", "start", "end"]))


def _lines(text: Text) -> Iterator[tuple[str, int, str]]:
    """Those of the blocks that are read."""
    block, n = "", 0
    for n, line in text.lines():
        if line.upper().startswith("%ENDSNX") and not block:
            return
        if re.match(r"\+[A-Za-z]+/", line):
            if block:
                raise text.error(n, f"the block {block} has not ended")
            block = line[1:].split()[0].upper()
        elif block and line.upper().startswith(f"-{block}"):
            block = ""
        elif block in _READ and not line.startswith("*"):
            yield block, n, line
    raise text.error(n, "truncated: there is no %ENDSNX")


def _estimate(words: list[str], column: str) -> dict[str, float]:
    unit = "m" if column in POSITION else "m/y"
    if len(words) < 10 or not words[6].lower().startswith(unit) or len(words[6]) > len(unit) + 1:
        raise ValueError(f"not a value in {unit} with its error")
    epoch = {"epoch": _time(words[5], nan)} if column in POSITION else {}
    if pd.isna(epoch.get("epoch", 0)):
        raise ValueError("a position has no epoch")
    return {column: number(words[8])} | epoch


def _span(line: str) -> tuple[float, float]:
    start, end, *_ = [found[0] for found in _DATE.finditer(line)] + ["", ""]
    return _time(start, -inf), _time(end, inf)


def _time(word: str, open_end: float) -> float:
    if not (match := _DATE.fullmatch(word)):
        raise ValueError(f"{word[:20]!r} is not a date as in 24:091:00000")
    year, day, second = map(int, match.groups())
    if not (year or day or second):
        return open_end
    date = day_of_year(full_year(year) if year < 100 else year, max(day, 1))
    return (date - day_number(2000, 1, 1)) * DAY + second
