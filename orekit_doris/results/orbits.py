"""A solution, or the file of one, wherever an orbit is taken."""

import os
from typing import Any

from ..base.files import read_texts
from ..inputs.orbit_sources import OrbitLike


def orbit_given(given: OrbitLike) -> OrbitLike:
    """Any other orbit stays as it is."""
    each = [*map(_of_solution, given if isinstance(given, list | tuple) else [given])]
    if not each or any(orbit is None for orbit in each):
        return given
    return each[0] if len(each) == 1 else each


def _of_solution(one: Any) -> OrbitLike:
    if isinstance(one, str | os.PathLike) and ".json" in os.fspath(one).lower()[-8:]:
        from .solution import is_solution, read_solution  # slow to load

        one = read_solution(one) if any(map(is_solution, read_texts(one))) else one
    return one.orbit if hasattr(type(one), "orbit") else None
