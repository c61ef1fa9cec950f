"""A solution, or the file of one, wherever an orbit is taken."""

import os

from ..base.files import read_texts
from ..inputs.orbit_sources import OrbitLike
from .solution import Solution, is_solution, read_solution


def orbit_given(given: OrbitLike) -> OrbitLike:
    """Any other orbit stays as it is."""
    one = given[0] if isinstance(given, list | tuple) and len(given) == 1 else given
    is_json = isinstance(one, str | os.PathLike) and ".json" in os.fspath(one).lower()[-8:]
    if is_json and any(map(is_solution, read_texts(one))):
        one = read_solution(one)
    return one.orbit if isinstance(one, Solution) else given
