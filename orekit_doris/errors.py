"""The errors and the one warning category of the package."""

import warnings


class OrekitDorisError(Exception):
    """Base of every error of this package."""


class InputError(OrekitDorisError, ValueError):
    """An argument or a file cannot be used."""


class DataError(OrekitDorisError):
    """The Orekit data are missing, cannot be fetched, or do not cover a date."""


class OrekitDorisWarning(UserWarning):
    """Category of every warning of this package."""


def warn(message: str) -> None:
    warnings.warn(message, OrekitDorisWarning, stacklevel=2)
