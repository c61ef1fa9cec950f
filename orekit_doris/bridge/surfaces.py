"""The plates as Orekit sees them: a spacecraft, and the force of the Earth's radiation."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from math import inf
from typing import Any

import jpype

from ..physics import kernels
from ..physics.conventions import glance
from ..physics.earth_radiation import RULE
from ..physics.jit import Array
from ..physics.model import Model, table
from ..physics.sky import STEP
from .calls import NUMBER, NUMBERS, STATE_STEPS, VECTOR, Call, flavor
from .dates import epoch
from .earth import Coverage, gcrf
from .handles import Formula
from .session import java, java_list
from .sky import samples_of_day

DEFAULT_MASS = 1000.0
"""What Orekit gives a state whose mass was not set."""

_STATE = ".propagation.SpacecraftState"
_STATE_MASS = table([], 5)


def _force_call(signature: tuple[str, ...], steps: tuple[float, ...], given: Formula) -> Call:
    return Call(
        (_STATE, *signature),
        (*STATE_STEPS, *STATE_STEPS[-4:], 2.0**-10, *steps),
        lambda state, *rest: [state.getPVCoordinates(gcrf()), state, *rest],
        lambda pv, state, *rest: [
            state.getDate().durationFrom(epoch()),
            pv.getPosition(),
            pv.getVelocity(),
            state.getFrame().getStaticTransformTo(gcrf(), state.getDate()).getRotation(),
            state.getAttitude().getRotation(),
            state.getMass(),
            *given(*rest),
        ],
    )


@cache
def _calls() -> tuple[Call, Call, Call]:
    """For radiation, drag and Earth radiation. Forces are linear in a scale and a density."""
    return (
        _force_call((VECTOR, NUMBERS), (*[1e-12] * 3, 1.0), lambda flux, p: [flux, p[0]]),
        _force_call(
            (NUMBER, VECTOR, NUMBERS),
            (*[2.0**-7] * 3, 1.0, 1e-13),
            lambda density, flow, p: [flow, p[0], density],
        ),
        _force_call((), (), lambda: []),
    )


class _Plated:
    """Runs a force kernel for a plain or a Field state, with the mass and the cautions that apply."""

    def __init__(self, model: Model) -> None:
        self._model, self._days_seen = model, set[float]()
        self._weather: Coverage | None = None
        self._wings_unchecked = len(model.surfaces.wings) > 0
        self._plain_state, self._vector = java(_STATE), java(VECTOR)

    def _accelerate(self, call: Call, kernel: Callable[..., Array], *arguments: Any) -> Any:
        if isinstance(arguments[0], self._plain_state):
            return self._vector(*self._run(kernel, call.row(*arguments)).tolist()[0])
        return flavor(VECTOR, True)(*call.expand(lambda rows: self._run(kernel, rows), *arguments))

    def _run(self, kernel: Callable[..., Array], rows: Array) -> Array:
        model, t, mass = self._model, rows.item(kernels.TIME), rows.item(kernels.MASS)
        day = t // STEP
        sky = samples_of_day(day)
        if day not in self._days_seen:
            self._mind(t, mass)
            self._days_seen.add(day)
        if self._wings_unchecked:
            self._wings_unchecked = not glance(model, rows[0], sky)
        masses = model.masses if model.owns_mass or mass == DEFAULT_MASS else _STATE_MASS
        return kernel(rows, sky, model.surfaces, masses)

    def _mind(self, t: float, mass: float) -> None:
        model, midnight = self._model, t - t % STEP
        model.caution("array", min(t, midnight + 60), midnight + STEP)  # days are those of TAI
        if self._weather:
            self._weather.mind_predictions(t)
        own = model.inertia(t)[0]
        if model.owns_mass and mass != DEFAULT_MASS and abs(mass / own - 1) > 0.01:
            model.warn_once("forces use the mass given to the satellite, not that of the state")
        elif not model.owns_mass and mass == DEFAULT_MASS != own:
            model.warn_once(
                f"the state has Orekit's default mass of 1000 kg; forces use {own:g} kg instead"
            )


def _scale_driver(name: str) -> Any:
    """Unbounded, as an estimated scale absorbs other errors too and can come out negative."""
    return java(".utils.ParameterDriver")(name, 1.0, 0.125, -inf, inf)


@jpype.JImplements(
    "org.orekit.forces.radiation.RadiationSensitive",
    "org.orekit.forces.drag.DragSensitive",
    deferred=True,
)
class Spacecraft(_Plated):
    """Goes wherever `BoxAndSolarArraySpacecraft` goes, with drivers of the same names."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._radiation_call, self._drag_call, _ = _calls()
        radiation = java(".forces.radiation.RadiationSensitive").GLOBAL_RADIATION_FACTOR
        drag = java(".forces.drag.DragSensitive").GLOBAL_DRAG_FACTOR
        self._radiation_drivers = java_list([_scale_driver(radiation)])
        self._drag_drivers = java_list([_scale_driver(drag)])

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
        given = _as_array(state, parameters)
        return self._accelerate(self._radiation_call, kernels.radiation, state, flux, given)

    @jpype.JOverride
    def dragAcceleration(self, state: Any, density: Any, flow: Any, parameters: Any) -> Any:
        given = _as_array(state, parameters)
        return self._accelerate(self._drag_call, kernels.drag, state, density, flow, given)


def _as_array(state: Any, parameters: Any) -> Any:
    """A caller in Python may pass a list where Orekit passes a Java array."""
    if isinstance(parameters, jpype.JArray):
        return parameters
    return flavor(NUMBERS, not isinstance(state, java(_STATE)))(parameters)


def _earth_light(rows: Array, sky: Array, surfaces: Any, masses: Array) -> Array:
    return kernels.earth_light(rows, sky, surfaces, masses, RULE)


@jpype.JImplements("org.orekit.forces.ForceModel", deferred=True)
class EarthRadiation(_Plated):
    """Albedo and infrared emission on each plate, direction by direction. It has no parameter."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._call, self._no_drivers = _calls()[2], java_list([])

    @jpype.JOverride
    def getParametersDrivers(self) -> Any:
        return self._no_drivers

    @jpype.JOverride
    def dependsOnPositionOnly(self) -> bool:
        return False  # the attitude follows the velocity

    @jpype.JOverride
    def acceleration(self, state: Any, parameters: Any) -> Any:
        return self._accelerate(self._call, _earth_light, state)

    @jpype.JOverride
    def addContribution(self, state: Any, equations: Any) -> None:
        """The inherited method would come back to Python five times."""
        equations.addNonKeplerianAcceleration(self._accelerate(self._call, _earth_light, state))
