"""ESA's Earth Explorer XML: orbits (``.EOF``, ``.EEF``) and CryoSat-2's quaternions.

The layout of the quaternions is second-hand.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from ..base.errors import warn
from ..base.files import Text
from ..base.timescales import parse
from ..catalog.lookup import name_of
from .orbit import RawOrbit
from .records import number
from .telemetry import Records

_FRAMES = {"EARTH_FIXED": "ITRF", "ITRF": "ITRF", "GEO_MEAN_2000": "EME2000", "J2000": "EME2000"}


class _Document(NamedTuple):
    records: Records
    others: dict[str, list[str]]
    """The texts of all other elements, by name."""


def _holds(text: Text, tag: str) -> bool:
    is_xml = text.content[:2000].lstrip().startswith("<")
    return is_xml and bool(re.search(rf"<(\w+:)?{tag}[\s>]", text.content))


def holds_quaternions(text: Text) -> bool:
    return _holds(text, "Quaternions")


def holds_orbit(text: Text) -> bool:
    return _holds(text, "OSV")


def read_quaternions(text: Text) -> Records:
    """The numbers come in the file's order, Q1 to Q4."""
    return _read(text, "Quaternions", ("Time",), ("Q1", "Q2", "Q3", "Q4")).records


def read_orbit(text: Text) -> RawOrbit:
    (times, states, lines), others = _read(text, "OSV", ("TAI", "UTC"), "X Y Z VX VY VZ".split())  # noqa: SIM905
    written = others.get("Ref_Frame", ["EARTH_FIXED"])[0]
    if (frame := _FRAMES.get(written.upper())) is None:
        raise text.error(None, f"its frame is {written[:30]!r}; known are {', '.join(_FRAMES)}")
    if degraded := [word for word in others.get("Quality", []) if "DEGRADED" in word.upper()]:
        warn(f"{text.name}: {len(degraded)} of {len(times)} states are marked {degraded[0]}")
    owner = name_of(*others.get("Mission", []))
    return RawOrbit(times, states, owner, text.name, lines.astype(int), frame)


def _read(text: Text, tag: str, clocks: Sequence[str], parts: Sequence[str]) -> _Document:
    times, values, lines = [], [], []
    record: dict[str, str] = {}
    others: dict[str, list[str]] = {}

    def take(name: str, content: str, line: int) -> None:
        if name in (*clocks, *parts):
            record[name] = content
        elif name != tag:
            others.setdefault(name, []).append(content)
        else:
            given = [clock for clock in clocks if clock in record] or clocks[:1]
            if missing := [key for key in (*given, *parts) if key not in record]:
                raise ValueError(f"the record has no {', '.join(missing)}")
            times.append(_agreed({clock: record[clock] for clock in given}))
            values.append([number(record[part]) for part in parts])
            lines.append(line)
            record.clear()

    _walk(text, take)
    if not times:
        raise text.error(None, f"holds no record of {tag}")
    return _Document(Records(np.array(times), np.array(values), np.array(lines, float)), others)


def _agreed(written: dict[str, str]) -> np.datetime64:
    """The first of a record's times. A real file has its UTC a leap second out."""
    parts = {clock: text.rpartition("=") for clock, text in written.items()}
    first, *others = (
        parse(f"{date} {scale or k.replace('Time', 'TAI')}")
        for k, (scale, _, date) in parts.items()
    )
    for apart in (abs(other - first) / np.timedelta64(1, "s") for other in others):
        if min(apart, abs(apart - 1)) > 2e-3:
            raise ValueError(f"its {' and '.join(written)} disagree by {apart:g} s")
    return first


def _walk(text: Text, take: Callable[[str, str, int], None]) -> None:
    """Gives each element as it closes: its name with no namespace, its text and its line."""
    parser, content = expat.ParserCreate(), text.content.lstrip()
    skipped = text.content[: len(text.content) - len(content)].count("\n")
    characters: list[str] = []

    def close(tag: str) -> None:
        take(
            tag.rpartition(":")[2], "".join(characters).strip(), parser.CurrentLineNumber + skipped
        )
        characters.clear()

    def refuse_doctype(*_: object) -> None:
        raise ValueError("a DOCTYPE has no place in this file")

    parser.StartElementHandler = lambda *_: characters.clear()
    parser.CharacterDataHandler, parser.EndElementHandler = characters.append, close
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        cause = f"truncated or malformed XML: {expat.ErrorString(error.code)}"
        raise text.error(error.lineno + skipped, cause) from None
    except ValueError as error:
        raise text.error(parser.CurrentLineNumber + skipped, str(error)) from None
