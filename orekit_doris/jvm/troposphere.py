"""Orekit's models of the troposphere: that of Mendes and Pavlis for light, and VMF3 for radio."""

from math import nan
from typing import Any

import jpype
import numpy as np

from ..base.jit import Array
from ..doris.troposphere import fraction_through
from .dates import absolute, epoch
from .session import java

_ELEVATION_STEP = 1e-4
"""Radians within which the delay goes as one over the sine, to 0.3 mm."""
_LOWEST = 0.01


def optical_model(
    wavelength_nm: float, pressure_hpa: float, kelvin: float, humidity_percent: float
) -> Any:
    weather, pascals = ".models.earth.weather.", 100.0 * pressure_hpa
    vapour = java(weather + "water.CIPM2007")().waterVaporPressure(
        pascals, kelvin, humidity_percent / 100
    )
    air = java(weather + "PressureTemperatureHumidity")(0.0, pascals, kelvin, vapour, nan, nan)
    return java(".models.earth.troposphere.MendesPavlisModel")(
        java(weather + "ConstantPressureTemperatureHumidityProvider")(air),
        wavelength_nm,
        java(".models.earth.troposphere.TroposphericModelUtils").NANO_M,
    )


class OpticalDelays:
    """Of many ranges. Those that are alike share a call, as single shots come by the million."""

    def __init__(self, places: Array, light_and_weather: Array) -> None:
        """A row a range: latitude and longitude in degrees, and height; then as `optical_model`
        takes."""
        sites, self._site = np.unique(places, axis=0, return_inverse=True)
        airs, self._air = np.unique(light_and_weather.round(2), axis=0, return_inverse=True)
        point = java(".bodies.GeodeticPoint")
        self._points = [point(*np.radians(site[:2]), site[2]) for site in sites]
        self._models = [optical_model(*air) for air in airs.tolist()]

    def at(self, elevation: Array) -> Array:
        """In metres, one way."""
        elevation, seen = np.maximum(elevation, _LOWEST), java(".utils.TrackingCoordinates")
        keys = np.column_stack([self._site, self._air, elevation // _ELEVATION_STEP])
        _, rows, shared = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        none, date = jpype.JDouble[0], epoch()
        delays = [
            self._models[air]
            .pathDelay(seen(0.0, angle, 0.0), self._points[site], none, date)
            .getDelay()
            for site, air, angle in zip(
                self._site[rows], self._air[rows], elevation[rows].tolist(), strict=True
            )
        ]
        return (np.array(delays) * np.sin(elevation[rows]))[shared] / np.sin(elevation)


def vienna_coefficients(a: Array, latitude_deg: Array, longitude_deg: Array, t: Array) -> Array:
    """The six of VMF3, for rows of the dry and the wet a. Orekit's function tells the b and c."""
    package, elevations = ".models.earth.troposphere.", np.radians([3.0, 7.0])
    seen = [java(".utils.TrackingCoordinates")(0.0, angle, 0.0) for angle in elevations]
    utc, values = java(".time.TimeScalesFactory").getUTC(), []
    places = np.radians([latitude_deg, longitude_deg]).T.tolist()
    for pair, place, date in zip(a.tolist(), places, map(absolute, t.tolist()), strict=True):
        given = java(package + "ConstantViennaAProvider")(
            java(package + "ViennaACoefficients")(*pair)
        )
        model, point = (
            java(package + "ViennaThree")(given, None, None, utc),
            java(".bodies.GeodeticPoint")(*place, 0.0),
        )
        values.append([np.array(model.mappingFactors(each, point, date)) for each in seen])
    by_part = np.transpose(values)
    return np.hstack([fraction_through(a[:, k], elevations, by_part[k]) for k in (0, 1)])
