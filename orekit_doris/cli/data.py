"""``data`` and ``data update``."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from ..archive import updates
from ..base.display import text_table
from ..base.errors import DataError, InputError
from ..base.timescales import instant
from ..catalog.lookup import find, missions
from ..inputs.gravity import fields_of
from ..jvm import data_sources, earth, session


def data(options: Namespace) -> None:
    session.start()
    rows = [("Orekit data", session.data_source().description)]
    for name, coverage in (
        ("Earth orientation", earth.orientation_coverage),
        ("space weather", earth.weather_coverage),
    ):
        try:
            rows.append((name, str(coverage())))
        except DataError as error:
            rows.append((name, f"none: {error}"))
    found = [updates.downloaded(m, kind) for m in missions() for kind in updates.IDS_KINDS]
    names = ", ".join(path.name for path in (*found, updates.downloaded_beacons()) if path)
    rows.append(("IDS files", f"{names or 'none'} in {updates.ids_folder()}"))
    months = [
        np.datetime64(int(field.span[0]), "D") for field in fields_of(None).dated if field.span
    ]
    span = f"{len(months)}, from {min(months)} to {max(months)}," if months else "none"
    folder = session.downloads_folder() / data_sources.GRAVITY_FOLDER
    print(text_table([*rows, ("monthly gravity", f"{span} in {folder}")]))


def update(options: Namespace) -> None:
    """Goes on after a failure, so that one missing file does not keep the others away."""
    wanted = [find(name) for name in options.satellites]
    if options.ids_only and not (wanted or options.beacons or options.gravity):
        raise InputError("--ids-only needs a satellite")
    folder = Path(options.folder).expanduser() if options.folder else data_sources.home_folder()
    orekit, ids = options.orekit_url or updates.OREKIT_URL, options.ids_url or updates.IDS_URL
    fetches: list[Callable[[float], Path]] = []
    if not (options.ids_only or options.beacons or options.gravity):
        fetches.append(partial(updates.fetch_orekit_data, folder, orekit))
    if options.beacons:
        address = options.beacons_url or updates.BEACONS_URL
        fetches.append(partial(updates.fetch_beacons, folder, address))
    if options.gravity:
        address = options.gravity_url or updates.GRAVITY_URL
        fetches.append(partial(updates.fetch_gravity, _months(*options.gravity), folder, address))
    fetches += [
        partial(updates.fetch_ids_file, mission, kind, folder, ids)
        for mission in wanted
        for kind in updates.IDS_KINDS
    ]
    failures = []
    for fetch in fetches:
        try:
            print(f"wrote {fetch(options.timeout)}", flush=True)
        except DataError as error:
            failures.append(str(error))
    if len(failures) < len(fetches) and folder.resolve() != data_sources.home_folder().resolve():
        print(f"later runs find them with --data {folder}, or with OREKIT_DATA set to that")
    if failures:
        raise DataError("; and ".join(failures))


def _months(first: str, last: str) -> list[np.datetime64]:
    """Each end is a month, as 2019-12, or a date."""
    start, end = (
        instant(text + "-15" * (len(text) == 7)).astype("M8[M]") for text in (first, last)
    )
    if end < start:
        raise InputError(f"--gravity: {last} is before {first}")
    return [*np.arange(start, end + 1)]
