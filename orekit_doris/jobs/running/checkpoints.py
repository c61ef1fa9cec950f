"""Finished arcs on disk, each under a digest of all that went into it."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ...base.cache import cache_folder, digest, stamps
from ...base.errors import InputError, OrekitDorisError, warn
from ...base.files import PathLike
from ...jvm.data_sources import DataSource
from ...results.arcs import ArcResult
from ...results.files import Format, read_arcs, write_arcs
from .arcs import Arc

FORMAT = Format("orekit-doris checkpoint", 2, is_packed=True)
NOT_INPUTS = ("source", "said", "arc_hours", "document", "local", "mass_known_until")


class Checkpoints:
    """With no folder given, arcs go to the user's cache and are removed when their run is done."""

    def __init__(self, folder: PathLike | None, data: DataSource) -> None:
        self._temporary = folder is None
        self._folder = cache_folder("arcs") if folder is None else Path(folder)
        # Data of which nothing is known cannot be told to be the same in another run.
        self._data = digest(stamps(data.paths) or os.urandom(8))
        self._paths: dict[int, Path] = {}
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            if not self._temporary:
                raise InputError(f"{folder}: cannot be made ({error.strerror})") from None

    def _path(self, arc: Arc) -> Path:
        if id(arc) not in self._paths:
            key = digest(
                (self._data, arc.fingerprint(), arc),
                NOT_INPUTS,
            )
            self._paths[id(arc)] = self._folder / f"{arc.start.astype('M8[D]')}-{key}.json"
        return self._paths[id(arc)]

    def load(self, arc: Arc) -> ArcResult | None:
        with suppress(OrekitDorisError, IndexError):
            return read_arcs(self._path(arc), FORMAT)[0]
        return None

    def save(self, arc: Arc, result: ArcResult) -> None:
        try:
            write_arcs(self._path(arc), FORMAT, [result])
        except InputError:
            warn(f"{self._folder} cannot be written, so an interrupted run would start afresh")

    def finish(self, arcs: Iterable[Arc]) -> None:
        for arc in arcs if self._temporary else ():
            with suppress(OSError):
                self._path(arc).unlink()
