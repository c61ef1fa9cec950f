"""Which files hold the counts of a day. Only those of the last few days stay in memory."""

import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

import numpy as np

from ...base.errors import InputError, warn
from ...base.files import NotText, read_texts
from ...doris.tracking import Tracking, gather
from ...formats.counts import RawCounts
from ...formats.records import day_of_year, full_year
from ...inputs.laser_files import holds_ranges
from ...inputs.paths import Files, files_in, paths_of, texts_of
from ...inputs.spans import A_DAY
from ...inputs.tracking import COUNT_FORMATS, counts_in, holds_counts

Extent = tuple[np.datetime64, np.datetime64]
_SPILL = np.timedelta64(2, "m")
"""The file of a day may reach so far into the next, as the receiver's clock is not TAI."""
_IDS_DAY = re.compile(r"[a-z][a-z\d]{2}rx(\d\d)(\d{3})\b")


def stamp_of(path: Path) -> str:
    status = path.stat()
    return f"{path.resolve()} {status.st_size} {status.st_mtime_ns}"


@lru_cache(maxsize=4)
def _parts(path: Path, stamp: str) -> list[RawCounts] | InputError:
    try:
        return [
            part for text in texts_of(path, holds_counts, COUNT_FORMATS) for part in counts_in(text)
        ]
    except InputError as error:
        return error


def _is_other(path: Path) -> bool:
    """A folder may hold other files too. One that is damaged may be tracking."""
    try:
        texts = read_texts(path)
    except InputError as error:
        return isinstance(error, NotText)
    if any(map(holds_ranges, texts)):
        warn(f"{path} is left out: a run into a folder takes ranges only with --ranges")
    return not any(map(holds_counts, texts))


class TrackingFiles:
    def __init__(self, known: dict[str, list[str]]) -> None:
        """`known` has the first and the last time of each file that was read before, and grows."""
        self._known, self.extents = known, dict[Path, Extent]()
        self.faults: list[InputError] = []
        """Of the files that can be neither read nor dated."""

    def add(self, files: Files) -> None:
        """A file that has the IDS's name of a day is not opened yet."""
        for given in map(Path, paths_of(files)):
            if not given.exists():
                raise InputError(f"{given}: there is no such file")
            for path in files_in(given) if given.is_dir() else [given]:
                if named := _IDS_DAY.match(path.name):
                    day = np.datetime64(
                        day_of_year(full_year(int(named[1])), 1) + int(named[2]) - 1, "D"
                    )
                    self.extents[path] = day.astype("M8[ns]"), (day + A_DAY).astype("M8[ns]")
                elif (stamp := stamp_of(path)) in self._known or self._learn(path, stamp, given):
                    first, last = self._known[stamp]
                    self.extents[path] = np.datetime64(first), np.datetime64(last)

    def _learn(self, path: Path, stamp: str, given: Path) -> bool:
        if isinstance(parts := _parts(path, stamp), InputError):
            if not (given.is_dir() and _is_other(path)):
                warn(f"{parts}; the file is left out")
                self.faults.append(parts)
            return False
        if times := [part.table["time_tai"].to_numpy() for part in parts if len(part.table)]:
            self._known[stamp] = [str(min(map(np.min, times))), str(max(map(np.max, times)))]
        return bool(times)

    def extent(self) -> Extent:
        """Of all files together."""
        if not self.extents:
            raise InputError(str(self.faults[0]) if self.faults else f"no file is {COUNT_FORMATS}")
        firsts, lasts = zip(*self.extents.values(), strict=True)
        return min(firsts) + _SPILL, max(lasts)

    def sample(self) -> Tracking:
        """The counts of the first file that can be read, which tell the satellite."""
        for path in self.extents:
            if not isinstance(parts := _parts(path, stamp_of(path)), InputError):
                return gather(parts)
        raise InputError(str(parts))

    def within(self, span: Extent) -> list[Path]:
        return sorted(
            p for p, (first, last) in self.extents.items() if first < span[1] and last > span[0]
        )

    def counts(self, paths: Iterable[Path], day: Extent, window: Extent) -> Tracking:
        """Those of the window. A bad file is an error only if the day has no other."""
        parts, faults = list[RawCounts](), list[InputError]()
        for path in paths:
            if isinstance(read := _parts(path, stamp_of(path)), InputError):
                faults += [read] * (path in self.within(day))
                continue
            for part in read:
                rows = part.table["time_tai"].between(*window, inclusive="left")
                parts.append(part._replace(table=part.table[rows]))
        if not any(
            part.table["time_tai"].between(day[0] + _SPILL, day[1] - _SPILL).any() for part in parts
        ):
            raise InputError(str(faults[0]) if faults else "no file has counts of this day")
        for fault in faults:
            warn(f"{fault}; the file is left out")
            self.faults.append(fault)
        return gather(parts)
