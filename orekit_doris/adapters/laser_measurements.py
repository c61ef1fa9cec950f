"""Laser ranges as Orekit's own `Range`, with its own modifiers and our reflector."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..base.constants import EARTH_MU, LIGHT_SPEED
from ..base.jit import Array
from ..base.timescales import to_seconds
from ..formats.laser_records import WEATHER
from ..jvm import earth
from ..jvm.dates import absolute_of, epoch
from ..jvm.proxies import Implementation
from ..jvm.session import VECTOR, java
from ..jvm.troposphere import optical_model
from ..model.tables import Model
from .phase_center import reflector_modifier

_PACKAGE = ".estimation.measurements."


class _Motion(Implementation):
    """Of a station from its first place, as it was worked out for each of its ranges."""

    INTERFACES = (".models.earth.displacement.StationDisplacement",)

    def __init__(self, times: Array, moves: Array) -> None:
        self._times, self._moves = times, moves

    def displacement(self, arguments: Any, frame: Any, place: Any) -> Any:
        t = arguments.getDate().durationFrom(epoch())
        return java(VECTOR)(*(float(np.interp(t, self._times, axis)) for axis in self._moves.T))


def _station(code: str, times: Array, positions: Array) -> Any:
    shape = earth.ellipsoid(tides=True)
    point = shape.transform(java(VECTOR)(*positions[0].tolist()), shape.getBodyFrame(), None)
    station = java(_PACKAGE + "GroundStation")(
        java(".frames.TopocentricFrame")(shape, point, code),
        earth.orientation_history(tides=True),
        _Motion(times, positions - positions[0]).as_java(),
    )

    # An estimator would set these itself, and a single call of `estimate` does not.
    for part in ("PrimeMeridianOffset", "PolarOffsetX", "PolarOffsetY"):
        getattr(station, f"get{part}Driver")().setReferenceDate(epoch())
    return station


def orekit_ranges(
    model: Model, ranges: pd.DataFrame, positions: Array, sigmas: Array
) -> Iterator[Any]:
    """`positions` are those of the station at each range."""
    times, each = to_seconds(ranges["time_tai"].to_numpy()), ranges.groupby("station").indices
    stations = {
        code: _station(str(code), times[rows], positions[rows]) for code, rows in each.items()
    }
    satellite, reflector = java(_PACKAGE + "ObservableSatellite")(0), reflector_modifier(model)
    shapiro = java(_PACKAGE + "modifiers.ShapiroRangeModifier")(EARTH_MU)
    for row, sigma in zip(ranges.itertuples(), sigmas.tolist(), strict=True):
        received = absolute_of(row.time_tai.to_datetime64()).shiftedBy(row.range_m / LIGHT_SPEED)
        made = java(_PACKAGE + "Range")(
            stations[row.station], True, received, row.range_m, sigma, 1.0, satellite
        )
        if not row.has_troposphere:
            air = optical_model(row.wavelength_nm, *(getattr(row, name) for name in WEATHER))
            made.addModifier(java(_PACKAGE + "modifiers.RangeTroposphericDelayModifier")(air))
        made.addModifier(shapiro)
        if not row.has_center_of_mass:
            made.addModifier(reflector)
        yield made
