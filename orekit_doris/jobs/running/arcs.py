"""An arc: one piece of work for any job, complete in itself."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import hypot, inf
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.jit import Array
from ...base.timescales import to_seconds
from ...estimation.dynamics.propagation import Dynamics
from ...estimation.dynamics.trajectory import Timeframe, covered_timeframe
from ...estimation.parameters.burns import DeltaV, burns_of
from ...estimation.parameters.kinds import OrbitParameter
from ...estimation.parameters.state import InitialState
from ...model.tables import DELTA_V, SPAN, Model
from ...quality.findings import Finding
from ...results.arcs import ArcResult
from ...results.provenance import of_satellite, of_software
from ..settings import Settings

Data = TypeVar("Data")

SHORTEST_REMNANT = 3 * 3600.0


@dataclass(frozen=True)
class Arc(Generic[Data]):
    model: Model
    start: np.datetime64
    end: np.datetime64
    settings: Settings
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
        return covered_timeframe(self.model, *self.solved)

    def dynamics(self) -> Dynamics:
        return self.settings.models.dynamics(self.model, self.timeframe())

    def fingerprint(self) -> str:
        return self.settings.models.fingerprint(self.model, Timeframe(*self.solved))

    def models_table(self, dynamics: Dynamics | None, /, **further: str) -> pd.DataFrame:
        """What made its result."""
        known = dict(of_software()) | dict(of_satellite(self.model, self.end))
        known |= dict(self.settings.models.described(dynamics) if dynamics else ()) | further
        return pd.DataFrame([*known.items()], columns=["name", "value"])

    def orbit_parameters(
        self, state: Array, kinds: Mapping[str, OrbitParameter]
    ) -> list[OrbitParameter]:
        """The state, those of `kinds` that are to be estimated, the user's, and the burns."""
        asked = [kinds[name] for name in self.settings.estimate if name in kinds]
        own = [InitialState(state), *asked, *map(DeltaV, burns_of(self.model, self.solved[0]))]
        users = self.settings.models.parameters(Timeframe(*self.solved).span, self.solved[0])
        taken = {unknown.name for kind in (*own, *kinds.values()) for unknown in kind.unknowns}
        for name in taken.intersection(each.name for kind in users for each in kind.unknowns):
            raise InputError(f"a driver is named {name!r}, as one of the job's own parameters is")
        return [*own, *users]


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
    models = settings.models.of_date(start + (end - start) / 2).during(*map(to_seconds, solved))
    part = model.during(*map(to_seconds, solved))
    return Arc(part, start, end, replace(settings, models=models), solve, data, solved)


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
