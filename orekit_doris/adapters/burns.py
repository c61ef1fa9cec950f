"""Burns as Orekit manoeuvres."""

from typing import Any

import numpy as np

from ..base.errors import warn
from ..base.jit import Array
from ..base.timescales import from_seconds, label
from ..jvm.dates import absolute, seconds_of
from ..jvm.earth import gcrf
from ..jvm.proxies import Implementation
from ..jvm.session import VECTOR, java, java_list
from ..model.tables import DELTA_V, SPAN


class _DeltaV(Implementation):
    """Each burn's delta-V at a constant rate. Unlike a thrust, it owes nothing to the mass."""

    INTERFACES = (".forces.maneuvers.propulsion.PropulsionModel",)

    def __init__(self, burns: Array) -> None:
        self._burns, self._no_drivers = burns, java_list([])

    def getAcceleration(self, state: Any, attitude: Any, parameters: Any) -> Any:
        t, (starts, ends) = seconds_of(state.getDate()), self._burns[:, SPAN].T
        outside = np.maximum(starts - t, t - ends)
        firing = outside <= max(outside.min(), 0)
        rates = self._burns[firing, DELTA_V] / (ends - starts)[firing, None]
        if np.isnan(rates).any():
            date = label(from_seconds(starts[firing][0]))
            warn(f"the manoeuvre near {date} has no known delta-V and is left out")
        acceleration = java(VECTOR)(*np.nansum(rates, axis=0).tolist())
        return attitude.getRotation().applyInverseTo(acceleration)

    def getMassDerivatives(self, state: Any, parameters: Any) -> Any:
        mass = state.getMass()
        return 0.0 if isinstance(mass, float) else mass.getField().getZero()

    def getControl3DVectorCostType(self) -> Any:
        return java(".forces.maneuvers.Control3DVectorCostType").NONE

    def getParametersDrivers(self) -> Any:
        return self._no_drivers


def orbital_frame() -> Any:
    """An attitude whose axes are radial, along track and across track."""
    return java(".attitudes.LofOffset")(gcrf(), java(".frames.LOFType").QSW)


def maneuver(burns: Array) -> Any:
    """One Orekit `Maneuver` that fires all of these rows of `Model.burns`."""
    interval = java(".time.TimeInterval").of
    triggers = java(".forces.maneuvers.trigger.TimeIntervalsManeuverTrigger").of(
        *(interval(absolute(start), absolute(end)) for start, end in burns[:, SPAN])
    )
    return java(".forces.maneuvers.Maneuver")(orbital_frame(), triggers, _DeltaV(burns).as_java())
