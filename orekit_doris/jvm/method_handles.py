"""Many Java calls for the price of one.

Each call from Python to Java costs a few microseconds, and the numbers of a state take thirty. A
`Term` records such calls as a Java method handle instead, so that one call returns them all:

    read = reader([SpacecraftState], lambda state: [state.getPosition(), state.getMass()])
    x, y, z, mass = read(state)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import jpype

from .session import java

Formula = Callable[..., Sequence["Term"]]

_PARTS = {
    "Vector3D": ("getX", "getY", "getZ"),
    "Rotation": ("getQ0", "getQ1", "getQ2", "getQ3"),
}


def _handles() -> Any:
    return java("java.lang.invoke.MethodHandles")


def _type(result: Any, parameters: Sequence[Any]) -> Any:
    classes = java("java.lang.Class")[:](list(parameters))
    return java("java.lang.invoke.MethodType").methodType(result, classes)


class Term:
    """A value that Java will compute from the arguments of a reader."""

    def __init__(self, handle: Any) -> None:
        self._handle = handle
        self._class = handle.type().returnType()
        self._roots = list(handle.type().parameterArray())

    def __getattr__(self, name: str) -> Callable[..., Term]:
        return lambda *arguments: self._call(name, [self._term(a) for a in arguments])

    def __getitem__(self, index: int) -> Term:
        getter = _handles().arrayElementGetter(self._class)
        return _apply(_handles().insertArguments(getter, 1, jpype.JInt(index)), [self])

    def cast(self, kind: Any) -> Term:
        return _apply(_handles().identity(kind.class_), [self])

    def _term(self, value: Any) -> Term:
        if isinstance(value, Term):
            return value
        constant = _handles().constant(value.getClass(), value)
        return Term(_handles().dropArguments(constant, 0, *self._roots))

    def _call(self, name: str, arguments: list[Term]) -> Term:
        for method in sorted(self._class.getMethods(), key=lambda method: method.isBridge()):
            wanted = method.getParameterTypes()
            if (
                method.getName() == name
                and len(wanted) == len(arguments)
                and all(
                    w.isAssignableFrom(a._class) for w, a in zip(wanted, arguments, strict=True)
                )
            ):
                return _apply(_handles().publicLookup().unreflect(method), [self, *arguments])
        raise AttributeError(f"{self._class} has no method {name} for these arguments")

    def _numbers(self) -> list[Term]:
        getters = _PARTS.get(str(self._class.getSimpleName()).removeprefix("Field"))
        return [self._call(getter, []) for getter in getters] if getters else [self]


def _apply(handle: Any, arguments: Sequence[Term]) -> Term:
    result, roots = handle.type().returnType(), arguments[0]._roots
    handle = handle.asType(_type(result, [argument._class for argument in arguments]))
    handle = _handles().dropArguments(handle, len(arguments), *roots)
    for place in reversed(range(len(arguments))):
        handle = _handles().foldArguments(handle, place, arguments[place]._handle)
    return Term(handle)


def _arguments(classes: Sequence[Any]) -> list[Term]:
    return [
        Term(_handles().permuteArguments(_handles().identity(c), _type(c, classes), k))
        for k, c in enumerate(classes)
    ]


def reader(
    classes: Sequence[Any], *stages: Formula, element: Any = jpype.JDouble
) -> Callable[..., Any]:
    """A function of Java objects that returns the numbers in the last stage's terms as an array.

    Each stage takes the terms of the one before, computed once however often it uses them.
    """
    stages = (*stages, lambda *terms: [number for term in terms for number in term._numbers()])
    signature, levels = [kind.class_ for kind in classes], []
    for stage in stages:
        levels.append(stage(*_arguments(signature)))
        signature = [term._class for term in levels[-1]]
    array = element[:].class_
    handle = _handles().identity(array).asCollector(array, len(signature))
    for terms in reversed(levels):
        handle = _apply(handle, terms)._handle
    return handle.invokeWithArguments


def procedure(classes: Sequence[Any], formula: Callable[..., Term]) -> Callable[..., Any]:
    """A function of Java objects that makes the calls of one term."""
    return formula(*_arguments([kind.class_ for kind in classes]))._handle.invokeWithArguments
