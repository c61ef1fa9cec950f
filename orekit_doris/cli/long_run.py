"""``determine -o FOLDER/``."""

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..archive import updates
from ..archive.ids import days_of
from ..archive.sources import TIMEOUT
from ..base.errors import InputError, OrekitDorisError, printable, warn
from ..base.timescales import exact
from ..estimation.force_models import models_given
from ..inputs import measured
from ..inputs.dealiasing import dealiasing_of
from ..inputs.gravity import fields_of
from ..inputs.ground import stations_of
from ..inputs.laser_files import read_ranges
from ..inputs.spans import A_DAY, Span
from ..jobs.days.ledger import Ledger
from ..jobs.days.run import LongRun, Request
from ..jobs.days.tracking_files import TrackingFiles
from ..jobs.determine.inputs import Inputs, ranges_given
from ..jobs.determine.job import warn_of_missing_mass
from ..jobs.determine.steering import settings_given
from ..jobs.running.runner import Runner
from ..jvm.dates import tai_of
from ..model.holder import model_of
from ..results.folder import PICTURE, TABLE, day_file
from ..results.prediction import Makers
from ..results.solution import read_solution, with_makers
from ..satellite_api import beacons_for
from . import LostSpan
from .archive import OF_BEACONS, fetched, require_span
from .arcs import cluster
from .subjects import INPUTS, given, satellite_name_of, satellite_of

_ONCE = (*OF_BEACONS, "mass_file", "manoeuvre_file", "timeline")
_DAILY = ("tracking", "gravity", "dealiasing", "attitude", "array_angles")
_SETTINGS = (
    *("estimate", "exclude", "checks", "edits", "arc_hours", "drag_hours", "burns"),
    *("cpr_hours", "cpr_sigma", "hold_orbit", "dynamics", "cutoff"),
)
_NOT_FOR_A_FOLDER = ("residuals", "save_edits", "yaw", "compare", "overlap_hours", "checkpoint")
_PREDICTIONS = "prediction.sp3", "prediction.cpf"


def determine_days(options: Namespace) -> None:
    _check(options)
    ledger = Ledger(Path(options.output[0]), options.step)
    tracking, is_fetched = TrackingFiles(ledger.extents), not options.files
    if is_fetched:
        require_span(options)
        days = _days(options, tai_of(options.start), tai_of(options.start) + A_DAY)
        vars(options).update(fetched(options, options.satellite, _ONCE))
        updates.bring_up_to((days[-1] + A_DAY).astype("M8[ns]"), TIMEOUT, options.refresh)
    else:
        tracking.add(options.files)
        days = _days(options, *tracking.extent())
    requests = _Requests(options, tracking, is_fetched)
    ledger.begin(requests.model.mission.name, days)
    warn_of_missing_mass(requests.model)
    with cluster(options.scheduler) as executor:
        run = LongRun(ledger, tracking, requests.of, Runner(options.jobs, executor, progress=True))
        run.run(days)
    _finish(ledger, options, requests)
    _print(ledger, days, run.solved, options)
    _fail_if_lost(ledger, days, tracking.faults, options.strict)


def _check(options: Namespace) -> None:
    if len(options.output) > 1:
        raise InputError("a folder is the only output of its run; read_solution opens it")
    for name in (name for name in _NOT_FOR_A_FOLDER if getattr(options, name) is not None):
        raise InputError(f"--{name.replace('_', '-')} does not go with a run into a folder")
    if (options.arc_hours or 0) > 24:
        raise InputError("a run into a folder goes by days, so arc_hours must be at most 24")
    if options.ranges and not options.files:
        raise InputError("a run into a folder needs Doppler counts; give their files too")


def _days(options: Namespace, first: np.datetime64, last: np.datetime64) -> list[np.datetime64]:
    """The whole days of TAI that the span touches."""
    start, end = Span(options.start, options.hours).limits(first, last)
    return [*days_of((start, end))]


class _Requests:
    """What all days share is read once."""

    def __init__(self, options: Namespace, tracking: TrackingFiles, is_fetched: bool) -> None:
        self._options, self._tracking, self._is_fetched = options, tracking, is_fetched
        satellite = satellite_of(options.satellite or satellite_name_of(tracking.sample()), options)
        self.model, stations = model_of(satellite), options.stations
        ranges = None if is_fetched else ranges_given(None, options.ranges, stations)
        self._inputs = Inputs(
            self.model,
            None,
            beacons_for(satellite, options.beacons),
            ranges,
            stations_of(stations) if ranges or (stations and is_fetched) else None,
            options.phase_laws,
            options.ocean_loading,
            options.orbit,
            troposphere=options.troposphere,
        )
        forces = given(options, ("atmosphere", "forces", "dealiasing", "ocean_tides"))
        models = models_given(options.gravity, options.degree, not options.no_downloads, **forces)
        self._settings = settings_given(models, **given(options, _SETTINGS))
        self._files = _listed(
            given(options, tuple(set(INPUTS) - {"files", "satellite", "compare"}))
        )

    def of(self, day: np.datetime64) -> Request:
        if not self._is_fetched:
            return Request(self._inputs, self._settings, self._files)
        options, inputs, models = self._options, self._inputs, self._settings.models
        span: dict[str, Any] = {
            "start": exact(day.astype("M8[ns]")),
            "hours": 24.0,
            "is_quiet": True,
        }
        found = fetched(options, options.satellite, _DAILY, **span)
        self._tracking.add(found.pop("tracking"))
        if options.stations:
            try:
                found |= fetched(options, options.satellite, ["ranges"], **span)
                inputs = replace(inputs, ranges=read_ranges(found["ranges"]))
            except OrekitDorisError as error:
                warn(f"{error}; only the counts are used")
        model, gap = inputs.model, options.max_gap
        if "attitude" in found:
            model = measured.with_attitude(
                model, found["attitude"], options.quaternion_convention, gap
            )
        if "array_angles" in found:
            convention = options.wing_convention or "mirrored"
            model = measured.with_array_angles(model, found["array_angles"], convention, gap)
        if "gravity" in found:
            models = replace(models, gravity=fields_of(found["gravity"]))
        if "dealiasing" in found:
            models = replace(models, dealiasing=dealiasing_of(found["dealiasing"]))
        settings = replace(self._settings, models=models)
        return Request(replace(inputs, model=model), settings, self._files | _listed(found))


def _listed(files: dict[str, Any]) -> dict[str, list[str]]:
    return {k: each if isinstance(each, list) else [each] for k, each in sorted(files.items())}


def _finish(ledger: Ledger, options: Namespace, requests: _Requests) -> None:
    """The picture, and the prediction from the folder's last good day."""
    from .pictures import draw_history

    try:
        for name in _PREDICTIONS:  # an old one would not follow the last day
            (ledger.folder / name).unlink(missing_ok=True)
        good = [np.datetime64(each["day"]) for each in ledger.records() if each["is_good"]]
        if options.predict and good:
            inputs, settings, _ = requests.of(good[-1])
            last = read_solution(
                day_file(ledger.folder, inputs.model.mission.name, good[-1], "json")
            )
            ahead = with_makers(last, Makers(inputs.model, settings.models)).predict(
                options.predict
            )
            for name in _PREDICTIONS:
                (ahead.resample(options.step) if options.step else ahead).save(ledger.folder / name)
        for path in filter(None, (str(ledger.folder / PICTURE), options.plot)):
            draw_history(ledger.table(), path)
    except OrekitDorisError as error:
        ledger.failures["the last files"] = str(error)


def _print(ledger: Ledger, days: Sequence[np.datetime64], solved: int, options: Namespace) -> None:
    records = [*ledger.records(days)]
    if options.json:
        arcs, findings = list[dict[str, Any]](), list[dict[str, Any]]()
        for record in records:
            findings += [each | {"arc": each["arc"] + len(arcs)} for each in record["findings"]]
            arcs += record["arcs"]
        return print(json.dumps({"arcs": arcs, "findings": findings}, indent=1))
    table = ledger.table(days)
    counts = ", ".join(f"{count} {status}" for status, count in Counter(table["status"]).items())
    print(f"{len(days)} days, of which {solved} were solved in this run; arcs: {counts}")
    if len(good := table[table["status"] == "ok"]):
        rms = np.sqrt(np.average(good["rms_mm_s"] ** 2, weights=good["counts_used"]))
        print(
            f"the good arcs have an RMS of {rms:.3f} mm/s; "
            f"{(good['findings'] != '').sum()} have findings"
        )
    print(printable(f"wrote the days to {ledger.folder}, with {TABLE} and {PICTURE}"))


def _fail_if_lost(
    ledger: Ledger, days: Sequence[np.datetime64], faults: Sequence[InputError], is_strict: bool
) -> None:
    records = [*ledger.records(days)]
    lost = sorted({each["day"] for each in records if not each["is_good"]} | {*ledger.failures})
    causes = [f"{what} ({ledger.failures[what]})" for what in lost if not what[0].isdigit()]
    if lost_days := [what for what in lost if what[0].isdigit()]:
        causes.insert(0, f"{', '.join(lost_days)} (see {ledger.folder / TABLE})")
    causes += [*dict.fromkeys(f"a file ({fault})" for fault in faults)]
    if causes:
        raise LostSpan(f"this run has no good result for {'; '.join(causes)}")
    if is_strict and (spans := [span for each in records for span in each["lost"]]):
        raise LostSpan(f"there is no good result {'; '.join(spans)} (--strict)")
