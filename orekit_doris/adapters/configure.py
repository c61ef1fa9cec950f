"""A model's attitude and forces, put on a numerical propagator."""

from typing import Any

from ..base.errors import InputError
from ..jvm.dates import seconds_of
from ..jvm.session import java
from ..model.tables import Model
from .attitudes import attitude_provider
from .burns import maneuver
from .force_kernel import DEFAULT_MASS, STATE
from .surface_forces import SurfaceForce, surface_forces

_STOCK_SURFACE_FORCES = (
    ".forces.radiation.RadiationForceModel",
    ".forces.radiation.KnockeRediffusedForceModel",
    ".forces.drag.AbstractDragForceModel",
)


def configure(model: Model, propagator: Any, atmosphere: Any = None) -> list[Any]:
    if not hasattr(propagator, "getAllForceModels") or "DSST" in type(propagator).__name__:
        raise InputError(
            "configure needs a NumericalPropagator or its builder; "
            "give any other propagator sat.attitude_provider()"
        )
    kinds = (*map(java, _STOCK_SURFACE_FORCES), SurfaceForce)
    if any(isinstance(force, kinds) for force in propagator.getAllForceModels()):
        raise InputError("the propagator already has radiation or drag, which would count twice")
    forces = list(surface_forces(model, atmosphere))
    if len(model.burns):
        forces.append(maneuver(model.burns))
    propagator.setAttitudeProvider(attitude_provider(model))
    _update_start(model, propagator)
    for force in forces:
        propagator.addForceModel(force)
    return forces


def _update_start(model: Model, propagator: Any) -> None:
    """Gives the initial state our attitude, and our mass in place of Orekit's default."""

    def mass(given: float, date: Any) -> float:
        return float(model.inertia(seconds_of(date))[0]) if given == DEFAULT_MASS else given

    if hasattr(propagator, "setMass"):
        propagator.setMass(mass(propagator.getMass(), propagator.getInitialOrbitDate()))
    elif isinstance(state := propagator.getInitialState(), java(STATE)):
        date, path = (
            state.getDate(),
            state.getOrbit() if state.isOrbitDefined() else state.getAbsPVA(),
        )
        attitude = propagator.getAttitudeProvider().getAttitude(path, date, state.getFrame())
        propagator.setInitialState(
            state.withAttitude(attitude).withMass(mass(state.getMass(), date))
        )
