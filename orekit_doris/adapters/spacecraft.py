"""The plates as a spacecraft for Orekit's own radiation and drag forces."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import jpype

from ..base.jit import Array
from ..jvm.session import java, java_list, start
from ..model.tables import Model
from . import kernels
from .calls import NUMBER, NUMBERS, VECTOR, Call, flavor
from .force_kernel import Plated, force_call, scale_driver


@cache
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


@jpype.JImplements(
    "org.orekit.forces.radiation.RadiationSensitive",
    "org.orekit.forces.drag.DragSensitive",
    deferred=True,
)
class Spacecraft(Plated):
    """Goes wherever `BoxAndSolarArraySpacecraft` goes, with drivers of the same names."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._radiation_call, self._drag_call = _calls()
        radiation = java(".forces.radiation.RadiationSensitive").GLOBAL_RADIATION_FACTOR
        drag = java(".forces.drag.DragSensitive").GLOBAL_DRAG_FACTOR
        self._radiation_drivers = java_list([scale_driver(radiation)])
        self._drag_drivers = java_list([scale_driver(drag)])

    @jpype.JOverride
    def getRadiationParametersDrivers(self) -> Any:
        return self._radiation_drivers

    @jpype.JOverride
    def getDragParametersDrivers(self) -> Any:
        return self._drag_drivers

    @jpype.JOverride
    def dependsOnAttitudeRate(self) -> bool:
        return False

    @jpype.JOverride
    def radiationPressureAcceleration(self, state: Any, flux: Any, parameters: Any) -> Any:
        return self._accelerate(self._radiation_call, kernels.radiation, parameters, state, flux)

    @jpype.JOverride
    def dragAcceleration(self, state: Any, density: Any, flow: Any, parameters: Any) -> Any:
        return self._accelerate(self._drag_call, kernels.drag, parameters, state, density, flow)

    def _accelerate(
        self, call: Call, kernel: Callable[..., Array], parameters: Any, *arguments: Any
    ) -> Any:
        is_field = not isinstance(arguments[0], self._plain_state)
        if not hasattr(parameters, "getClass"):  # a caller in Python may pass a list
            parameters = flavor(NUMBERS, is_field)(parameters)
        if is_field:
            parts = call.expand(partial(self._run, kernel), *arguments, parameters)
            return flavor(VECTOR, True)(*parts)
        return self._vector(*self._run(kernel, call.row(*arguments, parameters)).tolist()[0])


def spacecraft(model: Model) -> Any:
    start()
    model.caution("array")
    return Spacecraft(model)
