"""The troposphere products of TU Wien: VMF3 by site, and the grid of GPT3."""

import io
import re

import numpy as np
import pandas as pd

from ..base.files import Text
from ..base.jit import Array
from .records import number, refuse_cut_number

_SITE_ROW = re.compile(r"(?m)^\s*[A-Z0-9]{4}\s+\d{5}\.\d+\s+0\.001\d+\s")
_SITE_LIMITS = {
    "mjd": (4e4, 1e5),
    "dry_a": (1e-3, 1.5e-3),
    "wet_a": (0.0, 3e-3),
    "dry_delay": (1.0, 2.6),
    "wet_delay": (0.0, 0.7),
}
"""From the highest and driest sites to the tropical coasts."""
_GRID_COLUMNS = 64


def is_vmf3(text: Text) -> bool:
    return bool(_SITE_ROW.search(text.content[:5000]))


def is_gpt3(text: Text) -> bool:
    return bool(re.match(r"\s*%\s*lat\s+lon\s+p:a0", text.content[:200]))


def _rows(text: Text, columns: int, names: int) -> tuple[pd.DataFrame, list[int]]:
    """The lines that are no comments, whose first fields may be names; and their numbers."""
    lines = [(n, line) for n, line in text.lines() if line[0] not in "#%"]
    refuse_cut_number(text, [(n, line.split()[-1]) for n, line in lines[-4:]])
    try:
        content = io.StringIO("\n".join(line for _, line in lines))
        kinds = {k: float if k >= names else str for k in range(columns)}
        table = pd.read_csv(content, sep=r"\s+", header=None, dtype=kinds, na_filter=False)
        if table.shape[1] == columns and np.isfinite(table.iloc[:, names:].to_numpy()).all():
            return table, [n for n, _ in lines]
    except ValueError:
        pass  # the line is found below
    for n, line in lines:
        try:
            if len(numbers := [*map(number, line.split()[names:])]) != columns - names:
                raise ValueError(f"{len(numbers) + names} fields, where {columns} are expected")
        except ValueError as error:
            raise text.error(n, f"truncated or malformed: {error}") from None
    raise text.error(None, "holds no row that can be read")


def read_vmf3(text: Text) -> pd.DataFrame:
    """`code`, `mjd`, the coefficients a of both mapping functions, and the zenith delays in m."""
    if re.search(r"VMF1\b", text.content[:300]) and "VMF3" not in text.content[:300]:
        raise text.error(None, "is of VMF1, whose coefficients do not go with those of VMF3")
    table, lines = _rows(text, 9, 1)
    table = table.iloc[:, :6].set_axis(["code", *_SITE_LIMITS], axis=1)
    for name, limits in _SITE_LIMITS.items():
        for k in np.flatnonzero(~table[name].between(*limits))[:1]:
            raise text.error(
                lines[k], f"{table[name][k]} is not a possible {name.replace('_', ' ')}"
            )
    return table


def read_gpt3(text: Text) -> Array:
    """By latitude from the north, longitude from zero, and column of the file."""
    table, lines = _rows(text, _GRID_COLUMNS, 0)
    rows, count = table.to_numpy(), round(np.sqrt(len(table) / 2))
    latitudes, longitudes = (
        180 / max(count, 1) * (np.indices((count, 2 * count)).reshape(2, -1) + 0.5)
    )
    if len(rows) != 2 * count**2 or not count:
        raise text.error(lines[-1], f"truncated: {len(rows)} rows are not a whole grid")
    misses = np.abs(rows[:, 0] + latitudes - 90) + np.abs(rows[:, 1] % 360 - longitudes)
    for k in np.flatnonzero(misses > 1e-6)[:1]:
        raise text.error(lines[k], "this place is not the next one of a whole grid")
    return rows.reshape(count, 2 * count, -1)
