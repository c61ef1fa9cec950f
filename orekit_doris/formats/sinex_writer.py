"""Beacons and the pole as SINEX 2.02, laid out as the IDS's weekly solutions are."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.errors import printable
from ..base.jit import Array
from ..base.timescales import to_utc
from ..base.version import __version__

_AGENCY = "ORD"
_SPAN = "*Code PT SOLN T Data_start__ Data_end____"
_VALUES = "*INDEX TYPE__ CODE PT SOLN _REF_EPOCH__ UNIT S"


_EXPLANATION = (
    "A constraint code of 0 marks a beacon that keeps its given place in the",
    "estimates. Its data are in the normal equations all the same.",
    "The normal equations N have no constraints. With the variance factor F and the",
    "a priori covariance C, the covariance is the inverse of N / F + inverse(C).",
    "F is from the repeatability of the positions, and not from the residuals.",
    "In the phase centres, L1 is 2 GHz and L2 is 400 MHz, above the eccentricity.",
)


class Equations(NamedTuple):
    """Of X, Y and Z of each site in metres, and then of the pole's x and y of each day in mas."""

    a_priori: Array
    a_priori_covariance: Array
    estimates: Array
    covariance: Array
    matrix: Array
    right_side: Array
    observations: int
    unknowns: int
    squares: float
    residual_squares: float
    variance_factor: float


def sinex_lines(
    sites: pd.DataFrame, noons: pd.Series, equations: Equations, remarks: Iterable[str]
) -> Iterator[str]:
    """A site that `is_held` has the constraint code 0, and no error."""
    span = _date(sites["start_tai"].min()), _date(sites["end_tai"].max())
    made, count = _date(pd.Timestamp.now("UTC").tz_localize(None), False), len(equations.estimates)
    contents = "S E" if len(noons) else "S"
    yield f"%=SNX 2.02 {_AGENCY} {made} {_AGENCY} {span[0]} {span[1]} D {count:05} 1 {contents}"
    software = f" {'SOFTWARE':18} orekit-doris {__version__}"
    yield from _block("FILE/REFERENCE", "*INFO_TYPE_________ INFO", [software])
    comments = (
        f" {ascii(printable(' '.join(line.split())))[1:-1]}"[:80]
        for line in (*remarks, *_EXPLANATION)
    )
    yield from _block("FILE/COMMENT", "*", comments)
    yield from _statistics(equations)
    yield from _site_blocks([*sites.itertuples()])
    yield from _solution_blocks([*_parameters(sites, noons)], equations)
    yield "%ENDSNX"


def _statistics(equations: Equations) -> Iterator[str]:
    values = {
        "NUMBER OF OBSERVATIONS": equations.observations,
        "NUMBER OF UNKNOWNS": equations.unknowns,
        "NUMBER OF DEGREES OF FREEDOM": equations.observations - equations.unknowns,
        "WEIGHTED SQUARE SUM OF O-C": f"{equations.squares:.6f}",
        "SQUARE SUM OF RESIDUALS (VTPV)": f"{equations.residual_squares:.6f}",
        "VARIANCE FACTOR": f"{equations.variance_factor:.15f}",
    }
    heading = "*STATISTICAL PARAMETER_________ _______VALUE(S)_______"
    return _block("SOLUTION/STATISTICS", heading, (f" {k:30} {v:>22}" for k, v in values.items()))


def _site_blocks(rows: list[Any]) -> Iterator[str]:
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
            (f"{r.antenna.upper():20} -----" for r in rows),
        ),
        (
            "SITE/ECCENTRICITY",
            "AXE Up______ North___ East____",
            (f"UNE {r.high_m:8.4f}   0.0000   0.0000" for r in rows),
        ),
    ):
        yield from _block(name, f"{_SPAN} {heading}", map(" ".join, zip(spans, ends, strict=True)))
    # Orekit refuses an antenna whose phase centres are not given, and only this block can hold
    # them.
    drops = {
        row.antenna.upper(): f"{row.low_m - row.high_m:.4f}".replace("-0.", "-.") for row in rows
    }
    heading = "*Description_________ S/N__ L1_Up_ North_ East__ L2_Up_ North_ East__ Model_____"
    level = "0.0000 0.0000"
    lines = (f" {k:20} ----- 0.0000 {level} {drop} {level} {'-' * 10}" for k, drop in drops.items())
    yield from _block("SITE/GPS_PHASE_CENTER", heading, lines)


def _parameters(sites: pd.DataFrame, noons: pd.Series) -> Iterator[str]:
    """What describes each, up to its constraint code."""
    for site in sites.itertuples():
        about = f"{site.Index:4}  A    1 {_date(site.epoch_tai)} m    {int(not site.is_held)}"
        yield from (f"STA{axis}   {about}" for axis in "XYZ")
    for k, noon in enumerate(noons, 1):
        yield from (f"{axis}PO    ----  - {k:4} {_date(noon, False)} mas  2" for axis in "XY")


def _solution_blocks(parameters: list[str], equations: Equations) -> Iterator[str]:
    def vector(name: str, word: str, values: Array, covariance: Array | None) -> Iterator[str]:
        lines = [
            f" {k:5} {about} {_fortran(value, 15)}"
            for k, (about, value) in enumerate(zip(parameters, values, strict=True), 1)
        ]
        if covariance is None:
            return _block(name, f"{_VALUES} {word}", lines)
        sigmas = (_fortran(np.sqrt(abs(each)), 5) for each in covariance.diagonal())
        heading = f"{_VALUES} {word} _STD_DEV___"
        return _block(name, heading, map(" ".join, zip(lines, sigmas, strict=True)))

    def matrix(name: str, values: Array) -> Iterator[str]:
        heading = "*PARA1 PARA2" + "".join(f" ____PARA2+{k}__________" for k in range(3))
        return _block(f"SOLUTION/{name}", heading, _triangle(values))

    a_priori, given = equations.a_priori_covariance, "__INITIAL__ VALUE____"
    yield from vector("SOLUTION/APRIORI", given, equations.a_priori, a_priori)
    yield from vector(
        "SOLUTION/ESTIMATE", "__ESTIMATED VALUE____", equations.estimates, equations.covariance
    )
    yield from matrix("MATRIX_ESTIMATE L COVA", equations.covariance)
    yield from matrix("MATRIX_APRIORI L COVA", a_priori)
    yield from vector(
        "SOLUTION/NORMAL_EQUATION_VECTOR", "__RIGHT_HAND_SIDE____", equations.right_side, None
    )
    yield from matrix("NORMAL_EQUATION_MATRIX L", equations.matrix)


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


def _triangle(covariance: Array) -> Iterator[str]:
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
