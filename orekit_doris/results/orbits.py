"""A solution, or the file of one, wherever an orbit is taken."""

import os
from pathlib import Path
from typing import Any

from ..base.files import read_texts
from ..inputs.orbit_sources import OrbitLike, read_orbit, unwrapped
from .folder import day_files, is_run


def orbit_given(given: OrbitLike) -> OrbitLike:
    """Any other orbit stays as it is."""
    listed = [*given] if isinstance(given, list | tuple) else [given]
    if len(listed) == 1 and isinstance(listed[0], str | os.PathLike) and is_run(Path(listed[0])):
        return read_orbit([*day_files(Path(listed[0]), "sp3")])
    if not any(are_saved := [*map(_is_saved_solution, listed)]):
        return unwrapped(given)
    from .solution import read_solution  # slow to load

    each = zip(listed, are_saved, strict=True)
    orbits = [unwrapped(read_solution(one) if is_saved else one) for one, is_saved in each]
    return orbits[0] if len(orbits) == 1 else orbits


def _is_saved_solution(one: Any) -> bool:
    if not (isinstance(one, str | os.PathLike) and ".json" in os.fspath(one).lower()[-8:]):
        return False
    from .solution import is_solution

    return any(map(is_solution, read_texts(one)))
