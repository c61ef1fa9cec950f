"""The Earth's orientation as Orekit has read it, kept on disk, since reading it takes a second."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import jpype
import numpy as np

from ..base.jit import Array
from .session import java, java_list
from .table_cache import kept

_GETTERS = "Mjd", "UT1MinusUTC", "LOD", "X", "Y", "XRate", "YRate", "DdPsi", "DdEps", "Dx", "Dy"


@contextmanager
def kept_orientation(conventions: Any) -> Iterator[None]:
    """Within it, the default data context loads the entries that its own loaders once gave."""
    frames, entries = java(".data.DataContext").getDefault().getFrames(), list[Any]()

    def read() -> Array:
        entries.extend(frames.getEOPHistory(conventions, True).getEntries())
        return np.array([*map(_row, entries)])

    rows = kept("Earth orientation", read, is_general=True)
    listed = java_list(entries or _entries(rows))
    loader = SimpleNamespace(fillHistory=lambda _, history: history.addAll(listed))
    frames.clearEOPHistoryLoaders()
    frames.addEOPHistoryLoader(
        conventions, jpype.JProxy(java(".frames.EopHistoryLoader"), inst=loader)
    )
    try:
        yield
    finally:
        frames.clearEOPHistoryLoaders()  # which brings its own back, for other conventions


def _row(entry: Any) -> list[float]:
    kinds = entry.getITRFType().ordinal(), entry.getEopDataType().ordinal()
    return [*(getattr(entry, f"get{name}")() for name in _GETTERS), *kinds]


def _entries(rows: Array) -> list[Any]:
    entry, date = java(".frames.EOPEntry"), java(".time.AbsoluteDate").createMJDDate
    versions, kinds = (
        [*java(f".frames.{name}").values()] for name in ("ITRFVersion", "EopDataType")
    )
    utc = java(".time.TimeScalesFactory").getUTC()
    return [
        entry(int(day), *values, versions[int(version)], date(int(day), 0.0, utc), kinds[int(kind)])
        for day, *values, version, kind in rows.tolist()
    ]
