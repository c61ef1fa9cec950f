"""The satellite that each file is of, where the files of several are given together."""

import re
from collections.abc import Callable, Collection
from pathlib import Path

from ..base.errors import InputError
from ..base.files import PathLike, read_texts
from ..catalog.lookup import name_of
from .commanded_events import read_timeline
from .history import read_manoeuvres, read_mass_history
from .paths import Files, files_in, paths_of

_TOLD: dict[str, Callable[[PathLike], object]] = {
    "mass_file": lambda path: read_mass_history(path).attrs.get("satellite"),
    "manoeuvre_file": lambda path: next(iter(read_manoeuvres(path)["satellite"]), None),
    "timeline": lambda path: read_timeline(path).attrs.get("satellite"),
}
_HEADER = re.compile(r"(?:OBJECT_NAME\s*=|PRODUCT=\"|<Mission>)\s*([\w -]+)")
SINGLE = tuple(_TOLD)
"""The kinds of which a satellite has one file."""


def match_to_satellites(
    kind: str, files: Files, names: Collection[str]
) -> dict[str, list[PathLike]]:
    """By what a file says of itself; else by its name, as ``ja3mass.txt``.

    Those of other satellites are passed over. With one satellite, a file need not tell.
    """
    owned: dict[str, list[PathLike]] = {name: [] for name in names}
    for path in (
        p
        for given in paths_of(files)
        for p in (files_in(Path(given)) if Path(given).is_dir() else [given])
    ):
        told = _TOLD[kind](path) if kind in _TOLD else _header(path)
        owner = (
            _named(str(told or ""))
            or _named(Path(path).name)
            or (next(iter(names)) if len(names) == 1 else None)
        )
        if owner is None:
            raise InputError(
                f"{path} does not tell its satellite; start its name with that, as in ja3mass.txt"
            )
        owned.get(owner, []).append(path)
        if kind in SINGLE and len(owned.get(owner, [])) > 1:
            raise InputError(f"{owned[owner][0]} and {path} are both of {owner}; give one")
    return owned


def _header(path: PathLike) -> str | None:
    return next(
        (
            found[1]
            for text in read_texts(path)[:1]
            if (found := _HEADER.search(text.content[:4000]))
        ),
        None,
    )


def _named(text: str) -> str | None:
    """By the longest start of it that names a satellite; else by one of its words."""
    starts = (text[:length] for length in range(min(len(text), 16), 2, -1))
    return name_of(*starts, *(word for word in re.split(r"[\W_]+", text) if not word.isdigit()))
