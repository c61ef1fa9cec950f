"""The decisions of the quality control as a table, and their application to another run."""

from collections.abc import Iterator, Sequence
from math import inf

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.timescales import instant, to_seconds
from ..estimation.dynamics.propagation import Dynamics
from ..formats.written_dates import is_day_first, iso_date
from ..model.commands import states_of
from .checks.attitude import FREE_YAW
from .findings import EDITS, KINDS, Edit
from .hypothesis import Case
from .limits import LIMITS
from .search import CHECKS, accepting

OF_SITES = ("beacon", "station", "station position", "station clock", "outliers")


def edits_table(case: Case) -> pd.DataFrame:
    table = pd.DataFrame([each.decision(case) for each in case.accepted], columns=list(EDITS))
    times = {name: case.found.path.frame.times(table[name].to_numpy(float)) for name in EDITS[2:4]}
    return table.assign(**times).astype({"size": float})


def edits_in(table: pd.DataFrame, source: str) -> tuple[Edit, ...]:
    """Their times are seconds of TAI from the year 2000. One that is missing leaves its end
    open."""
    if "kind" not in table and len(table):
        raise InputError(f"{source} needs the column kind, and may have {', '.join(EDITS[1:])}")
    table, edits = table.reindex(columns=list(EDITS)), []
    place = "line" if table.index.name == "line" else "row"
    day_first = is_day_first(map(str, table[list(EDITS[2:4])].to_numpy().ravel()))
    for row, kind, subject, *times, size in table.itertuples():
        subject = "" if pd.isna(subject) else str(subject).removesuffix(".0").strip()
        try:
            start, end = (
                default if pd.isna(t) else _seconds(t, day_first)
                for t, default in zip(times, (-inf, inf), strict=True)
            )
            edit = Edit(
                str(kind).strip(),
                subject,
                start,
                start if kind == "burn" and end == inf else end,
                float(size),
            )
        except ValueError as error:
            raise InputError(f"{source}, {place} {row}: {error}") from None
        if fault := _fault(edit):
            raise InputError(f"{source}, {place} {row}: {fault}")
        edits.append(edit)
    return tuple(edits)


def _seconds(time: object, day_first: bool | None) -> float:
    return float(
        to_seconds(instant(iso_date(time, day_first) if isinstance(time, str) else time, "TAI"))
    )


def _fault(edit: Edit) -> str:
    if edit.kind not in KINDS:
        return f"the kind is {edit.kind!r}; it can be {', '.join(KINDS)}"
    if edit.kind in OF_SITES and not edit.subject:
        return "the subject must be the code of a site"
    if edit.kind == "attitude" and edit.subject not in (
        states := ("forward", "backward", "steering", FREE_YAW)
    ):
        return f"the subject must be one of {', '.join(states)}"
    if edit.kind == "burn" and not np.isfinite(edit.start):
        return "a burn needs its time in start_tai"
    if edit.size < 0 or edit.size == inf:
        return "the size must be a number from 0 up"
    return "it ends before it starts" * (edit.end < edit.start)


def applied(case: Case, edits: Sequence[Edit], dynamics: Dynamics) -> Case:
    """With the hypothesis of each edit that concerns this arc."""
    for edit in _of_arc(case, edits):
        check = next(each for each in CHECKS if edit.kind in each.KINDS)
        case = accepting(case.adding(check(edit, case)), dynamics)
    return case


def _of_arc(case: Case, edits: Sequence[Edit]) -> Iterator[Edit]:
    """Neighbouring arcs share their margins, so they may have made the same decision twice."""
    frame, taken, links = case.found.path.frame, list[Edit](), case.plain.links
    moved = (
        e._replace(start=max(e.start - frame.origin, 0), end=min(e.end - frame.origin, frame.span))
        for e in edits
    )
    inside = [edit for edit in moved if edit.start <= edit.end]
    for edit in sorted(inside, key=lambda edit: edit.start - edit.end):
        reach = LIMITS.turn * (edit.kind == "burn")
        if not any(
            edit[:2] == e[:2] and edit.start <= e.end + reach and edit.end >= e.start - reach
            for e in taken
        ):
            taken.append(edit)
    for edit in (edit for edit in dict.fromkeys(inside) if any(edit is each for each in taken)):
        kinds = [part.kind for part in links if edit.kind.startswith((part.kind.SITE, "outliers"))]
        if edit.kind in OF_SITES and not any(edit.subject in kind.sites for kind in kinds):
            continue
        if edit.kind == "attitude" and edit.subject not in (*states_of(case.plain.model), FREE_YAW):
            raise InputError(
                f"edits: {case.plain.model.mission.name} has no attitude {edit.subject!r}"
            )
        times = links[0].kind.times
        if edit.kind != "dating" or ((times >= edit.start) & (times <= edit.end)).any():
            yield edit
