"""The user's cache folder, and digests that say what a kept result depends on."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs


def cache_folder(name: str) -> Path:
    return platformdirs.user_cache_path("orekit-doris", appauthor=False) / name


@cache
def _code() -> bytes:
    """A digest of this package's sources and catalogue, so that an edited checkout is a new
    release."""
    files = sorted(p for p in Path(__file__).parents[1].rglob("*") if p.suffix in (".py", ".toml"))
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in files)).digest()


def stamps(paths: Iterable[Path]) -> list[tuple[str, int, int]]:
    """The name, size and time of each file, and of each in a folder."""
    files = (f for path in paths for f in (sorted(path.rglob("*")) if path.is_dir() else [path]))
    return [(f.name, f.stat().st_size, f.stat().st_mtime_ns) for f in files if f.is_file()]


def digest(value: Any, ignored: tuple[str, ...] = ()) -> str:
    """Of this code and of the values alone, unlike a pickle's. `ignored` names fields."""
    hashed = hashlib.sha256(_code())

    def feed(value: Any) -> None:
        if is_dataclass(value):
            feed([getattr(value, f.name) for f in fields(value) if f.name not in ignored])
        elif isinstance(value, Mapping) or hasattr(value, "columns"):
            feed([*value.items()])
        elif isinstance(value, list | tuple):
            hashed.update(f"[{len(value)}".encode())
            for item in value:
                feed(item)
        elif isinstance(value, np.ndarray) or hasattr(value, "to_numpy"):
            array = np.asarray(value)
            content = repr(array.tolist()).encode() if array.dtype == object else array.tobytes()
            hashed.update(f"{array.shape}".encode() + content)
        else:
            hashed.update(f"{getattr(value, '__qualname__', value)!r};".encode())

    feed(value)
    return hashed.hexdigest()[:24]
