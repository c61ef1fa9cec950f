"""What is wrong with the ranges themselves, when they are held against an orbit that may be wrong.

A range is never left out for being far from the orbit, only for being far from other ranges that
the same orbit explains.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.jit import Array, Indices, Mask

LEAST_BIAS = 0.05
"""Metres. Sound stations stay within 2 cm."""
_LEAST_BLUNDER = 0.25
_SIGMAS = 4.0


class Screened(NamedTuple):
    reasons: list[str]
    biased: list[str]
    late: dict[str, float]
    """The stations that have a time bias, each with the metres along track that it amounts to."""


def screen(residuals: Array, sights: Array, passes: Indices, stations: Array) -> Screened:
    """`sights` are in the orbit's own axes, and the rows are in order of time."""
    is_wild = np.zeros(len(residuals), bool)
    for rows in pd.Series(passes).groupby(passes).indices.values():
        is_wild[rows] = _leaps(residuals[rows], sights[rows])
    table = pd.DataFrame({"left": _unexplained(residuals, sights), "station": stations})
    each = table.groupby(passes, sort=False).agg(
        left=("left", "median"), station=("station", "first")
    )
    limit = max(LEAST_BIAS, _SIGMAS * _spread(each["left"].to_numpy()))
    biased = _biased(each, limit)
    shifts = each.assign(left=_along_track(table["left"].to_numpy(), sights[:, 1], passes))
    moved = _biased(shifts, max(LEAST_BIAS, _SIGMAS * _spread(shifts["left"].to_numpy())))
    late = {
        s: -float(shifts["left"][shifts["station"] == s].median()) for s in moved if s not in biased
    }
    sizes = each["left"][~each["station"].isin([*biased, *late])].abs()
    is_sound = sizes <= limit
    is_alone = is_sound.shift(1, fill_value=False) & is_sound.shift(-1, fill_value=False)
    blunders = sizes.index[is_alone & (sizes > max(_LEAST_BLUNDER, 2 * limit))]
    faults = [np.isin(stations, [*biased, *late]), np.isin(passes, blunders), is_wild]
    return Screened(
        np.select(faults, ["biased station", "wild pass", "outlier"], "").tolist(), biased, late
    )


def _along_track(left: Array, along: Array, passes: Indices) -> pd.Series:
    """By how much each pass is displaced along track. One that covers little of the sky shows
    none."""
    rows = pd.DataFrame({"left": left, "along": along})
    rows -= rows.groupby(passes).transform("mean")
    sums = rows.mul(rows["along"], axis=0).groupby(passes).sum()
    return sums["left"] / (sums["along"] + 0.1)


def _biased(passes: pd.DataFrame, limit: float) -> list[str]:
    """Stations whose passes are off to one side, while those of others before and after are not."""
    left, biased = passes["left"].to_numpy(), []
    for station, own in passes.groupby("station").indices.items():
        others = np.setdiff1d(np.arange(len(left)), own)
        if len(others) < 4:
            continue
        near = np.clip(np.searchsorted(others, own)[:, None] + [-2, -1, 0, 1], 0, len(others) - 1)
        is_witnessed = np.sort(np.abs(left[others[near]]), axis=1)[:, 2] < limit
        bias = np.median(left[own])
        is_alike = np.abs(left[own] - bias) < max(abs(bias) / 2, limit / 2)
        if abs(bias) > limit * (1 + (len(own) == 1)) and (is_witnessed & is_alike).mean() >= 0.5:
            biased.append(str(station))
    return biased


def _leaps(residuals: Array, sights: Array) -> Mask:
    """Within a pass, any error of the orbit is one displacement."""
    if len(residuals) < 8:  # too few to tell it, unless the others have none
        limit = max(_LEAST_BLUNDER, 3 * _SIGMAS * _spread(residuals))
        return (np.abs(residuals) > limit) & (_spread(residuals) < 2 * LEAST_BIAS)
    left = _unexplained(residuals, np.column_stack([sights, np.ones(len(sights))]))
    return np.abs(left) > max(
        2 * LEAST_BIAS, 2 * _SIGMAS * _spread(left), 0.05 * _spread(residuals)
    )


def _unexplained(values: Array, columns: Array) -> Array:
    """By least absolute deviations, which a few wild values do not draw."""
    left = values - np.median(values)
    for _ in range(20):
        weights = np.maximum(np.abs(left), 0.005) ** -0.5
        left = (
            values
            - columns @ np.linalg.lstsq(weights[:, None] * columns, weights * values, 1e-2)[0]
        )
    return left


def _spread(values: Array) -> float:
    return 1.4826 * float(np.median(np.abs(values)))
