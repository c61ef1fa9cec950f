"""The satellites and orbits that the options of ``evaluate`` and ``fit`` name."""

import os
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..catalog.lookup import answers_to, find
from ..formats.orbit import Orbit
from ..inputs.orbit_checks import merge
from ..inputs.orbit_sources import read_each
from ..inputs.spans import Span
from ..satellite_api import Satellite, satellite
from .catalog import overrides

_PASSED_ON = (
    *("macromodel", "drag_coefficient", "mass", "mass_file", "manoeuvre_file", "timeline"),
    *("attitude", "array_angles", "quaternion_convention", "wing_convention", "max_gap"),
)


def given(options: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    """The options that were given, so that the defaults stand in the library alone."""
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def satellite_of(name: str, options: Namespace) -> Satellite:
    return satellite(
        name,
        overrides=overrides(options),
        use_downloads=not options.no_downloads,
        **given(options, _PASSED_ON),
    )


def subjects(options: Namespace) -> list[tuple[Satellite, Orbit]]:
    """The files, gathered by satellite."""
    span = Span(options.start, options.hours, getattr(options, "step", 60.0))
    if options.satellite:
        orbits = read_each(options.files, partial(answers_to, find(options.satellite)), span)
        return [(satellite_of(options.satellite, options), merge(orbits))]
    groups: dict[str, list[Orbit]] = {}
    for orbit in read_each(options.files, None, span):
        if orbit.satellite is None:
            raise InputError(f"{orbit.source} does not tell its satellite; give --satellite")
        groups.setdefault(orbit.satellite, []).append(orbit)
    return [(satellite_of(name, options), merge(orbits)) for name, orbits in groups.items()]


def check_outputs(options: Namespace) -> None:
    """Before the work, which may be long."""
    inputs = [*options.files, *(options.attitude or ()), *(options.array_angles or ())]
    inputs += given(options, ("mass_file", "manoeuvre_file", "timeline", "satellite")).values()
    for name in ("output", "residuals", "plot"):
        if not (output := getattr(options, name, None)):
            continue
        path = Path(output)
        if path.is_dir() or not (path.exists() or os.access(path.resolve().parent, os.W_OK)):
            raise InputError(f"{output}: cannot be written; is its folder there?")
        if path.resolve() in (Path(file).resolve() for file in inputs):
            raise InputError(f"{output}: is an input too, and would be lost")
    if options.plot:
        from .pictures import picture_format

        picture_format(options.plot)
