"""The names in the folder of a long run, which has a solution and an orbit for each day."""

import re
from pathlib import Path

import numpy as np

TABLE, PICTURE, STATE = "arcs.csv", "arcs.png", ".run"
_DAY_FILE = re.compile(r".+-(\d{4}-\d\d-\d\d)\.(json|sp3)")
_EDGE = np.timedelta64(2, "m")
"""A span in UTC reaches so little into the next day of TAI that that day is not meant."""


def day_file(folder: Path, satellite: str, day: np.datetime64, ending: str) -> Path:
    name = re.sub(r"[^A-Za-z0-9-]", "_", satellite)
    return folder / f"{name}-{day}.{ending}"


def day_files(folder: Path, ending: str) -> dict[Path, np.datetime64]:
    """With the start of each one's day of TAI."""
    found = ((path, _DAY_FILE.fullmatch(path.name)) for path in sorted(folder.glob(f"*.{ending}")))
    return {path: np.datetime64(match[1], "ns") for path, match in found if match}


def touches(start: np.datetime64, end: np.datetime64, span: tuple[np.datetime64, ...]) -> bool:
    return bool(end > span[0] and start <= max(span[0], span[1] - _EDGE))


def is_run(folder: Path) -> bool:
    return (folder / TABLE).is_file() and bool(day_files(folder, "json"))
