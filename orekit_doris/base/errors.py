"""The errors and the one warning category of the package."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collector: ContextVar[list[str] | None] = ContextVar("collector", default=None)


def printable(text: str) -> str:
    """With each character that would steer a terminal written out, as a file may hold any."""
    controls = "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]"
    return re.sub(controls, lambda found: ascii(found[0])[1:-1], text)


class OrekitDorisError(Exception):
    """The base class of every error of this package."""

    def __str__(self) -> str:
        return printable(super().__str__())


class InputError(OrekitDorisError, ValueError):
    """An argument or a file cannot be used."""


class DataError(OrekitDorisError):
    """The Orekit data are missing, cannot be fetched, or do not cover a date."""


class OrekitDorisWarning(UserWarning):
    """The category of every warning of this package."""


def warn(message: str) -> None:
    """Give an `OrekitDorisWarning`, or add it to the list of `collecting`.

    Parameters
    ----------
    message : str
        The text of the warning.
    """
    message = printable(message)
    if (collected := _collector.get()) is None:
        warnings.warn(message, OrekitDorisWarning, stacklevel=2)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Collect this thread's warnings instead of giving them, within a ``with`` block.

    Returns
    -------
    list of str
        The messages, each once, as they arise.
    """
    collected: list[str] = []
    token = _collector.set(collected)
    try:
        yield collected
    finally:
        _collector.reset(token)
