"""Finding a mission by any of its names, or by the path of its file."""

import os
import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.files import PathLike
from .facts import Mission
from .loader import load

_FOLDER = Path(__file__).with_name("missions")


@cache
def missions() -> tuple[Mission, ...]:
    return tuple(map(load, sorted(_FOLDER.glob("*.toml"))))


def _plain(key: object) -> str:
    return re.sub(r"[\s_/-]", "", str(key).lower())


def _keys(mission: Mission) -> set[str]:
    known = mission.identifiers
    keys = (mission.name, mission.title, known.cospar, known.norad)
    return {_plain(key) for key in (*keys, *known.ids, *known.sp3, *known.aliases) if key}


def identify(key: object) -> Mission | None:
    """The catalogue's mission that goes by this name or code, if there is one."""
    return next((mission for mission in missions() if _plain(key) in _keys(mission)), None)


def name_of(*keys: object) -> str | None:
    """The catalogue's name for the first of these that it knows."""
    return next((mission.name for key in keys if key and (mission := identify(key))), None)


def answers_to(mission: Mission, key: object) -> bool:
    """Whether `key` names this mission, or one of the catalogue with which it shares a code."""
    other = identify(key)
    return bool(_keys(mission) & (_keys(other) if other else {_plain(key)}))


def find(key: PathLike | int, overrides: Mapping[str, Any] | None = None) -> Mission:
    if not isinstance(key, os.PathLike) and (mission := identify(key)):
        return load(_FOLDER / f"{mission.name}.toml", overrides) if overrides else mission
    if isinstance(key, os.PathLike) or (isinstance(key, str) and _is_path(key)):
        return load(key, overrides)
    raise InputError(f"unknown satellite {key!r}; {suggestion(key)}")


def _is_path(key: str) -> bool:
    return key.lower().endswith(".toml") or os.path.isfile(key)  # noqa: PTH113 (never raises)


def suggestion(key: object) -> str:
    names = {known: mission.name for mission in missions() for known in sorted(_keys(mission))}
    near = dict.fromkeys(names[known] for known in get_close_matches(_plain(key), names, 6))
    if near:
        return f"did you mean {' or '.join(list(near)[:3])}?"
    return "the satellites are " + ", ".join(mission.name for mission in missions())
