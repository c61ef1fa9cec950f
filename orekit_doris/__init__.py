"""The CNES models of the DORIS satellites as Orekit objects.

    import orekit_doris as od

    od.satellite("jason-3").configure(propagator)

Importing this starts no JVM. Names load on first use, which keeps the command line quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import errors as errors
from .base.errors import DataError, InputError, OrekitDorisError, OrekitDorisWarning
from .base.version import __version__

if TYPE_CHECKING:
    from . import plots
    from .adapters.attitudes import (
        BetaFlipAttitude,
        EnvisatAttitude,
        GroundTrackAttitude,
        LocalOrbitalAttitude,
        SunYawAttitude,
        TopexYawAttitude,
    )
    from .archive.required_files import fetch
    from .catalog.facts import Macromodel
    from .doris.beacons import Beacons
    from .doris.tracking import Tracking
    from .inputs.commanded_events import read_timeline
    from .inputs.ground import read_beacons, read_stations
    from .inputs.history import read_manoeuvres, read_mass_history
    from .inputs.laser_files import read_ranges
    from .inputs.measured import read_array_angles, read_attitude
    from .inputs.orbit_sources import read_orbit
    from .inputs.tracking import read_tracking
    from .jobs.background import configure_background
    from .jobs.compare import compare
    from .jvm.session import start
    from .laser.ranges import Ranges
    from .laser.stations import Stations
    from .locate_api import locate
    from .orbits.orbit import Orbit
    from .results.difference import Difference
    from .results.fit import Fit, read_fit
    from .results.location import Location
    from .results.site_difference import SiteDifference
    from .results.solution import Solution, read_solution
    from .results.tuning import Tuning
    from .results.validation import Validation
    from .satellite_api import Satellite, satellite, satellites

__all__ = [
    "Beacons",
    "BetaFlipAttitude",
    "DataError",
    "Difference",
    "EnvisatAttitude",
    "Fit",
    "GroundTrackAttitude",
    "InputError",
    "LocalOrbitalAttitude",
    "Location",
    "Macromodel",
    "Orbit",
    "OrekitDorisError",
    "OrekitDorisWarning",
    "Ranges",
    "Satellite",
    "SiteDifference",
    "Solution",
    "Stations",
    "SunYawAttitude",
    "TopexYawAttitude",
    "Tracking",
    "Tuning",
    "Validation",
    "__version__",
    "compare",
    "configure_background",
    "fetch",
    "locate",
    "plots",
    "read_array_angles",
    "read_attitude",
    "read_beacons",
    "read_fit",
    "read_manoeuvres",
    "read_mass_history",
    "read_orbit",
    "read_ranges",
    "read_solution",
    "read_stations",
    "read_timeline",
    "read_tracking",
    "satellite",
    "satellites",
    "start",
]

_HOMES = {
    "adapters.attitudes": tuple(name for name in __all__ if name.endswith("Attitude")),
    "catalog.facts": ("Macromodel",),
    "doris.beacons": ("Beacons",),
    "doris.tracking": ("Tracking",),
    "orbits.orbit": ("Orbit",),
    "inputs.commanded_events": ("read_timeline",),
    "archive.required_files": ("fetch",),
    "inputs.ground": ("read_beacons", "read_stations"),
    "inputs.laser_files": ("read_ranges",),
    "results.location": ("Location",),
    "results.site_difference": ("SiteDifference",),
    "results.validation": ("Validation",),
    "laser.ranges": ("Ranges",),
    "laser.stations": ("Stations",),
    "locate_api": ("locate",),
    "inputs.tracking": ("read_tracking",),
    "inputs.history": ("read_manoeuvres", "read_mass_history"),
    "inputs.measured": ("read_array_angles", "read_attitude"),
    "inputs.orbit_sources": ("read_orbit",),
    "jobs.background": ("configure_background",),
    "jobs.compare": ("compare",),
    "results.difference": ("Difference",),
    "results.fit": ("Fit", "read_fit"),
    "results.solution": ("Solution", "read_solution"),
    "results.tuning": ("Tuning",),
    "jvm.session": ("start",),
    "satellite_api": ("Satellite", "satellite", "satellites"),
}


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module(".plots", __name__)
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
