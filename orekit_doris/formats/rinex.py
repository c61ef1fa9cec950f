"""RINEX DORIS 3 (CNES, SALP-SP-M-EA-15578-CN): phases, differenced into counts of ten seconds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import ceil, nan

import numpy as np
import pandas as pd

from ..base.constants import DISPERSION, FREQUENCIES, LIGHT_SPEED
from ..base.files import Text
from ..base.timescales import day_number, second_of_day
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
_FIELD = re.compile(r" *-?\d*\.\d{3}")


@dataclass
class _Header:
    satellite: list[str] = field(default_factory=list)
    kinds: list[str] = field(default_factory=list)
    scales: dict[str, float] = field(default_factory=dict)
    beacons: dict[str, tuple[str, int]] = field(default_factory=dict)
    """The code and frequency shift of each number."""

    first_second: float = nan
    """Of the minute, of the first observation in TAI."""

    def take(self, line: str) -> None:
        label, words = line[60:].strip().upper(), line[:60].split()
        if label in ("SATELLITE NAME", "COSPAR NUMBER"):
            self.satellite.append(line[:60].strip())
        elif label == "SYS / # / OBS TYPES":
            self.kinds += line[6:60].split()
        elif label == "SYS / SCALE FACTOR":
            self.scales |= dict.fromkeys(words[3:] or _WANTED, number(words[1]))
        elif label == "TIME OF FIRST OBS":
            self.first_second = number(words[5])
        elif label == "STATION REFERENCE":
            self.beacons[line[:3]] = line[5:9].upper(), int(number(line[52:56].strip() or "0"))


def is_rinex(text: Text) -> bool:
    return "RINEX VERSION" in text.content[:400].upper()


def read_rinex(text: Text) -> RawCounts:
    lines = ((n, line) for n, line in enumerate(text.content.split("\n"), 1) if line.strip())
    header = _header(text, lines)
    epochs, records = _body(text, lines, header)
    _check_dating(text, header, epochs)
    return RawCounts(_counts(epochs, records), tuple(header.satellite), text.name)


def _check_dating(text: Text, header: _Header, epochs: pd.DataFrame) -> None:
    """An error of dating moves the orbit by 7.5 m a millisecond, and shows in no residual."""
    second, offset = epochs["clock_ns"][0] % (60 * 10**9) / 1e9, epochs["offset"][0]
    added, taken = (
        abs((second + x - header.first_second + 30) % 60 - 30) for x in (offset, -offset)
    )
    if taken < 1e-6 < added:
        raise text.error(None, "its clock offsets have the wrong sign for its TIME OF FIRST OBS")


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
    text: Text, lines: Iterator[tuple[int, str]], header: _Header
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each epoch, and one for each beacon of each."""
    epochs: list[tuple[int, float, bool]] = []
    records: list[tuple[int, int, str, int]] = []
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
                epochs.append((*_epoch(line), flag == 1))
                if len(epochs) > 1 and epochs[-1][0] <= epochs[-2][0]:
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
    is_open = not text.content.rstrip(" ").endswith("\n")
    if due or not records or len(cells) < depth * len(records):
        raise text.error(n, "truncated: the last epoch is not whole, or there is none")
    if is_open and len(cells[-1].rstrip()) < len(cells[-1 - depth * (len(records) > 1)].rstrip()):
        raise text.error(n, "truncated inside the last line")
    table = pd.DataFrame(records, columns=["line", "epoch", "beacon", "shift"])
    observed = _observations(text, header, cells, table["line"].to_numpy())
    return pd.DataFrame(epochs, columns=["clock_ns", "offset", "failure"]), table.assign(**observed)


def _epoch(line: str) -> tuple[int, float]:
    """The receiver's time in nanoseconds since 1970, and what takes it to TAI."""
    *date, second = line[1:31].split()
    year, month, day, hour, minute = map(whole, date)
    if not re.fullmatch(r" *-?\d*\.\d{9}", line[37:56]):
        raise ValueError("the epoch has no clock offset, so it cannot be dated")
    nanoseconds = round(1e9 * second_of_day(hour, minute, number(second)))
    return day_number(year, month, day) * 86_400 * 10**9 + nanoseconds, float(line[37:56])


def _observations(
    text: Text, header: _Header, cells: list[str], lines: np.ndarray
) -> dict[str, np.ndarray]:
    """The value of each kind, NaN if it is missing, and whether each of its two flags is 1."""
    found, depth = {}, len(cells) // len(lines)
    for kind in _WANTED:
        row, place = (
            divmod(header.kinds.index(kind), _PER_LINE) if kind in header.kinds else (0, 99)
        )
        fields = [
            line[_WIDTH * place : _WIDTH * (place + 1)].ljust(_WIDTH) for line in cells[row::depth]
        ]
        for k in (k for k, f in enumerate(fields) if not _FIELD.fullmatch(f, 0, 14) and f.strip()):
            raise text.error(
                int(lines[k]) + row, f"truncated or malformed: {kind} is {fields[k]!r}"
            )
        values = np.array([(float(f[:14]) or nan) if f[13] != " " else nan for f in fields])
        found[kind] = values / header.scales.get(kind, 1.0)
        flags = np.array(fields, f"U{_WIDTH}").view("U1").reshape(-1, _WIDTH)[:, 14:] == "1"
        found[f"{kind}_first"], found[f"{kind}_second"] = flags.T
    return found


def _counts(epochs: pd.DataFrame, records: pd.DataFrame) -> pd.DataFrame:
    is_second = np.isclose(epochs["clock_ns"].diff(), _PAIR_SECONDS * 1e9, rtol=0.01)
    epochs = epochs.assign(is_second=is_second, failures=epochs["failure"].cumsum())
    records = records.join(epochs, on="epoch").sort_values(["beacon", "clock_ns"], kind="stable")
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
    tai = start["clock_ns"] + np.rint(1e9 * start["offset"]).astype(np.int64)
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
            "clock_offset_s": start["offset"],
            "clock_rate": 1e-11 * start["F"],
            "flag": np.select([*faults.values()], [*faults], ""),
        }
    )
