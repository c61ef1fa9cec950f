"""The attitude records of ORBEX 0.09, in the layout that GROOPS and Ginan read.

A quaternion there is scalar first, and takes coordinates from the frame to the body.
"""

import datetime as dt
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.files import Text
from ..base.jit import Array
from ..base.timescales import TAI_LESS, Times, day_number, second_of_day, to_tai
from ..base.version import __version__
from .records import number, whole

_DATA = "EPHEMERIS/DATA"


class Orbex(NamedTuple):
    times: Times
    quaternions: Array
    lines: Array
    frame: str
    """ITRF, J2000 or GCRF."""


def is_orbex(text: Text) -> bool:
    return text.content[:200].lstrip().startswith("%=ORBEX")


def read_orbex(text: Text, wanted: Callable[[str], bool] | None = None) -> Orbex:
    """`wanted` picks a satellite by its code, where the file has several."""
    about, block, line, n = dict[str, str](), "", "", 0
    epoch: tuple[int, float] | None = None
    records: dict[str, list[tuple[float, ...]]] = {}
    for n, line in text.lines():
        words = line.split()
        try:
            if line[0] in "+-":
                block = words[0][1:] * (line[0] == "+")
            elif block == "FILE/DESCRIPTION" and len(words) > 1:
                about[words[0]] = words[1].upper()
            elif block == _DATA and line.startswith("##"):
                epoch = _epoch(line[2:].split())
            elif block == _DATA and words[0] == "ATT":
                if epoch is None or len(words) < 7 or words[-5] != "4":
                    raise ValueError("an ATT record needs an epoch before it, and four numbers")
                records.setdefault(words[1], []).append((n, *epoch, *map(number, words[-4:])))
        except ValueError as error:
            raise text.error(n, str(error)) from None
    if not line.startswith("%END_ORBEX"):
        raise text.error(n, "truncated: it does not end with %END_ORBEX")
    if not records:
        raise text.error(None, "holds no attitude record (ATT)")
    codes = [code for code in records if len(records) == 1 or (wanted and wanted(code))]
    if len(codes) != 1:
        advice = "none is this one" if wanted else "give the file to a satellite, as its attitude"
        raise text.error(None, f"holds the satellites {', '.join([*records][:12])}; {advice}")
    if (scale := about.get("TIME_SYSTEM")) not in (*TAI_LESS, "UTC"):
        raise text.error(None, f"its TIME_SYSTEM is {scale or 'missing'}, and not GPS, TAI or UTC")
    rows = np.array(records[codes[0]])
    return Orbex(
        to_tai(rows[:, 1], rows[:, 2], str(scale)), rows[:, 3:], rows[:, 0], _frame(text, about)
    )


def _epoch(words: list[str]) -> tuple[int, float]:
    if len(words) < 6:
        raise ValueError("the epoch is truncated or malformed")
    year, month, day, hour, minute = map(whole, words[:5])
    return day_number(year, month, day), second_of_day(hour, minute, number(words[5]))


def _frame(text: Text, about: dict[str, str]) -> str:
    kind, system = about.get("FRAME_TYPE"), about.get("COORD_SYSTEM", "")
    if kind == "ECEF":
        return "ITRF"
    if kind == "ECI" and system.startswith(("J2000", "EME", "GCR", "ICR")):
        return "GCRF" if system[1:3] == "CR" else "J2000"
    raise text.error(
        None, f"its frame is {kind} {system}; ECEF is read, and ECI in J2000, GCRF or ICRF"
    )


def orbex_lines(times: Times, quaternions: Array, code: str, name: str) -> Iterator[str]:
    """`quaternions` take ITRF coordinates to the body."""
    epochs = pd.DatetimeIndex(times) - pd.Timedelta(seconds=TAI_LESS["GPS"])
    steps = np.unique(np.diff(times) / np.timedelta64(1, "s"))
    about = {
        "DESCRIPTION": f"Attitude of {name}, in the body frame of the CNES note",
        "CREATED_BY": f"orekit-doris {__version__}",
        "CREATION_DATE": f"{dt.datetime.now(dt.UTC):%Y %m %d %H %M %S}",
        "INPUT_DATA": "x",
        "CONTACT": "none",
        "TIME_SYSTEM": "GPS",
        "START_TIME": _stamp(epochs[0]),
        "END_TIME": _stamp(epochs[-1]),
        "EPOCH_INTERVAL": f"{steps[0]:9.3f}" if len(steps) == 1 else "IRREGULAR",
        "COORD_SYSTEM": "ITRF2020",
        "FRAME_TYPE": "ECEF",
        "LIST_OF_REC_TYPES": "ATT",
    }
    yield from ("%=ORBEX  0.09", "%%", "+FILE/DESCRIPTION")
    yield from (f" {key:20}{value}" for key, value in about.items())
    yield from ("-FILE/DESCRIPTION", "+SATELLITE/ID_AND_DESCRIPTION", f" {code:6}{name}")
    yield from ("-SATELLITE/ID_AND_DESCRIPTION", f"+{_DATA}")
    yield "*ATT: the scalar is first, and the rotation takes Earth-fixed coordinates to the body"
    for epoch, quaternion in zip(epochs, quaternions.tolist(), strict=True):
        yield f"## {_stamp(epoch)}   1"
        yield f" ATT {code}{'':11}4" + "".join(f" {part:19.16f}" for part in quaternion)
    yield from (f"-{_DATA}", "%END_ORBEX")


def _stamp(t: pd.Timestamp) -> str:
    return f"{t:%Y %m %d %H %M %S.%f}{t.nanosecond:03}000"
