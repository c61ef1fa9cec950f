"""Numbers in fixed columns of many lines, all at once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Characters = NDArray[np.uint8]
"""A row for each column of text."""

# In the columns of a number, ranks may only rise: blanks, a sign, then digits.
_RANKS = np.full(256, 9, np.uint8)
_RANKS[[*b" -0123456789"]] = 0, 1, *[2] * 10
_DIGITS = np.zeros(256, np.uint8)
_DIGITS[[*b"0123456789"]] = range(10)


def fixed_numbers(
    columns: Characters, spans: Sequence[tuple[int, int]], decimals: int
) -> tuple[list[NDArray[np.float64]], NDArray[np.bool]]:
    """The value of each right-aligned field, and the lines in which all are well formed."""
    numbers, good = [], np.ones(columns.shape[1], bool)
    for start, stop in spans:
        field = columns[start:stop]
        if decimals:
            good &= field[-decimals - 1] == ord(".")
            field = np.delete(field, -decimals - 1, axis=0)
        ranks = _RANKS.take(field)
        signs = (ranks == 1).sum(axis=0, dtype=np.uint8)
        good &= (ranks[1:] >= ranks[:-1]).all(axis=0) & (signs <= 1)
        good &= (ranks[-max(decimals, 1) :] == 2).all(axis=0)
        digits = np.zeros(columns.shape[1])
        for column in _DIGITS.take(field):
            digits *= 10
            digits += column
        numbers.append(np.where(signs, -digits, digits) / 10**decimals)
    return numbers, good
