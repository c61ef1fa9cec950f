"""Solar radiation, Earth radiation and drag as Orekit force models that share their work.

Solar radiation and drag equal Orekit's `SolarRadiationPressure` and `DragForce` on our spacecraft,
from which they borrow drivers and detectors. They exist because those would come back to Python
three times each for every state.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import jpype

from ..base.constants import AU, SOLAR_PRESSURE
from ..base.jit import Array
from ..jvm import earth
from ..jvm.atmospheres import Air, air_of, atmosphere_given
from ..jvm.bypass import Bypass
from ..jvm.method_handles import Term, apply, bound, choice, constant, handle_of, new
from ..jvm.proxies import FUNCTION, MEMORY, PAIR, Implementation
from ..jvm.session import VECTOR, java, java_list, jvm_cache
from ..model.tables import Model
from ..physics.earth_radiation import RULE
from . import kernels
from .calls import Call, flavor, is_tuple
from .eclipses import penumbra_detector
from .force_kernel import STATE, ForceKernel, force_call
from .spacecraft import Spacecraft

_ATMOSPHERE = ".models.earth.atmosphere.Atmosphere"
_NO_RULE = RULE[:0]


class SurfaceForces(NamedTuple):
    solar: Any
    earth: Any
    drag: Any


def surface_forces(model: Model, atmosphere: Any = None) -> SurfaceForces:
    model.caution("array")
    air = (
        Air(atmosphere)
        if hasattr(atmosphere, "getDensity")
        else air_of(atmosphere_given(atmosphere))
    )
    shared = _Shared(model, air.atmosphere, air.coverage)
    craft = Spacecraft(shared).as_java()
    forces = SolarRadiation(shared, craft), EarthRadiation(shared), Drag(shared, craft)
    return SurfaceForces(*(force.as_java() for force in forces))


def _place(state: Any) -> tuple[Any, Any, Any]:
    """The arguments of an atmosphere's methods, from a state or from the `Term` of one."""
    return state.getDate(), state.getPosition(), state.getFrame()


@jvm_cache
def _calls() -> tuple[Call, Call]:
    """A state alone, and a state with the velocity of the air about it."""

    def flow(state: Term, air: Term) -> list[Term]:
        return [air.getVelocity(*_place(state)).subtract(state.getVelocity())]

    return force_call((), (), lambda state: []), force_call((_ATMOSPHERE,), (), flow)


@jvm_cache
def _accelerations() -> Any:
    """Of a memory, a function of a row, the air and a state: those remembered, or else new ones."""
    classes, pair = [*map(java, (MEMORY, FUNCTION, _ATMOSPHERE, STATE))], java(PAIR)

    def compute(memory: Term, function: Term, air: Term, state: Term) -> list[Term]:
        return [memory, new(pair, state, function.apply(apply(_calls()[1].handle, [state, air])))]

    fresh = handle_of(
        classes,
        compute,
        lambda memory, made: [made, memory.getAndSet(made)],
        lambda made, _: [made],
    )

    def recall(last: Term, *given: Term) -> list[Term]:
        is_same = given[-1].equals(last.getKey())  # a state is immutable, and equal only to itself
        return [choice(is_same, last, apply(fresh, given)).getValue().cast(jpype.JDouble[:])]

    return handle_of(classes, lambda *given: [given[0].get().cast(pair), *given], recall)


@jvm_cache
def _contribution(first: int, complete: Callable[..., Any], is_scaled: bool) -> Any:
    """`addContribution` in Java, which so calls Python once for the three forces."""

    def find(driver: Term, *given: Term) -> list[Term]:
        return [apply(_accelerations(), given[:4]), driver, *given[2:]]

    def add(values: Term, driver: Term, air: Term, state: Term, equations: Term) -> list[Term]:
        share = new(java(VECTOR), *(values[first + k] for k in range(3)))
        scaled = share.scalarMultiply(driver.getValue(state.getDate())) if is_scaled else share
        return [equations.addNonKeplerianAcceleration(complete(scaled, state, air))]

    equations = ".propagation.numerical.TimeDerivativesEquations"
    classes = (".utils.ParameterDriver", MEMORY, FUNCTION, _ATMOSPHERE, STATE, equations)
    return handle_of([*map(java, classes)], find, add)


class _Shared(ForceKernel):
    """The accelerations of a state, which the three forces ask for one after the other."""

    def __init__(self, model: Model, atmosphere: Any, weather: earth.Coverage | None) -> None:
        super().__init__(model, weather)
        self.atmosphere = jpype.JObject(atmosphere, java(_ATMOSPHERE))
        (self._state_call, self._flow_call), self._vector = _calls(), java(VECTOR)
        self.bypass = Bypass(kernels.surface_forces_entry)
        self.memory = java(MEMORY)(java(PAIR)(None, None))
        """The last state and its accelerations. No parameter goes into those."""

    def of_rows(self, rows: Array) -> Array:
        return self.run(kernels.surface_forces, rows, RULE, bypass=self.bypass)

    def plain(self, state: Any, first: int) -> Any:
        """Three columns of `kernels.surface_forces`."""
        values = self.run(kernels.surface_forces, self._flow_call.row(state, self.atmosphere), RULE)
        return self._vector(*values[0, first : first + 3].tolist())

    def field_solar(self, state: Any, scale: Any) -> Any:
        def sunlight(rows: Array) -> Array:
            return self.run(kernels.surface_forces, rows, _NO_RULE)

        vector = flavor(VECTOR, True)
        return vector(scale, vector(*self._state_call.expand(sunlight, state)))

    def field_earth(self, state: Any) -> Any:
        """Of its derivatives only that by the mass is kept; see docs/orekit.md."""
        mass = state.getMass()
        if is_tuple(mass):  # several states at once

            def earthlight(rows: Array) -> Array:
                return self.run(kernels.surface_forces, rows, RULE)[:, kernels.EARTH : kernels.DRAG]

            return flavor(VECTOR, True)(*self._flow_call.expand(earthlight, state, self.atmosphere))
        real = mass.getReal()
        ratio = mass.newInstance(real).divide(mass) if self.uses(real) else mass.newInstance(1.0)
        return flavor(VECTOR, True)(
            ratio, self.plain(state.toSpacecraftState(), EarthRadiation._FIRST)
        )


class SurfaceForce(Implementation):
    INTERFACES = (".forces.ForceModel",)
    _FIRST: int
    """The first column of its share."""

    def __init__(self, shared: _Shared, stock: Any = None) -> None:
        self._shared, self._stock, self._plain_state = shared, stock, java(STATE)
        self._drivers = java_list([]) if stock is None else stock.getParametersDrivers()
        self._driver = None if stock is None else self._drivers.get(0)
        self.mass_rule = shared.mass_rule

    def shortcuts(self) -> dict[str, Any]:
        shared, handle = self._shared, _contribution(self._FIRST, self._complete, bool(self._stock))
        kernel = shared.bypass.function(shared.of_rows)
        given = self._driver, shared.memory, kernel, shared.atmosphere
        return {
            "addContribution": bound(handle, *given),
            "getParametersDrivers": constant(self._drivers),
            "dependsOnPositionOnly": constant(False),  # the attitude follows the velocity
            "dependsOnAttitudeRate": constant(False),
        }

    def init(self, state: Any, target: Any) -> None:
        mass = state.getMass()
        self.mass_rule.begin(mass if isinstance(mass, float) else mass.getReal())
        self._shared.bypass.withdraw()  # the same mass may now be read otherwise

    @staticmethod
    def _complete(share: Any, state: Any, air: Any) -> Any:
        return share

    def _field(self, state: Any, parameters: Any) -> Any:
        raise NotImplementedError

    def acceleration(self, state: Any, parameters: Any) -> Any:
        if not isinstance(state, self._plain_state):
            return self._field(state, parameters)
        share = self._shared.plain(state, self._FIRST)
        scaled = share if self._driver is None else share.scalarMultiply(parameters[0])
        return self._complete(scaled, state, self._shared.atmosphere)

    def addContribution(self, state: Any, equations: Any) -> None:
        """Of a Field state. The inherited method would come back to Python five times."""
        date = state.getDate()
        given = self._stock and self._stock.getParameters(date.getField(), date)
        equations.addNonKeplerianAcceleration(self._field(state, given))


class SolarRadiation(SurfaceForce):
    _FIRST = kernels.SOLAR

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

    _FIRST = kernels.EARTH

    def _field(self, state: Any, parameters: Any) -> Any:
        return self._shared.field_earth(state)


class Drag(SurfaceForce):
    _FIRST = kernels.DRAG

    def __init__(self, shared: _Shared, craft: Any) -> None:
        super().__init__(shared, java(".forces.drag.DragForce")(shared.atmosphere, craft))

    @staticmethod
    def _complete(share: Any, state: Any, air: Any) -> Any:
        return share.scalarMultiply(air.getDensity(*_place(state)))

    def _field(self, state: Any, parameters: Any) -> Any:
        return self._stock.acceleration(state, parameters)
