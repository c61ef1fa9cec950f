"""A model's attitude and forces, put on a numerical propagator."""

from typing import Any

from ..base.errors import InputError
from ..jvm.dates import seconds_of
from ..jvm.proxies import behind
from ..jvm.session import java
from ..model.tables import Model
from .attitudes import attitude_provider
from .burns import maneuver
from .force_kernel import STATE
from .mass_rule import DEFAULT_MASS, MassRule
from .surface_forces import SurfaceForce, surface_forces

_STOCK_SURFACE_FORCES = (
    ".forces.radiation.RadiationForceModel",
    ".forces.radiation.KnockeRediffusedForceModel",
    ".forces.drag.AbstractDragForceModel",
)


def is_numerical(propagator: Any) -> bool:
    """Whether it is a `NumericalPropagator` or its builder."""
    return hasattr(propagator, "getAllForceModels") and "DSST" not in type(propagator).__name__


def configure(model: Model, propagator: Any, atmosphere: Any = None) -> list[Any]:
    if not is_numerical(propagator):
        raise InputError(
            "configure needs a NumericalPropagator or its builder; "
            "give any other propagator sat.attitude_provider()"
        )
    stock = tuple(map(java, _STOCK_SURFACE_FORCES))
    if _ours(propagator) or any(isinstance(f, stock) for f in propagator.getAllForceModels()):
        raise InputError("the propagator already has radiation or drag, which would count twice")
    forces = list(surface_forces(model, atmosphere))
    if len(model.burns):
        forces.append(maneuver(model.burns))
    propagator.setAttitudeProvider(attitude_provider(model))
    _update_start(model, propagator)
    for force in forces:
        propagator.addForceModel(force)
    return forces


def _ours(propagator: Any) -> list[SurfaceForce]:
    forces: Any = getattr(propagator, "getAllForceModels", list)()
    return [force for force in map(behind, forces) if isinstance(force, SurfaceForce)]


def has_set_mass(propagator: Any) -> bool:
    """Whether our forces would go by the mass of this propagator's states."""
    if not hasattr(propagator, "getInitialState") or propagator.getInitialState() is None:
        return False
    rule = next((force.mass_rule for force in _ours(propagator)), MassRule())
    return rule.is_set_at_start(propagator.getInitialState().getMass())


def _update_start(model: Model, propagator: Any) -> None:
    """Gives the initial state our attitude, and our mass in place of Orekit's default."""

    def mass(given: float, date: Any) -> float:
        return model.mass(seconds_of(date)) if given == DEFAULT_MASS else given

    if hasattr(propagator, "setMass"):
        propagator.setMass(mass(propagator.getMass(), propagator.getInitialOrbitDate()))
    elif isinstance(state := propagator.getInitialState(), java(STATE)):
        date = state.getDate()
        path = state.getOrbit() if state.isOrbitDefined() else state.getAbsPVA()
        attitude = propagator.getAttitudeProvider().getAttitude(path, date, state.getFrame())
        propagator.setInitialState(
            state.withAttitude(attitude).withMass(mass(state.getMass(), date))
        )
