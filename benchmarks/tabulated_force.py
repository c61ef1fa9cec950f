"""Accelerations that are known by time alone, as an Orekit force."""

from typing import Any

from orekit_doris.base.jit import Array
from orekit_doris.jvm.proxies import Implementation
from orekit_doris.jvm.session import VECTOR, java, java_list


class TabulatedForce(Implementation):
    """In the propagation's frame, each `step` seconds from `start`, and linear between."""

    INTERFACES = (".forces.ForceModel",)

    def __init__(self, start: Any, step: float, accelerations: Array) -> None:
        self._start, self._step, self._accelerations = start, step, accelerations
        self._no_drivers, self._vector = java_list([]), java(VECTOR)

    def getParametersDrivers(self) -> Any:
        return self._no_drivers

    def dependsOnPositionOnly(self) -> bool:
        return True

    def acceleration(self, state: Any, parameters: Any) -> Any:
        place = state.getDate().durationFrom(self._start) / self._step
        k = min(max(int(place), 0), len(self._accelerations) - 2)
        before, after = self._accelerations[k : k + 2]
        return self._vector(*(before + (place - k) * (after - before)).tolist())

    def addContribution(self, state: Any, equations: Any) -> None:
        equations.addNonKeplerianAcceleration(self.acceleration(state, None))
