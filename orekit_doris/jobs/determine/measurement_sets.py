"""What an orbit is determined from: observations of any kinds, and what is asked of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.files import named_together
from ...base.jit import Array, Mask
from ...base.timescales import from_seconds, label
from ...catalog.lookup import answers_to, identify
from ...estimation.dynamics.trajectory import Timeframe, Trajectory
from ...estimation.linearization import Estimate
from ...estimation.observations.kinds import GroundLinks
from ...estimation.problem import Part
from ...inputs.ground import Ground
from ...inputs.spans import Span
from ...model.tables import Model
from ...orbits.orbit import Orbit
from ...quality.findings import Finding
from ..settings import Defaults, Exclusion, Settings

Tables = dict[str, pd.DataFrame]
_FAR = 3e9
"""Seconds from the year 2000, beyond any observation."""


@dataclass(frozen=True)
class MeasurementSet(ABC):
    """The observations of one technique, each with its `time_tai`, `pass` and `flag`."""

    table: pd.DataFrame
    ground: Ground
    source: str
    findings: tuple[Finding, ...] = ()
    """What was found before any orbit."""

    KIND: ClassVar[type[GroundLinks]]
    DEFAULTS: ClassVar[Defaults]
    """Those of an arc that has this type of data first."""
    FINDS_ORBIT: ClassVar[bool]
    """Whether they give an orbit with no a priori one."""
    LONGEST_BRIDGE: ClassVar[float]
    """The part of an arc's length that a gap within it may have."""
    UNUSED: ClassVar[str]
    """The name of the table of those that were not used."""

    @property
    def usable(self) -> pd.DataFrame:
        return self.table[self.table["flag"] == ""]

    @abstractmethod
    def spans(self) -> tuple[Array, Array]:
        """The start and the end of each, in seconds."""

    def of(self, rows: Mask) -> Self:
        return replace(
            self, table=self.table[rows], ground=self.ground.of(self.table["pass"][rows])
        )

    def without(self, exclusions: Sequence[Exclusion]) -> Self:
        if not exclusions:
            return self
        flags, times = self.table["flag"].astype(str), self.spans()[0]
        for code, start, end in exclusions:
            flags[(self.table[self.KIND.SITE] == code) & (times >= start) & (times < end)] = (
                "excluded"
            )
        return replace(self, table=self.table.assign(flag=flags.astype("category")))

    @abstractmethod
    def part(self, model: Model, frame: Timeframe, settings: Settings) -> Part:
        """Of the usable ones."""

    def first_guess(self, kind: Any, radius: float, inclination: float) -> Trajectory | None:
        """From these alone, if they can give one."""
        return None

    @abstractmethod
    def report(self, found: Estimate, k: int, data: ArcData) -> tuple[dict[str, Any], Tables]:
        """The figures and tables of its part, for the rows that are the arc's own."""

    @abstractmethod
    def unused(self, rows: pd.DataFrame, reason: str = "") -> pd.DataFrame:
        """Of rows that no orbit was held against. A row's own flag stands before `reason`."""


@dataclass(frozen=True)
class ArcData:
    kinds: tuple[MeasurementSet, ...]
    orbit: Orbit | None = None
    """The a priori orbit, or the fixed one."""
    own: tuple[float, float] = (-inf, inf)
    """The span, in seconds, whose observations are reported. The others are in the margins."""
    is_precise: bool = False
    """Whether the orbit is an earlier solution of the same arc."""

    def is_own(self, rows: pd.DataFrame) -> Mask:
        first, last = (np.clip(t, -_FAR, _FAR) for t in self.own)
        times = rows["time_tai"].to_numpy()
        return (times >= from_seconds(first)) & (times < from_seconds(last))

    def own_rows(self, k: int) -> pd.DataFrame:
        return self.kinds[k].table[self.is_own(self.kinds[k].table)]

    @property
    def source(self) -> str:
        return named_together([*dict.fromkeys(kind.source for kind in self.kinds)])


def require_satellite(model: Model, satellite: str | None, source: str) -> None:
    if satellite and not answers_to(model.mission, satellite):
        if identify(satellite) and identify(model.mission.name):
            raise InputError(f"{source} is of {satellite}, not of {model.mission.name}")
        model.warn_once(f"{source} is of {satellite}, and is used for this satellite")


def in_span(
    table: pd.DataFrame, span: Span, source: str, word: str, margin: float = 0.0
) -> pd.DataFrame:
    """With those of so many hours before and after it."""
    times = table["time_tai"].to_numpy()
    first, last = span.limits(times[0], times[-1])

    def within(more: np.timedelta64) -> Mask:
        return (times >= first - more) & ((times < last + more) | (span.hours is None))

    if not within(np.timedelta64(0)).any():
        raise InputError(f"{source} has no {word} from {label(first)} to {label(last)}")
    return table[within(np.timedelta64(round(3600 * margin), "s"))]


def reasons_of(found: Estimate, k: int) -> list[str]:
    """Why each row of a part is not used."""
    part, rows = found.problem.parts[k], found.problem.rows[k]
    reasons = np.where(found.linear.weights.is_short[rows], "short pass", "outlier").astype(object)
    for where, reason in part.left_out:
        reasons[where] = reason
    reasons[found.comparisons[k].precision == 0] = "low elevation"
    return np.where(found.weights[rows] > 0, "", reasons).tolist()


def stacked(*tables: pd.DataFrame) -> pd.DataFrame:
    """In order of time."""
    whole = pd.concat([table for table in tables if len(table)] or tables[:1])
    return whole.sort_values("time_tai", kind="stable", ignore_index=True)
