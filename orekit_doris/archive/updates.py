"""Fetching Orekit data, IDS files and gravity fields, and finding the IDS files again."""

import os
import re
import time
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from ..base.errors import DataError, InputError, warn
from ..base.files import Text, read_text
from ..base.packing import MAX_BYTES
from ..base.timescales import DAY
from ..catalog.facts import Mission
from ..formats.gravity import read_coefficients, read_header
from ..formats.manoeuvres import read_manoeuvres
from ..formats.mass import read_mass
from ..formats.sinex import read_sinex
from ..jvm import data_sources
from ..jvm.data_files import DATED_KINDS, LEAP_SECONDS, kind_of, observed_until
from ..jvm.session import data_source, downloads_folder

OREKIT_URL = "https://gitlab.orekit.org/orekit/orekit-data/-/archive/main"
IDS_URL = "https://ids-doris.org/documents/BC/satellites"

DPOD = "products/dpod/dpod2020_current.snx.Z"
BEACONS_URL = f"ftp://doris.ign.fr/pub/doris/{DPOD}"
GRAVITY_URL = "https://ftp.tugraz.at/pub/ITSG/GRACE"

BEACONS = "beacons.snx"
IDS_KINDS: dict[str, Callable[[Text], object]] = {"mass": read_mass, "man": read_manoeuvres}


def ids_name(mission: Mission, kind: str) -> str | None:
    return next((f"{code}{kind}.txt" for code in mission.identifiers.ids), None)


def downloaded(mission: Mission, kind: str) -> Path | None:
    name = ids_name(mission, kind)
    return path if name and (path := ids_folder() / name).is_file() else None


def ids_folder() -> Path:
    return downloads_folder() / data_sources.IDS_FOLDER


def downloaded_beacons() -> Path | None:
    return path if (path := ids_folder() / BEACONS).is_file() else None


def fetch_beacons(folder: Path, url: str, timeout: float) -> Path:
    target = folder / data_sources.IDS_FOLDER / BEACONS
    return _fetch(url, target, timeout, lambda path: read_sinex(_named(path, BEACONS)))


def fetch_gravity(months: Sequence[np.datetime64], folder: Path, base: str, timeout: float) -> Path:
    """TU Graz's fields, into the folder that is returned. Some months have none."""
    absent = [str(month) for month in months if not _fetch_field(month, folder, base, timeout)]
    server = re.sub("//.*@", "//", base)
    if len(absent) == len(months):
        raise DataError(f"{server} has no gravity field from {months[0]} to {months[-1]}")
    if absent:
        warn(f"{server} has no gravity field for {', '.join(absent)}")
    return folder / data_sources.GRAVITY_FOLDER


def field_path(month: np.datetime64) -> str:
    series = "ITSG-Grace2018" if month < np.datetime64("2018-01") else "ITSG-Grace_operational"
    return f"{series}/monthly/monthly_n96/{series}_n96_{month}.gfc"


def read_field(text: Text) -> None:
    header = read_header(text)
    read_coefficients(text, header, header.degree, 0.0)


def _fetch_field(month: np.datetime64, folder: Path, base: str, timeout: float) -> Path | None:
    from .transfers import Absent

    name = Path(field_path(month)).name
    # With its own ending, Orekit would take it for the field of a session that loads the folder.
    target = folder / data_sources.GRAVITY_FOLDER / f"{name}.txt"
    try:
        url = f"{base.rstrip('/')}/{field_path(month)}"
        return _fetch(url, target, timeout, lambda path: read_field(_named(path, name)))
    except Absent:
        return None


def _named(path: Path, name: str) -> Text:
    return Text(name, read_text(path).content)


def fetch_orekit_data(folder: Path, base: str, timeout: float) -> Path:
    url = base if base.endswith(".zip") else f"{base.rstrip('/')}/{data_sources.ARCHIVE}"
    target = folder / data_sources.ARCHIVE
    return _fetch(url, target, timeout, lambda path: _check_archive(path, target))


def bring_up_to(end: np.datetime64, timeout: float, refresh: bool) -> None:
    """Fetches the Orekit data into the cache, if those at hand were not observed up to this
    time."""
    source, folder = data_source(), data_sources.cached_folder()
    if not source.paths or all(data_sources.observed(source, kind) > end for kind in DATED_KINDS):
        return
    target = folder / data_sources.ARCHIVE
    if target.is_file() and time.time() - target.stat().st_mtime < DAY and not refresh:
        return
    try:
        fetch_orekit_data(folder, os.environ.get("OREKIT_DORIS_OREKIT_URL") or OREKIT_URL, timeout)
    except DataError as error:
        warn(f"{error}; the Earth's orientation and the space weather of this span are predicted")
        return
    if target not in data_source().paths:
        warn(f"newer Orekit data are in {folder}, but this run keeps {source.description}")


def fetch_ids_file(mission: Mission, kind: str, folder: Path, base: str, timeout: float) -> Path:
    if (name := ids_name(mission, kind)) is None or Path(name).name != name:
        raise InputError(f"{mission.name} has no IDS code")
    target = folder / data_sources.IDS_FOLDER / name
    url = f"{base.rstrip('/')}/{name}"
    return _fetch(url, target, timeout, lambda path: IDS_KINDS[kind](_named(path, name)))


def _check_archive(path: Path, present: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        if LEAP_SECONDS not in map(kind_of, archive.namelist()):
            raise InputError("it is not a whole zip of Orekit data")
        if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
            raise InputError("it unpacks to more than the limit on size")
        if damaged := archive.testzip():
            raise InputError(f"{damaged} is damaged in the zip")
    for kind in DATED_KINDS if zipfile.is_zipfile(present) else ():
        if (new := observed_until(path, kind)) < (old := observed_until(present, kind)):
            raise InputError(f"its {kind} ends on {new}, and that at hand on {old}")


def _fetch(url: str, target: Path, timeout: float, check: Callable[[Path], object]) -> Path:
    from .transfers import Address, fetch  # which few commands need, and is slow to load

    try:
        return fetch(Address.of(url), target, timeout, check, progress=True)
    except DataError as error:
        raise type(error)(f"{error}; {target} is left as it was") from None
