"""What the readers of laser ranges give."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd

from ..base.constants import LIGHT_SPEED
from ..base.timescales import DAY, to_tai

WEATHER = ("pressure_hpa", "temperature_k", "humidity_percent")
COLUMNS = (
    *("time_tai", "station", "range_m", "wavelength_nm", *WEATHER),
    *("has_troposphere", "has_center_of_mass", "is_shot", "flag", "quality", "satellite"),
)

BOUNCE, FIRE = 1, 2
"""CRD's codes of the event that a time tag marks. The return of the pulse is 0."""
SUSPECT, POOR = 1, 2
"""CRD's levels of the quality alert."""

_LONGEST_FLIGHT = 3.0
"""Seconds, to the Moon and back."""
_WEATHER_RANGE = np.array([(500, 180, 0), (1100, 335, 105)])
"""From above the highest station to the Earth's records; hygrometers read a little over 100."""

_USUAL_HUMIDITY = 50.0
"""Percent, for a pass that gives none. It changes the optical delay by about a millimetre."""


@dataclass
class RawPass:
    """One block of a file. Times are seconds of a day of UTC, and may wrap at its end."""

    satellite: tuple[str, ...]
    """Its codes, the surest first."""
    station: str
    day: int
    start: float
    release: int = 0
    has_troposphere: bool = False
    has_center_of_mass: bool = False
    flag: str = ""
    quality: int = 0
    points: list[tuple[float, float, int, float, bool, str]] = field(default_factory=list)
    """Time, time of flight, event, wavelength, whether it is a single shot, and its own flag."""
    weather: list[tuple[float, float, float, float]] = field(default_factory=list)

    def add(
        self,
        time: float,
        time_of_flight: float,
        event: int,
        wavelength: float,
        is_shot: bool,
        flag: str,
    ) -> None:
        flag = self.flag or ("not two-way" if event > FIRE else flag)
        if not 0 <= time < 2 * DAY:
            raise ValueError(f"{time} is not a second of the day")
        if not flag and not 0 < time_of_flight < _LONGEST_FLIGHT:
            raise ValueError(f"{time_of_flight} is not a time of flight in seconds")
        if not flag and not 200 < wavelength < 2200:
            raise ValueError(f"{wavelength} is not the wavelength of a ranging laser in nm")
        if time < self.start - 3600:
            time += _length_of(self.day)
        elif DAY + 1 > time > self.start + DAY - 600:
            time -= _length_of(self.day - 1)
        self.points.append((time, time_of_flight, event, wavelength, is_shot, flag))

    def columns(self) -> dict[str, np.ndarray]:
        """A range is dated at its bounce, with the weather of that moment."""
        times, propagations, events, wavelengths, are_shots, flags = map(
            np.array, zip(*self.points, strict=True)
        )
        weather = self._weather_at(times)
        if np.isnan(weather[0, 0]) and not self.has_troposphere:
            flags = np.where(flags == "", "no weather", flags)
        bounces = times + np.where(events <= FIRE, (events - BOUNCE) * propagations / 2, 0)
        values = (
            *(
                to_tai(self.day, bounces, "UTC"),
                self.station,
                LIGHT_SPEED * propagations / 2,
                wavelengths,
            ),
            *(
                *weather,
                self.has_troposphere,
                self.has_center_of_mass,
                are_shots,
                flags,
                self.quality,
            ),
        )
        return {k: np.broadcast_to(v, len(times)) for k, v in zip(COLUMNS, values, strict=False)}

    def _weather_at(self, times: np.ndarray) -> np.ndarray:
        """Each quantity from the records that have it."""
        given, weather = np.reshape(self.weather, (-1, 4)), np.full((3, len(times)), np.nan)
        given[:, 0] -= DAY * np.rint((given[:, 0] - np.median(times)) / DAY)
        given, weather[2] = given[np.argsort(given[:, 0], kind="stable")], _USUAL_HUMIDITY
        for k, (column, (low, high)) in enumerate(zip(given.T[1:], _WEATHER_RANGE.T, strict=True)):
            if (is_valid := (column >= low) & (column <= high)).any():
                weather[k] = np.interp(times, given[is_valid, 0], column[is_valid])
        return np.full_like(weather, np.nan) if np.isnan(weather).any() else weather


@cache
def _length_of(day: int) -> float:
    """In seconds, with its leap second if it has one."""
    return float(np.diff(to_tai([day, day + 1], 0.0, "UTC"))[0] / np.timedelta64(1, "s"))


def table_of(passes: list[RawPass]) -> pd.DataFrame:
    """With the place of each row's pass in the list as its `block`."""
    each = [raw.columns() for raw in passes]
    table = pd.DataFrame({name: np.concatenate([one[name] for one in each]) for name in each[0]})
    return table.assign(
        block=np.repeat(np.arange(len(passes)), [len(raw.points) for raw in passes])
    )
