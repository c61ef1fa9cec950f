"""`locate`, which takes the tracking of any satellites."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from inspect import signature
from typing import Any

from .base.errors import InputError, warn
from .base.files import PathLike
from .catalog.lookup import answers_to, identify
from .doris.beacons import Beacons
from .doris.tracking import Tracking, of_each_satellite
from .estimation.force_models import models_given
from .inputs.ground import stations_of
from .inputs.orbit_checks import merge
from .inputs.orbit_sources import OrbitLike, read_each
from .inputs.paths import Files, Table, Tables
from .inputs.satellite_matching import SINGLE, match_to_satellites
from .inputs.spans import Span
from .inputs.tracking import read_either
from .jobs.determine.inputs import Inputs, ranges_given, warn_of_unknown_codes
from .jobs.determine.steering import Excluded, settings_given
from .jobs.locate import job
from .jobs.running.runner import Runner
from .jvm.dates import Date
from .laser.ranges import Ranges
from .laser.stations import Stations
from .model.holder import model_of
from .model.tables import DRAG_COEFFICIENT, Model
from .results.location import Location
from .results.solution import Solution
from .satellite_api import Satellite, beacons_for, satellite, uses_downloads


def locate(
    tracking: Tracking | Iterable[Tracking] | Files,
    beacons: Beacons | Tables | None = None,
    *,
    satellites: Satellite | PathLike | Iterable[Satellite | PathLike] = (),
    antenna_offsets: bool = False,
    tie: bool = True,
    pole: bool = False,
    ranges: Ranges | Files | None = None,
    stations: Stations | Tables | None = None,
    orbit: OrbitLike = None,
    phase_laws: Files | None = None,
    troposphere: Files | None = None,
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
    dynamics: str = "reduced",
    cutoff: float = 10.0,
    exclude: Excluded = (),
    checks: str | Iterable[str] = "all",
    edits: Solution | Table | None = None,
    degree: int | None = None,
    dealiasing: Files | None = None,
    ocean_tides: PathLike | None = None,
    atmosphere: Any = None,
    forces: Any = None,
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
    """Estimate the positions of the beacons together with the orbits of one or more satellites.

    Each arc is determined as by `Satellite.determine`. The normal equations of the beacons are then
    added and solved. A week is the usual span.

    Parameters
    ----------
    tracking : Tracking, list of Tracking, path or list of paths
        The Doppler counts of any satellites.
    beacons : Beacons, DataFrame, path or list of paths, optional
        The coordinates of the beacons, as `read_beacons` takes them. By default the file of
        ``orekit-doris data update --beacons``.
    satellites : Satellite, name, path, or a list of these, optional
        Your own models. By default those of the catalogue that the data name.
    antenna_offsets : bool, default False
        Whether to estimate a correction to the lever arm of each satellite's antenna too.
    tie : bool, default True
        Whether the network keeps the origin, scale and orientation of the given coordinates. If
        not, each beacon only has an a priori sigma of 1 m.
    pole : bool, default False
        Whether to estimate the x and y of the pole for each day too.
    ranges : Ranges, path or list of paths, optional
        Laser ranges, as `read_ranges` takes them.
    stations : Stations, DataFrame, path or list of paths, optional
        The laser stations, as `read_stations` takes them. They are required with ranges.
    orbit : Orbit, Solution, paths, DataFrame or Orekit propagator, optional
        An a priori orbit. Doppler counts need none. Ranges alone do, and a TLE is good enough.
    phase_laws : path or list of paths, optional
        ANTEX files with the phase laws of the beacons' antennas. By default none is applied.
    troposphere : path or list of paths, optional
        VMF3's files by site, the grid of GPT3, or both, for the Doppler counts. By default the
        mapping functions of Niell, with no gradients.
    ocean_loading : path or list of paths, optional
        BLQ files with the ocean tide loading of the sites. By default none is applied.
    gravity : path or list of paths, optional
        Gravity fields in ICGEM or GRACE GSM format, a folder of them, or the name of a field in the
        Orekit data. Each arc takes the field of its own date. By default the monthly fields of
        ``orekit-doris data update``, or else EIGEN-6S.
    jobs : int, optional
        The number of worker processes. By default one for each core.
    executor : concurrent.futures.Executor, optional
        Runs the arcs instead of the worker processes, for example on a Dask cluster.
    checkpoint : path, optional
        A folder that keeps each finished arc for later runs. By default the arcs are kept in the
        user's cache until the run is complete.
    progress : bool, default True
        Whether to print the progress on standard error.
    start : date, optional
        The start of the span: an AbsoluteDate, datetime, pandas or NumPy time, or ISO text. It is
        UTC unless the text ends in TAI or GPS. By default, the start of the data.
    hours : float, optional
        The length of the span in hours. By default, until the end of the data.
    hold_orbit : bool, default False
        Keep `orbit` fixed. Only the residuals and the parameters of each pass are then computed.
    estimate : str or list of str, default "drag,1cpr"
        What is estimated besides the initial state and the parameters of each pass: any of "drag"
        (scale factors), "srp" (the scale of solar radiation pressure), "1cpr" (once-per-revolution
        empirical accelerations), "time_bias" (or "dating": that of the counts, which needs ranges
        or a fixed orbit) and "biases" (a range bias for each laser station), or "none".
    arc_hours : float, optional
        The length of an arc in hours. By default 24, or 72 with ranges alone.
    overlap_hours : float, default 0
        It must be 0, as passes that arcs share would count twice.
    drag_hours : float, optional
        The hours for which each drag scale factor holds; at least 0.25. By default the drag
        is process noise; in a dynamic solution it is 6, or 8 with ranges alone.
    cpr_hours : float, optional
        The hours for which each set of once-per-revolution empirical accelerations holds; at least
        0.25. By default they are process noise;
        in a dynamic solution, the whole arc, or a day with ranges alone.
    cpr_sigma : float, optional
        The a priori sigma of those accelerations in nm/s². By default 10, or 3 with ranges alone.
    dynamics : {"reduced", "dynamic"}, default "reduced"
        With "reduced", the drag and the empirical accelerations vary as process noise, and the
        weights allow for errors of the sites. "dynamic" is the classical solution, with neither.
        Giving `drag_hours`, `cpr_hours` or `cpr_sigma` also ends the process noise of that
        parameter.
    cutoff : float, default 10
        The lowest elevation at which a measurement is used, in degrees.
    exclude : list, optional
        The beacons and stations to leave out. Each is a code, or a tuple of a code, a start and an
        end, of which either may be None. By default there is none.
    checks : str or list of str, default "all"
        What to look for: "all", "none", or any of "burn", "beacon", "station", "outliers" (whole
        passes), "attitude", "time_bias", "lever_arm" and "unexplained".
    edits : Solution, DataFrame or path, optional
        Decisions to apply before the checks: those of a solution or of its file, or a table or CSV
        file like `Solution.edits`. By default there is none.
    degree : int, optional
        The degree and order of the gravity field. By default that of the field, up to 90.
    dealiasing : path or list of paths, optional
        The daily files of AOD1B and those of its atmospheric tides, or a folder of them. By
        default the gravity of the atmosphere, and of the ocean beyond its tides, is left out.
    ocean_tides : path, optional
        A model of the ocean tides in the layout of the IERS's ``fes2004_Cnm-Snm.dat``. By
        default that of the Orekit data, FES2004.
    atmosphere : str or function, optional
        The model of the air's density: "nrlmsise00" (the default), "dtm2000", "jb2008" or
        "harris-priester"; or a function with no arguments that returns an Orekit Atmosphere.
    forces : function, optional
        A function with no arguments that returns further Orekit ForceModels. Their selected
        drivers are estimated. A function may also be named, as "FILE.py:FUNCTION".
    burns : {"model", "cut"}, default "model"
        What to do at a manoeuvre of the manoeuvre file: model the burn and estimate its delta-V, or
        cut the arcs there.
    macromodel : str, optional
        The name of another macromodel of the satellite, such as "esa" or "rev20". By default that
        of Rev. 17 of the CNES note. For one satellite only.
    overrides : dict, optional
        Values that replace those of the satellite's TOML file, as in ``{"array.offset_deg": 40}``.
        For one satellite only.
    drag_coefficient : float, default 2.3
        The drag coefficient, which has no unit.
    mass : float, optional
        A constant mass in kg. It does not change the centre of gravity, so prefer `mass_file`. By
        default the initial mass of the catalogue. For one satellite only.
    mass_file : path or list of paths, optional
        The IDS history of the mass and the centre of gravity; see `read_mass_history`. Each
        satellite takes the files that name it.
    manoeuvre_file : path or list of paths, optional
        The IDS manoeuvre history; see `read_manoeuvres`. Each satellite takes the files that name
        it.
    timeline : path or list of paths, optional
        Commanded attitude events, which override the nominal law; see `read_timeline`. Each
        satellite takes the files that name it.
    attitude : path or list of paths, optional
        Measured attitude, which overrides the law and the timeline; see `read_attitude`. Each
        satellite takes the files that name it.
    array_angles : path or list of paths, optional
        Measured angles of the solar array; see `read_array_angles`. Each satellite takes the files
        that name it.
    quaternion_convention : str, optional
        How `attitude` writes a quaternion: "scalar-first" or "scalar-last" if it takes the body to
        J2000, with "-inverse" added if it does the opposite. By default, as its format is known to.
    wing_convention : {"mirrored", "direct"}, default "mirrored"
        Whether the two wings count their angles in opposite senses, as Jason's files do, or both
        about +Y.
    max_gap : float, optional
        The longest gap in measured records, in seconds, that is interpolated. By default 2.5 times
        their usual spacing, but from 120 to 600.
    use_downloads : bool, default True
        Whether the files of ``orekit-doris data update`` are used where none is given.

    Returns
    -------
    Location
        The new positions, with their covariance.

    Raises
    ------
    InputError
        If an argument or a file cannot be used, or too few beacons have enough passes.
    OrekitDorisError
        If no arc is good.
    """
    runner, (each, among) = Runner(jobs, executor, checkpoint, progress), _tracking(tracking)
    among = ranges_given(among, ranges, stations)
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
    settings = settings_given(
        estimate=estimate,
        arc_hours=arc_hours,
        drag_hours=drag_hours,
        models=models_given(
            gravity, degree, uses_downloads(chosen[0]), atmosphere, forces, dealiasing, ocean_tides
        ),
        burns=burns,
        overlap_hours=overlap_hours,
        cpr_hours=cpr_hours,
        cpr_sigma=cpr_sigma,
        hold_orbit=hold_orbit,
        dynamics=dynamics,
        cutoff=cutoff,
        exclude=exclude,
        checks=checks,
        edits=edits,
    )
    if len(chosen) > 1 and (
        own_edits := [e for e in settings.edits if not e.kind.startswith(("beacon", "station"))]
    ):
        raise InputError(
            f"an edit of the kind {own_edits[0].kind} is of one satellite, but there are several"
        )
    sites, telescopes = beacons_for(chosen[0], beacons), stations_of(stations) if among else None
    inputs = []
    for model, counts in zip(map(model_of, chosen), each, strict=True):
        is_ranged = among and any(answers_to(model.mission, name) for name in among.satellites)
        own = orbit if orbit is None or len(chosen) == 1 else _orbit_of(model, orbit)
        observations = counts, sites, among if is_ranged else None, telescopes
        inputs.append(
            Inputs(
                model,
                *observations,
                phase_laws,
                ocean_loading,
                own,
                Span(start, hours),
                troposphere,
            )
        )
    warn_of_unknown_codes(inputs, settings)
    return job.locate(inputs, settings, antenna_offsets, tie, pole, runner)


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
    for _, one in known if len(each) > 1 or len(known) > 1 else ():
        if not any(answers_to(model_of(one).mission, counts.satellite) for counts in each):
            warn(f"satellites has {one.name}, but there is no tracking of it")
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
    made, defaults = [], signature(satellite).parameters
    changed = [
        k
        for k, v in settings.items()
        if k != "use_downloads" and v not in (defaults[k].default, {})
    ]
    for source, name in zip(sources, names, strict=True):
        own_files: dict[str, Any] = {
            k: v[name][0] if k in SINGLE else v[name] for k, v in files.items() if v[name]
        }
        if isinstance(source, Satellite) and (extra := [*own_files, *changed]):
            raise InputError(f"{name} is given whole, so it cannot take {extra[0]} too")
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
