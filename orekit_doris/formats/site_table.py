"""Beacons from a user's table: a DataFrame, or a CSV file."""

from math import inf

import numpy as np
import pandas as pd

from ..base.constants import YEAR
from ..base.errors import InputError
from ..base.jit import Array
from ..base.timescales import to_seconds
from .dataframes import numbers_of, place_in, to_times
from .network import POSITION, VELOCITY, Network, network_of

NEEDED = ("code", *POSITION)


def read_site_table(table: pd.DataFrame, what: str) -> Network:
    if "code" not in table or table.empty:
        raise InputError(f"{what} needs rows, and a column code that tells them apart")

    def words(name: str) -> pd.Series:
        return (
            table.get(name, pd.Series("", table.index))
            .astype(object)
            .fillna("")
            .astype(str)
            .str.strip()
            .str.upper()
        )

    def require(is_good: pd.Series, values: pd.Series, cause: str) -> None:
        for row in np.flatnonzero(~is_good)[:1]:
            raise InputError(
                f"{place_in(table, row, what)}: {cause.format(repr(values.iloc[row]))}"
            )

    codes, antennas = words("code"), words("antenna").str.extract(r"^([A-Z]*)")[0].str.title()
    require(codes.str.fullmatch("[A-Z0-9]{4}"), codes, "the code {} is not four letters or digits")
    require(~codes.duplicated(), codes, "the code {} stands twice, and must tell the rows apart")
    is_known = antennas.isin(("Alcatel", "Starec")) | (words("antenna") == "")
    require(is_known, words("antenna"), "an antenna is Alcatel or Starec, not {}")

    velocities = np.zeros((len(table), 3))
    if any(name in table for name in VELOCITY):
        velocities = np.nan_to_num(numbers_of(table, VELOCITY, what, blanks=True))
    has_epoch, moves = words("epoch") != "", velocities.any(axis=1)
    require(has_epoch | ~moves, codes, "{} has a velocity, and so needs an epoch")
    epochs = np.zeros(len(table))
    epochs[has_epoch] = _epochs(table[has_epoch], what) if has_epoch.any() else 0.0
    values = np.hstack([numbers_of(table, POSITION, what), velocities])
    solutions = pd.DataFrame(values, table.index, [*POSITION, *VELOCITY]).assign(
        code=codes,
        antenna=antennas,
        domes=words("domes"),
        epoch=epochs,
        is_linear=moves | ~has_epoch,
        point="A",
        solution="1",
        start=-inf,
        end=inf,
        before=0.0,
        after=0.0,
        line=table.index,
    )
    return network_of(solutions=solutions.reset_index(drop=True))


def _epochs(table: pd.DataFrame, what: str) -> Array:
    """Dates, or years as 2015.0."""
    years = pd.to_numeric(table["epoch"].astype(str), errors="coerce")
    if years.between(1900, 2200).all():
        return YEAR * (years.to_numpy(float) - 2000)
    return to_seconds(to_times(table["epoch"], "UTC", f"{what}, column epoch"))
