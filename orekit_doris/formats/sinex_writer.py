"""Beacons as SINEX 2.02, with the blocks and columns of the IDS's weekly solutions."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.errors import printable
from ..base.timescales import to_utc
from ..base.version import __version__
from .network import POSITION

_AGENCY = "ORD"
_SPAN = "*Code PT SOLN T Data_start__ Data_end____"
_VALUES = "*INDEX TYPE__ CODE PT SOLN _REF_EPOCH__ UNIT S {} _STD_DEV___"


def sinex_lines(
    sites: pd.DataFrame, covariance: NDArray[np.float64], remarks: Iterable[str]
) -> Iterator[str]:
    """A site that `is_held` has the constraint code 0, and no error."""
    span = _date(sites["start_tai"].min()), _date(sites["end_tai"].max())
    made = _date(pd.Timestamp.now("UTC").tz_localize(None), is_tai=False)
    yield f"%=SNX 2.02 {_AGENCY} {made} {_AGENCY} {span[0]} {span[1]} D {3 * len(sites):05} 1 S"
    yield from _block(
        "FILE/REFERENCE",
        "*INFO_TYPE_________ INFO",
        [f" {'SOFTWARE':18} orekit-doris {__version__}"],
    )
    held = ["A constraint code of 0 marks a beacon that keeps its given place."]
    comments = (
        f" {ascii(printable(' '.join(line.split())))[1:-1]}"[:80] for line in (*remarks, *held)
    )
    yield from _block("FILE/COMMENT", "*", comments)
    counts = [
        f" {'NUMBER OF OBSERVATIONS':30} {sites['counts_used'].sum():11}",
        f" {'NUMBER OF UNKNOWNS':30} {len(covariance):11}",
    ]
    yield from _block(
        "SOLUTION/STATISTICS", "*STATISTICAL PARAMETER_________ _______VALUE(S)_______", counts
    )
    rows = [*sites.itertuples()]
    heading = "*CODE PT __DOMES__ T _STATION DESCRIPTION__ APPROX_LON_ APPROX_LAT_ _APP_H_"
    yield from _block("SITE/ID", heading, map(_identity, rows))
    spans = [
        f" {row.Index:4}  A    1 D {_date(row.start_tai)} {_date(row.end_tai)}" for row in rows
    ]
    for name, heading, ends in (
        (
            "SOLUTION/EPOCHS",
            "Mean_epoch__",
            (_date(r.start_tai + (r.end_tai - r.start_tai) / 2) for r in rows),
        ),
        (
            "SITE/ANTENNA",
            "Description_________ S/N__",
            (f"{r.antenna.upper():>20} -----" for r in rows),
        ),
        (
            "SITE/ECCENTRICITY",
            "AXE Up______ North___ East____",
            (f"UNE {r.antenna_height_m:8.4f}   0.0000   0.0000" for r in rows),
        ),
    ):
        yield from _block(name, f"{_SPAN} {heading}", map(" ".join, zip(spans, ends, strict=True)))
    given, sigmas = (
        sites[[f"given_{name}" for name in POSITION]],
        np.sqrt(np.abs(covariance.diagonal())),
    )
    yield from _block(
        "SOLUTION/APRIORI",
        _VALUES.format("__INITIAL__ VALUE____"),
        _values(sites, given, np.repeat(sites["hold_m"], 3)),
    )
    yield from _block(
        "SOLUTION/ESTIMATE",
        _VALUES.format("__ESTIMATED VALUE____"),
        _values(sites, sites[list(POSITION)], sigmas),
    )
    heading = "*PARA1 PARA2" + "".join(f" ____PARA2+{k}__________" for k in range(3))
    yield from _block("SOLUTION/MATRIX_ESTIMATE L COVA", heading, _triangle(covariance))
    yield "%ENDSNX"


def _block(name: str, heading: str, lines: Iterable[str]) -> Iterator[str]:
    yield from ("*" + "-" * 79, f"+{name}", heading, *lines, f"-{name}")


def _date(time: pd.Timestamp, is_tai: bool = True) -> str:
    time = pd.Timestamp(to_utc(time.to_datetime64())) if is_tai else time
    return f"{time:%y:%j}:{(time - time.normalize()).seconds:05}"


def _identity(site: pd.Series) -> str:
    place = f"{_angle(site.longitude_deg % 360)} {_angle(site.latitude_deg)} {site.height_m:7.1f}"
    return f" {site.Index:4}  A {site.domes or '-' * 9:9.9} D {site.Index:22} {place}"


def _angle(degrees: float) -> str:
    whole, tenths = divmod(round(abs(degrees) * 36000), 36000)
    return f"{'-' * (degrees < 0) + str(whole):>3} {tenths // 600:02} {tenths % 600 / 10:04.1f}"


def _values(sites: pd.DataFrame, positions: pd.DataFrame, sigmas: Iterable[float]) -> Iterator[str]:
    each = zip(
        sites.loc[sites.index.repeat(3)].itertuples(),
        positions.to_numpy().ravel(),
        sigmas,
        strict=True,
    )
    for k, (site, value, sigma) in enumerate(each):
        about = (
            f"STA{'XYZ'[k % 3]}   {site.Index:4}  A    1 {_date(site.epoch_tai)} m    "
            f"{int(not site.is_held)}"
        )
        yield f" {k + 1:5} {about} {_fortran(value, 15)} {_fortran(sigma, 5)}"


def _triangle(covariance: NDArray[np.float64]) -> Iterator[str]:
    for row, values in enumerate(covariance):
        for first in range(0, row + 1, 3):
            numbers = (_fortran(value, 15) for value in values[first : min(first + 3, row + 1)])
            yield f" {row + 1:5} {first + 1:5} {' '.join(numbers)}"


def _fortran(value: float, digits: int) -> str:
    """As ``0.123E+07`` or ``-.123E+07``."""
    figures, power = f"{abs(value):.{digits - 1}E}".split("E")
    if abs(value) < 1e-90:
        return f"0.{'0' * digits}E+00"
    return f"{'-' if value < 0 else '0'}.{figures.replace('.', '')}E{int(power) + 1:+03}"
