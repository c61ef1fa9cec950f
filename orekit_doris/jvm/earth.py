"""The frames, bodies and atmosphere of the default data context, and the dates that they cover."""

import threading
from typing import Any, NamedTuple

import numpy as np

from ..base.constants import EARTH_RADIUS, FLATTENING
from ..base.errors import DataError, warn
from ..base.jit import Array
from ..base.timescales import day_label, from_seconds, label
from .dates import seconds_of
from .orientation_cache import kept_orientation
from .session import java, jvm_cache, orekit_errors
from .table_cache import keeps_tables, kept

_loading = threading.Lock()
_REMEDY = "`orekit-doris data` shows what is covered, `orekit-doris data update` fetches more"


class Coverage(NamedTuple):
    """The times that a kind of data covers: observed from `first`, then predicted to `last`."""

    name: str
    first: float
    observed: float
    last: float

    def shortfall(self, start: float, end: float) -> str | None:
        if self.first <= start and end <= self.last:
            return None
        date = label(from_seconds(start if start < self.first else end))
        return f"the {self.name} data do not cover {date} (they span {self}); {_REMEDY}"

    def require(self, start: float, end: float) -> None:
        if shortfall := self.shortfall(start, end):
            raise DataError(shortfall)

    def warn_of_predictions(self, end: float) -> None:
        if end > self.observed:
            warn(f"the {self.name} data are predictions after {_day(self.observed)}; {_REMEDY}")

    def __str__(self) -> str:
        predicted = f", predicted to {_day(self.last)}" if self.last > self.observed else ""
        return f"{_day(self.first)} to {_day(self.observed)}{predicted}"


def _day(seconds: float) -> str:
    return day_label(from_seconds(seconds))


def conventions() -> Any:
    return java(".utils.IERSConventions").IERS_2010


def frames() -> Any:
    return java(".frames.FramesFactory")


@jvm_cache
def gcrf() -> Any:
    return frames().getGCRF()


def itrf(tides: bool = True) -> Any:
    """Without the tidal terms of Earth orientation it is 2 cm off and much quicker."""
    return _itrf(tides)


@jvm_cache
def _load_kept_orientation() -> None:
    with kept_orientation(conventions()):
        for is_simple in (True, False):
            frames().getITRF(conventions(), is_simple)


@jvm_cache
def _itrf(tides: bool) -> Any:
    with orekit_errors("cannot load the Earth orientation data"), _loading:
        if keeps_tables():
            _load_kept_orientation()
        return frames().getITRF(conventions(), not tides)


@jvm_cache
def _exact_providers(tides: bool) -> list[Any]:
    """Of CIRF, TIRF and ITRF. `getNonInterpolatingTransform` would build them for each date."""
    frame, providers = itrf(tides), []
    while frame != gcrf():
        provider, frame = frame.getTransformProvider(), frame.getParent()
        while hasattr(provider, "getRawProvider"):
            provider = provider.getRawProvider()
        providers.append(provider.getNonInterpolatingProvider())
    return providers[::-1]


def exact_rotations(date: Any, tides: bool) -> list[Any]:
    """From GCRF to CIRF, TIRF and ITRF in turn, past the caches, which depend on earlier calls."""
    return [each.getStaticTransform(date).getRotation() for each in _exact_providers(tides)]


@jvm_cache
def ellipsoid(tides: bool = False) -> Any:
    return java(".bodies.OneAxisEllipsoid")(EARTH_RADIUS, FLATTENING, itrf(tides))


@jvm_cache
def body(name: str) -> Any:
    with orekit_errors(f"cannot load the ephemeris of the {name}"):
        return java(".bodies.CelestialBodyFactory").getBody(name)


@jvm_cache
def orientation_history(tides: bool = False) -> Any:
    """That of the frame, as Orekit would read the files again for each that it is asked for."""
    return itrf(tides).getTransformProvider().getEOPHistory()


@jvm_cache
def ut1(tides: bool) -> Any:
    return java(".time.TimeScalesFactory").getUT1(orientation_history(tides))


@jvm_cache
def orientation_coverage() -> Coverage:
    return Coverage("Earth orientation", *kept("coverage", _orientation_limits).tolist())


def _orientation_limits() -> Array:
    entries = orientation_history().getEntries()
    # IERS files end in rows with a date alone, which Orekit reads as zeros.
    last = entries.size() - 1
    while last >= 0 and entries.get(last).getX() == entries.get(last).getY() == 0:
        last -= 1
    if last < 0:
        raise DataError(f"the Orekit data hold no Earth orientation; {_REMEDY}")
    observed, predicted = last, java(".frames.EopDataType").PREDICTED
    while observed and entries.get(observed).getEopDataType() == predicted:
        observed -= 1
    return np.array([seconds_of(entries.get(k).getDate()) for k in (0, observed, last)])


@jvm_cache
def space_weather() -> tuple[Any, Coverage]:
    kind = java(".models.earth.atmosphere.data.CssiSpaceWeatherData")
    with orekit_errors("cannot load the space weather data"):
        utc = java(".time.TimeScalesFactory").getUTC()
        loader = java(".models.earth.atmosphere.data.CssiSpaceWeatherDataLoader")(utc)
        manager = java(".data.DataContext").getDefault().getDataProvidersManager()
        weather = kind(kind.DEFAULT_SUPPORTED_NAMES, loader, manager, utc)
    dates = (weather.getMinDate(), loader.getLastObservedDate(), weather.getMaxDate())
    return weather, Coverage("space weather", *map(seconds_of, dates))


def weather_coverage() -> Coverage:
    return space_weather()[1]


@jvm_cache
def nutation_arguments() -> Any:
    return conventions().getNutationArguments(ut1(tides=False))
