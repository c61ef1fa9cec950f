"""The files that a command was not given, from an archive."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import InputError, printable
from ..base.timescales import Times, exact

OF_BEACONS, OF_ORBITS = (
    ("beacons", "phase_laws"),
    (
        "mass_file",
        "manoeuvre_file",
        "timeline",
        "gravity",
        "dealiasing",
        "attitude",
        "array_angles",
    ),
)


def require_span(options: Namespace) -> None:
    if not (options.satellite and options.start):
        raise InputError("give FILE; or --satellite and --start, to have the files fetched")


def fetched(
    options: Namespace, satellite: str, kinds: Iterable[str], is_quiet: bool = False, **span: Any
) -> dict[str, Any]:
    """Of these kinds, those that the options lack and that are to be had.

    It says which they are, unless it is quiet.
    """
    from ..archive.required_files import fetch

    lacking = [kind for kind in kinds if not getattr(options, kind, None)]
    lacking = [kind for kind in lacking if kind != "mass_file" or options.mass is None]
    span = span or {
        "start": options.start,
        "hours": 24.0 if options.hours is None else options.hours,
    }
    found = fetch(
        satellite, kinds=lacking, archive=options.archive, refresh=options.refresh, **span
    )
    for kind, paths in found.items():
        if paths and not is_quiet:
            print(
                printable(f"{kind.replace('_', ' ')}: {', '.join(names_of(paths))}"),
                file=sys.stderr,
            )
    return {
        kind: [*map(str, p)] if isinstance(p, list) else str(p) for kind, p in found.items() if p
    }


def complete(options: Namespace, main: str, kinds: Iterable[str]) -> None:
    """Where no FILE is given. Those of the `main` kind become the files."""
    if not options.files:
        require_span(options)
        found = fetched(
            Namespace(**vars(options) | {main: None}), options.satellite, (main, *kinds)
        )
        options.files, options.hours = found.pop(main), options.hours or 24.0
        vars(options).update(found)


def span_of(times: Times) -> dict[str, Any]:
    return {
        "start": exact(times[0]),
        "hours": max((times[-1] - times[0]) / np.timedelta64(1, "h"), 0.1),
    }


def names_of(paths: Any) -> list[str]:
    return [Path(path).name for path in (paths if isinstance(paths, list) else [paths])]
