"""SP3 orbits, versions a to d."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from math import nan
from pathlib import Path

import numpy as np

from ..base.errors import warn
from ..base.files import Text
from ..base.timescales import TAI_LESS, to_tai
from ..catalog.lookup import identify, name_of
from .orbit import RawOrbit
from .records import number
from .sp3_records import full_code, read_records

_FIRST_LINE = re.compile(r"#([a-dA-D ]?)[PV ]?\s*(\d{4}(?:\s+\d+){4}\s+[\d.]+)\s+(\d+)(.*)")
_IDS_NAME = re.compile(r"[a-z]{3}([a-z][a-z\d]{2})\d\d\.b\d{5}\.e\d{5}")
_INERTIAL = re.compile(r"\b(GCRF|GCRS|ICRF|J2000|EME00|EME2K|TEME|INERT|ECI|TOD|MOD|CIRF)")
_ABSENT = 999999.0
"""The standard marks a bad value by zeros; files use its mark of a bad clock too."""


@dataclass
class _Header:
    epoch_count: int
    step: float = 0.0
    scale: str = "GPS"
    codes: list[str] = field(default_factory=list)


def is_sp3(text: Text) -> bool:
    return bool(_FIRST_LINE.match(text.content[:2000].lstrip()))


def read_sp3(text: Text, wanted: Callable[[str], bool] | None = None) -> RawOrbit:
    """`wanted` picks a satellite by its code, where the file has several."""
    header, first_epoch = _header(text)
    code = _pick(text, header.codes, wanted)
    epochs, states, last_line, closed = read_records(text, first_epoch, code)
    if header.scale == "GLO":
        carry, seconds = np.divmod(epochs[:, 2] - 3 * 3600, 86400)  # Moscow time
        times = to_tai(epochs[:, 1] + carry, seconds, "UTC")
    else:
        times = to_tai(epochs[:, 1], epochs[:, 2], header.scale)
    if not closed:
        reach = (times[-1] - times[0]) / np.timedelta64(1, "s") + header.step / 2
        if len(times) < header.epoch_count and reach < (header.epoch_count - 1) * header.step:
            cause = f"{len(times)} of {header.epoch_count} epochs and no EOF line"
            raise text.error(last_line, f"truncated: {cause}")
        if len(times) > 1 and (np.isnan(states[-1]) > np.isnan(states[:-1]).any(axis=0)).any():
            raise text.error(last_line, "truncated inside the last epoch")

    for part in (states[:, :3], states[:, 3:]):
        part[~part.any(axis=1) | (np.abs(part) >= _ABSENT).any(axis=1)] = nan
    present = ~np.isnan(states[:, 0])
    if not present.any():
        raise text.error(None, f"holds no position of {code}")
    epochs, times, states = epochs[present], times[present], states[present]
    states[:, :3] *= 1e3
    owner, lines = _owner(text, code, len(header.codes)), epochs[:, 0].astype(int)
    units = (0.1, 1.0)  # the standard has dm/s; GRG writes m/s
    return RawOrbit(times, states, owner, text.name, lines, "ITRF", units, "km")


def _header(text: Text) -> tuple[_Header, int]:
    """With the number of the line after it."""
    lines = text.lines()
    first, line = next(lines)
    match = _FIRST_LINE.match(line)
    if not match:
        raise text.error(first, "not the first line of an SP3 file")
    if inertial := _INERTIAL.search(match[4]):
        raise text.error(first, f"the frame is {inertial[1]}; only Earth-fixed SP3 is read")
    header, listed, scale_seen = _Header(int(match[3])), "", match[1].lower() not in ("c", "d")
    for n, line in lines:
        words = line.split()
        try:
            if line.startswith("*"):
                header.codes = _codes(listed)
                if not scale_seen:
                    raise ValueError("the header has no %c line with the time scale")
                return header, n
            if line.startswith("##"):
                header.step = number(line[2:].split()[2])
            elif line.startswith("+") and not line.startswith("++"):
                listed += " " + line[1:]
            elif line.startswith("%c") and not scale_seen:
                header.scale, scale_seen = _scale(text, words[3]), True
        except (ValueError, IndexError) as error:
            cause = "a field is missing" if isinstance(error, IndexError) else error
            raise text.error(n, f"bad SP3 header: {cause}") from None
    raise text.error(None, "truncated: there is no epoch after the header")


def _scale(text: Text, word: str) -> str:
    if word == "ccc":
        warn(f"{text.name}: the header names no time scale; GPS time is taken, as is SP3's default")
        return "GPS"
    if word not in (*TAI_LESS, "UTC", "GLO"):
        raise ValueError(f"unknown time scale {word!r}")
    return word


def _codes(listed: str) -> list[str]:
    count, *written = re.findall(r"[A-Z][ \d]\d|\d+", listed)
    codes = [full_code(code) for code in written if code.strip("0")][: int(count)]
    if not codes:
        raise ValueError("it lists no satellite")
    return codes


def _pick(text: Text, codes: list[str], wanted: Callable[[str], bool] | None) -> str:
    chosen = codes if len(codes) == 1 else [code for code in codes if (wanted or identify)(code)]
    if len(chosen) != 1:
        listed = ", ".join(codes[:12]) + (", ..." if len(codes) > 12 else "")
        advice = "none is the satellite asked for" if wanted else "choose one with --satellite"
        raise text.error(None, f"holds the satellites {listed}; {advice}")
    return chosen[0]


def _owner(text: Text, code: str, count: int) -> str | None:
    in_name = _IDS_NAME.match(Path(text.name).name.lower().rpartition(":")[2])
    by_code, by_name = identify(code), identify(in_name[1]) if in_name and count == 1 else None
    if by_code and by_name and by_code is not by_name:
        warn(f"{text.name}: named as {by_name.name}, but its code {code} is {by_code.name}'s")
    remark = re.search(r"(?m)^/\* satellite: (\S+)", text.content[:4000]) if count == 1 else None
    return mission.name if (mission := by_code or by_name) else name_of(remark and remark[1])
