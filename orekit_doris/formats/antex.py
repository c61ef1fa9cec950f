"""The phase laws of beacons' antennas, in ANTEX."""

import re
from typing import NamedTuple

import numpy as np

from ..base.files import Text
from ..base.jit import Array
from .records import number

_TYPES = ("Alcatel", "Starec")


class PhaseLaw(NamedTuple):
    """The correction of each band's measurements, in metres, by the angle from the zenith."""

    zenith_angles: Array
    high: Array
    low: Array


def is_antex(text: Text) -> bool:
    return bool(re.search(r"(?i)ANTEX\s+VERSION", text.content[:400]))


def read_antex(text: Text) -> dict[str, PhaseLaw]:
    """By type of antenna. The offsets are not read, as they repeat the known heights."""
    laws: dict[str, PhaseLaw] = {}
    kind, angles, n = None, np.empty(0), 0
    bands: dict[str, Array] = {}
    band = ""
    for n, line in text.lines():
        words = line.split()
        upper = " ".join(words).upper()
        try:
            if upper.endswith("TYPE / SERIAL NO"):
                kind, bands = next((t for t in _TYPES if upper.startswith(t.upper())), ""), {}
            elif upper.endswith("START OF FREQUENCY"):
                band = words[0].upper().replace("O", "0")
            elif upper.endswith("DZEN"):
                first, last, step = map(number, words[:3])
                if not 0 <= first < last <= 180 or step < 0.1:
                    raise ValueError("these are no angles from the zenith")
                angles = np.radians(np.arange(first, last + step / 2, step))
            elif upper.startswith("NOAZI"):
                bands[band or f"D0{len(bands) + 1}"] = values = 1e-3 * np.array(
                    [*map(number, words[1:])]
                )
                if len(values) != len(angles):
                    raise ValueError(f"truncated: {len(values)} values for {len(angles)} angles")
            elif upper.endswith("END OF ANTENNA"):
                if kind and sorted(bands) != ["D01", "D02"]:
                    raise ValueError(f"the antenna's frequencies are {[*bands]}, not D01 and D02")
                laws |= {kind: PhaseLaw(angles, bands["D01"], bands["D02"])} if kind else {}
                kind, band = None, ""
        except ValueError as error:
            raise text.error(n, str(error)) from None
    if kind is not None:
        raise text.error(n, "truncated: the last antenna does not end")
    if not laws:
        raise text.error(None, f"holds no antenna of a DORIS beacon: {' or '.join(_TYPES)}")
    return laws
