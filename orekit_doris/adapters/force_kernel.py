"""What the spacecraft and the surface forces share: reading a state, and choosing its mass."""

from collections.abc import Callable
from math import inf
from typing import Any

from ..base.jit import Array
from ..jvm.bypass import Bypass
from ..jvm.dates import epoch
from ..jvm.earth import Coverage, gcrf
from ..jvm.method_handles import Formula
from ..jvm.session import java
from ..jvm.sky_samples import samples_of_day
from ..model.commands import beta_watch
from ..model.record_conventions import slot_of, watch
from ..model.tables import Model, table
from ..physics.sky import STEP
from .calls import STATE_STEPS, Call
from .kernels import MASS, TIME, place_of
from .mass_rule import DEFAULT_MASS, MassRule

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


class ForceKernel:
    """Runs a kernel on a model's plates, with the right mass and the warnings that are due."""

    def __init__(self, model: Model, weather: Coverage | None = None) -> None:
        self._model, self._weather, self._days_seen = model, weather, set[float]()
        self._watch, self.mass_rule = watch(model, "array"), MassRule()
        self._warn_of_beta = beta_watch(model, "array")

    def uses(self, state_mass: float) -> bool:
        return self.mass_rule.is_set(state_mass) and not self._model.owns_mass

    def run(
        self, kernel: Callable[..., Array], rows: Array, *more: Any, bypass: Bypass | None = None
    ) -> Array:
        model, t, mass = self._model, rows.item(TIME), rows.item(MASS)
        sky = samples_of_day(day := t // STEP)
        if day not in self._days_seen:
            self._warn(t, mass)
            self._days_seen.add(day)
        if self._watch:
            self._watch(*place_of(rows), sky)
        if self._warn_of_beta:
            self._warn_of_beta(*place_of(rows), sky)
        masses = _NO_MASSES if self.uses(mass) else model.masses
        if bypass:
            bypass.lend((*slot_of(t), mass), sky, model.surfaces, masses, *more)
        return kernel(rows, sky, model.surfaces, masses, *more)

    def _warn(self, t: float, mass: float) -> None:
        """The warnings that a new day may call for."""
        model, midnight = self._model, t - t % STEP
        model.caution("array", min(t, midnight + 60), midnight + STEP)  # days are those of TAI
        if self._weather:
            self._weather.warn_of_predictions(t)
        own, is_set = model.mass(t), self.mass_rule.is_set(mass)
        if model.owns_mass and is_set and abs(mass / own - 1) > 0.01:
            model.warn_once("forces use the mass given to the satellite, not that of the state")
        elif not model.owns_mass and not is_set and own != DEFAULT_MASS:
            model.warn_once(
                f"the state has Orekit's default mass of 1000 kg; forces use {own:g} kg instead"
            )
