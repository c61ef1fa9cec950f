"""Many Java calls for the price of one.

Each call from Python to Java costs a few microseconds, and the numbers of a state take thirty. A
`Term` records such calls as a Java method handle instead, so that one call returns them all:

    read = reader([SpacecraftState], lambda state: [state.getPosition(), state.getMass()])
    x, y, z, mass = read.invokeWithArguments(state)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import jpype

from .session import java

Formula = Callable[..., Sequence["Term"]]

_PRIMITIVES = {bool: jpype.JBoolean, float: jpype.JDouble}
_PARTS = {
    "Vector3D": ("getX", "getY", "getZ"),
    "Rotation": ("getQ0", "getQ1", "getQ2", "getQ3"),
}


def _handles() -> Any:
    return java("java.lang.invoke.MethodHandles")


def _type(result: Any, parameters: Sequence[Any]) -> Any:
    classes = java("java.lang.Class")[:](list(parameters))
    return java("java.lang.invoke.MethodType").methodType(result, classes)


def constant(value: Any) -> Any:
    """A handle with no arguments."""
    kind = _PRIMITIVES[type(value)].class_ if type(value) in _PRIMITIVES else value.getClass()
    return _handles().constant(kind, value)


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
        return apply(_handles().insertArguments(getter, 1, jpype.JInt(index)), [self])

    def cast(self, kind: Any) -> Term:
        return apply(_handles().identity(kind.class_), [self])

    def _term(self, value: Any) -> Term:
        if isinstance(value, Term):
            return value
        return Term(_handles().dropArguments(constant(value), 0, *self._roots))

    def _call(self, name: str, arguments: list[Term]) -> Term:
        for method in sorted(self._class.getMethods(), key=lambda method: method.isBridge()):
            wanted = method.getParameterTypes()
            if method.getName() == name and _takes(wanted, arguments):
                return apply(_handles().publicLookup().unreflect(method), [self, *arguments])
        raise AttributeError(f"{self._class} has no method {name} for these arguments")

    def _numbers(self) -> list[Term]:
        getters = _PARTS.get(str(self._class.getSimpleName()).removeprefix("Field"))
        return [self._call(getter, []) for getter in getters] if getters else [self]


def _takes(wanted: Sequence[Any], arguments: Sequence[Term]) -> bool:
    pairs = zip(wanted, arguments, strict=False)
    return len(wanted) == len(arguments) and all(w.isAssignableFrom(a._class) for w, a in pairs)


def new(kind: Any, first: Term, *others: Any) -> Term:
    terms = [first, *map(first._term, others)]
    maker = next(c for c in kind.class_.getConstructors() if _takes(c.getParameterTypes(), terms))
    return apply(_handles().publicLookup().unreflectConstructor(maker), terms)


def static(kind: Any, name: str, first: Term, *others: Term | float) -> Term:
    terms = [first, *map(first._term, others)]
    method = kind.class_.getMethod(name, *(term._class for term in terms))
    return apply(_handles().publicLookup().unreflect(method), terms)


def math(name: str, first: Term, *others: Term | float) -> Term:
    return static(java("java.lang.Math"), name, first, *others)


def choice(test: Term, if_true: Term, if_false: Term) -> Term:
    """Only the one that is chosen is computed."""
    return Term(_handles().guardWithTest(test._handle, if_true._handle, if_false._handle))


def apply(handle: Any, arguments: Sequence[Term]) -> Term:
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


def handle_of(classes: Sequence[Any], *stages: Formula, last: Any = None) -> Any:
    """Each stage takes the terms of the one before, computed once however often it uses them.

    The result is the final stage's first term, or what `last` makes of the classes of them all.
    """
    signature, levels = [kind.class_ for kind in classes], []
    for stage in stages:
        levels.append(stage(*_arguments(signature)))
        signature = [term._class for term in levels[-1]]
    handle = last(signature) if last else levels.pop()[0]._handle
    for terms in reversed(levels):
        handle = apply(handle, terms)._handle
    return handle


def reader(classes: Sequence[Any], *stages: Formula, element: Any = jpype.JDouble) -> Any:
    """A handle that returns the numbers in the last stage's terms as an array."""
    array = element[:].class_

    def collector(signature: Sequence[Any]) -> Any:
        """It is flat, since Java does not inline handles that are nested twenty deep."""
        numbers = [
            (k, number._handle.asType(_type(element.class_, [kind])))
            for k, kind in enumerate(signature)
            for number in Term(_handles().identity(kind))._numbers()
        ]
        places, getters = zip(*numbers, strict=True)
        whole = _handles().identity(array).asCollector(array, len(numbers))
        whole = _handles().filterArguments(whole, 0, *getters)
        return _handles().permuteArguments(whole, _type(array, signature), *places)

    return handle_of(classes, *stages, last=collector)


def bound(handle: Any, *first: Any) -> Any:
    return _handles().insertArguments(handle, 0, java("java.lang.Object")[:](first))


def instance_of(interface: Any, handle: Any) -> Any:
    """Of an interface that has one method."""
    return java("java.lang.invoke.MethodHandleProxies").asInterfaceInstance(
        interface.class_, handle
    )
