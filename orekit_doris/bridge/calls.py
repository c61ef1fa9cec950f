"""One kernel behind both the plain and the Field overload of an Orekit method."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import jpype
import numpy as np

from ..errors import warn
from ..physics.differences import linearize
from ..physics.jit import Array
from .handles import Formula, reader
from .session import java

VECTOR = "org.hipparchus.geometry.euclidean.threed.Vector3D"
ROTATION = "org.hipparchus.geometry.euclidean.threed.Rotation"
NUMBER, NUMBERS = "double", "double[]"

STATE_STEPS = (0.125, *[8.0] * 3, *[2.0**-7] * 3, *[2.0**-20] * 4)
"""For the columns that start every row: time, position, velocity and a quaternion."""


def flavor(name: str, is_field: bool) -> Any:
    """The class of this name, or its Field twin."""
    if name in (NUMBER, NUMBERS):
        number = java("org.hipparchus.CalculusFieldElement") if is_field else jpype.JDouble
        return number if name == NUMBER else number[:]
    package, _, simple = name.rpartition(".")
    return java(f"{package}.Field{simple}" if is_field and simple != "Frame" else name)


class Call:
    """How to read the arguments of a method as a kernel's row.

    `steps` are those of the differences, one a column. A Field result is the kernel's first-order
    expansion about the real parts.
    """

    def __init__(self, signature: Sequence[str], steps: Sequence[float], *stages: Formula) -> None:
        self._signature, self._steps, self._stages = signature, np.array(steps), stages
        self._plain = reader([flavor(name, False) for name in signature], *stages)
        self._field: Callable[..., Any] | None = None

    def row(self, *arguments: Any) -> Array:
        """Of plain arguments, as a table of one row."""
        return np.array(self._plain(*arguments), ndmin=2)

    def expand(self, kernel: Callable[[Array], Array], *arguments: Any) -> list[Any]:
        """The kernel's outputs as Field elements, for Field arguments."""
        if self._field is None:
            classes = [flavor(name, True) for name in self._signature]
            self._field = reader(classes, *self._stages, element=flavor(NUMBER, True))
        elements = self._field(*arguments)
        first = elements[0]
        if hasattr(first, "getOrder") and first.getOrder() > 1:
            warn(
                "only first derivatives pass through orekit-doris models; higher ones are left out"
            )
        reals, addenda = _splitters(type(first), len(self._steps))
        values, jacobian = linearize(kernel, np.array(reals(elements)), self._steps)
        small, doubles = addenda(elements), jpype.JDouble[:]
        return [
            first.linearCombination(doubles(slopes), small).add(value)
            for value, slopes in zip(values.tolist(), np.ascontiguousarray(jacobian), strict=True)
        ]


@cache
def _splitters(kind: Any, count: int) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Readers of the real parts of an array of Field elements, and of what is left."""

    def each(method: str, element: Any) -> Callable[..., Any]:
        read = reader(
            [flavor(NUMBERS, True)],
            lambda array: [getattr(array[k], method)() for k in range(count)],
            element=element,
        )
        as_one = java("java.util.Collections").singletonList  # or Java would spread the array
        return lambda array: read(as_one(array))

    return each("getReal", jpype.JDouble), each("getAddendum", kind)
