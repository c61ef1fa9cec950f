"""Files as users have them: unpacked and decoded in memory, and written whole or not at all."""

import codecs
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import InputError
from .packing import unpack

PathLike = str | os.PathLike[str]

_BLOCK = 1 << 21


class NotText(InputError):
    """The file is of some binary kind."""


def named_together(names: Sequence[str]) -> str:
    return names[0] + (f" and {len(names) - 1} more" if len(names) > 1 else "")


@dataclass(frozen=True)
class Text:
    """The decoded content of a file, with newlines as ``\\n``, and its name for messages."""

    name: str
    content: str

    def blocks(self) -> Iterator[tuple[int, int]]:
        """The start and end of each run of whole lines, without its last newline."""
        start = 0
        while start < len(self.content):
            end = self.content.find("\n", start + _BLOCK)
            end = len(self.content) if end < 0 else end
            yield start, end
            start = end + 1

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line that is not blank, trimmed, with its number."""
        every = (raw for a, b in self.blocks() for raw in self.content[a:b].split("\n"))
        return ((number, line) for number, raw in enumerate(every, 1) if (line := raw.strip()))

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")


def read_texts(path: PathLike) -> list[Text]:
    """The file, or each file inside it if it is an archive. The content tells the packing."""
    try:
        contents = unpack(os.fspath(path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return [Text(name, _decode(data, name)) for name, data in contents]


def read_text(path: PathLike) -> Text:
    texts = read_texts(path)
    if len(texts) != 1:
        raise InputError(f"{path}: the archive holds {len(texts)} files where one is expected")
    return texts[0]


def _decode(data: bytes, name: str) -> str:
    try:
        text = data.decode(_encoding(data[:256]))
    except UnicodeDecodeError as error:
        if error.encoding != "utf-8":
            raise InputError(f"{name}: truncated or damaged {error.encoding} text") from None
        # Outside ASCII these files hold only comments, so the code page does not matter.
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if "\0" in text[:4096]:
        raise NotText(f"{name}: not a text file")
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


def write_lines(path: PathLike, lines: Iterable[str]) -> None:
    """Packed, if the name ends in ``.gz``."""
    import gzip

    opener: Any = gzip.open if os.fspath(path).lower().endswith(".gz") else open
    with (
        replacing(path) as scratch,
        opener(scratch, "wt", encoding="utf-8", newline="\n") as stream,
    ):
        stream.writelines(f"{line}\n" for line in lines)


def ending_of(path: PathLike) -> str:
    """In lower case, with no dot, and before any ``.gz``."""
    return os.fspath(path).lower().removesuffix(".gz").rpartition(".")[2]


def is_csv(path: PathLike) -> bool:
    return ending_of(path) == "csv"
