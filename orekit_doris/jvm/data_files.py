"""What Orekit's data files are, by their names, and how recent they are, by their content."""

import datetime as dt
import gzip
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

LEAP_SECONDS, ORIENTATION, WEATHER = "leap seconds", "Earth orientation", "space weather"

_KINDS = {
    LEAP_SECONDS: r"tai-utc\.dat|UTC-TAI\.history",
    ORIENTATION: r"finals2000A\.(all|data)(\.xml|\.csv)?|eopc04.*",
    WEATHER: r"S(pace)?W(eather)?-.*\.txt",
    "gravity": r".*\.gfc|g\d+_eigen[-_]\w+_coef|eigen[-_]\w+_coef|egm\d\d_to\d.*|grim\d_.*",
    "ephemerides": r"[lu]nx[mp]\d{4}\.\d{3}[a-z]?",
}
"""Of each of these kinds one series is whole, and two would be mixed without a word."""

_DATED = {
    # The year, month and day of the last row that was observed.
    ORIENTATION: re.compile(rb"(?s:.*)\n([ \d]\d)([ \d]\d)([ \d]\d) \d{5}\.00 I "),
    WEATHER: re.compile(rb"(?s:.*)\n(\d{4}) (\d\d) (\d\d) [^\n]*\nEND OBSERVED"),
}
DATED_KINDS = tuple(_DATED)


def plain_name(name: str) -> str:
    return re.sub(r"\.(gz|Z)$", "", Path(name).name)


def kind_of(name: str) -> str:
    """A file of none of the kinds above is of a kind with its namesakes alone."""
    plain = plain_name(name)
    return next((k for k, form in _KINDS.items() if re.fullmatch(form, plain)), plain)


def is_zip(path: Path | str) -> bool:
    return str(path).endswith((".zip", ".jar"))


def names_in(path: Path) -> list[str]:
    """The file's own name, or those in it if it is a zip. BadZipFile if it cannot be read."""
    return [name for name, _ in _members(path)] if is_zip(path) else [path.name]


def _members(packed: Path | IO[bytes]) -> Iterator[tuple[str, zipfile.ZipFile]]:
    with zipfile.ZipFile(packed) as archive:
        for name in archive.namelist():
            if is_zip(name):
                yield from _members(io.BytesIO(archive.read(name)))
            else:
                yield name, archive


def observed_until(path: Path, kind: str) -> dt.date:
    """The last day observed in a file or a zip; `date.min` if that cannot be told."""
    if zipfile.is_zipfile(path):
        contents = [zipped.read(name) for name, zipped in _members(path) if kind_of(name) == kind]
    else:
        contents = [path.read_bytes()]
    days = [dt.date.min]
    for content in contents:
        content = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
        if found := _DATED[kind].match(content):
            year, month, day = map(int, found.groups())
            century = 0 if year > 100 else 1900 if year > 72 else 2000
            days.append(dt.date(century + year, month, day))
    return max(days)
