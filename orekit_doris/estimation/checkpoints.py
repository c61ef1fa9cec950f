"""Finished arcs on disk, each under a digest of all that went into it."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import InputError, warn
from ..base.files import PathLike
from ..base.version import __version__
from ..jvm.data_sources import DataSource
from .arcs import Arc
from .results import ArcFit, Fit, read_fit

_NOT_INPUTS = ("source", "said", "arc_hours")


class Checkpoints:
    """With no folder given, arcs go to the user's cache and are removed when their run is done."""

    def __init__(self, folder: PathLike | None, data: DataSource) -> None:
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self._temporary = folder is None
        self._folder = cache / "orekit-doris" / "arcs" if folder is None else Path(folder)
        # Data of which nothing is known cannot be told to be the same in another run.
        self._data = _stamps(data.paths) or os.urandom(8)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            if not self._temporary:
                raise InputError(f"{folder}: cannot be made ({error.strerror})") from None

    def _path(self, arc: Arc) -> Path:
        digest = hashlib.sha256()
        gravity = _stamps([Path(arc.options.gravity)] if arc.options.gravity else [])
        _feed(digest, (__version__, self._data, gravity, arc))
        return self._folder / f"{arc.orbit.times[0].astype('M8[D]')}-{digest.hexdigest()[:24]}.json"

    def load(self, arc: Arc) -> ArcFit | None:
        with suppress(InputError, IndexError):
            return read_fit(self._path(arc))._fitted[0]
        return None

    def save(self, arc: Arc, result: ArcFit) -> None:
        try:
            Fit([result]).save(self._path(arc))
        except InputError:
            warn(f"{self._folder} cannot be written, so an interrupted run would start afresh")

    def finish(self, arcs: Iterable[Arc]) -> None:
        for arc in arcs if self._temporary else ():
            with suppress(OSError):
                self._path(arc).unlink()


def _stamps(paths: Iterable[Path]) -> list[tuple[str, int, int]]:
    files = (file for path in paths for file in (path, *sorted(path.rglob("*"))) if file.is_file())
    return [(file.name, file.stat().st_size, file.stat().st_mtime_ns) for file in files]


def _feed(digest: Any, value: Any) -> None:
    """Unlike a pickle, this depends on the values alone."""
    if is_dataclass(value):
        _feed(digest, [getattr(value, f.name) for f in fields(value) if f.name not in _NOT_INPUTS])
    elif isinstance(value, list | tuple):
        digest.update(f"[{len(value)}".encode())
        for item in value:
            _feed(digest, item)
    elif isinstance(value, np.ndarray):
        digest.update(f"{value.shape}".encode() + value.tobytes())
    else:
        digest.update(f"{getattr(value, '__qualname__', value)!r};".encode())
