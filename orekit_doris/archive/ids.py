"""The tracking and the orbits of a span, in an archive that is laid out as the IDS's."""

import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ..base.errors import DataError, InputError, warn
from ..base.files import Text, read_text
from ..base.timescales import label, to_seconds
from ..formats.records import day_of_year, full_year
from ..formats.sp3 import read_sp3
from ..inputs.tracking import COUNT_FORMATS, counts_in, holds_counts
from .sources import Reader, Source
from .transfers import Absent, Unreachable

Dates = tuple[np.datetime64, np.datetime64]

_EDGE = np.timedelta64(2, "m")
"""A span in UTC reaches so little into the next day of TAI that that day is not needed."""
_SILENCE = 3 * 3600.0
"""Seconds at an end of a span that a cycle may lack without another being looked for."""
_PACKED = r"(?:\.Z|\.gz)?"


def days_of(span: Dates) -> np.ndarray:
    first, last = span[0].astype("M8[D]"), max(span[0], span[1] - _EDGE).astype("M8[D]")
    return np.arange(first, last + 1)


def _latest(names: Iterable[str], pattern: str) -> dict[str, str]:
    """For each `key` of a pattern, the name whose `version` is highest."""
    matches = filter(None, (re.fullmatch(pattern + _PACKED, name) for name in names))
    return {
        m["key"]: m[0]
        for m in sorted(
            matches, key=lambda m: [int(v or 0) for k, v in m.groupdict().items() if k != "key"]
        )
    }


def _extent(text: Text) -> list[float]:
    if not holds_counts(text):
        raise text.error(None, f"not {COUNT_FORMATS}")
    times = pd.concat([part.table["time_tai"] for part in counts_in(text)])
    return [to_seconds(times.min().to_datetime64()), to_seconds(times.max().to_datetime64())]


def _extent_of_file(path: Path) -> list[float]:
    return _extent(read_text(path))


def tracking(source: Source, code: str, span: Dates) -> list[Path]:
    """RINEX, a file a day; else the cycles of DORIS 2.2. A day that is lacking is warned of."""
    paths, faults, missing = [], [], []
    for day in pd.DatetimeIndex(days_of(span)):
        folder, pattern = (
            f"data/{code}/{day.year}",
            rf"{code}rx(?P<key>{day:%y%j})\.(?P<version>\d+)",
        )
        try:
            found = _latest(source.names(folder), pattern)
            if not found and source.names(folder):
                found = _latest(source.names(folder, afresh=True), pattern)
            paths += [source.file(f"{folder}/{name}", _extent) for name in found.values()]
            missing += [] if found else [f"{day:%Y-%m-%d}"]
        except DataError as error:
            faults.append(error)
    if not paths and all(isinstance(fault, Unreachable) for fault in faults):
        paths, missing = _cycles(source, code, span), []
    if not paths:
        lacks = f"{source.name} has no tracking of {code} from {label(span[0])} to {label(span[1])}"
        raise faults[0] if faults else Absent(lacks)
    for fault in dict.fromkeys(map(str, faults if paths[0].name[3:5] == "rx" else ())):
        warn(f"{fault}; there is no orbit for that day")
    if missing:
        warn(
            f"{source.name} has no tracking of {code} for {', '.join(missing)}, so there is no "
            "orbit for that time"
        )
    return paths


def _cycles(source: Source, code: str, span: Dates) -> list[Path]:
    """A name does not tell the dates, so the files are searched, by what each tells of the
    others."""
    folder, (start, end) = f"data/{code}", to_seconds(np.array(span))
    pattern = rf"{code}data(?P<key>\d+)\.(?P<version>\d+)"
    found: list[Path] = []
    for names in (source.names, partial(source.names, afresh=True)):
        cycles = {int(key): name for key, name in _latest(names(folder), pattern).items()}
        extents: dict[int, list[float]] = {}
        while (number := _next_cycle(cycles, extents, start, end)) is not None:
            try:
                path = source.file(f"{folder}/{cycles[number]}", _extent)
                key = f"{path} {path.stat().st_size} {path.stat().st_mtime_ns}"
                extents[number] = source.cached_fact(key, partial(_extent_of_file, path))
            except (DataError, InputError) as error:
                if isinstance(error, Unreachable) or len(cycles) == 1:
                    raise
                warn(f"{error}; the cycle is left out")
                del cycles[number]
        inside = sorted(
            k for k, (first, last) in extents.items() if first < end - 120 and last > start
        )
        found = [source.file(f"{folder}/{cycles[k]}", _extent) for k in inside]
        if (
            inside
            and extents[inside[0]][0] < start + _SILENCE
            and extents[inside[-1]][1] > end - _SILENCE
            and inside[-1] - inside[0] < len(inside)
        ):
            break
    return found


def _next_cycle(
    cycles: Iterable[int], extents: dict[int, list[float]], start: float, end: float
) -> int | None:
    """One that may hold a part of the span, and has not been read."""
    low = max((k for k, (first, _) in extents.items() if first <= start), default=-np.inf)
    high = min((k for k, (_, last) in extents.items() if last >= end - 120), default=np.inf)
    if not (left := sorted(k for k in cycles if low < k < high and k not in extents)):
        return None
    if not extents:
        return left[len(left) // 2]
    known, (first, last) = min(extents.items(), key=lambda item: abs(item[1][0] - start))
    guess = known + (start - first) / max(last - first, 86400.0)
    # Every third guess halves what is left, in case the cycles are not alike.
    return (
        left[len(left) // 2]
        if len(extents) % 3 == 2
        else min(left, key=lambda k: abs(k + 0.5 - guess))
    )


def orbits(source: Source, code: str, span: Dates) -> list[Path]:
    """CNES's, which are named by their first and last days.

    They are all of one standard: the one that covers most of the span, and then the latest.
    """
    folder, days = f"products/orbits/ssa/{code}", days_of(span).astype(int)
    pattern = rf"ssa{code}(?P<key>\d\d\.b\d{{5}}\.e\d{{5}})\.\w{{3}}\.sp3"
    pattern += r"(?:\.(?P<version>\d+))?"
    for names in (source.names, partial(source.names, afresh=True)):
        spans = {
            name: (_day(key[-12:-7]), _day(key[-5:]))
            for key, name in _latest(names(folder), pattern).items()
        }
        inside = {name: (b, e) for name, (b, e) in spans.items() if b <= days[-1] and e >= days[0]}
        standards = sorted({name[: len(code) + 5] for name in inside}, reverse=True)
        each = [{n: span for n, span in inside.items() if n.startswith(s)} for s in standards]
        chosen = max(each, key=partial(_covered, days), default={})
        if all(
            any(b < day < e for b, e in chosen.values())
            or sum(b <= day <= e for b, e in chosen.values()) > 1
            for day in days
        ):
            break
    if not chosen:
        raise Absent(
            f"{source.name} has no orbit of {code} from {label(span[0])} to {label(span[1])}"
        )
    return [
        source.file(f"{folder}/{name}", read_sp3) for name in sorted(chosen, key=chosen.__getitem__)
    ]


def _covered(days: np.ndarray, spans: dict[str, tuple[int, int]]) -> int:
    return sum(any(first <= day <= last for first, last in spans.values()) for day in days)


def attitude(source: Source, code: str, kind: str, read: Reader, span: Dates) -> list[Path]:
    """Those of the `kind` qbody or qsolp, which are named by their first and last times."""
    first, last = (re.sub(r"\D", "", label(time)) for time in span)
    pattern = rf"{code}{kind}(?P<key>\d{{14}}_\d{{14}})(?:\.xml)?(?:\.(?P<version>\d+))?(?:\.xml)?"
    years = np.unique(days_of((span[0] - np.timedelta64(2, "D"), span[1])).astype("M8[Y]"))
    root, paths = f"ancillary/quaternions/{code}", []
    for folder in (root, *(f"{root}/{year}" for year in years)):
        names = _latest(source.names(folder), pattern).items()
        paths += [
            source.file(f"{folder}/{n}", read)
            for key, n in sorted(names)
            if key[:14] < last and key[15:] > first
        ]
    if not paths:
        raise Absent(f"{source.name} has no {kind} file of {code} for that span")
    return paths


def _day(written: str) -> int:
    return day_of_year(full_year(int(written[:2])), 1) + int(written[2:]) - 1
