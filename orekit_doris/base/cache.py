"""The user's cache folder, and digests that say what a kept result depends on."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .version import __version__


def cache_folder(name: str) -> Path:
    root = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return Path(root, "orekit-doris", name)


def stamps(paths: Iterable[Path]) -> list[tuple[str, int, int]]:
    """The name, size and time of each file, and of each in a folder."""
    files = (f for path in paths for f in (sorted(path.rglob("*")) if path.is_dir() else [path]))
    return [(f.name, f.stat().st_size, f.stat().st_mtime_ns) for f in files if f.is_file()]


def digest(value: Any, ignored: tuple[str, ...] = ()) -> str:
    """Of this release and of the values alone, unlike a pickle's. `ignored` names fields."""
    hashed = hashlib.sha256(__version__.encode())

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
