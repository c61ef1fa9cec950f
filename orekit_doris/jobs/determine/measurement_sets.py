"""What an orbit is determined from: observations of any kinds, and what is asked of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.files import named_together
from ...base.jit import Array, Mask
from ...base.timescales import label
from ...catalog.lookup import answers_to, identify
from ...estimation.dynamics.trajectory import Timeframe, Trajectory
from ...estimation.estimator import Estimate
from ...estimation.observations.kinds import GroundLinks
from ...estimation.problem import Part
from ...formats.orbit import Orbit
from ...inputs.ground import Ground
from ...inputs.spans import Span
from ...model.tables import Model
from ...quality.findings import Finding
from ..settings import Defaults, Settings

Tables = dict[str, pd.DataFrame]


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
    FEWEST_ROWS: ClassVar[int]
    """Of a pass that counts."""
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

    @abstractmethod
    def part(self, model: Model, frame: Timeframe, settings: Settings) -> Part:
        """Of the usable ones."""

    def first_guess(self, kind: Any, radius: float, inclination: float) -> Trajectory | None:
        """From these alone, if they can give one."""
        return None

    @abstractmethod
    def report(
        self, found: Estimate, k: int, parameters: pd.DataFrame, sites: pd.DataFrame
    ) -> tuple[dict[str, Any], Tables]:
        """The figures and tables of its part, given that part's parameters and sites."""

    @abstractmethod
    def unused(self, rows: pd.DataFrame, reason: str = "") -> pd.DataFrame:
        """Of rows that no orbit was held against. A row's own flag stands before `reason`."""


@dataclass(frozen=True)
class ArcData:
    kinds: tuple[MeasurementSet, ...]
    orbit: Orbit | None = None
    """A first guess, or the one to hold."""
    earlier: pd.DataFrame | None = None
    """The parameters that gave that orbit, where an arc is solved again."""

    @property
    def source(self) -> str:
        return named_together([*dict.fromkeys(kind.source for kind in self.kinds)])


def require_satellite(model: Model, satellite: str | None, source: str) -> None:
    if satellite and not answers_to(model.mission, satellite):
        if identify(satellite) and identify(model.mission.name):
            raise InputError(f"{source} is of {satellite}, not of {model.mission.name}")
        model.warn_once(f"{source} is of {satellite}, and is used for this satellite")


def in_span(table: pd.DataFrame, span: Span, source: str, word: str) -> pd.DataFrame:
    times = table["time_tai"].to_numpy()
    first, last = span.limits(times[0], times[-1])
    if not (rows := (times >= first) & ((times < last) | (span.hours is None))).any():
        raise InputError(f"{source} has no {word} from {label(first)} to {label(last)}")
    return table[rows]


def reasons_of(part: Part, edited: Any, is_used: Mask) -> list[str]:
    """Why each row is not used. One on the edge of editing may have changed sides: the weights
    decide."""
    reasons = np.where(edited == "", "outlier", edited).astype(object)
    for rows, reason in part.left_out:
        reasons[rows & (edited != "low elevation")] = reason
    return np.where(is_used, "", reasons).tolist()


def stacked(*tables: pd.DataFrame) -> pd.DataFrame:
    """In order of time."""
    whole = pd.concat([table for table in tables if len(table)] or tables[:1])
    return whole.sort_values("time_tai", kind="stable", ignore_index=True)
