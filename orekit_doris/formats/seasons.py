"""DPOD's yearly and half-yearly terms, ``dpod*_freq_corr.txt``."""

import re
from math import nan

from ..base.constants import YEAR
from ..base.files import Text
from ..base.timescales import DAY
from .network import Network, network_of
from .records import number, refuse_cut_number

_PERIOD = re.compile(r"(?i)Frequency\s+\d+\s*:\s*(\S+)\s+days")
_EPOCH = re.compile(r"(?i)Date\s+of\s+estimation.*:\s*(\S+)")


def is_seasons(text: Text) -> bool:
    return "COSAMP" in text.content[:4000].upper()


def is_dpod_quakes(text: Text) -> bool:
    """DPOD's own form of the motion after earthquakes, of which no sample was to be had."""
    head = text.content[:2000].lstrip()
    return "psd_corr" in text.name.lower() or bool(
        re.match(r"(?is)#.*(post.?seismic|\bPSD\b)", head)
    )


def read_seasons(text: Text) -> Network:
    rows, ends, period, epoch, n = [], [], nan, nan, 0
    for n, line in text.lines():
        try:
            if line.startswith("#"):
                period = DAY * number(found[1]) if (found := _PERIOD.search(line)) else period
                epoch = (
                    YEAR * (number(found[1]) - 2000) if (found := _EPOCH.search(line)) else epoch
                )
                continue
            if len(words := line.upper().split()) != 9 or words[4] not in ("X", "Y", "Z"):
                raise ValueError("truncated, or not a site with an axis and four numbers")
            if not period + 0 * epoch > 0:
                raise ValueError("no period in days and no date of estimation stand above this")
            code, _, domes, solution, axis, cos, _, sin, last = words
            amplitudes = 1e-3 * number(cos), 1e-3 * number(sin)
            rows.append((code, domes, solution, "XYZ".index(axis), *amplitudes, period, epoch))
            ends.append((n, last))
        except ValueError as error:
            raise text.error(n, str(error)) from None
    if not rows or len(rows) % 3:
        raise text.error(n, "truncated: a site has a row for each of X, Y and Z")
    refuse_cut_number(text, ends)
    return network_of(seasons=rows)
