"""The forms in which an input may be given."""

import glob
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import pandas as pd

from ..base.errors import InputError
from ..base.files import PathLike, Text, read_texts

Files = PathLike | Iterable[PathLike]
Table = PathLike | pd.DataFrame
Tables = Files | pd.DataFrame


def paths_of(files: Files) -> list[PathLike]:
    """A pattern that no shell has expanded stands for the files that match it."""
    listed = files if isinstance(files, Iterable) and not isinstance(files, str) else [files]
    paths: list[PathLike] = []
    for file in listed:
        if not isinstance(file, str | os.PathLike):
            raise InputError(f"expected a path or a DataFrame, not {type(file).__name__}")
        matches = [] if os.path.exists(file) else sorted(glob.glob(os.fspath(file)))  # noqa: PTH110, PTH207
        paths += matches or [Path(file).expanduser() if str(file).startswith("~") else file]
    if not paths:
        raise InputError("the list of files is empty")
    return paths


def texts_of(files: Files, recognise: Callable[[Text], bool], what: str) -> Iterator[Text]:
    """Each file; of an archive, the members that are of this kind, as it may hold headers too."""
    for path in paths_of(files):
        texts = read_texts(path)
        if not (known := [text for text in texts if recognise(text)]):
            if len(texts) != 1:
                raise InputError(f"{path}: nothing in the archive is {what}")
            n, line = next(texts[0].lines(), (None, ""))
            raise texts[0].error(n, f"not {what}; it starts {line[:30]!r}" if line else "is empty")
        yield from known
