"""IDS manoeuvre histories, such as ``ja3man.txt``. Times are TAI."""

from math import hypot, nan
from typing import Any

import numpy as np
import pandas as pd

from ..base.files import Text
from ..base.timescales import second_of_day, to_tai
from .records import day_of_year, number, refuse_cut_number, whole

DELTA_V = ("dv_radial_m_s", "dv_along_m_s", "dv_cross_m_s")
COLUMNS = (
    *("satellite", "start_tai", "end_tai", "kind", "axis_code"),
    *("middle_tai", "duration_s", *DELTA_V, "dv_m_s", "line"),
)

_AXES = {"004": None, "005": np.array([[0, 0, 1], [0, 1, 0], [-1, 0, 0]])}
_AXES |= {"006": np.eye(3), "007": np.eye(3)}
"""What takes the three delta-V to radial, along and cross. SPOT's first is minus cross-track, which
makes a right-handed set. Code 004 is undocumented."""
_BURN_FIELDS = 15
_NO_BURN = (np.datetime64("NaT", "ns"), *[nan] * 5)


def read_manoeuvres(text: Text) -> pd.DataFrame:
    """One row a burn; one row with no burn for a manoeuvre that lists none."""
    rows: list[tuple[Any, ...]] = []
    ends: list[tuple[int, str]] = []
    for n, line in text.lines():
        fields = line.split()
        try:
            if len(fields) < 9 or (len(fields) == 9 and rows and rows[-1][4]):
                raise ValueError("truncated, or not a line of an IDS manoeuvre file")
            if len(fields[8]) < 2:
                raise ValueError("truncated inside the manoeuvre's end")
            start, end = _time(*fields[1:5]), _time(*fields[5:9])
            if end < start:
                raise ValueError("the manoeuvre ends before it starts")
            kind, code, burns = _burns(fields[9:])
        except ValueError as error:
            raise text.error(n, str(error)) from None
        rows += [(fields[0], start, end, kind, code, *burn, n) for burn in burns or [_NO_BURN]]
        ends += [(n, fields[-1])] if burns else []
    if not rows:
        raise text.error(None, "holds no manoeuvre")
    refuse_cut_number(text, ends)
    frame = pd.DataFrame(rows, columns=list(COLUMNS)).astype({"middle_tai": "datetime64[ns]"})
    frame = frame.sort_values(["start_tai", "middle_tai"], kind="stable", ignore_index=True)
    frame.attrs["source"] = text.name
    return frame


def _time(year: str, day: str, hour: str, minute: str, second: str = "0") -> np.datetime64:
    seconds = second_of_day(whole(hour), whole(minute), number(second))
    return to_tai([day_of_year(whole(year), whole(day))], [seconds], "TAI")[0]


def _burns(fields: list[str]) -> tuple[str, str, list[tuple[Any, ...]]]:
    if not fields:
        return "", "", []
    kind = fields.pop(0) if fields[0].isalpha() else ""
    if len(fields) < 2:
        raise ValueError("truncated before the number of burns")
    code, count, *rest = fields
    if code not in _AXES:
        raise ValueError(f"unknown axis code {code!r}")
    if len(rest) != _BURN_FIELDS * whole(count):
        raise ValueError(
            f"truncated or malformed: {count} burn(s) take {_BURN_FIELDS * int(count)} fields, "
            f"not {len(rest)}"
        )
    burns = []
    for first in range(0, len(rest), _BURN_FIELDS):
        # The accelerations after the delta-V are not used: Envisat's disagree with it.
        duration, *dv = [*map(number, rest[first + 5 : first + _BURN_FIELDS])][:4]
        if duration < 0:
            raise ValueError(f"a burn lasts {duration:g} s")
        oriented = [nan] * 3 if (axes := _AXES[code]) is None else axes @ dv
        burns.append((_time(*rest[first : first + 5]), duration, *oriented, hypot(*dv)))
    return kind, code, burns
