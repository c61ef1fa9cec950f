"""`locate`, which takes the tracking of any satellites."""

from collections.abc import Iterable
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
from .inputs.satellite_matching import SINGLE, by_owner
from .inputs.tracking import read_either
from .jobs.determine.inputs import Observed, request
from .jobs.locate import job
from .jobs.running.runner import Runner
from .laser.ranges import Ranges
from .laser.stations import Stations
from .results.location import Location
from .satellite_api import Satellite, satellite

_OWN_FILES = (*SINGLE, "attitude", "array_angles")
_OF_SATELLITES = (
    *("macromodel", "overrides", "drag_coefficient", "mass", "use_downloads"),
    *("quaternion_convention", "wing_convention", "max_gap"),
)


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
    **options: Any,
) -> Location:
    """The beacons' positions and all orbits, solved together (method: docs/locating.md).

    `options` are any others of `Satellite.determine` and of `satellite`. Each file of the latter
    may be a list, of which a satellite takes those that name it. `satellites` are used as they are.
    """
    runner, (each, among) = Runner(jobs, executor, checkpoint, progress), _tracking(tracking)
    if ranges is not None:
        among = ranges if isinstance(ranges, Ranges) else read_ranges(ranges)
    flying = _satellites(each, satellites, options)
    sites, fields = flying[0]._beacons(beacons), fields_of(gravity, flying[0]._use_downloads)
    telescopes, requests = stations_of(stations) if among else None, []
    for one, counts in zip(flying, each, strict=True):
        is_ranged = among and any(answers_to(one._model.mission, name) for name in among.satellites)
        given = Observed(
            counts, sites, among if is_ranged else None, telescopes, phase_laws, ocean_loading
        )
        own = orbit if orbit is None or len(flying) == 1 else _orbit_of(one, orbit)
        requests.append(request(one._model, given, fields, orbit=own, **options))
    return job.locate(requests, antenna_offsets, tie, runner)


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


def _satellites(each: list[Tracking], given: Any, options: dict[str, Any]) -> list[Satellite]:
    """It takes the satellites' own options out of `options`."""
    settings = {name: options.pop(name) for name in _OF_SATELLITES if name in options}
    if (
        len(each) > 1
        and (single := sorted(settings.keys() & {"mass", "macromodel", "overrides"}))
        and settings[single[0]]
    ):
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
            if answers_to(made._model.mission, counts.satellite) or len(each) == len(known) == 1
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
        kind: by_owner(kind, value, names)
        for kind in _OWN_FILES
        if (value := options.pop(kind, None)) is not None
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


def _orbit_of(one: Satellite, given: OrbitLike) -> OrbitLike:
    listed = [*given] if isinstance(given, list | tuple) else [given]
    orbits = [
        o
        for each in listed
        for o in ([each] if hasattr(each, "satellite") else read_each(each, None))
    ]
    own = [orbit for orbit in orbits if answers_to(one._model.mission, orbit.satellite)]
    return merge(own) if own else None
