"""The epochs, positions and velocities of an SP3 file.

Lines that keep the standard's columns are read all at once. Any other line is read by itself,
which repairs changed blanks and gives the reason for anything worse.
"""

import os
import re
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..base.files import Text
from ..base.timescales import day_number, second_of_day
from .columns import Characters, fixed_numbers

Table = NDArray[np.float64]

_EPOCH, _POSITION, _VELOCITY, _END, _OTHER = b"*PVE "
_WIDTH = 46
_TOUCHING = re.compile(r"[-+]?\d*\.\d{6,7}")


def full_code(written: str) -> str:
    """Version a numbers its satellites, with no letter."""
    letter = written[0] if written[:1].isalpha() else "G"
    return letter + written.removeprefix(letter).strip().zfill(2)


def read_records(text: Text, first_line: int, code: str) -> tuple[Table, Table, int, bool]:
    """Rows of line, day and second; rows of state; the last line; and whether that is EOF."""
    with ThreadPoolExecutor(os.cpu_count()) as threads:  # NumPy releases the GIL
        parts = threads.map(partial(_read_block, text.content, code), text.blocks())
        starts, ends, kinds, values = (
            np.concatenate(part)[first_line - 1 :] for part in zip(*parts, strict=True)
        )

    last = len(starts) - 1
    while not text.content[starts[last] : ends[last]].strip():
        last -= 1
    for k in np.flatnonzero((kinds == 0) & (ends > starts)).tolist():
        try:
            kinds[k], values[k] = _read_line(text.content[starts[k] : ends[k]].strip(), code)
            if kinds[k] == _END and k < last:
                raise ValueError("text after EOF; give files apart, not joined")
        except ValueError as error:
            raise text.error(first_line + k, str(error)) from None

    epochs = np.flatnonzero(kinds == _EPOCH)
    states = np.full((len(epochs), 6), np.nan)
    for kind, first in ((_POSITION, 0), (_VELOCITY, 3)):
        rows = np.flatnonzero(kinds == kind)
        owners = np.searchsorted(epochs, rows) - 1
        for k in rows[1:][owners[1:] == owners[:-1]][:1].tolist():
            cause = f"a second {chr(kind)} record of {code}; is an epoch line lost?"
            raise text.error(first_line + k, cause)
        states[owners, first : first + 3] = values[rows]
    stamps = np.column_stack([first_line + epochs, values[epochs, :2]])
    return stamps, states, first_line + last, bool(kinds[last] == _END)


def _read_block(content: str, code: str, span: tuple[int, int]) -> tuple[np.ndarray, ...]:
    """The start, end, kind and values of each line."""
    start, end = span
    padded = "\n" + content[start:end] + "\n" + " " * _WIDTH
    data = np.frombuffer(padded.encode("latin-1", "replace"), np.uint8)
    breaks = np.flatnonzero(data == ord("\n"))
    columns = np.ascontiguousarray(sliding_window_view(data, _WIDTH)[breaks[:-1] + 1].T)
    kinds, values = _read_columns(columns, np.diff(breaks) - 1, code)
    return start + breaks[:-1], start + breaks[1:] - 1, kinds, values


def _read_columns(
    columns: Characters, lengths: NDArray[np.intp], code: str
) -> tuple[Characters, Table]:
    """Lines that are not in order get a kind of 0. `columns` has a row for each column of text."""
    kinds, values = np.zeros(len(lengths), np.uint8), np.empty((len(lengths), 3))
    rows = np.flatnonzero((columns[0] == _EPOCH) & (lengths == 31))
    stamps, spans = columns.take(rows, axis=1), ((1, 7), (7, 10), (10, 13), (13, 16), (16, 19))
    (year, month, day, hour, minute), good = fixed_numbers(stamps, spans, 0)
    (second,), whole = fixed_numbers(stamps, [(19, 31)], 8)
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    good &= whole & (days.astype("datetime64[M]") == months)
    ranges = ((1900, 2200), (1, 13), (0, 24), (0, 60), (0, 61))
    for part, (low, high) in zip((year, month, hour, minute, second), ranges, strict=True):
        good &= (low <= part) & (part < high)
    kinds[rows[good]] = _EPOCH
    values[rows, 0], values[rows, 1] = days.astype(np.int64), 3600 * hour + 60 * minute + second

    records = ((columns[0] == _POSITION) | (columns[0] == _VELOCITY)) & (lengths >= _WIDTH)
    ours = np.all([columns[1 + k] == ord(code[k]) for k in range(3)], axis=0)
    kinds[records & ~ours & (columns[1:4] > ord(" ")).all(axis=0)] = _OTHER
    for decimals in (6, 7):  # with seven, as for Sentinel-6A, the fields can touch
        rows = np.flatnonzero(records & ours & (columns[17 - decimals] == ord(".")))
        vector, good = fixed_numbers(
            columns.take(rows, axis=1), ((4, 18), (18, 32), (32, 46)), decimals
        )
        kinds[rows[good]], values[rows] = columns[0, rows[good]], np.transpose(vector)
    return kinds, values


def _read_line(line: str, code: str) -> tuple[int, tuple[float, ...]]:
    if line.startswith("*"):
        if len(fields := line[1:].split()) != 6:
            raise ValueError("the epoch is truncated or malformed")
        year, month, day, hour, minute = map(int, fields[:5])
        # Writers that round a time up leave a minute of 60, or an hour of 24.
        carry, minute = (1, 0) if minute == 60 else (0, minute)
        days, hour = divmod(hour + carry, 24) if hour + carry == 24 else (0, hour + carry)
        second = second_of_day(hour, minute, float(fields[5]))
        return _EPOCH, (day_number(year, month, day) + days, second, 0)
    if line.startswith(("P", "V")) and full_code(line[1:4]) == code:
        fields = _TOUCHING.findall(line, 4)[:3]
        decimals = {len(field.partition(".")[2]) for field in fields}
        nothing_between = "".join(line[4:].split()).startswith("".join(fields))
        if len(fields) < 3 or len(decimals) > 1 or not nothing_between:
            raise ValueError(f"the record is truncated or malformed: {line[:60]!r}")
        return ord(line[0]), tuple(map(float, fields))
    if line and line != "EOF" and not line.startswith(("P", "V", "EP", "EV", "/*")):
        raise ValueError(f"not an SP3 record: {line[:30]!r}")
    return _END if line == "EOF" else _OTHER, (0, 0, 0)
