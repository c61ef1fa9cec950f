"""The sites of a SINEX file: positions, velocities, spans, eccentricities and earthquakes."""

import re
from collections import defaultdict
from collections.abc import Iterator
from math import inf, nan
from pathlib import Path
from typing import Any

import pandas as pd

from ..base.files import Text
from ..base.timescales import DAY, day_number
from .network import POSITION, VELOCITY, Network, network_of
from .records import day_of_year, full_year, number, whole

_KINDS = dict(
    zip(("STAX", "STAY", "STAZ", "VELX", "VELY", "VELZ"), POSITION + VELOCITY, strict=True)
)
_QUAKE = re.compile(r"([AT])(EXP|LOG)_([ENUH])")
_OTHER_MOTION = re.compile(r"[AT](EXP|LOG).*|.*(COS|SIN).*")
_DATE = re.compile(r"(?<!\S)(\d\d|\d{4}):(\d{3}):(\d{5})(?!\S)")
_ECCENTRICITY = re.compile(r"\s(XYZ|UNE)" + r"\s*(-?\d*\.\d{1,4})" * 3, re.IGNORECASE)
_HANDLING = ("MODEL/RANGE_BIAS", "MODEL/TIME_BIAS", "SOLUTION/DATA_HANDLING")
_UNITS = {"R": {"m": 1.0, "cm": 1e-2, "mm": 1e-3}, "T": {"s": 1.0, "ms": 1e-3, "us": 1e-6}}
_READ = (
    *("SITE/ID", "SITE/ANTENNA", "SITE/ECCENTRICITY"),
    *("SOLUTION/EPOCHS", "SOLUTION/ESTIMATE", "SOLUTION/DATA_REJECT"),
    *_HANDLING,
)
_LIVE = 30 * DAY
"""A solution that ends so near the end of its file has only run out of data."""
_WEEKLY_REACH = 45 * DAY
"""With no velocity, a place on a fast plate is a centimetre off by then."""


def is_sinex(text: Text) -> bool:
    return text.content[:200].lstrip().upper().startswith("%=SNX")


def read_sinex(text: Text) -> Network:
    found = _Blocks()
    for block, n, line in _lines(text):
        try:
            found.take(block, n, line)
        except (ValueError, IndexError) as error:
            cause = "a field is missing" if isinstance(error, IndexError) else error
            raise text.error(n, f"truncated or malformed: {cause}") from None
        except NotImplementedError as error:
            raise text.error(n, f"terms of the kind {error} cannot be applied") from None
    if not (found.estimates or found.quakes or found.eccentricities or found.handling):
        raise text.error(None, "holds no position, eccentricity or motion after an earthquake")
    for quake in found.quakes:
        if not quake.get("years", 0) > 0:
            raise text.error(quake["line"], "this amplitude has no time of relaxation after it")
    about = {
        "needs_quakes": bool(re.search(r"\bPSD\b|(?i:post.?seismic)", _reference(text))),
        "issued": _issued(text) if frame_of(text).startswith("DPOD") else inf,
    }
    return network_of(
        solutions=_with_reach(
            [found.solution(text, *item) | about for item in found.estimates.items()]
        ),
        handling=found.handling,
        rejections=found.rejections,
        eccentricities=found.eccentricities,
        quakes=[q | {"domes": found.domes.get((q["code"], q["point"]), "")} for q in found.quakes],
    )


def _reference(text: Text) -> str:
    """What the file says of itself."""
    found = re.search(r"(?is)\+FILE/REFERENCE(.*?)-FILE/REFERENCE", text.content[:50_000])
    return found[1] if found else ""


def frame_of(text: Text) -> str:
    """As ITRF2020 or DPOD2020, from its header or its name; or "". SLRF is a part of ITRF."""
    words = f"{_reference(text)} {Path(text.name).name}".upper()
    comments = text.content[:5000].upper().partition("+SITE/")[0]
    found = re.search(r"(DPOD) ?(\d{4})", words) or re.search(
        r"(ITRF|SLRF) ?(\d{4})", f"{words} {comments}"
    )
    return found[1].replace("SLRF", "ITRF") + found[2] if found else ""


def _issued(text: Text) -> float:
    created = _DATE.search(text.content.lstrip().partition("\n")[0])
    try:
        return _time(created[0], inf) if created else inf
    except ValueError:
        return inf


def _handling(line: str) -> tuple[Any, ...]:
    """After its letter come a value, a sigma, a daily rate and a unit, of which any may be
    blank."""
    code, satellite, wavelength, *_ = line.split()
    start, end = _span(line)
    if not (tail := re.search(r":\d{5}\s+([A-Za-z])(?!\S)(.*)", line)):
        raise ValueError("this row has no letter after its span")
    kind, value, rate = tail[1].upper(), nan, 0.0
    if kind in _UNITS:
        given = re.match(r"((?:\s+[-+.\d]\S*)+)\s+(\S+)", tail[2])
        if not given or given[2].lower() not in _UNITS[kind]:
            raise ValueError(f"a bias needs a value and one of the units {', '.join(_UNITS[kind])}")
        unit, (first, *others) = _UNITS[kind][given[2].lower()], re.finditer(r"\S+", given[1])
        # A sigma ends within nine columns of the value.
        rates = others[1:] or [each for each in others if each.end() > first.end() + 9]
        value, rate = unit * number(first[0]), unit * number(rates[0][0]) if rates else 0.0
        if rate and not inf > end - start:
            raise ValueError("a rate needs a span that has both ends")
    return (
        code,
        satellite,
        whole(wavelength) // 100 if wavelength.isdigit() else 0,
        start,
        end,
        kind,
        value,
        rate,
    )


class _Blocks:
    def __init__(self) -> None:
        self.estimates: dict[tuple[str, ...], dict[str, Any]] = defaultdict(dict)
        self.spans: dict[tuple[str, ...], tuple[float, float]] = {}
        self.domes: dict[tuple[str, str], str] = {}
        self.antennas: dict[str, str] = {}
        self.rejections: list[Any] = []
        self.eccentricities: list[Any] = []
        self.handling: list[Any] = []
        self.quakes: list[dict[str, Any]] = []

    def take(self, block: str, n: int, line: str) -> None:
        words = line.upper().split()
        if block == "SOLUTION/ESTIMATE":
            if column := _KINDS.get(words[1]):
                self.estimates[tuple(words[2:5])] |= _estimate(words, column) | {"line": n}
            elif quake := _QUAKE.fullmatch(words[1]):
                self._take_quake(n, words, *quake.groups())
            elif _OTHER_MOTION.fullmatch(words[1]):
                raise NotImplementedError(words[1])
        elif block in _HANDLING:
            self.handling.append(_handling(line))
        elif block == "SITE/ID":
            self.domes[words[0], words[1]] = words[2] if words[2][0].isdigit() else ""
        elif block == "SITE/ANTENNA":
            self.antennas[words[0]] = "Alcatel" if "ALCATEL" in line.upper() else "Starec"
        elif block == "SITE/ECCENTRICITY":
            if not (given := _ECCENTRICITY.search(line)):
                raise ValueError("not an eccentricity in XYZ or UNE")
            axes, *offsets = given.groups()
            self.eccentricities.append(
                (*words[:2], *_span(line), axes.upper(), *map(number, offsets))
            )
        elif block == "SOLUTION/EPOCHS":
            self.spans[tuple(words[:3])] = _span(line)
        else:
            self.rejections.append((words[0], *_span(line)))

    def _take_quake(self, n: int, words: list[str], part: str, law: str, axis: str) -> None:
        """Each amplitude comes before its time of relaxation."""
        term = {"code": words[2], "point": words[3], "start": _time(words[5], nan), "law": law}
        term["axis"] = "ENU".index(axis.replace("H", "U"))
        if len(words) < 10 or pd.isna(term["start"]):
            raise ValueError("not a value with its date and its error")
        if part == "A":
            self.quakes.append(term | {"amplitude": number(words[8]), "line": n})
        elif waiting := [q for q in self.quakes if term.items() <= q.items() and "years" not in q]:
            waiting[0]["years"] = number(words[8])
        else:
            raise ValueError("this time of relaxation has no amplitude before it")

    def solution(self, text: Text, key: tuple[str, ...], given: dict[str, Any]) -> dict[str, Any]:
        (code, point, solution), known = key, [name in given for name in POSITION + VELOCITY]
        if not all(known[:3]) or any(known[3:]) != all(known[3:]):
            raise text.error(given["line"], f"{code} lacks a part of its position or velocity")
        if self.spans and key not in self.spans:
            raise text.error(given["line"], f"solution {solution} of {code} has no SOLUTION/EPOCHS")
        start, end = self.spans.get(key, (-inf, inf))
        about = {"code": code, "point": point, "solution": solution, "start": start, "end": end}
        about |= {
            "domes": self.domes.get((code, point), ""),
            "antenna": self.antennas.get(code, ""),
        }
        return about | dict.fromkeys(VELOCITY, 0.0) | given | {"is_linear": all(known)}


def _with_reach(solutions: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Cumulative files before DPOD2020 3.0 end each live solution on its last day of data."""
    if not any(each["is_linear"] for each in solutions):
        return [each | {"before": _WEEKLY_REACH, "after": _WEEKLY_REACH} for each in solutions]
    last = max(each["end"] for each in solutions)
    latest = {each["code"]: each for each in sorted(solutions, key=lambda each: each["start"])}
    return [
        each
        | {
            "before": 0.0,
            "after": inf if each is latest[each["code"]] and each["end"] >= last - _LIVE else 0.0,
        }
        for each in solutions
    ]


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
