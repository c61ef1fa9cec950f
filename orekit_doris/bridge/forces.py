"""A model's attitude and forces, put on a numerical propagator."""

from typing import Any, NamedTuple

from ..errors import InputError
from ..physics.constants import AU, SOLAR_PRESSURE
from ..physics.model import Model
from . import earth
from .attitudes import attitude_provider
from .burns import maneuver
from .dates import seconds_of
from .session import java, start
from .surfaces import DEFAULT_MASS, EarthRadiation, Spacecraft

_SURFACE_FORCES = (
    ".forces.radiation.RadiationForceModel",
    ".forces.radiation.KnockeRediffusedForceModel",
    ".forces.drag.AbstractDragForceModel",
)


class SurfaceForces(NamedTuple):
    solar: Any
    earth: Any
    drag: Any


def spacecraft(model: Model) -> Any:
    start()
    model.caution("array")
    return Spacecraft(model)


def surface_forces(model: Model, atmosphere: Any = None) -> SurfaceForces:
    craft = spacecraft(model)
    if atmosphere is None:
        atmosphere, craft._weather = earth.default_atmosphere(), earth.weather_coverage()
    elif not _is_atmosphere(atmosphere):
        raise InputError(f"atmosphere must be an Orekit Atmosphere, not {atmosphere!r}")
    solar = java(".forces.radiation.SolarRadiationPressure")
    return SurfaceForces(
        solar(AU, SOLAR_PRESSURE, earth.body("Sun"), earth.ellipsoid(), craft),
        EarthRadiation(model),
        java(".forces.drag.DragForce")(atmosphere, craft),
    )


def _is_atmosphere(candidate: Any) -> bool:
    return hasattr(candidate, "getDensity") and hasattr(candidate, "getFrame")


def configure(model: Model, propagator: Any, atmosphere: Any = None) -> list[Any]:
    if not hasattr(propagator, "getAllForceModels") or "DSST" in type(propagator).__name__:
        raise InputError(
            "configure needs a NumericalPropagator or its builder; "
            "give any other propagator sat.attitude_provider()"
        )
    kinds = (*map(java, _SURFACE_FORCES), EarthRadiation)
    if any(isinstance(force, kinds) for force in propagator.getAllForceModels()):
        raise InputError("the propagator already has radiation or drag, which would count twice")
    forces = list(surface_forces(model, atmosphere))
    if len(model.burns):
        forces.append(maneuver(model.burns))
    propagator.setAttitudeProvider(attitude_provider(model))
    _replace_default_mass(model, propagator)
    for force in forces:
        propagator.addForceModel(force)
    return forces


def _replace_default_mass(model: Model, propagator: Any) -> None:
    def mass_at(date: Any) -> float:
        return float(model.inertia(seconds_of(date))[0])

    if hasattr(propagator, "setMass"):
        if propagator.getMass() == DEFAULT_MASS:
            propagator.setMass(mass_at(propagator.getInitialOrbitDate()))
        return
    state = propagator.getInitialState()
    if isinstance(state, java(".propagation.SpacecraftState")) and state.getMass() == DEFAULT_MASS:
        propagator.setInitialState(state.withMass(mass_at(state.getDate())))
