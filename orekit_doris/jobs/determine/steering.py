"""The arguments by which a user steers the quality control."""

import os
from collections.abc import Iterable
from math import inf
from typing import Any

import pandas as pd

from ...base.errors import InputError
from ...base.files import PathLike, read_text
from ...base.timescales import to_seconds
from ...estimation.force_models import ForceModels
from ...formats.dataframes import read_csv
from ...jvm.dates import Date, tai_of
from ...quality.edits import edits_in
from ...quality.findings import KINDS, Edit
from ...results.solution import Solution, is_solution, read_solution
from ..settings import Exclusion, Settings, chosen, estimated

Excluded = str | Iterable[str | int | tuple[str | int, Date, Date]]

_TEXTBOOK = {"time_bias": "dating", "lever_arm": "arm"}


def checks_of(given: str | Iterable[str]) -> tuple[str, ...]:
    words = chosen(given, ("all", *KINDS, *_TEXTBOOK), "check")
    return (
        KINDS
        if "all" in words
        else tuple(
            kind
            for kind in KINDS
            if any(kind.startswith(_TEXTBOOK.get(word, word)) for word in words)
        )
    )


def exclusions_of(given: Excluded) -> tuple[Exclusion, ...]:
    """Each is a code; or a code and two dates, as a tuple or as text with commas."""
    exclusions = []
    for each in [given] if isinstance(given, str) else given:
        code, *dates = str(each).split(",") if isinstance(each, str | int) else each
        if len(dates) not in (0, 2):
            raise InputError(
                f"exclude takes a code, or a code with a start and an end, not {each!r}"
            )
        start, end = (
            limit if date is None or date == "" else float(to_seconds(tai_of(date)))
            for date, limit in zip(dates or (None, None), (-inf, inf), strict=True)
        )
        if end <= start:
            raise InputError(f"the exclusion of {code} ends before it starts")
        exclusions.append(Exclusion(str(code).strip().upper(), start, end))
    return tuple(exclusions)


def edits_of(given: Solution | pd.DataFrame | PathLike | None) -> tuple[Edit, ...]:
    source = "the table of edits"
    if isinstance(given, str | os.PathLike):
        text = read_text(given)
        source, given = (
            text.name,
            read_solution(given) if is_solution(text) else read_csv(text, ["kind"]),
        )
    if isinstance(given, Solution):
        given = given.edits
    if given is not None and not isinstance(given, pd.DataFrame):
        raise InputError(f"edits must be a solution, a table or a file, not {type(given).__name__}")
    return () if given is None else edits_in(given, source)


def settings_given(
    models: ForceModels,
    estimate: str | Iterable[str] = "drag,1cpr",
    exclude: Excluded = (),
    checks: str | Iterable[str] = "all",
    edits: Solution | pd.DataFrame | PathLike | None = None,
    **plain: Any,
) -> Settings:
    """From the arguments of a public call. The `plain` ones go into the settings as they are."""
    return Settings(
        estimate=estimated(estimate),
        models=models,
        exclude=exclusions_of(exclude),
        checks=checks_of(checks),
        edits=edits_of(edits),
        **plain,
    )
