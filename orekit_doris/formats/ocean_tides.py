"""A model of the ocean tides as Stokes coefficients, in the layout of the IERS Conventions."""

import re

import numpy as np

from ..base.files import Text
from ..base.jit import Array
from .records import number, refuse_cut_number, whole

_ROW = re.compile(r"\d{2,3}[.,]\d{3}\s")
_UNIT = re.compile(r"(?:10\s*(?:\^|\*\*)|1(?:\.0*)?e)\s*\(?(-\d+)", re.IGNORECASE)
_M2, _M2_SIZE = 255555, 6.1e-10
"""Of its prograde part of degree and order 2 in FES2004. Laser ranging knows it to 2 %."""


def read_ocean_tides(text: Text, degree: int) -> dict[int, Array]:
    """By Doodson number: by degree and order from degree 2, C+, S+, C- and S-."""
    waves, unit, last = dict[int, Array](), 1e-11, list[tuple[int, str]]()
    for n, line in text.lines():
        if not _ROW.match(line):
            if waves:
                raise text.error(n, f"not a row of a wave; it starts {line[:30]!r}")
            unit = 10.0 ** int(told[1]) if (told := _UNIT.search(line)) else unit
            continue
        try:
            doodson, _, row, column, *parts = line.split()
            if len(parts) != 4 or whole(column) > whole(row):
                raise ValueError("a row has a wave, its name, a degree, an order and four numbers")
            key = int(re.sub("[.,]", "", doodson))
            if key not in waves:
                waves[key] = np.zeros((degree + 1, degree + 1, 4))
            if 2 <= int(row) <= degree:
                waves[key][int(row), int(column)] = [unit * number(part) for part in parts]
        except ValueError as error:
            raise text.error(n, f"truncated or malformed: {error}") from None
        last = [*last[-3:], (n, parts[-1])]
    refuse_cut_number(text, last)
    if _M2 not in waves:
        raise text.error(None, "has no wave M2 (255.555) in the layout of fes2004_Cnm-Snm.dat")
    if not 0.8 < (ratio := np.hypot(*waves[_M2][2, 2, :2]) / _M2_SIZE) < 1.25:
        raise text.error(
            None,
            f"its M2 is {ratio:.3g} times the known size; the file must hold normalized Stokes "
            "coefficients, in units of 10^-11 unless its header gives another",
        )
    return waves
