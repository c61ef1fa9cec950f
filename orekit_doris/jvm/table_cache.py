"""Small tables from Orekit, kept on disk so that a command that has them needs no JVM.

Only the command keeps them: in a user's session the data context may be other than its files.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np

from ..base.cache import cache_folder, digest, stamps
from ..base.cores import OWN_PROCESS
from ..base.errors import InputError
from ..base.files import replacing
from ..base.jit import Array
from .session import data_source

_MOST_FILES, _MOST_BYTES = 200, 1 << 22
_is_on = False


def enable_table_cache() -> None:
    global _is_on
    _is_on = True


def keeps_tables() -> bool:
    return OWN_PROCESS in os.environ


@cache
def _makers() -> str:
    return digest((stamps(data_source().paths), version("orekit-jpype")))


def kept(key: Any, compute: Callable[[], Array], is_general: bool = False) -> Array:
    """`key` is all that the table depends on, besides the Orekit data.

    A table that `is_general` serves any date, so every command and worker keeps it.
    """
    if not (_is_on or (is_general and keeps_tables())):
        return compute()
    folder = cache_folder("tables")
    path = folder / f"{digest((_makers(), key))}.npz"
    with suppress(Exception), np.load(path) as stored:  # a zip, whose checksum tells of damage
        os.utime(path)
        return stored["table"]
    table = compute()
    with suppress(OSError, InputError):
        if table.nbytes < _MOST_BYTES:
            folder.mkdir(parents=True, exist_ok=True)
            with replacing(path) as scratch, scratch.open("wb") as stream:
                np.savez(stream, table=table)
            for old in sorted(folder.iterdir(), key=lambda p: p.stat().st_mtime)[:-_MOST_FILES]:
                old.unlink()
    return table
