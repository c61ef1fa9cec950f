"""Measured attitude and wing angles as text: Jason's qbody and qsolp, Sentinel's AUX_PROQUA.

Jason-2's layouts are from real files, the others second-hand. The number of fields tells them
apart.
"""

import re
from array import array
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.errors import warn
from ..base.files import Text
from ..base.timescales import Times, to_tai
from .records import clock, day_of, number, refuse_cut_number


class Records(NamedTuple):
    times: Times
    values: NDArray[np.float64]
    lines: NDArray[np.float64]


class _Layout(NamedTuple):
    scale: str
    values: tuple[int, ...]
    integers: tuple[int, ...] = ()


_JASON_BODY = _Layout("UTC", (3, 6, 9, 12), (2, 4, 5, 7, 8, 10, 11, 13))
_JASON_WINGS = _Layout("UTC", (3, 6), (2, 4, 5, 7))
_SENTINEL = _Layout("GPS", (2, 3, 4, 5))
_QUATERNIONS = {
    6: _Layout("UTC", (2, 3, 4, 5)),
    8: _SENTINEL,
    14: _JASON_BODY,
    15: _JASON_BODY,
}
_WINGS = {4: _Layout("UTC", (2, 3)), 8: _JASON_WINGS, 9: _JASON_WINGS}
_FASTEST_WING = 0.005


def is_telemetry(text: Text) -> bool:
    return bool(re.search(r"^\s*\d{4}[-/]\d\d[-/]\d\d\s", text.content[:20_000], re.MULTILINE))


def read_quaternions(text: Text) -> Records:
    return _read(text, _QUATERNIONS, "quaternions")


def read_wings(text: Text) -> Records:
    records = _read(text, _WINGS, "wing angles")
    # The angles are not wrapped, so only their rate tells the unit. To follow the Sun a wing
    # turns by up to 0.0015 rad/s, which is 0.08 deg/s.
    seconds = np.diff(records.times) / np.timedelta64(1, "s")
    turns = np.abs(np.diff(records.values, axis=0)).max(axis=1)
    if len(too_fast := np.flatnonzero(turns > _FASTEST_WING * np.abs(seconds))) > len(turns) / 2:
        raise text.error(int(records.lines[too_fast[0]]), "the wing angles are not in radians")
    return records


def _read(text: Text, layouts: Mapping[int, _Layout], what: str) -> Records:
    rows, count, simulated = array("d"), 0, []
    ends: list[tuple[int, str]] = []
    for n, line in text.lines():
        if line[0] in "#Q":
            continue
        fields = line.split()
        count = count or len(fields)
        try:
            if count not in layouts:
                raise ValueError(f"{count} fields fit no known layout of {what}")
            if len(fields) != count:
                raise ValueError(f"truncated or malformed: {len(fields)} fields, not {count}")
            layout = layouts[count]
            if not rows and not all(fields[k].lstrip("+-").isdigit() for k in layout.integers):
                raise ValueError(f"the fields are not laid out as those of Jason's {what}")
            if layout is _SENTINEL and fields[-1].lower() == "s":
                simulated.append(n)
                continue
            rows.extend((n, day_of(fields[0]), clock(fields[1])))
            rows.extend([number(fields[k]) for k in layout.values])
        except ValueError as error:
            raise text.error(n, str(error)) from None
        ends = [*ends[-3:], (n, fields[-1])]
    if not rows:
        raise text.error(None, f"holds no {'measured ' * bool(simulated)}record of {what}")
    if simulated:
        warn(
            f"{text.name}, line {simulated[0]}: {len(simulated)} records are simulated, "
            "not measured, and are left out"
        )
    refuse_cut_number(text, ends)
    table = np.frombuffer(rows).reshape(-1, 3 + len(layout.values))
    return Records(to_tai(table[:, 1], table[:, 2], layout.scale), table[:, 3:], table[:, 0])
