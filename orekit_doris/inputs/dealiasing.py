"""The files of AOD1B: which day or tide each holds. A day is read only when it is needed."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..base.errors import InputError
from ..base.files import Text
from ..base.jit import Array
from ..base.timescales import DAY, to_seconds
from ..formats.aod1b import is_aod1b, read_epochs, read_tide, tide_of
from .paths import Files, files_in, paths_of, texts_of

WAVES = {
    "P1": (163555, -90),
    "S1": (164555, 180),
    "K1": (165555, 90),
    "N2": (245655, 0),
    "M2": (255555, 0),
    "L2": (265455, 180),
    "T2": (272556, 0),
    "S2": (273555, 0),
    "R2": (274554, 180),
    "T3": (381555, 0),
    "S3": (382555, 0),
    "R3": (383555, 0),
}
"""The Doodson number and the Doodson-Warburg phase in degrees. They are second-hand, but those of
S1 and S2 are tested by the pressure that the real files imply."""
_NAMED_DAY = re.compile(r"AOD1B_(\d{4}-\d\d-\d\d)_X_")


@dataclass(frozen=True)
class DealiasingFiles:
    days: tuple[tuple[float, float, str], ...] = ()
    """The start and the end in seconds, and the path."""
    tides: tuple[str, ...] = ()
    has_days: bool = False
    """Whether any was given, so that one that is missing is to be warned of."""

    def during(self, start: float, end: float) -> "DealiasingFiles":
        near = (day for day in self.days if day[0] < end + DAY / 4 and day[1] > start - DAY / 4)
        return replace(self, days=tuple(near))

    @property
    def paths(self) -> list[str]:
        return [*(path for *_, path in self.days), *self.tides]

    def epochs(self, degree: int) -> dict[float, Array]:
        """Of all its days, so take those `during` a span first."""
        each = (_epochs(path, degree, Path(path).stat().st_mtime_ns) for *_, path in self.days)
        return {t: values for day in each for t, values in day.items()}

    def waves(self, degree: int) -> list[tuple[str, Array]]:
        return [
            wave
            for path in self.tides
            for wave in _waves(path, degree, Path(path).stat().st_mtime_ns)
        ]


NO_DEALIASING = DealiasingFiles()


def _texts(path: str) -> list[Text]:
    return [*texts_of(path, is_aod1b, "AOD1B")]


@lru_cache(maxsize=4)
def _epochs(path: str, degree: int, stamp: int) -> dict[float, Array]:
    days = (read_epochs(text, degree) for text in _texts(path) if not tide_of(text))
    return {t: values for day in days for t, values in day.items()}


@lru_cache(maxsize=24)
def _waves(path: str, degree: int, stamp: int) -> list[tuple[str, Array]]:
    return [(tide[0], read_tide(text, degree)) for text in _texts(path) if (tide := tide_of(text))]


def dealiasing_of(given: Files | None) -> DealiasingFiles:
    """A file that has GFZ's name for a day is not opened here."""
    days, tides = list[tuple[float, float, str]](), dict[tuple[str, str], str]()
    for path in _listed(given) if given else ():
        if (named := _NAMED_DAY.match(Path(path).name)) and Path(path).is_file():
            start = float(to_seconds(np.datetime64(named[1], "ns")))
            days.append((start, start + DAY, path))
            continue
        for text in _texts(path):
            if not (tide := tide_of(text)):
                times = [*read_epochs(text, 2)]
                days.append((min(times), max(times), path))
            elif tide[0] not in WAVES:
                raise text.error(None, f"its wave {tide[0]} is not among {', '.join(WAVES)}")
            elif tides.setdefault(tide, path) != path:
                raise InputError(f"{tides[tide]} and {path} both hold the wave {tide[0]}")
    if given and not (days or tides):
        raise InputError(f"{given}: holds no file of AOD1B")
    return DealiasingFiles(tuple(sorted(set(days))), tuple(sorted(set(tides.values()))), bool(days))


def _listed(given: Files) -> list[str]:
    """A folder may hold other files too."""
    paths = []
    for path in map(Path, paths_of(given)):
        paths += (
            [p for p in files_in(path) if "AOD1B" in p.name.upper()] if path.is_dir() else [path]
        )
    return [str(path.resolve()) for path in paths]
