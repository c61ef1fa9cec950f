"""Calendar dates to TAI, with no JVM.

Tables hold TAI as ``datetime64[ns]``. The physics counts TAI seconds from `EPOCH`.
"""

import datetime as dt
import re
from functools import cache
from typing import Any

import astropy_iers_data
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Times = NDArray[np.datetime64]

EPOCH = np.datetime64("2000-01-01", "ns")
DAY = 86400.0

TAI_LESS = {"TAI": 0.0, "TT": -32.184, "BDT": 33.0} | dict.fromkeys(
    ("GPS", "GAL", "QZS", "IRN"), 19.0
)
"""TAI less each scale that has no leap seconds."""

_ISO = re.compile(
    r"(?=\d{8}|\d{4}[-/]\d\d?[-/])(\d{4})[-/]?(\d\d?)[-/]?(\d\d?)"
    r"(?:[T\s]+(\d\d?)(?::?(\d\d)(?::?(\d\d(?:[.,]\d*)?))?)?)?"
    r"\s*(?:(Z|[A-Z]{2,3})|([+-])(\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)
_YEARS = range(1900, 2200)
_ORDINAL_1970 = dt.date(1970, 1, 1).toordinal()


@cache
def _leap_seconds() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The days since 1970 from which each TAI - UTC holds, and those values."""
    mjd, offset = np.loadtxt(astropy_iers_data.IERS_LEAP_SECOND_FILE, usecols=(0, 4), unpack=True)
    return mjd - 40587, offset


def day_number(year: int, month: int, day: int) -> int:
    """Days since 1970; ValueError if there is no such date."""
    if year not in _YEARS:
        raise ValueError(f"year {year} is out of range")
    return dt.date(year, month, day).toordinal() - _ORDINAL_1970


def second_of_day(hour: int, minute: int, second: float) -> float:
    """ValueError if there is no such time. A second of 60 is a leap second, or a rounding."""
    if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 61):
        raise ValueError(f"{hour}:{minute}:{second} is not a time of day")
    return 3600 * hour + 60 * minute + second


def to_tai(days: ArrayLike, seconds: ArrayLike, scale: str) -> Times:
    """From days since 1970 and seconds of the day, which can tell a leap second."""
    days = np.asarray(days, dtype=np.int64)
    if scale == "UTC":
        starts, offsets = _leap_seconds()
        offset: Any = offsets[np.maximum(np.searchsorted(starts, days, "right") - 1, 0)]
    else:
        offset = TAI_LESS[scale]
    nanoseconds = np.rint((np.asarray(seconds) + offset) * 1e9).astype(np.int64)
    return (days * 86_400_000_000_000 + nanoseconds).astype("datetime64[ns]")


def clock_to_tai(clock: Times, scale: str) -> Times:
    """From readings of a clock that keeps `scale`."""
    days = clock.astype("datetime64[D]")
    if np.any(np.isnat(clock) | ~np.isin(days.astype("datetime64[Y]").astype(int) + 1970, _YEARS)):
        raise InputError(f"a date is missing or outside the years {_YEARS[0]} to {_YEARS[-1]}")
    return to_tai(days.astype(np.int64), (clock - days) / np.timedelta64(1, "s"), scale)


def parse(text: str, scale: str = "UTC") -> np.datetime64:
    """ISO text, which may end in a time scale or an offset from UTC."""
    try:
        if not (match := _ISO.fullmatch(text.strip())):
            raise ValueError("write it as 2019-12-03T15:26:00, which TAI or GPS may follow")
        year, month, day, hour, minute, second, named, sign, hours, minutes = match.groups("")
        days = day_number(int(year), int(month), int(day))
        seconds = second_of_day(
            int(hour or 0), int(minute or 0), float(second.replace(",", ".") or 0)
        )
        scale = "UTC" if sign or named.upper() == "Z" else named.upper() or scale
        if scale != "UTC" and scale not in TAI_LESS:
            raise ValueError(f"unknown time scale {scale}")
    except ValueError as error:
        raise InputError(f"{text!r} is not a date: {error}") from None
    if shift := sign and int(sign + "1") * (3600 * int(hours) + 60 * int(minutes or 0)):
        carry, seconds = divmod(seconds - shift, DAY)
        days += int(carry)
    return to_tai([days], [seconds], scale)[0]


def instant(date: object, scale: str = "UTC") -> np.datetime64:
    """TAI of ISO text, a `date`, a `datetime`, or a pandas or NumPy time."""
    if isinstance(date, str):
        return parse(date, scale)
    if isinstance(date, dt.date):
        return parse(date.isoformat(), scale)
    if isinstance(date, np.datetime64):
        return clock_to_tai(np.array([date]), scale)[0]
    raise InputError(f"{date!r} is not a date: give an AbsoluteDate, a datetime or ISO text")


def to_seconds(tai: Any) -> Any:
    return (tai - EPOCH) / np.timedelta64(1, "s")


def from_seconds(seconds: Any) -> Any:
    """To the microsecond, which is all that a float of this size holds."""
    return EPOCH + np.rint(np.multiply(seconds, 1e6)).astype("timedelta64[us]")


def to_utc(tai: Any) -> Any:
    """Of one time or many. A leap second reads as the second after it."""
    starts, offsets = _leap_seconds()
    rows = np.searchsorted(to_tai(starts, 0.0, "UTC"), np.asarray(tai, "M8[ns]"), "right") - 1
    return tai - offsets[np.maximum(rows, 0)].astype("m8[s]")


def label(tai: np.datetime64) -> str:
    """For a message, to the second. What is shown to people is in UTC, as what they type is."""
    return f"{np.datetime_as_string(to_utc(tai), 's')} UTC"


def day_label(tai: np.datetime64) -> str:
    """The day that a time is in, or starts within a minute, as TAI's days start before UTC's."""
    return label(tai + np.timedelta64(1, "m"))[:10]


def exact(tai: np.datetime64) -> str:
    """Text that `parse` reads back."""
    return f"{tai} TAI"


def duration(hours: float, name: str = "hours") -> np.timedelta64:
    if not hours > 0:
        raise InputError(f"{name} must be a positive number, not {hours}")
    if hours >= 1e6:
        raise InputError(f"{name} is too large: the limit is a million hours, which is 114 years")
    return np.timedelta64(round(hours * 3.6e12), "ns")


def even_times(first: np.datetime64, last: np.datetime64, step: float) -> Times:
    """Every `step` seconds from the first."""
    interval = duration(step / 3600, "step") if step > 0 else duration(step, "step")
    if not interval or (last - first) // interval > 20_000_000:
        raise InputError("that is over 20 million epochs; take a longer step or fewer hours")
    return first + np.arange((last - first) // interval + 1) * interval
