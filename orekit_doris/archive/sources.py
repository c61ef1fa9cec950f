"""A tree of files on a disk, or on servers with a copy of each file that was asked for."""

import hashlib
import json
import os
import re
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from math import inf
from pathlib import Path
from typing import Any, TypeVar

from ..base.cache import cache_folder, digest
from ..base.errors import DataError, InputError, printable, warn
from ..base.files import Text, read_text, write_lines
from ..base.timescales import DAY
from .transfers import Absent, Address, Unreachable, fetch, listing

T = TypeVar("T")
Reader = Callable[[Text], Any]

TIMEOUT = 90.0
"""Seconds of silence after which a request is made again. Scripts for IGN wait 60 to 120."""
_FILLED_IN = 31 * DAY
"""The IDS adds to its histories up to a month late."""
_LARGEST_CACHE_GB = 20.0
"""Some ten years of a satellite's RINEX files."""
_UNIX_2000 = 946_684_800


class Source(ABC):
    name: str

    @abstractmethod
    def names(self, folder: str, afresh: bool = False) -> list[str]:
        """Those in a folder; none if there is no such folder."""

    @abstractmethod
    def file(self, path: str, read: Reader) -> Path:
        """`read` must take a download before it counts."""

    def growing(self, path: str, read: Callable[[Text], float], until: float) -> Path:
        """A file that gains rows. `read` gives the time of its last."""
        return self.file(path, read)

    def cached_fact(self, key: str, find: Callable[[], T]) -> T:
        """A fact about a file, which is kept as it is costly to find."""
        path = cache_folder("archive") / "facts" / digest(key)
        with suppress(OSError, ValueError):
            return json.loads(path.read_text())
        _note(path, fact := find())
        return fact


def _note(path: Path, value: Any) -> None:
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_lines(path, [json.dumps(value)])


class Folder(Source):
    def __init__(self, root: Path) -> None:
        self._root, self.name = root, str(root)

    def names(self, folder: str, afresh: bool = False) -> list[str]:
        return sorted(path.name for path in (self._root / folder).glob("*"))

    def file(self, path: str, read: Reader) -> Path:
        if not (found := self._root / path).is_file():
            raise Absent(f"{found}: there is no such file")
        return found


class Servers(Source):
    """Mirrors of each other, tried in turn."""

    def __init__(self, addresses: Sequence[Address], progress: bool, refresh: bool) -> None:
        self._addresses, self._progress, self.name = addresses, progress, addresses[0].url
        self._root, self._dead = (
            cache_folder("archive") / _key(self.name),
            dict[Address, DataError](),
        )
        self._trusted_from = time.time() - 1 if refresh else -inf
        """What was kept before this time is fetched again."""

    def _asked(self, path: str, ask: Callable[[Address], T]) -> T:
        errors = []
        for address in self._addresses:
            try:
                if address not in self._dead:
                    return ask(address / path)
                errors.append(self._dead[address])
            except DataError as error:
                errors.append(error)
                if isinstance(error, Unreachable):
                    self._dead[address] = error
        telling = [error for error in errors if not isinstance(error, Unreachable)] or errors
        raise type(telling[0])("; ".join(map(str, telling)))

    def _notes(self, path: str, what: str) -> Path:
        return self._root / ".notes" / _key(f"{what} {path}")

    def _is_fresh(self, path: Path, lifetime: float = inf) -> bool:
        return _age(path) < min(lifetime, time.time() - self._trusted_from)

    def names(self, folder: str, afresh: bool = False) -> list[str]:
        """A listing serves for a day, and for longer if no other can be had."""
        cached, notes = None, self._notes(folder, "listing")
        with suppress(OSError, ValueError):
            cached = json.loads(notes.read_text())
        if cached is not None and not afresh and self._is_fresh(notes, DAY):
            return cached
        try:
            listed = self._asked(folder, lambda address: listing(address, TIMEOUT, self._progress))
        except Absent:
            listed = []
        except DataError:
            if cached is None and not (cached := Folder(self._root).names(folder)):
                raise
            return cached
        if strays := [
            name
            for name in listed
            if not re.fullmatch(r"\w[^/\\:\x00-\x1f]*", name) and name.strip(".")
        ]:
            warn(
                f"{self.name}/{folder} lists {strays[0][:80]!r}, which is outside that "
                "folder; it is ignored"
            )
        _note(
            notes,
            names := sorted(name for name in listed if name.strip(".") and name not in strays),
        )
        return names

    def file(self, path: str, read: Reader) -> Path:
        if (target := self._root / path).is_file():
            if not self._is_fresh(target):
                self._again(path, read)
            with suppress(OSError):  # the time of its last use
                os.utime(target, ns=(time.time_ns(), target.stat().st_mtime_ns))
            return target
        if self._is_fresh(absence := self._notes(path, "absent"), DAY):
            raise Absent(f"{self.name}/{path}: there is no such file")
        try:
            return self._download(path, read)
        except Absent:
            _note(absence, True)
            raise

    def _again(self, path: str, read: Reader) -> bool:
        try:
            return bool(self._download(path, read))
        except DataError as error:
            warn(f"{error}; the cached copy is used, and it may be out of date")
            return False

    def _download(self, path: str, read: Reader) -> Path:
        def check(scratch: Path) -> None:
            try:
                read(Text(name, read_text(scratch).content))
            except InputError as error:
                raise InputError(str(error).replace(str(scratch), name)) from None

        name = Path(path).name
        target = self._asked(
            path, lambda address: fetch(address, self._root / path, TIMEOUT, check, self._progress)
        )
        if self._progress:
            print(
                printable(f"fetched {name} ({target.stat().st_size / 1e6:.1f} MB)"),
                file=sys.stderr,
                flush=True,
            )
        return target

    def growing(self, path: str, read: Callable[[Text], float], until: float) -> Path:
        """It is fetched again while the span may still be filled in, but not twice in an hour; and
        for
        a span that is later than its last row and than any that it was fetched for."""
        is_new, notes = not self._is_fresh(self._root / path), self._notes(path, "fetched for")
        target, served = self.file(path, read), -inf
        with suppress(OSError, ValueError):
            served = float(notes.read_text())
        is_early = (
            until + _FILLED_IN > target.stat().st_mtime - _UNIX_2000 and _age(target) > DAY / 24
        )
        is_due = not is_new and (is_early or (until > served and until > read(read_text(target))))
        if not is_due or self._again(path, read):
            _note(notes, max(until, served))
        return target


def _key(text: str) -> str:
    """A download does not depend on our code, so its key outlasts a release."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def trim_cache(kept: Collection[Path]) -> None:
    """Removes the downloads that were used longest ago, until the rest are within the limit."""
    given = os.environ.get("OREKIT_DORIS_CACHE_GB") or _LARGEST_CACHE_GB
    try:
        room = 1e9 * float(given)
    except ValueError:
        raise InputError(f"OREKIT_DORIS_CACHE_GB must be a number, not {given!r}") from None
    with suppress(OSError):  # another run may be at work
        files = {
            p: p.stat()
            for p in cache_folder("archive").rglob("*")
            if p.is_file() and p.parent.name != ".notes"
        }
        for path in sorted(files, key=lambda p: (p not in kept, -files[p].st_atime)):
            if (
                (room := room - files[path].st_size) < 0
                and path not in kept
                and path.name[0] != "."
            ):
                path.unlink()


def _age(path: Path) -> float:
    return time.time() - path.stat().st_mtime if path.exists() else inf


def source_of(places: Sequence[str], progress: bool, refresh: bool) -> Source:
    if "://" in places[0] and not places[0].startswith("file://"):
        return Servers([*map(Address.of, places)], progress, refresh)
    if not (folder := Path(places[0].removeprefix("file://")).expanduser()).is_dir():
        raise InputError(
            f"{places[0].rpartition('@')[2]}: the archive is neither a folder nor an "
            "FTP or HTTP(S) address"
        )
    return Folder(folder)
