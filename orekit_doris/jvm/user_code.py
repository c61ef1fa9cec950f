"""A user's function that makes Java objects, in a form that reaches other processes.

Java objects cannot be pickled. A function can, and the Java classes that it names go by name.
"""

import io
import pickle
import runpy
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import cloudpickle
import jpype

from ..base.errors import InputError, OrekitDorisError
from .session import java, start


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, jpype.JClass):
            return java, (str(value.class_.getName()),)
        if isinstance(value, jpype.JPackage):
            return jpype.JPackage, (value.__name__,)
        if isinstance(value, jpype.JObject | jpype.JProxy):
            raise pickle.PicklingError("a Java object")
        return super().reducer_override(value)


@dataclass(frozen=True)
class UserCode:
    argument: str
    """The name of the argument that gave it."""
    pickled: bytes | None
    local: Callable[[], Any] | None = None
    """The function itself, if it holds Java objects and so cannot leave this process."""

    def __call__(self) -> Any:
        start()  # its module may import Java's packages
        try:
            return (self.local or pickle.loads(self.pickled or b""))()
        except OrekitDorisError:
            raise
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"the function of {self.argument} failed: {cause}") from error


def user_code(given: Any, argument: str) -> UserCode:
    """Of a function, of its name as ``FILE.py:FUNCTION`` or ``MODULE:FUNCTION``, or of objects."""
    start()
    function = _named(given, argument) if isinstance(given, str) else given
    if not callable(function):
        return UserCode(argument, None, lambda: given)
    with suppress(Exception):  # whatever cannot be copied is used as it is
        _Pickler(stream := io.BytesIO()).dump(function)
        (code := UserCode(argument, stream.getvalue()))()
        return code
    return UserCode(argument, None, function)


def _named(text: str, argument: str) -> Callable[[], Any]:
    place, _, name = text.rpartition(":")
    if not place:
        raise InputError(f"{argument} must be a function, or FILE.py:FUNCTION, not {text!r}")
    try:
        is_file = place.endswith(".py") or Path(place).is_file()
        names = runpy.run_path(place) if is_file else vars(import_module(place))
    except Exception as error:
        raise InputError(f"{place}: cannot be run ({type(error).__name__}: {error})") from error
    if not callable(names.get(name)):
        raise InputError(f"{place}: has no function {name!r}")
    return names[name]


def as_instance(made: Any, interface: str, demand: str) -> Any:
    """As a Java object, which has the interface's default methods even if Python implements it."""
    if isinstance(made, java(interface)):
        return made
    with suppress(TypeError):
        if made is not None:
            return jpype.JObject(made, java(interface))
    raise InputError(f"{demand}, not {made!r}")


def class_name(model: Any) -> str:
    name = str(model.getClass().getSimpleName())
    return "model in Python" if name.startswith("$Proxy") else name
