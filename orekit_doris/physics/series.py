"""Look-ups in tables whose first column is an increasing time."""

from ..base.jit import Array, formula

TIME, VALUE = 0, 1
"""The columns of a time, and of the first thing that holds at it."""


@formula
def last_before(table: Array, t: float) -> int:
    """The last row at or before `t`; the first row if there is none."""
    low, high = 0, len(table)
    while high - low > 1:
        middle = (low + high) // 2
        if table[middle, TIME] <= t:
            low = middle
        else:
            high = middle
    return low


@formula
def step_value(table: Array, t: float) -> float:
    """Of a table whose rows each hold until the next."""
    return table[last_before(table, t), VALUE]


@formula
def between(table: Array, t: float, max_gap: float) -> tuple[int, float]:
    """The row that starts the interval about `t` and the way through it; row -1 in a gap."""
    if len(table) < 2:
        return -1, 0.0
    k = last_before(table, t)
    for row in (k, k - 1):  # a record that opens a gap still closes the interval before it
        if 0 <= row < len(table) - 1:
            start, end = table[row, TIME], table[row + 1, TIME]
            if start <= t <= end and end - start <= max_gap:
                return row, (t - start) / (end - start)
    return -1, 0.0
