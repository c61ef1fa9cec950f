"""The derivatives of a kernel, from the kernel itself."""

from collections.abc import Callable

import numpy as np

from .jit import Array


def linearize(kernel: Callable[[Array], Array], row: Array, steps: Array) -> tuple[Array, Array]:
    """The value at `row` and the Jacobian, by central differences in one call.

    Where a step crosses a jump, such as a yaw flip, the difference on the other side serves alone.
    """
    shifts = np.diag(steps)
    values = kernel(np.concatenate([row[None], row + shifts, row - shifts]))
    value, count = values[0], len(row)
    ahead, back = values[1 : count + 1] - value, value - values[count + 1 :]
    size_ahead, size_back = np.abs(ahead).sum(axis=1), np.abs(back).sum(axis=1)
    weight = 0.5 + 0.5 * (size_back > 100 * size_ahead) - 0.5 * (size_ahead > 100 * size_back)
    return value, (weight * ahead.T + (1 - weight) * back.T) / steps
