"""Normal points in the form that the ILRS used before 2012."""

import re
from collections.abc import Iterator

from ..base.files import Text
from .laser_records import FIRE, RawPass
from .records import cospar_of, day_of_year, full_year, whole

_NORMAL, _ENGINEERING = "99999", "88888"
_WIDTH = 52
"""Of a line without its checksum."""


def is_cstg(text: Text) -> bool:
    return bool(re.match(r"\s*(99999|88888)\s*\n\s*\d{24}", text.content[:500]))


def read_cstg(text: Text) -> Iterator[RawPass]:
    marker, header, current, wavelength, n, width = "", "", None, 0.0, 0, 0
    for n, line in text.lines():
        try:
            if line in (_NORMAL, _ENGINEERING):
                yield from [current] if current else []
                marker, header, current = line, "", None
            elif marker != _NORMAL:
                continue
            elif len(line) < _WIDTH or (
                n > text.content.count("\n") if len(line) < width else False
            ):
                raise ValueError(
                    f"{len(line)} columns where there should be {_WIDTH} and a checksum"
                )
            elif not header:
                header, wavelength = line, float(whole(line[20:24]))
                wavelength /= 10 if wavelength >= 3000 else 1
                day = day_of_year(full_year(whole(line[7:9])), whole(line[9:12]))
            else:
                time, time_of_flight, width = (
                    1e-7 * whole(line[:12]),
                    1e-12 * whole(line[12:24]),
                    len(line),
                )
                station = f"{whole(header[12:16]):04}"
                current = current or RawPass(
                    (cospar_of(header[:7]),), station, day, time, _release(line)
                )
                current.add(
                    time,
                    time_of_flight,
                    FIRE,
                    wavelength,
                    False,
                    "" if _adds_up(line) else "checksum",
                )
                weather = (
                    whole(line[31:36]) / 10,
                    whole(line[36:40]) / 10,
                    whole(line[40:43].strip()),
                )
                current.weather.append((time, *weather))
        except ValueError as error:
            raise text.error(n, f"truncated or malformed: {error}") from None
    if marker == _NORMAL and not current:
        raise text.error(n, "truncated: the last pass has no point")
    yield from [current] if current else []


def _release(line: str) -> int:
    return int(line[47]) if line[47].isdigit() else 0


def _adds_up(line: str) -> bool:
    """The checksum may be left blank, or as zeros."""
    given = line[_WIDTH : _WIDTH + 2].strip().lstrip("0")
    return (
        not given.isdigit() or int(given) == sum(int(c) for c in line[:_WIDTH] if c.isdigit()) % 100
    )
