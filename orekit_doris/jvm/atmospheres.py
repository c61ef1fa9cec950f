"""Orekit's models of the air's density, by name, with the data that they need."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..base.errors import InputError
from . import earth
from .dates import seconds_of
from .session import java, jvm_cache, orekit_errors
from .user_code import UserCode, as_instance, user_code

DEFAULT = "nrlmsise00"
_PACKAGE = ".models.earth.atmosphere."


class Air(NamedTuple):
    atmosphere: Any
    coverage: earth.Coverage | None = None
    """Of its space weather, if that is known."""
    is_users: bool = False
    """If so, it may have winds. Orekit's own atmospheres turn with the Earth."""


def _with_space_weather(kind: str) -> Air:
    weather, coverage = earth.space_weather()
    return Air(java(_PACKAGE + kind)(weather, earth.body("Sun"), earth.ellipsoid()), coverage)


@jvm_cache
def _solar_indices() -> Any:
    kind = java(_PACKAGE + "data.JB2008SpaceEnvironmentData")
    with orekit_errors("cannot load the solar indices of JB2008"):
        return kind(kind.DEFAULT_SUPPORTED_NAMES_SOLFSMY, kind.DEFAULT_SUPPORTED_NAMES_DTC)


def _jb2008() -> Air:
    indices = _solar_indices()
    first, last = map(seconds_of, (indices.getMinDate(), indices.getMaxDate()))
    atmosphere = java(_PACKAGE + "JB2008")(indices, earth.body("Sun"), earth.ellipsoid())
    return Air(atmosphere, earth.Coverage("JB2008 solar index", first, last, last))


_NAMED: dict[str, Callable[[], Air]] = {
    DEFAULT: lambda: _with_space_weather("NRLMSISE00"),
    "dtm2000": lambda: _with_space_weather("DTM2000"),
    "jb2008": _jb2008,
    "harrispriester": lambda: Air(
        java(_PACKAGE + "HarrisPriester")(earth.body("Sun"), earth.ellipsoid())
    ),
}


def atmosphere_given(given: Any) -> str | UserCode:
    """A name of ours, or the user's own."""
    if given is None:
        return DEFAULT
    if not isinstance(given, str) or ":" in given:
        air_of(code := user_code(given, "atmosphere"))
        return code
    if (name := "".join(filter(str.isalnum, given.lower()))) not in _NAMED:
        raise InputError(f"unknown atmosphere {given!r}; choose among {', '.join(_NAMED)}")
    return name


def air_of(atmosphere: str | UserCode = DEFAULT) -> Air:
    if isinstance(atmosphere, str):
        return _NAMED[atmosphere]()
    demand = "atmosphere must be a name or an Orekit Atmosphere"
    return Air(as_instance(atmosphere(), _PACKAGE + "Atmosphere", demand), is_users=True)
