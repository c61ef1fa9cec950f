"""Between Orekit's dates and ours."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..base import timescales
from ..base.errors import InputError
from ..base.timescales import Times
from .session import java, jvm_cache

Date = Any
"""An AbsoluteDate, a datetime, a pandas or NumPy time, or ISO text; UTC unless it has a scale."""


@jvm_cache
def epoch() -> Any:
    return java(".time.AbsoluteDate")(2000, 1, 1, java(".time.TimeScalesFactory").getTAI())


def absolute(seconds: float) -> Any:
    return epoch().shiftedBy(float(seconds))


def absolute_of(tai: np.datetime64) -> Any:
    """Exact, unlike a passage through float seconds."""
    whole, nanoseconds = divmod(int((tai - timescales.EPOCH) // np.timedelta64(1, "ns")), 10**9)
    return absolute(whole).shiftedBy(nanoseconds * 1e-9) if nanoseconds else absolute(whole)


def tai_of(date: Date) -> np.datetime64:
    """Starts no JVM: whoever holds an AbsoluteDate has one."""
    if not hasattr(date, "durationFrom"):
        return timescales.instant(date)
    date = date.toAbsoluteDate() if hasattr(date, "toAbsoluteDate") else date
    if not abs(whole := date.durationFrom(epoch())) < 200 * 365 * timescales.DAY:
        raise InputError(f"{date} is more than two centuries from the year 2000")
    whole = round(whole)
    nanoseconds = whole * 10**9 + round(date.durationFrom(absolute(whole)) * 1e9)
    return timescales.EPOCH + np.timedelta64(nanoseconds, "ns")


def seconds_of(date: Date) -> float:
    return float(timescales.to_seconds(tai_of(date)))


def times_of_dates(dates: Date | Iterable[Date]) -> Times:
    """In order, and each once. A pandas column whose name tells a time scale is in that scale."""
    import pandas as pd  # not at the top, as Java starts while this loads

    from ..formats.dataframes import TIME_COLUMNS, to_times

    scale = TIME_COLUMNS.get(str(getattr(dates, "name", "")), "UTC")
    if getattr(getattr(dates, "dtype", None), "kind", "") == "M" and hasattr(dates, "__len__"):
        times = to_times(pd.Series(dates), scale, "dates")
    else:
        listed = dates if isinstance(dates, Iterable) and not isinstance(dates, str) else [dates]
        times = np.array([*map(tai_of, listed)], "datetime64[ns]")
    if not len(times):
        raise InputError("dates is empty")
    return np.unique(times)
