"""Which gravity field each date takes."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..base.errors import InputError, warn
from ..base.files import read_text
from ..formats.gravity import is_gravity, read_header
from ..jvm.data_sources import GRAVITY_FOLDER
from ..jvm.session import downloads_folder
from .paths import Files, files_in, paths_of

_DOWNLOADS_REACH = 183
"""Days. Half a year bridges the longest gap, that between GRACE and its successor."""


@dataclass(frozen=True)
class Field:
    """A file; or, with no path, one of the Orekit data by its name, or their own with no name."""

    path: str | None = None
    name: str | None = None
    span: tuple[float, float] | None = None
    """In days since 1970."""


@dataclass(frozen=True)
class Fields:
    dated: tuple[Field, ...] = ()
    fallback: Field | None = Field()
    """For a date further than `reach` days from all that are dated."""
    reach: float = 0.0

    def of(self, time: np.datetime64) -> Field:
        day = (time - np.datetime64(0, "s")) / np.timedelta64(1, "D")

        def distance(field: Field) -> float:
            first, last = field.span or (day, day)
            return float(max(first - day, day - last))

        nearest = min(self.dated, key=distance, default=Field())
        if self.fallback and (not self.dated or distance(nearest) > self.reach):
            return self.fallback
        if (days := distance(nearest)) > 0:
            cause = f"no gravity field is of {time.astype('M8[D]')}"
            warn(f"{cause}; the nearest, {nearest.name}, is {days:.1f} days away")
        return nearest


def fields_of(given: Files | None, use_downloads: bool = True) -> Fields:
    """Of files and folders. With none, those of ``data update`` serve before the Orekit data's."""
    if given is None or given == "":
        folder = downloads_folder() / GRAVITY_FOLDER
        found = _in_folder(folder) if use_downloads and folder.is_dir() else []
        return Fields(tuple(field for field in found if field.span), Field(), _DOWNLOADS_REACH)
    fields = [field for path in paths_of(given) for field in _at(Path(path))]
    if not fields:
        raise InputError(f"{given}: holds no gravity field in ICGEM or GRACE GSM form")
    dated, (*undated,) = tuple(f for f in fields if f.span), {f for f in fields if not f.span}
    if len(undated) > 1:
        names = " and ".join(sorted(str(field.name) for field in undated)[:2])
        raise InputError(f"{names} are of no one month, so no date can choose between them")
    return Fields(dated, undated[0] if undated else None)


def _at(path: Path) -> list[Field]:
    if path.is_dir():
        return _in_folder(path)
    if not path.exists() and path.name == os.fspath(path):
        return [Field(name=path.name)]
    return [Field(str(path.resolve()), path.name, read_header(read_text(path)).span)]


def _in_folder(folder: Path) -> list[Field]:
    """It may hold other files too, such as a README or GRACE's other products."""
    fields = []
    for path in files_in(folder):
        is_named = ".gfc" in path.name or path.name.startswith("GSM")
        try:
            if is_named or is_gravity(read_text(path)):
                fields += _at(path)
        except InputError:
            if is_named:
                raise
    return fields
