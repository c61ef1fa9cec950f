"""The arcs of any job as a versioned JSON file."""

import json
from base64 import b64decode, b64encode
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.files import PathLike, read_text, replacing
from .arcs import ArcResult

_NO_TABLES = ("satellite", "start_tai", "end_tai", "status", "message", "figures", "notes")


class Format(NamedTuple):
    name: str
    version: int
    tables: tuple[str, ...] = ()
    """Those that an arc names even when it lacks them."""
    is_packed: bool = False
    """Whether numbers are written as their bytes, which is far quicker, for a cache."""


def write_arcs(path: PathLike, kind: Format, arcs: Sequence[ArcResult], **about: Any) -> None:
    """Arc by arc, so that a long run needs no second copy of itself."""
    head = json.dumps({"format": kind.name, "format_version": kind.version, **about, "arcs": []})
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8") as stream:
        stream.write(head.removesuffix("]}"))
        for k, arc in enumerate(arcs):
            stream.write(", " * bool(k) + json.dumps(_to_json(arc, kind)))
        stream.write("]}")


def read_arcs(path: PathLike, kind: Format) -> list[ArcResult]:
    return read_document(path, kind)[0]


def read_document(path: PathLike, kind: Format) -> tuple[list[ArcResult], dict[str, list[str]]]:
    """The arcs, and the files that they were made from."""
    text = read_text(path)
    try:
        document = json.loads(text.content)
        name, version = document["format"], document["format_version"]
        if (name, version) == (kind.name, kind.version):
            return [_from_json(arc) for arc in document["arcs"]], dict(document.get("files", {}))
    except json.JSONDecodeError as error:
        raise text.error(error.lineno, f"truncated or not JSON: {error.msg}") from None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise text.error(None, f"not a saved {kind.name.split()[-1]} ({error!r})") from None
    raise text.error(
        None, f"is {name!r} {version}; this release reads {kind.name!r} {kind.version}"
    )


def _to_json(arc: ArcResult, kind: Format) -> dict[str, Any]:
    def listed(column: pd.Series) -> Any:
        values = column.to_numpy()
        if kind.is_packed and values.dtype.kind in "fiMb":
            return {"type": values.dtype.str, "bytes": b64encode(values.tobytes()).decode()}
        if values.dtype.kind == "f" and np.isnan(values).any():  # JSON has no NaN
            return column.astype(object).where(column.notna(), None).tolist()
        return (values.astype(str) if values.dtype.kind == "M" else values).tolist()

    span = arc.satellite, str(arc.start), str(arc.end)
    tables = {name: {k: listed(v) for k, v in table.items()} for name, table in arc.tables.items()}
    head = zip(_NO_TABLES, (*span, arc.status, arc.message, arc.figures, arc.notes), strict=True)
    return dict(head) | dict.fromkeys(kind.tables) | tables


def _from_json(arc: dict[str, Any]) -> ArcResult:
    def column(name: str, values: Any) -> Any:
        if isinstance(values, dict):
            return np.frombuffer(b64decode(values["bytes"]), values["type"]).copy()
        if name.endswith("_tai"):
            return np.array(values, "datetime64[ns]")
        return np.array(values, float) if None in values else values

    satellite, start, end, status, message, figures, notes = (arc[key] for key in _NO_TABLES)
    tables = {
        name: pd.DataFrame({key: column(key, values) for key, values in table.items()})
        for name, table in arc.items()
        if name not in _NO_TABLES and table is not None
    }
    span = np.datetime64(start, "ns"), np.datetime64(end, "ns")
    return ArcResult(satellite, *span, status, message, dict(figures), tables, tuple(notes))
