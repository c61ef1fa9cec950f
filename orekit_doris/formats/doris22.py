"""The IDS's format DORIS 2.2: a range rate a line, with CNES's corrections."""

import re
from collections.abc import Iterator
from math import nan
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.files import Text
from ..base.jit import Indices
from .columns import fixed_numbers
from .counts import HIGH_BAND, RawCounts
from .records import cospar_of

_LINE = re.compile(r"^.{7}39\d\d[A-Z\d ]{5}[ \d]{16}\d{3}", re.MULTILINE)
_WIDTH = 96
_NOT_A_LINE = f"truncated, or not a line of DORIS 2.2, which has {_WIDTH} columns"
_IN_CODE = np.isin(range(256), [*b" 0123456789", *range(ord("A"), ord("Z") + 1)])
_SPANS = {
    "year": (16, 18), "day": (18, 21), "second": (21, 26), "microsecond": (26, 32),
    "ionosphere_left": (32, 33), "troposphere_left": (33, 34), "length": (35, 45), "rate": (45, 56),
    "pressure": (56, 60), "ionosphere": (72, 80), "troposphere": (80, 87), "antenna": (90, 96),
}  # fmt: skip


def is_doris22(text: Text) -> bool:
    return bool(_LINE.match(re.sub(r"^\s*\n", "", text.content[:2000])))


def read_doris22(text: Text) -> Iterator[RawCounts]:
    """One for each satellite, as files may have been joined."""
    numbers, chars = _columns(text)
    found = _numbers(text, numbers, chars)
    names, beacons = (chars[:, a:b].copy().view(f"S{b - a}")[:, 0] for a, b in ((0, 7), (11, 16)))
    codes, beacon_of = np.unique(beacons, return_inverse=True)
    microseconds = (found["date"] * 86_400 + found["second"]) * 10**6 + found["microsecond"]
    # The ionosphere is taken out and the troposphere left in, whichever the file has applied.
    rate = found["rate"] + found["ionosphere"] * found["ionosphere_left"]
    rate -= found["troposphere"] * (1 - found["troposphere_left"])
    table = {
        "time_tai": microseconds.astype("M8[us]").astype("M8[ns]"),
        "duration_s": 1e-7 * found["length"],
        "beacon": pd.Categorical([code.decode().strip() for code in codes])[beacon_of],
        "range_rate_m_s": 1e-6 * rate,
        "band": HIGH_BAND,
        "ionosphere_m_s": 1e-6 * found["ionosphere"],
        "antenna_m_s": 1e-6 * found["antenna"],
        "pressure_hpa": np.where(found["pressure"] > 0, found["pressure"], nan),
        "clock_offset_s": nan,
        "clock_rate": nan,
        "flag": pd.Categorical.from_codes(np.where(found["length"] > 0, 0, 1), ["", "no duration"]),
        "domes": "",
        "clock_extrapolated": False,
    }
    for _, rows in pd.DataFrame(table).groupby(np.unique(names, return_inverse=True)[1]):
        yield RawCounts(rows, (cospar_of(names[rows.index[0]].decode().strip()),), text.name)


def _columns(text: Text) -> tuple[Indices, NDArray[np.uint8]]:
    """The number of each line that is not blank, and a row of its characters."""
    lines = [line.rstrip() for line in text.content.encode("ascii", "replace").split(b"\n")]
    widths = np.array([*map(len, lines)])
    for n in np.flatnonzero((widths > 0) & (widths != _WIDTH))[:1]:
        raise text.error(int(n) + 1, _NOT_A_LINE)
    return np.flatnonzero(widths) + 1, np.frombuffer(b"".join(lines), np.uint8).reshape(-1, _WIDTH)


def _numbers(text: Text, lines: Indices, chars: NDArray[np.uint8]) -> dict[str, Any]:
    def require(is_good: Any, cause: str, shown: slice = slice(0)) -> None:
        for row in np.flatnonzero(~is_good)[:1]:
            raise text.error(int(lines[row]), cause.format(chars[row, shown].tobytes().decode()))

    require(
        (chars[:, 7:9] == (*b"39",)).all(axis=1) & _IN_CODE[chars[:, 11:16]].all(axis=1),
        _NOT_A_LINE,
    )
    cause = "the time is marked {}; only 35, reception in TAI, is read"
    require((chars[:, 9:11] == (*b"35",)).all(axis=1), cause, slice(9, 11))
    found = {}
    for name, span in _SPANS.items():
        (values,), is_good = fixed_numbers(
            np.ascontiguousarray(chars[:, slice(*span)].T), [(0, span[1] - span[0])], 0
        )
        require(is_good, "a field is not a whole number")
        found[name] = values.astype(np.int64)
    flags = np.maximum(found["ionosphere_left"], found["troposphere_left"])
    is_timed = (found["second"] <= 86_400) & (
        np.minimum(found["second"], found["microsecond"]) >= 0
    )
    require(
        is_timed & (flags <= 1), "{!r} is not a time of day with two flags of 0 or 1", slice(21, 34)
    )
    years = (found["year"] + np.where(found["year"] >= 57, -70, 30)).astype("M8[Y]")
    dates = years.astype("M8[D]") + (found["day"] - 1)
    require(
        (dates.astype("M8[Y]") == years) & (found["year"] >= 0),
        "{!r} is no year and day",
        slice(16, 21),
    )
    return found | {"date": dates.astype(np.int64)}
