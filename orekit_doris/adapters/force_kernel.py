"""What the spacecraft and the surface forces share: reading a state, and choosing its mass."""

from collections.abc import Callable
from math import inf
from typing import Any

from ..base.jit import Array
from ..jvm.dates import epoch
from ..jvm.earth import Coverage, gcrf
from ..jvm.method_handles import Formula
from ..jvm.session import java
from ..jvm.sky_samples import samples_of_day
from ..model.record_conventions import watch
from ..model.tables import Model, table
from ..physics.sky import STEP
from .calls import STATE_STEPS, VECTOR, Call
from .kernels import MASS, TIME

DEFAULT_MASS = 1000.0
"""What Orekit gives a state whose mass was not set."""

STATE = ".propagation.SpacecraftState"
_NO_MASSES = table([], 5)


def force_call(signature: tuple[str, ...], steps: tuple[float, ...], given: Formula) -> Call:
    """For a method of a state and more; `given` turns its arguments into further columns."""
    return Call(
        (STATE, *signature),
        (*STATE_STEPS, *STATE_STEPS[-4:], 2.0**-10, *steps),
        lambda state, *rest: [state.getPVCoordinates(gcrf()), state, *rest],
        lambda pv, state, *rest: [
            state.getDate().durationFrom(epoch()),
            pv.getPosition(),
            pv.getVelocity(),
            state.getFrame().getStaticTransformTo(gcrf(), state.getDate()).getRotation(),
            state.getAttitude().getRotation(),
            state.getMass(),
            *given(state, *rest),
        ],
    )


def scale_driver(name: Any) -> Any:
    """Unbounded, as an estimated scale absorbs other errors too and can come out negative."""
    return java(".utils.ParameterDriver")(name, 1.0, 0.125, -inf, inf)


class Plated:
    def __init__(self, model: Model, weather: Coverage | None = None) -> None:
        self._model, self._weather, self._days_seen = model, weather, set[float]()
        self._watch = watch(model, "array")
        self._plain_state, self._vector = java(STATE), java(VECTOR)

    def _uses(self, state_mass: float) -> bool:
        return not self._model.owns_mass and state_mass != DEFAULT_MASS

    def _run(self, kernel: Callable[..., Array], rows: Array, *more: Any) -> Array:
        model, t, mass = self._model, rows.item(TIME), rows.item(MASS)
        sky = samples_of_day(day := t // STEP)
        if day not in self._days_seen:
            self._mind(t, mass)
            self._days_seen.add(day)
        if self._watch:
            self._watch(rows[0], sky)
        masses = _NO_MASSES if self._uses(mass) else model.masses
        return kernel(rows, sky, model.surfaces, masses, *more)

    def _mind(self, t: float, mass: float) -> None:
        """The warnings that a new day may call for."""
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
