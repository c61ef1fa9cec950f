"""Earth-fixed states in TAI as SP3-c, and as a CCSDS orbit ephemeris message."""

import datetime as dt
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..base.jit import Array
from ..base.timescales import Times
from ..catalog.lookup import identify

NO_CODE = "L00"
"""For a satellite whose SP3 code is not known. A comment then names it."""

_GPS_ORIGIN, _MJD_ORIGIN = pd.Timestamp("1980-01-06"), pd.Timestamp("1858-11-17")


def _plain(name: str | None) -> str:
    return "".join(
        c if c.isascii() and (c.isalnum() or c in "-_") else "_" for c in name or "unknown"
    )[:40]


def _stamp(t: pd.Timestamp) -> str:
    second = t.second + t.microsecond / 1e6 + t.nanosecond / 1e9
    return f"{t.year} {t.month:2} {t.day:2} {t.hour:2} {t.minute:2} {min(second, 60 - 1e-8):11.8f}"


def _step(times: Times) -> float:
    return float(np.median(np.diff(times) / np.timedelta64(1, "s"))) if len(times) > 1 else 60.0


def sp3_lines(times: Times, states: Array, satellite: str | None) -> Iterator[str]:
    mission, first = identify(satellite), pd.Timestamp(times[0])
    code = next(iter(mission.identifiers.sp3 if mission else ()), NO_CODE)
    week, second = divmod((first - _GPS_ORIGIN).total_seconds(), 604800)
    mjd, part = divmod((first - _MJD_ORIGIN).total_seconds(), 86400)
    yield f"#cV{_stamp(first)} {len(times):7} ORBIT ITRF  FIT ORKD"
    yield f"## {week:4.0f} {second:15.8f} {_step(times):14.8f} {mjd:5.0f} {part / 86400:15.13f}"
    yield f"+    1   {code}" + "  0" * 16
    yield from ["+        " + "  0" * 17] * 4 + ["++       " + "  0" * 17] * 5
    yield from (
        f"%c {k} cc {s} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc"
        for k, s in (("L ", "TAI"), ("cc", "ccc"))
    )
    yield from ["%f  0.0000000  0.000000000  0.00000000000  0.000000000000000"] * 2
    yield from ["%i    0    0    0    0      0      0      0      0         0"] * 2
    remarks = (
        "written by orekit-doris",
        f"satellite: {_plain(satellite)}",
        "centre of gravity",
        "",
    )
    yield from (f"/* {remark:<57}" for remark in remarks)
    for time, state in zip(pd.DatetimeIndex(times), states, strict=True):
        yield f"*  {_stamp(time)}"
        for kind, values in (("P", state[:3] / 1e3), ("V", state[3:] * 10)):
            yield "{}{}{:14.6f}{:14.6f}{:14.6f} 999999.999999".format(kind, code, *values)
    yield "EOF"


def oem_lines(times: Times, states: Array, satellite: str | None) -> Iterator[str]:
    """A gap starts a new segment, so that nothing interpolates across it."""
    mission = identify(satellite)
    yield "CCSDS_OEM_VERS = 2.0"
    yield f"CREATION_DATE = {dt.datetime.now(dt.UTC):%Y-%m-%dT%H:%M:%S}"
    yield "ORIGINATOR = orekit-doris"
    gaps = np.flatnonzero(np.diff(times) / np.timedelta64(1, "s") > 1.5 * _step(times)) + 1
    for dates, rows in zip(np.split(times.astype(str), gaps), np.split(states, gaps), strict=True):
        about = {
            "OBJECT_NAME": _plain(satellite).upper(),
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
