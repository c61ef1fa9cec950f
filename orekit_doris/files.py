"""Files as users have them: unpacked and decoded in memory, and written whole or not at all."""

import codecs
import gzip
import io
import os
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from .errors import InputError

PathLike = str | os.PathLike[str]

MAX_BYTES = 1 << 30
"""Most that one file may hold, packed or unpacked: two years of SP3 at 10 s."""

_MAX_NESTING = 4
_CHUNK = 1 << 22


@dataclass(frozen=True)
class Text:
    """The decoded content of a file, with newlines as ``\\n``, and its name for messages."""

    name: str
    content: str

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line that is not blank, trimmed, with its number."""
        content, start, number = self.content, 0, 0
        while start < len(content):
            end = content.find("\n", start + _CHUNK)
            end = len(content) if end < 0 else end
            for raw in content[start:end].split("\n"):
                number += 1
                if line := raw.strip():
                    yield number, line
            start = end + 1

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")


def read_texts(path: PathLike) -> list[Text]:
    """The file, or each file inside it if it is an archive. The content tells the packing."""
    name = os.fspath(path)
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise _too_large(name)
        with Path(path).open("rb") as stream:
            data = _slurp(stream, name, MAX_BYTES)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None
    return [Text(member, _decode(content, member)) for member, content in _unpack(name, data, 0)]


def read_text(path: PathLike) -> Text:
    texts = read_texts(path)
    if len(texts) != 1:
        raise InputError(f"{path}: the archive holds {len(texts)} files where one is expected")
    return texts[0]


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


def _slurp(stream: IO[bytes] | gzip.GzipFile, name: str, limit: int) -> bytes:
    sink = _Bounded(name, limit)
    while chunk := stream.read(_CHUNK):
        sink.write(chunk)
    return sink.getvalue()


def _unpack(name: str, data: bytes, depth: int, limit: int = 0) -> list[tuple[str, bytes]]:
    limit = limit or MAX_BYTES
    if depth > _MAX_NESTING:
        raise InputError(f"{name}: packed more than {_MAX_NESTING} times over")
    found: list[tuple[str, bytes]] = []
    try:
        if (members := _members(name, data, limit)) is None:
            return [(name, data)]
        for member, content in members:
            unpacked = _unpack(member, content, depth + 1, limit)
            limit -= sum(len(content) for _, content in unpacked)
            if limit <= 0:
                raise _too_large(name)
            found += unpacked
    except InputError:
        raise
    except (
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        zlib.error,
        tarfile.TarError,
        zipfile.BadZipFile,
    ) as error:
        raise InputError(f"{name}: the packed file is truncated or damaged ({error})") from None
    return found


def _members(name: str, data: bytes, limit: int) -> Iterator[tuple[str, bytes]] | None:
    """What one layer of packing holds; None if the data are not packed."""
    if data.startswith(b"\x1f\x8b"):
        return iter([(name, _slurp(gzip.GzipFile(fileobj=io.BytesIO(data)), name, limit))])
    if data.startswith(b"\x1f\x9d"):
        import ncompress

        sink = _Bounded(name, limit)
        ncompress.decompress(data, sink)
        return iter([(name, sink.getvalue())])
    if data.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        return (
            (f"{name}:{entry.filename}", _slurp(archive.open(entry), name, limit))
            for entry in archive.infolist()
            if not entry.is_dir() and not _is_hidden(entry.filename)
        )
    if data[257:262] == b"ustar":
        tar = tarfile.TarFile(fileobj=io.BytesIO(data))
        return (
            (f"{name}:{entry.name}", _slurp(stream, name, limit))
            for entry in tar
            if entry.isfile() and not _is_hidden(entry.name) and (stream := tar.extractfile(entry))
        )
    return None


def _is_hidden(member: str) -> bool:
    """macOS adds such companions to the archives that it makes."""
    return Path(member).name.startswith(("._", ".DS_Store"))


def _decode(data: bytes, name: str) -> str:
    try:
        text = data.decode(_encoding(data[:256]))
    except UnicodeDecodeError as error:
        if error.encoding != "utf-8":
            raise InputError(f"{name}: truncated or damaged {error.encoding} text") from None
        # Outside ASCII these files hold only comments, so the code page does not matter.
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if "\0" in text[:4096]:
        raise InputError(f"{name}: not a text file")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").replace("\xa0", " ").rstrip("\x1a")


def _encoding(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) == 0:
        return "utf-16-be" if even else "utf-16-le"
    return "utf-8"


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch path to write to, which takes the place of `path` if the block ends well."""
    target = Path(path)
    is_stream = target.exists() and not target.is_file() and not target.is_dir()
    target = target if is_stream else target.resolve()
    scratch = target if is_stream else target.with_name(f".{os.urandom(6).hex()}.part")
    try:
        yield scratch
        if not is_stream:
            scratch.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror or error})") from None
    finally:
        if not is_stream and scratch.exists():
            scratch.unlink()
