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
from ...estimation.dynamics.trajectory import Timeframe
from ...estimation.parameters.burns import DeltaV
from ...estimation.parameters.kinds import OrbitParameter
from ...estimation.parameters.state import InitialState
from ...inputs.gravity import Field, Fields
from ...jvm import earth
from ...model.tables import DELTA_V, SPAN, Model
from ...quality.findings import Finding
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
    solved: tuple[np.datetime64, np.datetime64]
    """The span of the estimation, which may go beyond `start` and `end`."""

    def result(
        self, status: str, message: str, findings: Sequence[Finding] = (), **parts: Any
    ) -> ArcResult:
        return ArcResult(
            self.model.mission.name, self.start, self.end, status, message, **parts
        ).finding(findings)

    def timeframe(self) -> Timeframe:
        start, end = map(to_seconds, self.solved)
        for coverage in (earth.orientation_coverage(), earth.weather_coverage()):
            coverage.require(start, end)
            coverage.warn_of_predictions(end)
        for about in ("attitude", "array"):
            self.model.caution(about, start, end)
        return Timeframe(*self.solved)

    def dynamics(self) -> Dynamics:
        frame = self.timeframe()
        background = Background(self.field, self.settings.degree, frame.origin + frame.span / 2)
        return Dynamics(self.model, frame, background)

    def orbit_parameters(
        self, state: Array, kinds: Mapping[str, OrbitParameter]
    ) -> list[OrbitParameter]:
        """The state, those of `kinds` that are to be estimated, and the burns."""
        asked = [kinds[name] for name in self.settings.estimate if name in kinds]
        return [InitialState(state), *asked, *map(DeltaV, burns_of(self.model, self.solved[0]))]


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
    solved: tuple[np.datetime64, np.datetime64] | None = None,
) -> Arc[Data]:
    """It takes along only what it needs of the model, and only its own gravity field."""
    (start, end), solved = span, solved or span
    field = settings.gravity.of(start + (end - start) / 2)
    part = model.during(*map(to_seconds, solved))
    return Arc(part, start, end, replace(settings, gravity=Fields()), field, solve, data, solved)


def clear_spans(model: Model, settings: Settings) -> Iterator[tuple[float, float]]:
    """The times between the manoeuvres that are not to be modelled."""
    is_avoided = np.isnan(model.burns[:, DELTA_V]).any(axis=1) | (settings.burns == "cut")
    edges = np.maximum.accumulate([-inf, *model.burns[is_avoided, SPAN].ravel(), inf])
    return iter(list(pairwise(edges))[::2])


def force_figures(parameters: pd.DataFrame) -> dict[str, float]:
    """The mean of each scale, and the amplitudes of the mean empirical accelerations."""
    means = parameters.groupby("parameter")["value"].mean()

    def total(name: str, change: str) -> float:
        return float(means[name] + means.get(change, 0.0))

    figures = {
        f"{name}_scale": total(f"{name}_scale", f"{name}_change")
        for name in ("drag", "srp")
        if f"{name}_scale" in means
    }
    for term in ("along_1cpr", "cross_1cpr"):
        if f"{term}_cos" in means:
            parts = (total(f"{term}_{wave}", f"{term}_{wave}_change") for wave in ("cos", "sin"))
            figures[f"{term}_nm_s2"] = hypot(*parts)
    return figures
