"""The part of an orbit that is asked for."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..base.errors import InputError, warn
from ..base.timescales import Times
from ..jvm.dates import Date, tai_of

A_DAY = np.timedelta64(24, "h")
MARGIN_HOURS = {"tracking": 3.0, "ranges": 12.0}
"""An arc is solved with the data of so many hours before and after the span that it writes."""


def duration(hours: float, name: str = "hours") -> np.timedelta64:
    if not hours > 0:
        raise InputError(f"{name} must be a positive number, not {hours}")
    if hours >= 1e6:
        raise InputError(f"{name} is too large: the limit is a million hours, which is 114 years")
    return np.timedelta64(round(hours * 3.6e12), "ns")


@dataclass(frozen=True)
class Span:
    start: Date = None
    hours: float | None = None
    step: float = 60.0
    dates: Iterable[Date] | None = None
    trims: bool = True
    """Whether it cuts an orbit that has epochs of its own, or only says where to sample one."""

    def limits(self, first: np.datetime64, last: np.datetime64) -> tuple[np.datetime64, ...]:
        """Given those of the whole."""
        first = first if self.start is None else tai_of(self.start)
        return first, max(first, last) if self.hours is None else first + duration(self.hours)

    def refuse_sampling(self) -> None:
        """For an orbit that has epochs of its own."""
        if self.dates is not None and self.trims:
            raise InputError(
                "dates are for a propagator; choose part of a file with start and hours"
            )
        if self.step != Span.step:
            warn("step has no effect, since an orbit from a file or a table keeps its own epochs")

    def times(self, first: np.datetime64, last: np.datetime64) -> Times:
        """At which to sample what can be had at any time."""
        if self.dates is not None:
            if not len(times := np.array([*map(tai_of, self.dates)], dtype="datetime64[ns]")):
                raise InputError("dates is empty")
            return np.unique(times)
        (first, last), interval = self.limits(first, last), duration(self.step / 3600, "step")
        if not interval or (last - first) // interval > 20_000_000:
            raise InputError("that is over 20 million epochs; take a longer step or fewer hours")
        return first + np.arange((last - first) // interval + 1) * interval
