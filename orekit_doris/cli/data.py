"""``data`` and ``data update``."""

from argparse import Namespace
from functools import partial
from pathlib import Path

from ..base.display import text_table
from ..base.errors import DataError, InputError
from ..catalog.lookup import find, missions
from ..inputs import downloads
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
    found = [downloads.downloaded(m, kind) for m in missions() for kind in downloads.IDS_KINDS]
    names = ", ".join(path.name for path in found if path) or "none"
    print(text_table([*rows, ("IDS files", f"{names} in {downloads.ids_folder()}")]))


def update(options: Namespace) -> None:
    """Goes on after a failure, so that one missing file does not keep the others away."""
    wanted = [find(name) for name in options.satellites]
    if options.ids_only and not wanted:
        raise InputError("--ids-only needs a satellite")
    folder = Path(options.folder).expanduser() if options.folder else data_sources.home_folder()
    orekit, ids = options.orekit_url or downloads.OREKIT_URL, options.ids_url or downloads.IDS_URL
    fetches = [] if options.ids_only else [partial(downloads.fetch_orekit_data, folder, orekit)]
    fetches += [
        partial(downloads.fetch_ids_file, mission, kind, folder, ids)
        for mission in wanted
        for kind in downloads.IDS_KINDS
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
