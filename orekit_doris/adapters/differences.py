"""The derivatives of a kernel, from the kernel itself."""

from collections.abc import Callable

import numpy as np

from ..base.jit import Array, kernel


def linearize(function: Callable[[Array], Array], row: Array, steps: Array) -> tuple[Array, Array]:
    """The value at `row` and the Jacobian, by central differences in one call."""
    values = function(_neighbours(row, steps))
    return values[0], _slopes(values, steps)


@kernel
def _neighbours(row: Array, steps: Array) -> Array:
    rows = np.empty((1 + 2 * len(row), len(row)))
    for k in range(len(rows)):
        for column in range(len(row)):
            sign = (k == 2 * column + 1) - (k == 2 * column + 2)
            rows[k, column] = row[column] + sign * steps[column]
    return rows


@kernel
def _slopes(values: Array, steps: Array) -> Array:
    """Where a step crosses a jump, such as a yaw flip, the other side's difference serves alone."""
    outputs = values.shape[1]
    slopes = np.empty((outputs, len(steps)))
    for column in range(len(steps)):
        here, after, before = values[0], values[2 * column + 1], values[2 * column + 2]
        ahead = back = 0.0
        for k in range(outputs):
            ahead, back = ahead + abs(after[k] - here[k]), back + abs(here[k] - before[k])
        weight = 1.0 if back > 100 * ahead else 0.0 if ahead > 100 * back else 0.5
        for k in range(outputs):
            change = weight * (after[k] - here[k]) + (1 - weight) * (here[k] - before[k])
            slopes[k, column] = change / steps[column]
    return slopes
