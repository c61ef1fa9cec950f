"""The days of a long run: what each is made from, and whether it must be solved."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...base.cache import digest, stamps
from ...base.errors import InputError, OrekitDorisError, collecting, warn
from ...base.timescales import DAY, duration, exact, to_seconds
from ...estimation.dynamics.trajectory import Timeframe
from ...ground.sites import network_of
from ...inputs.paths import paths_of
from ...inputs.spans import A_DAY, MARGIN_HOURS, Span
from ...jvm.data_state import data_during
from ...model.tables import Model
from ...physics.series import last_before
from ...results.arcs import ArcResult
from ..determine import job
from ..determine.inputs import Inputs
from ..determine.measurement_sets import ArcData
from ..running.arcs import Arc
from ..running.checkpoints import NOT_INPUTS
from ..running.runner import Runner, warn_of
from ..settings import Settings
from .ledger import Ledger
from .tracking_files import TrackingFiles, stamp_of


class Request(NamedTuple):
    """For one day, but for its counts."""

    inputs: Inputs
    settings: Settings
    files: dict[str, list[str]]
    """The paths of all else that was given or fetched, by kind."""


@dataclass
class _Day:
    day: np.datetime64
    key: str
    stamps: str
    files: dict[str, list[str]]
    data: ArcData
    arcs: list[Arc[ArcData]]
    done: dict[int, ArcResult] = field(default_factory=dict)


class LongRun:
    def __init__(
        self,
        ledger: Ledger,
        tracking: TrackingFiles,
        request_of: Callable[[np.datetime64], Request],
        runner: Runner,
    ) -> None:
        """`request_of` may fetch the day's files, and then adds its tracking to `tracking`."""
        self._ledger, self._tracking, self._request_of = ledger, tracking, request_of
        self._runner, self._said = runner, set[str]()
        self.solved = self._settled = self._count = 0

    def run(self, days: Sequence[np.datetime64]) -> None:
        self._count, arcs = len(days), (each for day in days for each in self._arcs_of(day))
        try:
            with closing(self._runner.finished(arcs)) as finished:
                for (plan, k), result in finished:
                    plan.done[k] = result
                    if len(plan.done) == len(plan.arcs):
                        self._guarded(plan.day, self._finish, plan)
                        self._settle(plan.day)
        finally:
            self._ledger.save()

    def _settle(self, day: np.datetime64) -> None:
        self._settled += 1
        self._guarded(day, self._ledger.settle, day)

    def _guarded(self, day: np.datetime64, step: Callable[[Any], Any], argument: Any) -> Any:
        """What goes wrong costs only this day. A warning is given once for the whole run."""
        with collecting() as notes:
            try:
                result = step(argument)
            except (OrekitDorisError, OSError) as error:
                result = None
                self._ledger.fail(day, str(error))
        for note in (note for note in notes if note not in self._said):
            self._said.add(note)
            warn(note)
        return result

    def _arcs_of(self, day: np.datetime64) -> Iterator[tuple[tuple[_Day, int], Arc[ArcData]]]:
        if plan := self._guarded(day, self._plan, day):
            yield from (((plan, k), arc) for k, arc in enumerate(plan.arcs))
        else:
            self._settle(day)

    def _plan(self, day: np.datetime64) -> _Day | None:
        """None if the day is up to date: by the stamps of its files, or else by their content."""
        inputs, settings, files = self._request_of(day)
        own = day.astype("M8[ns]"), day.astype("M8[ns]") + A_DAY
        window = (
            own[0] - duration(MARGIN_HOURS["tracking"]),
            own[1] + duration(MARGIN_HOURS["tracking"]),
        )
        first, last = map(to_seconds, window)
        model, paths = _as_far_as(inputs.model, last), self._tracking.within(window)
        models = settings.models.of_date(own[0] + A_DAY // 2).during(first, last)
        settings, part = replace(settings, models=models), model.during(first, last)
        around = models.fingerprint(part, Timeframe(*window)), data_during(first, last)
        others = [
            stamps(map(Path, paths_of(each))) for kind, each in files.items() if kind in _READ_DAILY
        ]
        assert inputs.beacons
        given = part, settings, settings.arc_hours, network_of(inputs.beacons), others, around
        if self._ledger.is_current(
            day, seen := digest(([*map(stamp_of, paths)], given), NOT_INPUTS)
        ):
            return None

        tracking = self._tracking.counts(paths, own, window)
        inputs = replace(inputs, model=model, tracking=tracking, span=Span(exact(own[0]), 24.0))
        data = inputs.data(settings)
        arcs = job.cut(model, data, settings)
        key = digest((arcs, around), NOT_INPUTS)
        names = {kind: [Path(p).name for p in each] for kind, each in files.items()}
        names["tracking"] = [path.name for path in paths]
        if self._ledger.has(day, key):
            self._ledger.adopt(day, key, seen, names)
            return None
        return _Day(day, key, seen, names, data, arcs)

    def _finish(self, plan: _Day) -> None:
        done = [plan.done[k] for k in range(len(plan.arcs))]
        failed = [result for result in done if result.status == "failed"]
        if len(failed) == len(done):
            raise InputError(failed[0].message)
        # An arc that failed may succeed another time, so its day never counts as up to date.
        key, seen = (f"{plan.key}-partial", "") if failed else (plan.key, plan.stamps)
        self._ledger.keep(plan.day, key, job.accounted(done, plan.arcs, plan.data))
        self._ledger.adopt(plan.day, key, seen, plan.files)
        self.solved += 1
        figures = "; ".join(filter(None, map(job.headline, done)))
        self._runner.tell(f"[{self._settled + 1}/{self._count}] {plan.day}: {figures}")
        warn_of(done)


_READ_DAILY = ("phase_laws", "ocean_loading", "troposphere", "orbit", "ranges", "stations")
"""The content of any other file is in the model, the settings or the beacons."""


def _as_far_as(model: Model, end: float) -> Model:
    """Without the events over a day later, so that a timeline can grow and leave this day alone."""

    def until(table: Any) -> Any:
        return table[: last_before(table, end + DAY) + 1].copy()

    return replace(
        model,
        guidance=model.guidance._replace(commands=until(model.guidance.commands)),
        surfaces=model.surfaces._replace(offsets=until(model.surfaces.offsets)),
    )
