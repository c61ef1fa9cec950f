"""The part of an orbit that is asked for."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..base.timescales import Times, duration, even_times
from ..jvm.dates import Date, tai_of, times_of_dates
from ..orbits.orbit import Orbit, between, resampled

A_DAY = np.timedelta64(24, "h")
_USUAL_STEP = 60.0
MARGIN_HOURS = {"tracking": 3.0, "ranges": 12.0}
"""An arc is solved with the data of so many hours before and after the span that it writes."""


@dataclass(frozen=True)
class Span:
    start: Date = None
    hours: float | None = None
    step: float | None = None
    dates: Iterable[Date] | None = None
    trims: bool = True
    """Whether it cuts an orbit that has epochs of its own, or only says where to sample one."""

    def limits(self, first: np.datetime64, last: np.datetime64) -> tuple[np.datetime64, ...]:
        """Given those of the whole."""
        first = first if self.start is None else tai_of(self.start)
        return first, max(first, last) if self.hours is None else first + duration(self.hours)

    def sampled(self, orbit: Orbit) -> Orbit:
        """The part that is asked for, of an orbit that has epochs of its own."""
        if not self.trims:
            return orbit
        if self.dates is not None:
            return orbit.at(self.dates)
        limits = self.limits(orbit.times[0], orbit.times[-1])
        own = between(orbit, *limits)
        return own if self.step is None else resampled(orbit, self.step, own.times[0], limits[1])

    def times(self, first: np.datetime64, last: np.datetime64) -> Times:
        """At which to sample what can be had at any time."""
        if self.dates is not None:
            return times_of_dates(self.dates)
        first, last = self.limits(first, last)
        return even_times(first, last, _USUAL_STEP if self.step is None else self.step)
