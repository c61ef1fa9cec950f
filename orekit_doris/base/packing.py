"""gzip, compress, zip and tar, undone in memory within a limit on size.

Each library is imported when its kind of file turns up, which keeps ``list`` and ``show`` quick.
"""

import io
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from .errors import InputError

MAX_BYTES = 1 << 30
"""Most that one file may hold, packed or unpacked: two years of SP3 at 10 s."""

_MAX_NESTING = 4

Members = Iterator[tuple[str, bytes]]


def unpack(path: str) -> list[tuple[str, bytes]]:
    """The name and content of a file, or of each file inside it."""
    if Path(path).stat().st_size > MAX_BYTES:
        raise _too_large(path)
    with Path(path).open("rb") as stream:
        return _unpack(path, _slurp(stream, path, MAX_BYTES), MAX_BYTES, _MAX_NESTING)


def _too_large(name: str) -> InputError:
    return InputError(f"{name}: holds more than the limit of {MAX_BYTES >> 20} MiB; split it")


class _Bounded(io.BytesIO):
    def __init__(self, name: str, limit: int) -> None:
        super().__init__()
        self._name, self._limit = name, limit

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self._limit:
            raise _too_large(self._name)
        return super().write(data)


def _slurp(stream: Any, name: str, limit: int) -> bytes:
    sink = _Bounded(name, limit)
    while chunk := stream.read(1 << 22):
        sink.write(chunk)
    return sink.getvalue()


def _unpack(name: str, data: bytes, limit: int, layers: int) -> list[tuple[str, bytes]]:
    opener = next((f for (at, magic), f in _OPENERS.items() if data.startswith(magic, at)), None)
    if opener is None:
        return [(name, data)]
    if not layers:
        raise InputError(f"{name}: packed more than {_MAX_NESTING} times over")
    found: list[tuple[str, bytes]] = []
    try:
        for member, content in opener(name, data, limit):
            inner = _unpack(member, content, limit, layers - 1)
            if (limit := limit - sum(len(content) for _, content in inner)) < 0:
                raise _too_large(name)
            found += inner
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:  # each library has several errors of its own for damage
        raise InputError(f"{name}: the packed file is truncated or damaged ({error})") from None
    return found


def _gzip(name: str, data: bytes, limit: int) -> Members:
    import gzip

    yield name, _slurp(gzip.GzipFile(fileobj=io.BytesIO(data)), name, limit)


def _compress(name: str, data: bytes, limit: int) -> Members:
    import ncompress

    from .stack import on_full_stack

    sink = _Bounded(name, limit)
    on_full_stack(ncompress.decompress)(data, sink)  # its tables lie on the stack
    yield name, sink.getvalue()


def _zip(name: str, data: bytes, limit: int) -> Members:
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for entry in archive.infolist():
            if not entry.is_dir() and not _is_hidden(entry.filename):
                yield f"{name}:{entry.filename}", _slurp(archive.open(entry), name, limit)


def _tar(name: str, data: bytes, limit: int) -> Members:
    import tarfile

    with tarfile.TarFile(fileobj=io.BytesIO(data)) as archive:
        for entry in archive:
            if entry.isfile() and not _is_hidden(entry.name):
                yield f"{name}:{entry.name}", _slurp(archive.extractfile(entry), name, limit)


def _is_hidden(member: str) -> bool:
    """macOS adds such companions to the archives that it makes."""
    return Path(member).name.startswith(("._", ".DS_Store"))


_OPENERS: dict[tuple[int, bytes], Callable[[str, bytes, int], Members]] = {
    (0, b"\x1f\x8b"): _gzip,
    (0, b"\x1f\x9d"): _compress,
    (0, b"PK\x03\x04"): _zip,
    (257, b"ustar"): _tar,
}
