"""Solar radiation, Earth radiation and drag as Orekit force models that share their work.

Solar radiation and drag equal Orekit's `SolarRadiationPressure` and `DragForce` on our spacecraft,
from which they borrow drivers and detectors. They exist because those would come back to Python
three times each for every state.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import jpype

from ..base.errors import InputError
from ..base.jit import Array
from ..jvm import earth
from ..jvm.method_handles import Term, procedure
from ..jvm.session import java, java_list
from ..model.tables import Model
from ..physics.constants import AU, SOLAR_PRESSURE
from ..physics.earth_radiation import RULE
from . import kernels
from .calls import VECTOR, Call, flavor
from .eclipses import penumbra_detector
from .force_kernel import STATE, Plated, force_call
from .spacecraft import spacecraft

_ATMOSPHERE = ".models.earth.atmosphere.Atmosphere"
_NO_RULE = RULE[:0]


class SurfaceForces(NamedTuple):
    solar: Any
    earth: Any
    drag: Any


def surface_forces(model: Model, atmosphere: Any = None) -> SurfaceForces:
    craft = spacecraft(model)
    if atmosphere is None:
        shared = _Shared(model, earth.default_atmosphere(), earth.weather_coverage())
    elif hasattr(atmosphere, "getDensity"):
        shared = _Shared(model, atmosphere, None)
    else:
        raise InputError(f"atmosphere must be an Orekit Atmosphere, not {atmosphere!r}")
    forces = SolarRadiation(shared, craft), EarthRadiation(shared), Drag(shared, craft)
    # As Java objects, they have the interface's default methods too.
    return SurfaceForces(*(jpype.JObject(force, java(".forces.ForceModel")) for force in forces))


def _place(state: Any) -> tuple[Any, Any, Any]:
    """The arguments of an atmosphere's methods, from a state or from the `Term` of one."""
    return state.getDate(), state.getPosition(), state.getFrame()


@cache
def _calls() -> tuple[Call, Call]:
    """A state alone, and a state with the velocity of the air about it."""

    def flow(state: Term, air: Term) -> list[Term]:
        return [air.getVelocity(*_place(state)).subtract(state.getVelocity())]

    return force_call((), (), lambda state: []), force_call((_ATMOSPHERE,), (), flow)


@cache
def _contribution(complete: Callable[..., Any]) -> Any:
    """What `addContribution` does with a force's share, as one call to Java."""

    def add(equations: Term, share: Term, state: Term, air: Term, driver: Term) -> Term:
        scaled = share.scalarMultiply(driver.getValue(state.getDate()))
        return equations.addNonKeplerianAcceleration(complete(scaled, state, air))

    equations = ".propagation.numerical.TimeDerivativesEquations"
    classes = (equations, VECTOR, STATE, _ATMOSPHERE, ".utils.ParameterDriver")
    return procedure([*map(java, classes)], add)


class _Shared(Plated):
    """The accelerations of a state, which the three forces ask for one after the other."""

    def __init__(self, model: Model, atmosphere: Any, weather: earth.Coverage | None) -> None:
        super().__init__(model, weather)
        self.atmosphere = jpype.JObject(atmosphere, java(_ATMOSPHERE))
        self._state_call, self._flow_call = _calls()
        self._last: tuple[Any, list[float]] = (None, [])

    def plain(self, state: Any, first: int) -> Any:
        """Three columns of `kernels.surface_forces`. No parameter goes into what is remembered."""
        asked, values = self._last
        if asked is None or state != asked:  # a state is immutable, and equal only to itself
            row = self._flow_call.row(state, self.atmosphere)
            values = self._run(kernels.surface_forces, row, RULE).tolist()[0]
            self._last = state, values
        return self._vector(*values[first : first + 3])

    def field_solar(self, state: Any, scale: Any) -> Any:
        def sunlight(rows: Array) -> Array:
            return self._run(kernels.surface_forces, rows, _NO_RULE)

        vector = flavor(VECTOR, True)
        return vector(scale, vector(*self._state_call.expand(sunlight, state)))

    def field_earth(self, state: Any) -> Any:
        """Of its derivatives only that by the mass is kept; see docs/orekit.md."""
        mass = state.getMass()
        real = mass.getReal()
        ratio = mass.newInstance(real).divide(mass) if self._uses(real) else mass.newInstance(1.0)
        return flavor(VECTOR, True)(
            ratio, self.plain(state.toSpacecraftState(), EarthRadiation._FIRST)
        )


@jpype.JImplements("org.orekit.forces.ForceModel", deferred=True)
class SurfaceForce:
    _FIRST: int
    """The first column of its share."""

    def __init__(self, shared: _Shared, stock: Any = None) -> None:
        self._shared, self._stock, self._plain_state = shared, stock, java(STATE)
        self._drivers = java_list([]) if stock is None else stock.getParametersDrivers()
        self._driver = None if stock is None else self._drivers.get(0)
        self._contribute = _contribution(self._complete)

    @staticmethod
    def _complete(share: Any, state: Any, air: Any) -> Any:
        return share

    def _field(self, state: Any, parameters: Any) -> Any:
        raise NotImplementedError

    @jpype.JOverride
    def getParametersDrivers(self) -> Any:
        return self._drivers

    @jpype.JOverride
    def dependsOnPositionOnly(self) -> bool:
        return False  # the attitude follows the velocity

    @jpype.JOverride
    def acceleration(self, state: Any, parameters: Any) -> Any:
        if not isinstance(state, self._plain_state):
            return self._field(state, parameters)
        share = self._shared.plain(state, self._FIRST)
        scaled = share if self._driver is None else share.scalarMultiply(parameters[0])
        return self._complete(scaled, state, self._shared.atmosphere)

    @jpype.JOverride
    def addContribution(self, state: Any, equations: Any) -> None:
        """The inherited method would come back to Python five times."""
        shared = self._shared
        if not isinstance(state, self._plain_state):
            date = state.getDate()
            given = self._stock and self._stock.getParameters(date.getField(), date)
            equations.addNonKeplerianAcceleration(self._field(state, given))
        elif self._driver is None:
            equations.addNonKeplerianAcceleration(shared.plain(state, self._FIRST))
        else:
            share = shared.plain(state, self._FIRST)
            self._contribute(equations, share, state, shared.atmosphere, self._driver)


class SolarRadiation(SurfaceForce):
    _FIRST = 0

    def __init__(self, shared: _Shared, craft: Any) -> None:
        stock = java(".forces.radiation.SolarRadiationPressure")
        super().__init__(
            shared, stock(AU, SOLAR_PRESSURE, earth.body("Sun"), earth.ellipsoid(), craft)
        )

    def _field(self, state: Any, parameters: Any) -> Any:
        return self._shared.field_solar(state, parameters[0])

    def getEventDetectors(self, *drivers: Any) -> Any:
        changes_of_scale = self._stock.getEventDetectors(*drivers or [self._drivers])
        eclipses = java_list([] if drivers else [penumbra_detector(self._stock)])
        return java("java.util.stream.Stream").concat(eclipses.stream(), changes_of_scale)

    def getFieldEventDetectors(self, *arguments: Any) -> Any:
        return self._stock.getFieldEventDetectors(*arguments)


class EarthRadiation(SurfaceForce):
    """Albedo and infrared emission on each plate, direction by direction. It has no parameter."""

    _FIRST = 3

    def _field(self, state: Any, parameters: Any) -> Any:
        return self._shared.field_earth(state)


class Drag(SurfaceForce):
    _FIRST = 6

    def __init__(self, shared: _Shared, craft: Any) -> None:
        super().__init__(shared, java(".forces.drag.DragForce")(shared.atmosphere, craft))

    @staticmethod
    def _complete(share: Any, state: Any, air: Any) -> Any:
        return share.scalarMultiply(air.getDensity(*_place(state)))

    def _field(self, state: Any, parameters: Any) -> Any:
        return self._stock.acceleration(state, parameters)
