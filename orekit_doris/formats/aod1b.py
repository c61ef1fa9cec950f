"""GFZ's dealiasing product AOD1B: the days of its non-tidal part, and its atmospheric tides."""

import re
from collections.abc import Iterator

import numpy as np

from ..base.files import Text
from ..base.jit import Array
from ..base.timescales import to_seconds, to_tai
from .records import clock, day_of, number, whole

_SET = re.compile(r"DATA SET +\d+: *(\d+) COEFFICIENTS(?: FOR (\S+) (\S+))? OF TYPE (\w+)\s*?\n")
_LARGEST = 1e-7
"""No coefficient of the real files reaches a hundredth of this."""


def is_aod1b(text: Text) -> bool:
    return "ipAOD1BF" in text.content[:2000]


def _header(text: Text, key: str) -> str | None:
    found = re.search(rf"(?m)^\s*{key}[^:\n]*:\s*(\S+)", text.content[:6000])
    return found[1] if found else None


def tide_of(text: Text) -> tuple[str, str] | None:
    """The wave and its part, as ("S2", "ATM"); None for the file of a day."""
    wave = _header(text, "PARTIAL TIDE")
    return (wave.upper(), (_header(text, "PRESSURE TYPE") or "").upper()) if wave else None


def read_epochs(text: Text, degree: int) -> dict[float, Array]:
    """The set "glo" of each epoch, by seconds of TAI from the year 2000."""
    epochs = {}
    for heading, end in _sets(text):
        if heading[4] == "glo":
            try:
                time = to_tai(day_of(heading[2] or ""), clock(heading[3] or ""), "GPS")
            except ValueError as error:
                raise _error(text, heading.start(), str(error)) from None
            epochs[float(to_seconds(time))] = _coefficients(text, heading, end, degree)
    if not epochs:
        raise text.error(None, "holds no data set of the type glo")
    return epochs


def read_tide(text: Text, degree: int) -> Array:
    """The factors of the cosine and of the sine of the wave's argument."""
    sets = {heading[4]: _coefficients(text, heading, end, degree) for heading, end in _sets(text)}
    if set(sets) != {"cos", "sin"} or sets["cos"].shape != sets["sin"].shape:
        raise text.error(None, "a tide needs a data set of the type cos, and a like one of sin")
    return np.array([sets["cos"], sets["sin"]])


def _error(text: Text, place: int, cause: str) -> Exception:
    return text.error(text.content.count("\n", 0, place) + 1, cause)


def _sets(text: Text) -> Iterator[tuple[re.Match[str], int]]:
    """The heading of each, and where it ends."""
    content, starts = text.content, [text.content.find("DATA SET ")]
    while starts[-1] >= 0:
        starts.append(content.find("DATA SET ", starts[-1] + 1))
    starts = [k for k in starts if k >= 0 and content[k + 9 : k + 14].lstrip()[:1].isdigit()]
    if _header(text, "COEFF. NORMALIZED") != "YES":
        raise text.error(None, "its header does not say that the coefficients are normalized")
    if (announced := _header(text, "NUMBER OF DATA SETS")) != str(len(starts)):
        cause = f"truncated: it has {len(starts)} data sets, and its header announces {announced}"
        raise _error(text, len(content.rstrip()), cause)
    for start, end in zip(starts, [*starts[1:], len(content)], strict=True):
        if not (heading := _SET.match(content, start)):
            raise _error(text, start, "not the heading of a data set")
        yield heading, end


def _coefficients(text: Text, heading: re.Match[str], end: int, degree: int) -> Array:
    """By degree and order, from degree 2. Only the lines that are needed are read."""
    size = min(degree + 1, round((np.sqrt(8 * int(heading[1]) + 1) - 1) / 2))
    places = np.tril_indices(size)
    words = text.content[heading.end() : end].split(maxsplit=4 * len(places[0]))
    try:
        rows = np.array(words[: 4 * len(places[0])], float).reshape(-1, 4)
        is_whole = np.array_equal(rows[:, :2].T, places) and np.abs(rows[:, 2:]).max() < _LARGEST
    except ValueError:
        is_whole = False
    if not is_whole:
        raise _fault(text, heading.end(), end, np.transpose(places).tolist())
    found = np.zeros((size, size, 2))
    found[places] = rows[:, 2:]
    found[:2] = 0
    return found


def _fault(text: Text, start: int, end: int, wanted: list[list[int]]) -> Exception:
    lines = re.finditer(r"\S[^\n]*", text.content[start:end])
    for line, place in zip(lines, wanted, strict=False):
        try:
            n, m, *pair = line[0].split()
            sizes = [abs(number(each)) for each in pair]
            if [whole(n), whole(m)] != place or len(pair) != 2 or max(sizes) >= _LARGEST:
                raise ValueError
        except ValueError:
            cause = "truncated, or not the C and S of degree {} and order {}".format(*place)
            return _error(text, start + line.start(), cause)
    return _error(text, end - 1, "truncated: the data set ends early")
