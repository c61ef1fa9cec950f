"""The errors and the warning category, under the name that warning filters know."""

from .base.errors import (
    DataError,
    InputError,
    OrekitDorisError,
    OrekitDorisWarning,
    collecting,
    warn,
)

__all__ = [
    "DataError",
    "InputError",
    "OrekitDorisError",
    "OrekitDorisWarning",
    "collecting",
    "warn",
]
