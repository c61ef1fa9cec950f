"""The CNES models of the DORIS satellites as Orekit objects.

    import orekit_doris as od

    od.satellite("jason-3").configure(propagator)

Importing this starts no JVM. Names load on first use, which keeps the command line quick.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from ._version import __version__
from .errors import DataError, InputError, OrekitDorisError, OrekitDorisWarning

if TYPE_CHECKING:
    from . import plots
    from .analysis.results import Fit, read_fit
    from .bridge.attitudes import (
        EnvisatAttitude,
        GroundTrackAttitude,
        LocalOrbitalAttitude,
        SunYawAttitude,
        TopexYawAttitude,
    )
    from .bridge.session import start
    from .catalog.facts import Macromodel
    from .formats.orbit import Orbit
    from .inputs.commands import read_timeline
    from .inputs.history import read_manoeuvres, read_mass_history
    from .inputs.measured import read_array_angles, read_attitude
    from .inputs.orbits import read_orbit
    from .satellite import Satellite, satellite, satellites

__all__ = [
    "DataError",
    "EnvisatAttitude",
    "Fit",
    "GroundTrackAttitude",
    "InputError",
    "LocalOrbitalAttitude",
    "Macromodel",
    "Orbit",
    "OrekitDorisError",
    "OrekitDorisWarning",
    "Satellite",
    "SunYawAttitude",
    "TopexYawAttitude",
    "__version__",
    "plots",
    "read_array_angles",
    "read_attitude",
    "read_fit",
    "read_manoeuvres",
    "read_mass_history",
    "read_orbit",
    "read_timeline",
    "satellite",
    "satellites",
    "start",
]

_HOMES = (  # the lighter first
    "catalog.facts",
    "bridge.session",
    "formats.orbit",
    "analysis.results",
    "bridge.attitudes",
    "inputs.orbits",
    "inputs.commands",
    "inputs.history",
    "inputs.measured",
    "satellite",
)


class _Package(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name == "plots":
            return import_module(".plots", __name__)
        for home in _HOMES if name in __all__ else ():
            module = import_module(f".{home}", __name__)
            if getattr(value := getattr(module, name, None), "__module__", "") == module.__name__:
                setattr(self, name, value)
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        # Python would let the module `satellite`, once imported, hide the function.
        if name != "satellite" or not isinstance(value, ModuleType):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return __all__


sys.modules[__name__].__class__ = _Package
