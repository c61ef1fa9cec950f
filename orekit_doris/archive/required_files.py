"""All the files that a satellite and a span need."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import DataError, InputError, collecting, warn
from ..base.files import PathLike, Text, read_text
from ..base.timescales import duration, to_seconds
from ..catalog.lookup import find
from ..formats import aod1b
from ..formats.antex import read_antex
from ..formats.manoeuvres import read_manoeuvres
from ..formats.mass import read_mass
from ..formats.sinex import read_sinex
from ..formats.telemetry import read_quaternions
from ..inputs.commanded_events import events_in, with_timeline
from ..inputs.dealiasing import WAVES
from ..inputs.ground import read_network
from ..inputs.laser_files import ranges_in
from ..inputs.measured import wings_in
from ..inputs.spans import MARGIN_HOURS
from ..jvm.dates import Date, tai_of
from ..model.tables import nominal_model
from . import ids, updates
from .sources import TIMEOUT, Reader, Source, source_of, trim_cache
from .transfers import Absent

ARCHIVES = ("ftp://doris.ign.fr/pub/doris", "ftp://doris.ensg.eu/pub/doris")
AOD1B_URL = "https://isdc-data.gfz.de/grace/Level-1B/GFZ/AOD"
RANGES_URL = "https://edc.dgfi.tum.de/pub/slr/data"

USUAL = (
    "tracking",
    "beacons",
    "phase_laws",
    "mass_file",
    "manoeuvre_file",
    "timeline",
    "gravity",
    "attitude",
    "array_angles",
    "dealiasing",
)
_WITH_EVENTS, _WITH_TELEMETRY = (
    ("top", "ja1", "ja2", "ja3", "s6a", "swo"),
    ("ja1", "ja2", "ja3", "swo"),
)
_FIELD_REACH = 6
"""Months within which another month's field is better than the mean one."""
_COSTS = {
    "phase_laws": "with no phase laws the RMS is up to 2 % higher",
    "mass_file": "with no mass history the orbit can be 9 cm off",
    "manoeuvre_file": "with no manoeuvre file each burn must be found in the data",
    "timeline": (
        "with no attitude events a yaw switch must be found in the data, and may stay in doubt"
    ),
    "attitude": "with no measured attitude the nominal law is used",
    "array_angles": "with no measured angles the array follows its nominal law",
    "gravity": "with no monthly gravity field the orbit can be 2 cm worse",
    "dealiasing": "with no AOD1B the changing gravity of the atmosphere and the ocean is left out",
}
_LAWS = ("doris_phase_law_antex_alcatel.txt", "doris_phase_law_antex_starecBC.txt")


class Fetched(dict[str, Any]):
    """Paths, under the names of the arguments that take them; None for what was not to be had."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


def fetch(
    satellite: PathLike | int,
    start: Date,
    hours: float = 24.0,
    *,
    kinds: Iterable[str] = USUAL,
    archive: PathLike | None = None,
    progress: bool = True,
    refresh: bool = False,
) -> Fetched:
    """Download the files that a satellite and a span need, or take them from the cache.

    Tracking and ranges include the hours around the span, which strengthen the ends of its arcs.
    So give the same `start` and `hours` to `Satellite.determine`.

    Parameters
    ----------
    satellite : str, int or path
        The satellite, as `satellite` takes it.
    start : date
        The start of the span: an AbsoluteDate, datetime, pandas or NumPy time, or ISO text.
    hours : float, default 24
        The length of the span in hours.
    kinds : iterable of str, optional
        By default "tracking", "beacons", "phase_laws", "mass_file", "manoeuvre_file", "timeline",
        "gravity", "dealiasing", "attitude" and "array_angles". "orbit" (that of CNES) and
        "ranges" can be asked for too.
    archive : str or path, optional
        An FTP or HTTP(S) address, or a folder, with the layout of the IDS archive. By default
        ``OREKIT_DORIS_ARCHIVE``, or else the servers of IGN.
    progress : bool, default True
        Whether to print the progress on standard error.
    refresh : bool, default False
        Whether to download again what the cache has. Without a network the cache still serves.

    Returns
    -------
    dict
        The paths of each kind, under the name of the argument that takes them. They are also
        attributes, as in ``files.tracking``. A kind that could not be had is None, with a warning.

    Raises
    ------
    DataError
        If the tracking, beacons, orbit or ranges were asked for and cannot be had.
    InputError
        If an argument cannot be used.
    """
    sources = partial(source_of, progress=progress, refresh=refresh)
    required, found = _RequiredFiles(satellite, tai_of(start), hours, archive, sources), Fetched()
    for kind in [kinds] if isinstance(kinds, str) else kinds:
        if kind not in (*USUAL, "orbit", "ranges"):
            raise InputError(
                f"cannot fetch {kind!r}; choose among {', '.join(USUAL)}, orbit, ranges"
            )
        try:
            found[kind] = getattr(required, kind)()
        except DataError as error:
            if kind not in _COSTS:
                raise DataError(f"the {kind} cannot be fetched: {error}") from None
            found[kind] = None
            warn(f"{error}; {_COSTS[kind]}")
    if not found.keys().isdisjoint(("tracking", "orbit", "ranges")):
        updates.bring_up_to(tai_of(start) + duration(hours), TIMEOUT, refresh)
    trim_cache({p for each in found.values() for p in (each if isinstance(each, list) else [each])})
    return found


class _RequiredFiles:
    def __init__(
        self,
        satellite: PathLike | int,
        start: np.datetime64,
        hours: float,
        archive: PathLike | None,
        sources: Callable[[Sequence[str]], Source],
    ) -> None:
        self._mission, self._span = find(satellite), (start, start + duration(hours))
        self._end, self._sources = float(to_seconds(self._span[1])), sources
        if not self._mission.identifiers.ids or not self._mission.identifiers.ids[0].isalnum():
            raise InputError(f"{self._mission.name} has no IDS code, so no archive has its files")
        self._code = self._mission.identifiers.ids[0]
        given = os.fspath(archive or os.environ.get("OREKIT_DORIS_ARCHIVE") or "")
        self._archive = sources([given] if given else ARCHIVES)
        self._is_mirror = bool(given)
        documents = (os.environ.get("OREKIT_DORIS_IDS_URL") or updates.IDS_URL).rstrip("/")
        self._documents = sources([documents])
        base = documents.rpartition("/")[0]
        self._stations = (
            sources([f"{documents if base.endswith('/') else base}/stations"])
            if "://" in documents
            else self._documents
        )

    def _document(
        self, source: Source, mirrored: str, get: Callable[[Source, str], Path], name: str
    ) -> Path:
        """A mirror of one's own may hold the files of the other servers too."""
        with suppress(DataError):
            if self._is_mirror:
                return get(self._archive, f"{mirrored}/{name}")
        return get(source, name)

    def _file(self, source: Source, mirrored: str, read: Reader, name: str) -> Path:
        return self._document(source, mirrored, lambda s, path: s.file(path, read), name)

    def _history(self, kind: str, read: Callable[[Text], Any], column: str) -> Path:
        def last(text: Text) -> float:
            return float(to_seconds(read(text)[column].to_numpy().max()))

        name = f"{self._code}{kind}.txt"
        return self._document(
            self._documents,
            "documents/BC/satellites",
            lambda s, path: s.growing(path, last, self._end),
            name,
        )

    def _of_any_code(
        self, get: Callable[[Source, str, ids.Dates], list[Path]], span: ids.Dates
    ) -> list[Path]:
        for code in self._mission.identifiers.ids[:0:-1]:
            with suppress(Absent):
                return get(self._archive, code, span) if code.isalnum() else []
        return get(self._archive, self._code, span)

    def _with_margins(self, kind: str, get: Callable[[ids.Dates], list[Path]]) -> list[Path]:
        """Those of the span, with those of the hours around it as far as they can be had."""
        (start, end), margin, paths = self._span, duration(MARGIN_HOURS[kind]), get(self._span)
        with collecting(), suppress(DataError):
            paths = [*dict.fromkeys([*get((start - margin, end + margin)), *paths])]
        return paths

    def tracking(self) -> list[Path]:
        return self._with_margins("tracking", partial(self._of_any_code, ids.tracking))

    def orbit(self) -> list[Path]:
        return self._of_any_code(ids.orbits, self._span)

    def beacons(self) -> list[Path]:
        """DPOD, with its seasonal terms where the archive has them."""

        def last(text: Text) -> float:
            solutions = read_sinex(text).solutions
            return float(solutions[["start", "end"]].replace(np.inf, np.nan).max(axis=None))

        paths, folder = (
            [self._archive.growing(updates.DPOD, last, self._end)],
            updates.DPOD.rpartition("/")[0],
        )
        try:
            names = self._archive.names(folder)
            seasons = [
                n for n in names if re.fullmatch(r"(?i)dpod2020.*freq_corr\.txt(\.Z|\.gz)?", n)
            ]
            paths += [
                self._archive.growing(f"{folder}/{name}", _timeless, self._end)
                for name in seasons[-1:]
            ]
            if any("psd_corr.txt" in name for name in names):
                warn(
                    "DPOD's table of post-seismic motion cannot be applied, so beacons "
                    "near great earthquakes can be decimetres off"
                )
        except DataError as error:
            warn(f"{error}; the beacons' seasonal motion is not applied")
        return paths

    def phase_laws(self) -> list[Path]:
        return [
            self._file(self._stations, "documents/BC/stations", read_antex, name) for name in _LAWS
        ]

    def mass_file(self) -> Path:
        return self._history("mass", read_mass, "time_tai")

    def manoeuvre_file(self) -> Path:
        return self._history("man", read_manoeuvres, "end_tai")

    def timeline(self) -> Path | None:
        def usable(text: Text) -> pd.DataFrame:
            events = events_in(text)
            with_timeline(nominal_model(self._mission, self._mission.macromodel(None), 0.0), events)
            return events

        if set(_WITH_EVENTS).isdisjoint(self._mission.identifiers.ids):
            return None
        path = self._history("att", usable, "time_tai")
        try:
            with collecting():
                usable(read_text(path))  # a folder's files have not been checked
        except InputError as error:
            raise DataError(str(error)) from None
        return path

    def _telemetry(self, kind: str, read: Reader) -> list[Path] | None:
        if self._code not in _WITH_TELEMETRY:
            return None
        get = partial(ids.attitude, self._archive, self._code, kind, read)
        return self._with_margins("tracking", get)

    def attitude(self) -> list[Path] | None:
        return self._telemetry("qbody", read_quaternions)

    def array_angles(self) -> list[Path] | None:
        return self._telemetry("qsolp", wings_in)

    def _of_months(self, get: Callable[[np.datetime64], list[Path]], span: ids.Dates) -> list[Path]:
        paths, errors = [], []
        for month in np.unique(ids.days_of(span).astype("M8[M]")):
            try:
                paths += get(month)
            except DataError as error:
                errors.append(error)
        if not paths:
            raise errors[0]
        for fault in errors:
            warn(f"{fault}; that month is left without such a file")
        return [*dict.fromkeys(paths)]

    def gravity(self) -> list[Path]:
        source = self._sources([os.environ.get("OREKIT_DORIS_GRAVITY_URL") or updates.GRAVITY_URL])

        def nearest(month: np.datetime64) -> list[Path]:
            for step in sorted(range(-_FIELD_REACH, _FIELD_REACH + 1), key=abs):
                with suppress(Absent):
                    if month + step <= np.datetime64("today", "M"):
                        return [
                            self._file(
                                source,
                                "gravity",
                                updates.read_field,
                                updates.field_path(month + step),
                            )
                        ]
            raise Absent(
                f"{source.name} has no gravity field within {_FIELD_REACH} months of {month}"
            )

        return self._of_months(nearest, self._span)

    def dealiasing(self) -> list[Path]:
        source = self._sources([os.environ.get("OREKIT_DORIS_AOD1B_URL") or AOD1B_URL])

        def each(read: Reader, names: list[str], what: str) -> tuple[list[Path], DataError | None]:
            paths, errors = [], []
            for name in names:
                try:
                    paths.append(self._file(source, "aod1b", read, name))
                except DataError as error:
                    errors.append(error)
            if errors and (paths or what == "tides"):
                warn(f"{errors[0]}; {len(errors)} of AOD1B's {len(names)} {what} are left out")
            return paths, next(iter(errors), None)

        def of_days(span: ids.Dates) -> list[Path]:
            names = [f"RL07/{d[:4]}/AOD1B_{d}_X_07.asc.gz" for d in map(str, ids.days_of(span))]
            paths, error = each(partial(aod1b.read_epochs, degree=2), names, "days")
            if error and not paths:
                raise error
            return paths

        days = self._with_margins("ranges", of_days)
        tides = [f"RL06/TIDES/AOD1B_ATM_{wave}_06.asc.gz" for wave in WAVES]
        return days + each(partial(aod1b.read_tide, degree=2), tides, "tides")[0]

    def ranges(self) -> list[Path]:
        source = self._sources([os.environ.get("OREKIT_DORIS_RANGES_URL") or RANGES_URL])
        name = re.sub(r"\W", "", self._mission.name)

        def last(text: Text) -> float:
            return float(to_seconds(ranges_in(text)["time_tai"].to_numpy().max()))

        def get(month: np.datetime64) -> list[Path]:
            """Each of the three trees has passes that the others lack."""
            start, digits = f"{name}/{str(month)[:4]}/{name}", str(month).replace("-", "")
            stem, cstg = f"{start}_{digits}", f"npt/{start}.{digits}"
            until = min(self._end, float(to_seconds(month + 1)))
            grown = partial(
                self._document, source, "slr", lambda s, path: s.growing(path, last, until)
            )
            paths = []
            for path in (f"npt_crd_v2/{stem}.np2", f"npt_crd/{stem}.npt", f"npt/{stem}.npt", cstg):
                with suppress(Absent):
                    paths.append(grown(path))
            if not paths:
                raise Absent(f"{source.name} has no such file as npt_crd_v2/{stem}.np2")
            return paths

        return self._with_margins("ranges", partial(self._of_months, get))


def _timeless(text: Text) -> float:
    """For a file that is reissued under the same name, and has no last row."""
    read_network(text)
    return np.inf
