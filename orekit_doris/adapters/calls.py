"""One kernel behind both the plain and the Field overload of an Orekit method."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import jpype
import numpy as np

from ..base.errors import warn
from ..base.jit import Array
from ..jvm.method_handles import Formula, Term, handle_of, instance_of, reader, static
from ..jvm.proxies import FUNCTION
from ..jvm.session import java, jvm_cache
from .differences import linearize

_GRADIENT = "org.hipparchus.analysis.differentiation.Gradient"
_FIRST_ORDER = ("Binary64", "SparseGradient", "UnivariateDerivative1", "DerivativeStructure")
NUMBER, NUMBERS = "double", "double[]"

STATE_STEPS = (0.125, *[8.0] * 3, *[2.0**-7] * 3, *[2.0**-20] * 4)
"""For the columns that start every row: time, position, velocity and a quaternion."""


@jvm_cache
def flavor(name: str, is_field: bool) -> Any:
    """The class of this name, or its Field twin."""
    if name in (NUMBER, NUMBERS):
        number = java("org.hipparchus.CalculusFieldElement") if is_field else jpype.JDouble
        return number if name == NUMBER else number[:]
    if name.endswith(("Frame", "Atmosphere")):  # one class serves both
        return java(name)
    package, _, simple = name.rpartition(".")
    return java(f"{package}.Field{simple}" if is_field else name)


def is_tuple(element: Any) -> bool:
    """A `Tuple` holds several plain values, and no derivative."""
    return isinstance(element, java("org.hipparchus.util.Tuple"))


class Call:
    """How to read the arguments of a method as a kernel's row.

    `steps` are those of the differences, one a column. A Field result is the kernel's first-order
    expansion about the real parts; for a `Tuple`, the kernel's value for each component.
    """

    def __init__(self, signature: Sequence[str], steps: Sequence[float], *stages: Formula) -> None:
        self._signature, self._steps, self._stages = signature, np.array(steps), stages
        self.handle = reader([flavor(name, False) for name in signature], *stages)
        self._plain = self.handle.invokeWithArguments
        self._field: Callable[..., Any] | None = None

    def row(self, *arguments: Any) -> Array:
        """Of plain arguments, as a table of one row."""
        return np.array(self._plain(*arguments), ndmin=2)

    def expand(self, kernel: Callable[[Array], Array], *arguments: Any) -> list[Any]:
        """The kernel's outputs as Field elements, for Field arguments."""
        if self._field is None:
            classes = [flavor(name, True) for name in self._signature]
            handle = reader(classes, *self._stages, element=flavor(NUMBER, True))
            self._field = handle.invokeWithArguments
        elements = self._field(*arguments)
        first, count = elements[0], len(self._steps)
        kind: Any = type(first)
        if is_tuple(first):
            rows = np.array([np.array(element.getComponents()) for element in elements]).T
            outputs = np.vstack([kernel(np.array(row, ndmin=2, order="C")) for row in rows])
            return [kind(jpype.JDouble[:](column.tolist())) for column in outputs.T]
        if kind is java(_GRADIENT):  # the field of matrices and estimators: the chain rule in bulk
            table = np.array(_flattener()(elements)).reshape(count, -1)
            values, jacobian = linearize(kernel, table[:, 0].copy(), self._steps)
            return [*map(kind, values.tolist(), jacobian @ table[:, 1:])]
        reals = np.array(_each(count, "getReal", jpype.JDouble)(elements))
        values, jacobian = linearize(kernel, reals, self._steps)
        if hasattr(first, "getOrder") and first.getOrder() > 1:
            warn("only first derivatives pass through these models; higher ones are left out")
        elif (name := kind.class_.getSimpleName()) not in _FIRST_ORDER:
            warn(f"a {name} passes through these models to first order about its real part")
        addenda = _each(count, "getAddendum", kind)(elements)
        return [
            first.linearCombination(jpype.JDouble[:](slopes), addenda).add(value)
            for value, slopes in zip(values.tolist(), jacobian, strict=True)
        ]


@jvm_cache
def _flattener() -> Callable[[Any], Any]:
    """Of an array of gradients: the value and the derivatives of each, all in one array."""
    function, stream = java(FUNCTION), java("java.util.stream.DoubleStream")

    def numbers(gradient: Term) -> list[Term]:
        parts = (static(stream, "of", x) for x in (gradient.getValue(), gradient.getGradient()))
        return [static(stream, "concat", *parts)]

    of_one = instance_of(function, handle_of([java(_GRADIENT)], numbers))

    def flat(array: Term) -> list[Term]:
        return [static(java("java.util.Arrays"), "stream", array).flatMapToDouble(of_one).toArray()]

    return instance_of(function, handle_of([java("java.lang.Object")[:]], flat)).apply


@jvm_cache
def _each(count: int, method: str, result: Any) -> Callable[[Any], Any]:
    """Calls a method on each of an array of Field elements."""

    def terms(_: Term, array: Term) -> list[Term]:
        return [getattr(array[k], method)() for k in range(count)]

    # Java would take an array that came alone for the list of arguments.
    handle = reader([jpype.JInt, flavor(NUMBERS, True)], terms, element=result)
    return partial(handle.invokeWithArguments, jpype.JInt(0))
