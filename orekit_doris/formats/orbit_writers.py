"""Earth-fixed states in TAI as SP3-c, and as a CCSDS orbit ephemeris message."""

import datetime as dt
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import warn
from ..base.jit import Array, Indices
from ..base.timescales import Times
from ..catalog.lookup import identify

NO_CODE = "L00"
"""For a satellite whose SP3 code is not known. A comment then names it."""

_BASE = 1.25
_GPS_ORIGIN, _MJD_ORIGIN = pd.Timestamp("1980-01-06"), pd.Timestamp("1858-11-17")


def plain_name(name: str | None) -> str:
    return "".join(
        c if c.isascii() and (c.isalnum() or c in "-_") else "_" for c in name or "unknown"
    )[:40]


def _stamp(t: pd.Timestamp) -> str:
    second = t.second + t.microsecond / 1e6 + t.nanosecond / 1e9
    return f"{t.year} {t.month:2} {t.day:2} {t.hour:2} {t.minute:2} {min(second, 60 - 1e-8):11.8f}"


def _step(times: Times) -> float:
    return float(np.median(np.diff(times) / np.timedelta64(1, "s"))) if len(times) > 1 else 60.0


def _grid(times: Times) -> tuple[Times, float]:
    """Even epochs that have all of these among them, as the header of an SP3 file promises."""
    steps = np.diff(times.astype("M8[ns]").astype(np.int64))
    step = int(np.gcd.reduce(steps)) if len(steps) else 60 * 10**9
    if len(steps) and step < steps.min() / 10:
        warn(
            "these epochs are not evenly spaced, so some SP3 readers will refuse the file; "
            "an OEM file has no such limit"
        )
        return times, _step(times)
    return times[0] + np.arange(0, steps.sum() + 1, step).astype("m8[ns]"), step / 1e9


def _exponents(errors: Array, base: float) -> list[Any]:
    """Of millimetres, rounded up. Zero would mean that none is known."""
    return np.clip(np.ceil(np.log(1e3 * errors + 1e-9) / np.log(base)), 1, 99).astype(int).tolist()


def sp3_lines(
    times: Times,
    states: Array,
    satellite: str | None,
    errors: Array | None = None,
    predicted_from: np.datetime64 | None = None,
) -> Iterator[str]:
    """An epoch in a gap has zeros, which is the standard's mark of a missing one."""
    mission, first, (grid, step) = identify(satellite), pd.Timestamp(times[0]), _grid(times)
    accuracy = 0 if errors is None else _exponents(np.sqrt([3 * np.mean(errors**2)]), 2)[0]
    code = next(iter(mission.identifiers.sp3 if mission else ()), NO_CODE)
    week, second = divmod((first - _GPS_ORIGIN).total_seconds(), 604800)
    mjd, part = divmod((first - _MJD_ORIGIN).total_seconds(), 86400)
    predicted = len(grid) if predicted_from is None else np.searchsorted(grid, predicted_from)
    yield f"#cV{_stamp(first)} {len(grid):7} ORBIT ITRF  {'FIT' if predicted else 'EXT'} ORKD"
    yield f"## {week:4.0f} {second:15.8f} {step:14.8f} {mjd:5.0f} {part / 86400:15.13f}"
    yield f"+    1   {code}" + "  0" * 16
    yield from ["+        " + "  0" * 17] * 4
    yield from (f"++       {first:3}" + "  0" * 16 for first in (accuracy, 0, 0, 0, 0))
    yield from (
        f"%c {k} cc {s} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc"
        for k, s in (("L ", "TAI"), ("cc", "ccc"))
    )
    for bases in ((_BASE, 1.025), (0, 0)):
        yield "%f {:10.7f} {:12.9f}  0.00000000000  0.000000000000000".format(*bases)
    yield from ["%i    0    0    0    0      0      0      0      0         0"] * 2
    remarks = (
        "written by orekit-doris",
        f"satellite: {plain_name(satellite)}",
        "centre of gravity",
        "",
    )
    yield from (f"/* {remark:<57}" for remark in remarks)
    whole, rows = np.zeros((len(grid), 6)), np.searchsorted(grid, times)
    whole[rows] = states * np.repeat([1e-3, 10], 3)
    marks = (
        {} if errors is None else dict(zip(rows.tolist(), _exponents(errors, _BASE), strict=True))
    )
    record = "{}{}{:14.6f}{:14.6f}{:14.6f} 999999.999999".format
    for k, (time, state) in enumerate(zip(pd.DatetimeIndex(grid), whole.tolist(), strict=True)):
        yield f"*  {_stamp(time)}"
        errors_told = "{:3}{:3}{:3}".format(*marks[k]).ljust(20) if k in marks else ""
        line = record("P", code, *state[:3]) + errors_told
        yield f"{line:79.79}P" if k >= predicted else line
        yield record("V", code, *state[3:])
    yield "EOF"


def oem_lines(
    times: Times,
    states: Array,
    satellite: str | None,
    segments: Indices,
    covariances: Array | None,
    predicted_from: np.datetime64 | None,
) -> Iterator[str]:
    """`segments` has the first and the last row of each. No reader interpolates across them."""
    mission = identify(satellite)
    yield "CCSDS_OEM_VERS = 2.0"
    if predicted_from is not None:
        yield f"COMMENT The orbit is predicted from {predicted_from.astype('M8[s]')} TAI on."
    yield f"CREATION_DATE = {dt.datetime.now(dt.UTC):%Y-%m-%dT%H:%M:%S}"
    yield "ORIGINATOR = orekit-doris"
    for segment in (slice(first, last + 1) for first, last in segments):
        dates, rows = times[segment].astype(str), states[segment]
        about = {
            "OBJECT_NAME": plain_name(satellite).upper(),
            "OBJECT_ID": (mission and mission.identifiers.cospar) or "UNKNOWN",
            "CENTER_NAME": "EARTH",
            "REF_FRAME": "ITRF2020",
            "TIME_SYSTEM": "TAI",
            "START_TIME": dates[0],
            "STOP_TIME": dates[-1],
            "INTERPOLATION": "LAGRANGE",
            "INTERPOLATION_DEGREE": max(min(8, len(dates) - 1), 1),
        }
        yield from (
            "",
            "META_START",
            *(f"{key} = {value}" for key, value in about.items()),
            "META_STOP",
            "",
        )
        for date, state in zip(dates, rows / 1e3, strict=True):
            yield "{} {:.7f} {:.7f} {:.7f} {:.10f} {:.10f} {:.10f}".format(date, *state)
        if covariances is not None:
            yield from _covariance_lines(dates, covariances[segment])


def _covariance_lines(dates: Any, covariances: Array) -> Iterator[str]:
    """The lower triangles, in km and km/s, in the frame of the states."""
    yield from ("", "COVARIANCE_START")
    for date, matrix in zip(dates, (covariances / 1e6).tolist(), strict=True):
        yield f"EPOCH = {date}"
        yield from (
            " ".join(f"{value:.9e}" for value in row[: k + 1]) for k, row in enumerate(matrix)
        )
    yield "COVARIANCE_STOP"
