"""The plates as a spacecraft for Orekit's own radiation and drag forces."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..base.jit import Array
from ..jvm.proxies import Implementation
from ..jvm.session import VECTOR, java, java_list, jvm_cache
from ..model.tables import Model
from . import kernels
from .calls import NUMBER, NUMBERS, Call, flavor
from .force_kernel import STATE, ForceKernel, force_call, scale_driver


@jvm_cache
def _calls() -> tuple[Call, Call]:
    """The forces are linear in a scale and in a density, so any step serves for those."""
    return (
        force_call((VECTOR, NUMBERS), (*[1e-12] * 3, 1.0), lambda _, flux, p: [flux, p[0]]),
        force_call(
            (NUMBER, VECTOR, NUMBERS),
            (*[2.0**-7] * 3, 1.0, 1e-13),
            lambda _, density, flow, p: [flow, p[0], density],
        ),
    )


class Spacecraft(Implementation):
    """Goes wherever `BoxAndSolarArraySpacecraft` goes, with drivers of the same names."""

    INTERFACES = (".forces.radiation.RadiationSensitive", ".forces.drag.DragSensitive")

    def __init__(self, plates: ForceKernel) -> None:
        self._plates, self._plain_state, self._vector = plates, java(STATE), java(VECTOR)
        self._radiation_call, self._drag_call = _calls()
        radiation = java(".forces.radiation.RadiationSensitive").GLOBAL_RADIATION_FACTOR
        drag = java(".forces.drag.DragSensitive").GLOBAL_DRAG_FACTOR
        self._radiation_drivers = java_list([scale_driver(radiation)])
        self._drag_drivers = java_list([scale_driver(drag)])

    def getRadiationParametersDrivers(self) -> Any:
        return self._radiation_drivers

    def getDragParametersDrivers(self) -> Any:
        return self._drag_drivers

    def dependsOnAttitudeRate(self) -> bool:
        return False

    def radiationPressureAcceleration(self, state: Any, flux: Any, parameters: Any) -> Any:
        return self._accelerate(self._radiation_call, kernels.radiation, state, flux, parameters)

    def dragAcceleration(self, state: Any, density: Any, flow: Any, parameters: Any) -> Any:
        return self._accelerate(self._drag_call, kernels.drag, state, density, flow, parameters)

    def _accelerate(self, call: Call, kernel: Callable[..., Array], *arguments: Any) -> Any:
        run = partial(self._plates.run, kernel)
        if not isinstance(arguments[0], self._plain_state):
            return flavor(VECTOR, True)(*call.expand(run, *arguments))
        return self._vector(*run(call.row(*arguments)).tolist()[0])


def spacecraft(model: Model) -> Any:
    model.caution("array")
    return Spacecraft(ForceKernel(model)).as_java()
