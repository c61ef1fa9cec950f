"""The arcs of several saved solutions as those of one."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from ..base.errors import InputError
from ..base.timescales import label
from .arcs import ArcResult

Document = tuple[list[ArcResult], dict[str, list[str]]]
"""The arcs of a file, and by kind the files that they were made from."""


def joined_documents(documents: Mapping[str, Document]) -> Document:
    """Each is under the name of its file. The passes get numbers that no other file has."""
    if len(documents) == 1:
        return next(iter(documents.values()))
    ordered = sorted(documents.items(), key=lambda item: item[1][0][0].start)
    for (name, (before, _)), (other, (after, _)) in pairwise(ordered):
        if before[0].satellite != after[0].satellite:
            raise InputError(
                f"{name} is of {before[0].satellite}, and {other} of {after[0].satellite}"
            )
        if after[0].start <= before[-1].start or after[0].end <= before[-1].end:
            raise InputError(f"{name} and {other} both have an arc at {label(after[0].start)}")
    arcs, files, first = list[ArcResult](), dict[str, list[str]](), 0
    for _, (own, names) in ordered:
        numbers = [t["pass"] for arc in own for t in arc.tables.values() if "pass" in t and len(t)]
        shift = first - min((each.min() for each in numbers), default=first)
        first = shift + max((each.max() for each in numbers), default=first) + 1
        arcs += [_renumbered(arc, shift) for arc in own]
        files |= {k: [*dict.fromkeys(files.get(k, []) + each)] for k, each in names.items()}
    return arcs, files


def _renumbered(arc: ArcResult, shift: int) -> ArcResult:
    tables = {
        name: table.assign(**{"pass": table["pass"] + shift}) if "pass" in table else table
        for name, table in arc.tables.items()
    }
    return replace(arc, tables=tables)
