"""An arc: one piece of work for any job, complete in itself."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import hypot, inf
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from ...base.jit import Array
from ...base.timescales import to_seconds
from ...estimation.dynamics.background import Background
from ...estimation.dynamics.propagation import Dynamics
from ...estimation.dynamics.terms import Burn
from ...estimation.dynamics.trajectory import Timeframe, Trajectory
from ...estimation.estimator import estimate
from ...estimation.parameters.burns import DeltaV
from ...estimation.parameters.kinds import OrbitParameter
from ...estimation.parameters.state import InitialState
from ...estimation.problem import Problem
from ...inputs.gravity import Field, Fields
from ...jvm import earth
from ...model.tables import DELTA_V, SPAN, Model
from ...quality.checks.kinds import Case, Check
from ...quality.findings import Finding
from ...quality.search import search
from ...results.arcs import ArcResult
from ..settings import Settings

Data = TypeVar("Data")

SHORTEST_REMNANT = 3 * 3600.0


@dataclass(frozen=True)
class Arc(Generic[Data]):
    model: Model
    start: np.datetime64
    end: np.datetime64
    settings: Settings
    field: Field
    solve: Callable[[Arc[Data]], ArcResult]
    data: Data
    """Whatever `solve` works on."""

    def result(
        self, status: str, message: str, findings: Sequence[Finding] = (), **parts: Any
    ) -> ArcResult:
        return ArcResult(
            self.model.mission.name, self.start, self.end, status, message, **parts
        ).finding(findings)

    def timeframe(self) -> Timeframe:
        start, end = to_seconds(self.start), to_seconds(self.end)
        for coverage in (earth.orientation_coverage(), earth.weather_coverage()):
            coverage.require(start, end)
            coverage.warn_of_predictions(end)
        for about in ("attitude", "array"):
            self.model.caution(about, start, end)
        return Timeframe(self.start, self.end)

    def dynamics(self) -> Dynamics:
        frame = self.timeframe()
        background = Background(self.field, self.settings.degree, frame.origin + frame.span / 2)
        return Dynamics(self.model, frame, background)

    def orbit_parameters(
        self, state: Array, kinds: Mapping[str, OrbitParameter]
    ) -> list[OrbitParameter]:
        """The state, those of `kinds` that are to be estimated, and the burns."""
        asked = [kinds[name] for name in self.settings.estimate if name in kinds]
        return [InitialState(state), *asked, *map(DeltaV, burns_of(self.model, self.start))]

    def estimate(
        self,
        problem: Problem,
        dynamics: Dynamics,
        guess: Trajectory,
        checks: Sequence[type[Check]],
        values: Array,
        is_rough: bool = False,
    ) -> tuple[Case, Check | None]:
        """With the search for what is wrong, and any check that it has left."""
        return search(estimate(problem, dynamics, guess, values, is_rough), dynamics, checks)


def burns_of(model: Model, start: np.datetime64) -> list[Burn]:
    """Those whose delta-V is known, in seconds from a start."""
    spans, changes = model.burns[:, SPAN] - to_seconds(start), model.burns[:, DELTA_V]
    return [
        Burn(a, b, dv) for (a, b), dv in zip(spans, changes, strict=True) if not np.isnan(dv).any()
    ]


def arc_of(
    model: Model,
    span: tuple[np.datetime64, np.datetime64],
    settings: Settings,
    solve: Callable[[Arc[Data]], ArcResult],
    data: Data,
) -> Arc[Data]:
    """It takes along only what it needs of the model, and only its own gravity field."""
    start, end = span
    field = settings.gravity.of(start + (end - start) / 2)
    part = model.during(to_seconds(start), to_seconds(end))
    return Arc(part, start, end, replace(settings, gravity=Fields()), field, solve, data)


def clear_spans(model: Model, settings: Settings) -> Iterator[tuple[float, float]]:
    """The times between the manoeuvres that are not to be modelled."""
    is_avoided = np.isnan(model.burns[:, DELTA_V]).any(axis=1) | (settings.burns == "cut")
    edges = np.maximum.accumulate([-inf, *model.burns[is_avoided, SPAN].ravel(), inf])
    return iter(list(pairwise(edges))[::2])


def force_figures(parameters: pd.DataFrame) -> dict[str, float]:
    """The mean of each scale, and the amplitudes of the mean empirical accelerations."""
    means = parameters.groupby("parameter")["value"].mean()
    figures = {name: float(means[name]) for name in ("drag_scale", "srp_scale") if name in means}
    if "drag_change" in means:
        figures["drag_scale"] += float(means["drag_change"])
    for term in ("along_1cpr", "cross_1cpr"):
        if f"{term}_cos" in means:
            figures[f"{term}_nm_s2"] = hypot(means[f"{term}_cos"], means[f"{term}_sin"])
    return figures
