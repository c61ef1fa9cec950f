"""`locate`, which takes the tracking of any satellites."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import Any

from .base.errors import InputError
from .base.files import PathLike
from .catalog.lookup import answers_to, identify
from .doris.beacons import Beacons
from .doris.tracking import Tracking, of_each_satellite
from .inputs.gravity import fields_of
from .inputs.ground import stations_of
from .inputs.laser_files import read_ranges
from .inputs.orbit_checks import merge
from .inputs.orbit_sources import OrbitLike, read_each
from .inputs.paths import Files, Tables
from .inputs.satellite_matching import SINGLE, match_to_satellites
from .inputs.spans import Span
from .inputs.tracking import read_either
from .jobs.determine.inputs import Inputs
from .jobs.locate import job
from .jobs.running.runner import Runner
from .jobs.settings import Settings, estimated
from .jvm.dates import Date
from .laser.ranges import Ranges
from .laser.stations import Stations
from .model.tables import DRAG_COEFFICIENT, Model
from .results.location import Location
from .satellite_api import Satellite, beacons_for, model_of, satellite, uses_downloads


def locate(
    tracking: Tracking | Iterable[Tracking] | Files,
    beacons: Beacons | Tables | None = None,
    *,
    satellites: Satellite | PathLike | Iterable[Satellite | PathLike] = (),
    antenna_offsets: bool = False,
    tie: bool = True,
    ranges: Ranges | Files | None = None,
    stations: Stations | Tables | None = None,
    orbit: OrbitLike = None,
    phase_laws: Files | None = None,
    ocean_loading: Files | None = None,
    gravity: Files | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = True,
    start: Date = None,
    hours: float | None = None,
    hold_orbit: bool = False,
    estimate: str | Iterable[str] = "drag,1cpr",
    arc_hours: float | None = None,
    overlap_hours: float = 0.0,
    drag_hours: float | None = None,
    cpr_hours: float | None = None,
    cpr_sigma: float | None = None,
    degree: int | None = None,
    burns: str = "model",
    macromodel: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    drag_coefficient: float = DRAG_COEFFICIENT,
    mass: float | None = None,
    mass_file: Files | None = None,
    manoeuvre_file: Files | None = None,
    timeline: Files | None = None,
    attitude: Files | None = None,
    array_angles: Files | None = None,
    quaternion_convention: str | None = None,
    wing_convention: str = "mirrored",
    max_gap: float | None = None,
    use_downloads: bool = True,
) -> Location:
    """The beacons' positions and all orbits, solved together (method: docs/locating.md).

    `options` are any others of `Satellite.determine` and of `satellite`. Each file of the latter
    may be a list, of which a satellite takes those that name it. `satellites` are used as they are.
    """
    runner, (each, among) = Runner(jobs, executor, checkpoint, progress), _tracking(tracking)
    if ranges is not None:
        among = ranges if isinstance(ranges, Ranges) else read_ranges(ranges)
    of_models = {
        "macromodel": macromodel,
        "overrides": overrides,
        "drag_coefficient": drag_coefficient,
        "mass": mass,
        "quaternion_convention": quaternion_convention,
        "wing_convention": wing_convention,
        "max_gap": max_gap,
        "use_downloads": use_downloads,
    }
    files = {
        "mass_file": mass_file,
        "manoeuvre_file": manoeuvre_file,
        "timeline": timeline,
        "attitude": attitude,
        "array_angles": array_angles,
    }
    chosen = _satellites(each, satellites, of_models, files)
    settings = Settings(
        estimate=estimated(estimate),
        arc_hours=arc_hours,
        drag_hours=drag_hours,
        gravity=fields_of(gravity, uses_downloads(chosen[0])),
        degree=degree,
        burns=burns,
        overlap_hours=overlap_hours,
        cpr_hours=cpr_hours,
        cpr_sigma=cpr_sigma,
        hold_orbit=hold_orbit,
    )
    sites, telescopes = beacons_for(chosen[0], beacons), stations_of(stations) if among else None
    inputs = []
    for model, counts in zip(map(model_of, chosen), each, strict=True):
        is_ranged = among and any(answers_to(model.mission, name) for name in among.satellites)
        own = orbit if orbit is None or len(chosen) == 1 else _orbit_of(model, orbit)
        observations = counts, sites, among if is_ranged else None, telescopes
        inputs.append(
            Inputs(model, *observations, phase_laws, ocean_loading, own, Span(start, hours))
        )
    return job.locate(inputs, settings, antenna_offsets, tie, runner)


def _tracking(given: Any) -> tuple[list[Tracking], Ranges | None]:
    listed = [*given] if isinstance(given, list | tuple) else [given]
    each, ranges = [one for one in listed if isinstance(one, Tracking)], None
    if files := [one for one in listed if not isinstance(one, Tracking)]:
        parts, ranges = read_either(files if isinstance(given, list | tuple) else given)
        each += of_each_satellite(parts)
    if not each:
        raise InputError("beacons are placed by DORIS counts, and none is given")
    if len({one.satellite for one in each}) < len(each):
        raise InputError(
            "two of these are of one satellite; read its files together, with read_tracking"
        )
    return each, ranges


def _satellites(
    each: list[Tracking], given: Any, settings: dict[str, Any], given_files: dict[str, Files | None]
) -> list[Satellite]:
    """The model of each, with those of the files that are its own."""
    single = [name for name in ("macromodel", "mass", "overrides") if settings[name]]
    if len(each) > 1 and single:
        raise InputError(f"{single[0]} is of one satellite; give each its own file (--satellite)")
    listed = [*given] if isinstance(given, list | tuple) else [given]
    known = [
        (one, one if isinstance(one, Satellite) else satellite(one, use_downloads=False))
        for one in listed
    ]
    sources: list[Any] = []
    for counts in each:
        own = [
            one
            for one, made in known
            if answers_to(model_of(made).mission, counts.satellite) or len(each) == len(known) == 1
        ]
        if not own and not identify(counts.satellite):
            raise InputError(
                f"{counts.source} is of no satellite of the catalogue; give --satellite"
            )
        sources.append(own[0] if own else counts.satellite)
    names = [
        ((mission := identify(counts.satellite)) and mission.name) or str(counts.satellite)
        for counts in each
    ]
    files = {
        kind: match_to_satellites(kind, value, names)
        for kind, value in given_files.items()
        if value is not None
    }
    made = []
    for source, name in zip(sources, names, strict=True):
        own_files: dict[str, Any] = {
            k: v[name][0] if k in SINGLE else v[name] for k, v in files.items() if v[name]
        }
        if isinstance(source, Satellite) and own_files:
            raise InputError(
                f"{name} is given whole, so it cannot take {next(iter(own_files))} too"
            )
        made.append(
            source if isinstance(source, Satellite) else satellite(source, **settings, **own_files)
        )
    return made


def _orbit_of(model: Model, given: OrbitLike) -> OrbitLike:
    listed = [*given] if isinstance(given, list | tuple) else [given]
    orbits = [
        o
        for each in listed
        for o in ([each] if hasattr(each, "satellite") else read_each(each, None))
    ]
    own = [orbit for orbit in orbits if answers_to(model.mission, orbit.satellite)]
    return merge(own) if own else None
