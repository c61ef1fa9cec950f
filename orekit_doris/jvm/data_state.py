"""What the Orekit data say of a span, by which a kept result is known to be current."""

from typing import Any

import numpy as np

from ..base.cache import stamps
from . import earth
from .data_files import DATED_KINDS, is_zip, kind_of
from .dates import absolute
from .session import data_source


def data_during(start: float, end: float) -> list[Any]:
    """The Earth's orientation and the space weather go by their values, as their files grow
    daily."""
    earth.orientation_coverage().require(start, end)
    history, (weather, coverage) = earth.orientation_history(), earth.space_weather()
    values = []
    for t in np.linspace(start, end, 11).tolist():
        date = absolute(t)
        pole = history.getPoleCorrection(date)
        values += [pole.getXp(), pole.getYp(), history.getUT1MinusUTC(date)]
        values += history.getNonRotatinOriginNutationCorrection(date)
        if not coverage.shortfall(t, t):
            values += [
                weather.getDailyFlux(date),
                weather.getAverageFlux(date),
                *weather.getAp(date),
            ]
    others = (
        p for p in data_source().paths if not is_zip(p) and kind_of(p.name) not in DATED_KINDS
    )
    return [np.array(values), [(name, size) for name, size, _ in stamps(others)]]
