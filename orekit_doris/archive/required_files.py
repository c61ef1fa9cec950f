"""All the files that a satellite and a span need."""

import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import DataError, InputError, collecting, warn
from ..base.files import PathLike, Text
from ..base.timescales import to_seconds
from ..catalog.lookup import find
from ..formats.antex import read_antex
from ..formats.manoeuvres import read_manoeuvres
from ..formats.mass import read_mass
from ..formats.sinex import read_sinex
from ..inputs.commanded_events import events_in
from ..inputs.ground import read_network
from ..inputs.laser_files import ranges_in
from ..inputs.spans import MARGIN_HOURS, duration
from ..jvm.dates import Date, tai_of
from . import ids, updates
from .sources import Reader, Source, source_of
from .transfers import Absent

ARCHIVES = ("ftp://doris.ign.fr/pub/doris", "ftp://doris.ensg.eu/pub/doris")
RANGES_URL = "https://edc.dgfi.tum.de/pub/slr/data"

USUAL = ("tracking", "beacons", "phase_laws", "mass_file", "manoeuvre_file", "timeline", "gravity")
_COSTS = {
    "phase_laws": "with no phase laws the RMS is up to 2 % higher",
    "mass_file": "with no mass history the orbit can be 9 cm off",
    "manoeuvre_file": "with no manoeuvre file each burn must be found in the data",
    "timeline": (
        "with no attitude events a yaw switch must be found in the data, and may stay in doubt"
    ),
    "gravity": "with no monthly gravity field the orbit can be 2 cm worse",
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
        By default "tracking", "beacons", "phase_laws", "mass_file", "manoeuvre_file", "timeline"
        and "gravity". "orbit" (that of CNES) and "ranges" can be asked for too.
    archive : str or path, optional
        An FTP or HTTP(S) address, or a folder, with the layout of the IDS archive. By default
        ``OREKIT_DORIS_ARCHIVE``, or else the servers of IGN.
    progress : bool, default True
        Whether to print the progress on standard error.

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
    required, found = _RequiredFiles(satellite, tai_of(start), hours, archive, progress), Fetched()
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
    return found


class _RequiredFiles:
    def __init__(
        self,
        satellite: PathLike | int,
        start: np.datetime64,
        hours: float,
        archive: PathLike | None,
        progress: bool,
    ) -> None:
        self._mission, self._span = find(satellite), (start, start + duration(hours))
        self._end, self._progress = float(to_seconds(self._span[1])), progress
        if not self._mission.identifiers.ids or not self._mission.identifiers.ids[0].isalnum():
            raise InputError(f"{self._mission.name} has no IDS code, so no archive has its files")
        self._code = self._mission.identifiers.ids[0]
        given = os.fspath(archive or os.environ.get("OREKIT_DORIS_ARCHIVE") or "")
        self._archive = source_of([given] if given else ARCHIVES, "doris", progress)
        self._is_mirror = bool(given)
        documents = (os.environ.get("OREKIT_DORIS_IDS_URL") or updates.IDS_URL).rstrip("/")
        self._documents = source_of([documents], "satellites", progress)
        base = documents.rpartition("/")[0]
        self._stations = (
            source_of(
                [f"{documents if base.endswith('/') else base}/stations"], "stations", progress
            )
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
        """DPOD, with its seasons and its earthquakes where the archive has them."""

        def last(text: Text) -> float:
            solutions = read_sinex(text).solutions
            return float(solutions[["start", "end"]].replace(np.inf, np.nan).max(axis=None))

        paths = [self._archive.growing(updates.DPOD, last, self._end)]
        folder = updates.DPOD.rpartition("/")[0]
        try:
            names = self._archive.names(folder)
            for pattern in (r"dpod2020.*freq_corr\.txt", r"dpod2020.*psd.*\.snx"):
                found = [
                    name for name in names if re.fullmatch(pattern + r"(\.Z|\.gz)?", name, re.I)
                ]
                paths += [
                    self._archive.file(f"{folder}/{name}", read_network) for name in found[-1:]
                ]
            if any("psd_corr.txt" in name for name in names) and not any(
                "psd" in p.name for p in paths
            ):
                warn(
                    "DPOD's table of post-seismic motion cannot be applied, so beacons "
                    "near great earthquakes can be decimetres off"
                )
        except DataError as error:
            warn(f"{error}; the beacons' seasonal and post-seismic motion is not applied")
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
        return (
            self._history("att", events_in, "time_tai")
            if self._mission.law.name == "topex-yaw"
            else None
        )

    def _of_months(self, get: Callable[[np.datetime64], Path], span: ids.Dates) -> list[Path]:
        paths, errors = [], []
        for month in np.unique(ids.days_of(span).astype("M8[M]")):
            try:
                paths.append(get(month))
            except DataError as error:
                errors.append(error)
        if not paths:
            raise errors[0]
        for fault in errors:
            warn(f"{fault}; that month is left without such a file")
        return paths

    def gravity(self) -> list[Path]:
        source = source_of(
            [os.environ.get("OREKIT_DORIS_GRAVITY_URL") or updates.GRAVITY_URL],
            "gravity",
            self._progress,
        )
        get = partial(self._file, source, "gravity", updates.read_field)
        return self._of_months(lambda month: get(updates.field_path(month)), self._span)

    def ranges(self) -> list[Path]:
        source = source_of(
            [os.environ.get("OREKIT_DORIS_RANGES_URL") or RANGES_URL], "slr", self._progress
        )
        name = re.sub(r"\W", "", self._mission.name)

        def last(text: Text) -> float:
            return float(to_seconds(ranges_in(text)["time_tai"].to_numpy().max()))

        def get(month: np.datetime64) -> Path:
            stem = f"{name}/{str(month)[:4]}/{name}_{str(month).replace('-', '')}"
            until = min(self._end, float(to_seconds(month + 1)))
            grown = partial(
                self._document, source, "slr", lambda s, path: s.growing(path, last, until)
            )
            with suppress(Absent):
                return grown(f"npt_crd_v2/{stem}.np2")
            return grown(f"npt_crd/{stem}.npt")

        return self._with_margins("ranges", partial(self._of_months, get))
