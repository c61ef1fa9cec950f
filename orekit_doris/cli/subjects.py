"""The satellites and orbits that the options of a command name."""

import os
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..catalog.lookup import answers_to, find, identify
from ..inputs.orbit_checks import merge
from ..inputs.orbit_sources import orbit_of, read_each
from ..inputs.paths import paths_of
from ..inputs.spans import Span
from ..orbits.orbit import Orbit
from ..results.orbits import orbit_given
from ..satellite_api import Satellite, satellite
from .catalog import overrides

PASSED_ON = (
    *("macromodel", "drag_coefficient", "mass", "mass_file", "manoeuvre_file", "timeline"),
    *("attitude", "array_angles", "quaternion_convention", "wing_convention", "max_gap"),
)

INPUTS = (
    *("files", "satellite", "mass_file", "manoeuvre_file", "timeline", "attitude", "array_angles"),
    *(
        "gravity",
        "dealiasing",
        "ocean_tides",
        "troposphere",
        "beacons",
        "orbit",
        "phase_laws",
        "ocean_loading",
        "ranges",
        "stations",
        "compare",
        "edits",
    ),
)


def given(options: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    """The options that were given, so that the defaults stand in the library alone."""
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def satellite_of(name: str, options: Namespace) -> Satellite:
    return satellite(
        name,
        overrides=overrides(options),
        use_downloads=not options.no_downloads,
        **given(options, PASSED_ON),
    )


def satellite_name_of(observations: Any) -> str:
    """The satellite of counts or ranges."""
    if not identify(told := observations.satellite):
        owner = f"{told}, which is not in the catalogue" if told else "no one named satellite"
        raise InputError(f"{observations.source} is of {owner}; give --satellite")
    return told


def subjects(options: Namespace) -> list[tuple[Satellite, Orbit]]:
    """The files, gathered by satellite."""
    span = Span(options.start, options.hours, getattr(options, "step", None))
    wanted = partial(answers_to, find(options.satellite)) if options.satellite else None
    if (solved := orbit_given(options.files)) is options.files:
        orbits = read_each(options.files, wanted, span)
    else:
        orbits = [orbit_of(solved)]
    if options.satellite:
        return [(satellite_of(options.satellite, options), merge(orbits))]
    groups: dict[str, list[Orbit]] = {}
    for orbit in orbits:
        if orbit.satellite is None:
            raise InputError(f"{orbit.source} does not tell its satellite; give --satellite")
        groups.setdefault(orbit.satellite, []).append(orbit)
    return [(satellite_of(name, options), merge(orbits)) for name, orbits in groups.items()]


def one_subject(options: Namespace) -> tuple[Satellite, Orbit]:
    first, *others = subjects(options)
    if others:
        raise InputError(f"the files are of {first[0].name} and {others[0][0].name}; take one")
    return first


def _files(options: Namespace, names: tuple[str, ...]) -> list[str]:
    values = (getattr(options, name, None) or [] for name in names)
    return [file for value in values for file in ([value] if isinstance(value, str) else value)]


def check_outputs(options: Namespace) -> None:
    """Before the work, which may be long."""
    named = _files(options, INPUTS)
    taken = {
        Path(file).resolve(): "an input" for file in (*named, *(paths_of(named) if named else ()))
    }
    for output in _files(
        options,
        ("output", "residuals", "passes", "series", "plot", "save_edits", "yaw", "pole_table"),
    ):
        path = Path(output)
        if path.is_dir() or not (path.exists() or os.access(path.resolve().parent, os.W_OK)):
            raise InputError(f"{output}: cannot be written; is its folder there?")
        if path.resolve() in taken:
            raise InputError(f"{output}: is {taken[path.resolve()]} too, and would be lost")
        if path.is_file() or not path.exists():
            taken[path.resolve()] = "another output"
    if options.plot:
        from .pictures import picture_format

        picture_format(options.plot)
