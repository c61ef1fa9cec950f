"""``determine``."""

import os
from argparse import Namespace
from pathlib import Path
from typing import Any

from ..base.errors import DataError, InputError, warn
from ..base.files import is_csv
from ..base.timescales import duration
from ..doris.tracking import Tracking, gather
from ..formats.dataframes import write_csv
from ..inputs.laser_files import read_ranges
from ..inputs.paths import paths_of
from ..inputs.tracking import read_either
from ..jobs.compare import compare
from ..laser.ranges import Ranges
from ..orbits.orbit import followed_by, orbit_format
from ..results.arcs import has_table
from ..results.prediction import check_hours
from ..results.solution import Solution, with_files
from . import LostSpan
from .archive import OF_BEACONS, OF_ORBITS, complete, fetched, names_of, require_span, span_of
from .arcs import ARC_OPTIONS, cluster, fail_if_incomplete, print_arcs
from .subjects import INPUTS, check_outputs, given, satellite_name_of, satellite_of

OPTIONS = (
    *("beacons", "stations", "orbit", "hold_orbit", "phase_laws", "ocean_loading", "estimate"),
    *("burns", "troposphere", "overlap_hours", "cpr_hours", "cpr_sigma", "dynamics", "cutoff"),
    *("exclude", "checks", "edits", *ARC_OPTIONS),
)


def determine(options: Namespace) -> None:
    if any(path.endswith(("/", os.sep)) or Path(path).is_dir() for path in options.output):
        from .long_run import determine_days

        check_outputs(Namespace(**vars(options) | {"output": None}))
        _check_orbit_options(options, {"sp3"})
        return determine_days(options)
    check_outputs(options)
    kinds = {orbit_format(path) for path in options.output if not path.lower().endswith(".json")}
    _check_orbit_options(options, kinds)
    if options.compare:
        _require_files(options.compare)
    if not options.files and not options.ranges:
        _from_archive(options)
    tracking, ranges = _observations(options)
    name = options.satellite or satellite_name_of(tracking or ranges)
    with cluster(options.scheduler) as executor:
        solution = satellite_of(name, options).determine(
            tracking, ranges=ranges, executor=executor, **given(options, OPTIONS)
        )
    files = given(options, tuple(kind for kind in INPUTS if kind not in ("satellite", "compare")))
    solution = with_files(
        solution,
        {"tracking" if k == "files" else k: names_of(v) for k, v in files.items() if v},
    )

    orbits = _write(solution, options)
    difference = _compared(solution, name, options)
    print_arcs(
        solution,
        options,
        files=solution.files,
        **{"compare": difference.figures} if difference else {},
    )
    if difference and not options.json:
        print(difference)
    if orbits:  # last, since with no good arc it is an error
        _write_orbits(solution, orbits, options)
    fail_if_incomplete(solution, options)
    if options.strict and options.compare is not None and not difference:
        raise LostSpan("the orbit could not be compared (--strict)")


def _check_orbit_options(options: Namespace, kinds: set[str]) -> None:
    """Before the work, which may be long."""
    for name in ("step", "predict"):
        if getattr(options, name) is not None and not kinds - {"csv"}:
            raise InputError(f"--{name} is for an orbit file; give one, as -o ours.sp3")
    if options.step is not None:
        duration(options.step, "step")
    if options.predict is not None:
        check_hours(options.predict)
        if options.hold_orbit:
            raise InputError("a fixed orbit (--hold-orbit) has no forces to predict it by")


def _write_orbits(solution: Solution, paths: list[str], options: Namespace) -> None:
    whole = pointing = solution.orbit
    if options.predict:
        whole = followed_by(whole, pointing := solution.predict(options.predict))
    for path in paths:
        orbit = pointing if orbit_format(path) == "cpf" else whole
        (orbit.resample(options.step) if options.step else orbit).save(path)
        if not options.json:
            print(f"wrote the orbit to {path}")


def _from_archive(options: Namespace) -> None:
    """With stations, ranges are wanted too; and with a first guess they can do alone."""
    require_span(options)
    if options.stations:
        vars(options).update(fetched(options, options.satellite, ["ranges"]))
    try:
        complete(options, "tracking", (*OF_BEACONS, *OF_ORBITS))
    except DataError as error:
        if not (options.ranges and options.orbit):
            raise
        warn(f"{error}; only the ranges are used")
        vars(options).update(
            fetched(options, options.satellite, OF_ORBITS), hours=options.hours or 24.0
        )


def _observations(options: Namespace) -> tuple[Tracking | None, Ranges | None]:
    parts, ranges = read_either(options.files) if options.files else ([], None)
    if ranges and options.ranges:
        raise InputError(
            f"{ranges.source} holds ranges too; give all as FILE, or all with --ranges"
        )
    if options.ranges:
        ranges = read_ranges(options.ranges)
    return (gather(parts) if parts else None), ranges


def _write(solution: Solution, options: Namespace) -> list[str]:
    """Gives the outputs that are orbits, which it leaves."""
    orbits = []
    for path in options.output:
        if is_csv(path):
            write_csv(solution.arcs, path)
        elif path.lower().endswith(".json"):
            solution.save(path)
        else:
            orbits.append(path)
    if options.residuals:
        write_csv(
            solution.residuals if has_table(solution, "unused") else solution.ranges,
            options.residuals,
        )
    for path, name in ((options.save_edits, "edits"), (options.yaw, "yaw")):
        if path:
            write_csv(getattr(solution, name), path)
    if options.plot:
        from .pictures import draw_solution

        draw_solution(solution, options.plot)
    return orbits


def _compared(solution: Solution, name: str, options: Namespace) -> Any:
    """An archive that has no orbit of these days does not cost the user this one."""
    if options.compare is None or not (solution.arcs["status"] == "ok").any():
        return None
    orbit, other = solution.orbit, options.compare
    try:
        if not other:
            span = span_of(orbit.times)
            other = fetched(Namespace(**vars(options) | {"orbit": None}), name, ["orbit"], **span)[
                "orbit"
            ]
        return compare(orbit, other)
    except (DataError, InputError) as error:
        warn(f"{error}; nothing is compared")
        return None


def _require_files(pattern: str) -> None:
    """A wrong name is an error before the work, which may be long."""
    for path in paths_of(pattern):
        if not Path(path).exists():
            raise InputError(f"{path}: there is no such file to compare with")
