"""Burns as Orekit manoeuvres."""

from typing import Any

import jpype
import numpy as np

from ..base.errors import warn
from ..base.jit import Array
from ..base.timescales import from_seconds, label
from ..jvm.dates import absolute, seconds_of
from ..jvm.earth import gcrf
from ..jvm.session import java, java_list
from .calls import VECTOR


@jpype.JImplements("org.orekit.forces.maneuvers.propulsion.PropulsionModel", deferred=True)
class _DeltaV:
    """Each burn's delta-V at a constant rate. Unlike a thrust, it owes nothing to the mass."""

    def __init__(self, burns: Array) -> None:
        self._burns, self._no_drivers = burns, java_list([])

    @jpype.JOverride
    def getAcceleration(self, state: Any, attitude: Any, parameters: Any) -> Any:
        t, starts, ends = seconds_of(state.getDate()), self._burns[:, 0], self._burns[:, 1]
        outside = np.maximum(starts - t, t - ends)
        firing = outside <= max(outside.min(), 0)
        rates = self._burns[firing, 2:] / (ends - starts)[firing, None]
        if np.isnan(rates).any():
            date = label(from_seconds(starts[firing][0]))
            warn(f"the manoeuvre near {date} has no known delta-V and is left out")
        acceleration = java(VECTOR)(*np.nansum(rates, axis=0).tolist())
        return attitude.getRotation().applyInverseTo(acceleration)

    @jpype.JOverride
    def getMassDerivatives(self, state: Any, parameters: Any) -> Any:
        mass = state.getMass()
        return 0.0 if isinstance(mass, float) else mass.getField().getZero()

    @jpype.JOverride
    def getControl3DVectorCostType(self) -> Any:
        return java(".forces.maneuvers.Control3DVectorCostType").NONE

    @jpype.JOverride
    def getParametersDrivers(self) -> Any:
        return self._no_drivers


def orbital_frame() -> Any:
    """An attitude whose axes are radial, along track and across track."""
    return java(".attitudes.LofOffset")(gcrf(), java(".frames.LOFType").QSW)


def maneuver(burns: Array) -> Any:
    """One Orekit `Maneuver` that fires all of these rows of `Model.burns`."""
    interval = java(".time.TimeInterval").of
    triggers = java(".forces.maneuvers.trigger.TimeIntervalsManeuverTrigger").of(
        *(interval(absolute(start), absolute(end)) for start, end in burns[:, :2])
    )
    return java(".forces.maneuvers.Maneuver")(orbital_frame(), triggers, _DeltaV(burns))
