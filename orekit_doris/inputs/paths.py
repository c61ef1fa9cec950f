"""The forms in which an input may be given."""

import glob
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import pandas as pd

from ..base.errors import InputError
from ..base.files import NotText, PathLike, Text, read_texts

Files = PathLike | Iterable[PathLike]
Table = PathLike | pd.DataFrame
Tables = Files | pd.DataFrame


def paths_of(files: Files) -> list[PathLike]:
    """A pattern that no shell has expanded stands for the files that match it."""
    if isinstance(files, pd.DataFrame):  # which would pass for a list of the names of its columns
        raise InputError("this input is given as files, and cannot be a DataFrame")
    listed = files if isinstance(files, Iterable) and not isinstance(files, str) else [files]
    paths: list[PathLike] = []
    for file in listed:
        if not isinstance(file, str | os.PathLike):
            raise InputError(f"expected a path, not {type(file).__name__}")
        matches = [] if os.path.exists(file) else sorted(glob.glob(os.fspath(file)))  # noqa: PTH110, PTH207
        paths += matches or [Path(file).expanduser() if str(file).startswith("~") else file]
    if not paths:
        raise InputError("the list of files is empty")
    return paths


def texts_of(files: Files, recognise: Callable[[Text], bool], what: str) -> Iterator[Text]:
    """Each file. Of an archive or a folder, those of this kind, as it may hold others too."""
    for path in paths_of(files):
        if Path(path).is_dir():
            yield from _in_folder(Path(path), recognise, what)
            continue
        texts = read_texts(path)
        if not (known := [text for text in texts if recognise(text)]):
            if len(texts) != 1:
                raise InputError(f"{path}: nothing in the archive is {what}")
            n, line = next(texts[0].lines(), (None, ""))
            raise texts[0].error(n, f"not {what}; it starts {line[:30]!r}" if line else "is empty")
        yield from known


def _in_folder(folder: Path, recognise: Callable[[Text], bool], what: str) -> Iterator[Text]:
    """A packed file that is damaged is an error, as it may be one of those that are wanted."""
    has_any = False
    for path in files_in(folder):
        try:
            texts = read_texts(path)
        except NotText:
            continue
        for text in filter(recognise, texts):
            has_any = True
            yield text
    if not has_any:
        raise InputError(f"{folder}: nothing in the folder is {what}")


def files_in(folder: Path) -> list[Path]:
    """At any depth, but for hidden ones."""
    found = (p for p in folder.rglob("*") if p.is_file())
    return sorted(
        p for p in found if not any(k.startswith(".") for k in p.relative_to(folder).parts)
    )
