"""RINEX DORIS 3 (CNES, SALP-SP-M-EA-15578-CN): phases, differenced into counts of ten seconds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil, nan
from typing import Any

import numpy as np
import pandas as pd

from ..base.constants import DISPERSION, FREQUENCIES, LIGHT_SPEED
from ..base.errors import warn
from ..base.files import Text
from ..base.timescales import day_number, second_of_day
from .columns import fixed_numbers
from .counts import IONO_FREE, RawCounts
from .records import number, whole

COUNT_SECONDS = 10
_PAIR_SECONDS = 3
"""Epochs come in pairs, and the first of each is used."""
_WRAP = 1e9
"""Cycles, by which a phase that overflows its field is wrapped."""
_SHIFT = 87 / (5 * 2**26) / (3 / 4)
"""What each unit of a beacon's K adds to its frequencies, as a part of them."""
_WIDTH, _PER_LINE = 16, 5
_WANTED = ("L1", "L2", "W1", "W2", "F", "P")
_OFFSET = re.compile(r" *-?\d*\.\d{9}")
_RESET = 1e-5
"""Seconds. No count spans such a step of the clock offset; real ones step by under a
microsecond."""


@dataclass
class _Header:
    satellite: list[str] = field(default_factory=list)
    kinds: list[str] = field(default_factory=list)
    scales: dict[str, float] = field(default_factory=dict)
    beacons: dict[str, tuple[str, int, str]] = field(default_factory=dict)
    """The code, frequency shift and DOMES number of each number."""
    first_ns: float = nan
    """Of the first observation, in TAI."""
    date_offset: float = 0.0
    """Seconds by which the second band is read after the first."""

    def take(self, line: str) -> None:
        label, words = line[60:].strip().upper(), line[:60].split()
        if label in ("SATELLITE NAME", "COSPAR NUMBER"):
            self.satellite.append(line[:60].strip())
        elif label == "SYS / # / OBS TYPES":
            self.kinds += [word for word in line[1:60].split() if not word.isdigit()]
        elif label == "SYS / SCALE FACTOR":
            self.scales |= dict.fromkeys(words[3:] or _WANTED, number(words[1]))
        elif label == "TIME OF FIRST OBS":
            self.first_ns = _nanoseconds(words[:6])
        elif label == "L2 / L1 DATE OFFSET":
            self.date_offset = 1e-6 * number(words[1])
            if abs(self.date_offset) > 1e-3:
                raise ValueError("the offset between the two bands must be of microseconds")
        elif label == "STATION REFERENCE":
            domes = line[40:49].upper() if re.fullmatch(r"\d{5}[A-Za-z]\d{3}", line[40:49]) else ""
            shift = int(number(line[52:56].strip() or "0"))
            self.beacons[line[:3]] = line[5:9].upper(), shift, domes


def is_rinex(text: Text) -> bool:
    return "RINEX VERSION" in text.content[:400].upper()


def read_rinex(text: Text) -> Iterator[RawCounts]:
    """One for each file, where several were joined."""
    numbered = [(n, line) for n, line in enumerate(text.content.split("\n"), 1) if line.strip()]
    firsts = [
        k for k, (_, line) in enumerate(numbered) if not k or line[60:73].upper() == "RINEX VERSION"
    ]
    for first, stop in pairwise([*firsts, len(numbered)]):
        header = _header(text, lines := iter(numbered[first:stop]))
        is_open = stop == len(numbered) and not text.content.rstrip(" ").endswith("\n")
        epochs, records = _body(text, lines, header, is_open)
        _check_dating(text, header, epochs)
        yield RawCounts(_counts(epochs, records, header), tuple(header.satellite), text.name)


def _check_dating(text: Text, header: _Header, epochs: pd.DataFrame) -> None:
    """A time bias moves the orbit by 7.5 m a millisecond, and shows in no residual."""
    ahead, offset = (int(epochs["clock_ns"][0]) - header.first_ns) / 1e9, epochs["offset"][0]
    added, taken = (abs((ahead + x + 30) % 60 - 30) for x in (offset, -offset))
    if taken < 1e-6 < added:
        raise text.error(None, "its clock offsets have the wrong sign for its TIME OF FIRST OBS")
    if 2e-6 < abs(ahead + offset) < 1:  # further off, the file has only lost its first epochs
        warn(
            f"{text.name}: its first epoch and clock offset are {1e3 * (ahead + offset):.3f} "
            "ms from "
            "its TIME OF FIRST OBS; if they are wrong, so is the orbit, by 7.5 m a millisecond"
        )


def _header(text: Text, lines: Iterator[tuple[int, str]]) -> _Header:
    header, (n, line) = _Header(), next(lines)
    if not re.match(r"\s*3\.\d+\s+O\w*(\s+DATA)?\s+D", line, re.IGNORECASE):
        raise text.error(
            n, f"not RINEX DORIS 3, but perhaps of GNSS: {' '.join(line[:60].split())!r}"
        )
    for n, line in lines:
        if "END OF HEADER" in line[55:].upper():
            if not {"L1", "L2"} <= set(header.kinds):
                raise text.error(n, "the header does not list the phases L1 and L2")
            return header
        try:
            header.take(line)
        except (ValueError, IndexError) as error:
            raise text.error(n, f"bad header line: {error}") from None
    raise text.error(n, "truncated: the header does not end")


def _body(
    text: Text, lines: Iterator[tuple[int, str]], header: _Header, is_open: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each epoch, and one for each beacon of each."""
    epochs: list[tuple[int, float, bool, bool]] = []
    records: list[tuple[int, int, str, int, str]] = []
    cells: list[str] = []
    depth, n, due = ceil(len(header.kinds) / _PER_LINE), 0, 0
    for n, line in lines:
        try:
            if line[0] == ">":
                if due:
                    raise ValueError(f"the epoch above lacks {due} of its beacons")
                if (flag := whole(line[33:34])) > 1:  # so many lines of header or comment follow
                    for _ in range(whole(line[34:37].strip())):
                        header.take(next(lines, (n, ""))[1])
                    continue
                due = whole(line[34:37].strip())
                epochs.append((*_epoch(line), flag == 1, line[57:58] == "1"))
                # A clock that is reset steps back, and its offset makes up for that.
                if len(epochs) > 1 and all(
                    _since(epochs[-2], epochs[-1], k) <= 0 for k in (0, 1e9)
                ):
                    raise ValueError("this epoch is not after the one above")
            elif line[0] != " ":
                if not due or line[:3] not in header.beacons:
                    raise ValueError(
                        f"{line[:3]!r} is not a beacon of the header that this epoch has room for"
                    )
                due -= 1
                records.append((n, len(epochs) - 1, *header.beacons[line[:3]]))
                cells += [""] * (depth * (len(records) - 1) - len(cells))
                cells.append(line[3:])
            elif len(cells) < depth * len(records):
                cells.append(line[3:])
            else:
                raise ValueError("a line of observations that belongs to no beacon")
        except (ValueError, IndexError) as error:
            raise text.error(n, f"truncated or malformed: {error}") from None
    if due or not records or len(cells) < depth * len(records):
        raise text.error(n, "truncated: the last epoch is not whole, or there is none")
    if is_open and len(cells[-1].rstrip()) < len(cells[-1 - depth * (len(records) > 1)].rstrip()):
        raise text.error(n, "truncated inside the last line")
    table = pd.DataFrame(records, columns=["line", "epoch", "beacon", "shift", "domes"])
    observed = _observations(text, header, cells, table["line"].to_numpy())
    columns = ["clock_ns", "offset", "failure", "is_extrapolated"]
    return pd.DataFrame(epochs, columns=columns), table.assign(**observed)


def _since(before: tuple[Any, ...], after: tuple[Any, ...], offset_unit: float) -> float:
    return after[0] - before[0] + offset_unit * (after[1] - before[1])


def _epoch(line: str) -> tuple[int, float]:
    """The receiver's time in nanoseconds since 1970, and what takes it to TAI."""
    if not _OFFSET.fullmatch(line[37:56]):
        raise ValueError("the epoch has no clock offset, so it cannot be dated")
    return _nanoseconds(line[1:31].split()), float(line[37:56])


def _nanoseconds(words: list[str]) -> int:
    *date, second = words
    year, month, day, hour, minute = map(whole, date)
    nanoseconds = round(1e9 * second_of_day(hour, minute, number(second)))
    return day_number(year, month, day) * 86_400 * 10**9 + nanoseconds


def _observations(
    text: Text, header: _Header, cells: list[str], lines: np.ndarray
) -> dict[str, np.ndarray]:
    """The value of each kind, NaN if it is missing, and whether each of its two flags is 1."""
    found, depth = {}, len(cells) // len(lines)
    width = _WIDTH * (_PER_LINE + 1)  # with a blank field, for a kind that the file lacks
    padded = "".join([cell[: _WIDTH * _PER_LINE].ljust(width) for cell in cells]).encode(
        "ascii", "replace"
    )
    chars = np.frombuffer(padded, np.uint8).reshape(len(lines), depth, -1, _WIDTH)
    for kind in _WANTED:
        row, place = (
            divmod(header.kinds.index(kind), _PER_LINE) if kind in header.kinds else (0, -1)
        )
        fields = np.ascontiguousarray(chars[:, row, place].T)
        (values,), is_good = fixed_numbers(fields, [(0, 14)], 3)
        for k in np.flatnonzero(~is_good & (fields != ord(" ")).any(axis=0))[:1]:
            written = fields[:, k].tobytes().decode()
            raise text.error(int(lines[k]) + row, f"truncated or malformed: {kind} is {written!r}")
        found[kind] = np.where(is_good & (values != 0), values, nan) / header.scales.get(kind, 1.0)
        found[f"{kind}_first"], found[f"{kind}_second"] = fields[14:] == ord("1")
    return found


def _counts(epochs: pd.DataFrame, records: pd.DataFrame, header: _Header) -> pd.DataFrame:
    steps = epochs["offset"].diff()
    is_second = np.isclose(epochs["clock_ns"].diff() / 1e9 + steps, _PAIR_SECONDS, rtol=0.01)
    failures = (epochs["failure"] | (steps.abs() > _RESET)).cumsum()
    epochs = epochs.assign(is_second=is_second, failures=failures)
    records = records.join(epochs, on="epoch").sort_values(["beacon", "epoch"], kind="stable")
    records["breaks"] = (records["L1_second"] | records["L2_second"]).cumsum() + records["failures"]
    records["is_restarting"] = records["W1_first"] | records["W2_first"]
    firsts = records[~records["is_second"]]
    start, end = (part.reset_index(drop=True) for part in (firsts.iloc[:-1], firsts.iloc[1:]))
    dt = (end["clock_ns"] - start["clock_ns"]) / 1e9
    rows = (start["beacon"] == end["beacon"]) & np.isclose(dt, COUNT_SECONDS, rtol=0.01)
    start, end, dt = start[rows], end[rows], dt[rows]

    shift = _SHIFT * start["shift"]
    high, low = (
        LIGHT_SPEED
        * (((end[kind] - start[kind] + _WRAP / 2) % _WRAP - _WRAP / 2) / (nominal * dt) + shift)
        / (1 + shift)
        for kind, nominal in zip(("L1", "L2"), FREQUENCIES, strict=True)
    )
    rate = (DISPERSION * high - low) / (DISPERSION - 1)
    # The flag of a Doppler near zero is no fault: such counts fit as well as any.
    faults = {
        "missing phase": rate.isna(),
        "phase break": start["breaks"] != end["breaks"],
        "beacon restarting": start["is_restarting"] | end["is_restarting"],
    }
    # The offsets date a count. They are rounded and they step, so they are never differenced.
    # The second band counts against the first, so its being late makes the count early.
    offset = start["offset"] - header.date_offset / (DISPERSION - 1)
    tai = start["clock_ns"] + np.rint(1e9 * offset).astype(np.int64)
    return pd.DataFrame(
        {
            "time_tai": tai.to_numpy().astype("datetime64[ns]"),
            "duration_s": dt,
            "beacon": start["beacon"],
            "range_rate_m_s": rate,
            "band": IONO_FREE,
            "ionosphere_m_s": rate - high,
            "antenna_m_s": nan,
            "pressure_hpa": start["P"].mask(start["P_second"]),
            "clock_offset_s": offset,
            "clock_rate": 1e-11 * start["F"],
            "flag": np.select([*faults.values()], [*faults], ""),
            "domes": start["domes"],
            "clock_extrapolated": start["is_extrapolated"],
        }
    )
