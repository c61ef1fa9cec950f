"""The receiver's clock: its rate, and steps of its offsets that it cannot have made."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.jit import Array
from ..base.timescales import DAY, to_seconds
from ..formats.rinex import COUNT_SECONDS

_HOUR = 3600.0
_DRIFT_REACH, _FEWEST_HOURS = 12, 4
"""The frequency in real files steps by some 1e-11, so a drift takes hours to tell."""
_LEAST_STEP, _RATE_ERROR = 3e-6, 3e-10
"""Real offsets step by up to 0.4 us, and their slope is up to 1.3e-10 from the stated rate."""
_LONGEST_GAP = 6 * _HOUR


def rates(counts: pd.DataFrame) -> Array:
    """For each count, the median of its pass and the drift since the middle of that."""
    t, given = to_seconds(counts["time_tai"]), counts["clock_rate"]
    level, middle = (column.groupby(counts["pass"]).transform("median") for column in (given, t))
    hourly = pd.DataFrame({"t": t, "rate": given}).dropna().groupby(t // _HOUR).median()
    drifts = [
        _slope(*hourly.loc[h - _DRIFT_REACH : h + _DRIFT_REACH].to_numpy().T) for h in hourly.index
    ]
    drift = np.interp(middle, hourly["t"], drifts) if drifts else 0.0
    return (level + drift * (t - middle)).fillna(0.0).to_numpy()


def _slope(t: Array, values: Array) -> float:
    """Theil and Sen's, which a step does not tilt."""
    first, second = np.triu_indices(len(t), 1)
    if len(t) < _FEWEST_HOURS:
        return 0.0
    return float(np.median((values[second] - values[first]) / (t[second] - t[first])))


class TimeBias(NamedTuple):
    start: np.datetime64
    end: np.datetime64
    seconds: float
    """By which the offsets were too large."""


def correct_time_biases(counts: pd.DataFrame) -> tuple[pd.DataFrame, list[TimeBias]]:
    """Without the steps of the offsets that the clock's own readings do not have."""
    epochs = counts[counts["clock_offset_s"].notna() & (counts["clock_rate"] != 0)].drop_duplicates(
        "time_tai"
    )
    errors, found = np.zeros(len(counts)), [*_misdatings(epochs)] if len(epochs) else []
    for start, end, seconds in found:
        errors[counts["time_tai"].between(start, end)] = seconds
    times = counts["time_tai"] - np.rint(1e9 * errors).astype("m8[ns]")
    return counts.assign(time_tai=times, clock_offset_s=counts["clock_offset_s"] - errors), found


def _misdatings(epochs: pd.DataFrame) -> Iterator[TimeBias]:
    times, offsets = epochs["time_tai"].to_numpy(), epochs["clock_offset_s"].to_numpy()
    dt, rate = np.diff(times) / np.timedelta64(1, "s"), epochs["clock_rate"].to_numpy()
    steps = np.diff(offsets) + dt * (rate[1:] + rate[:-1]) / 2
    off_beat = (dt - np.diff(offsets) + COUNT_SECONDS / 2) % COUNT_SECONDS - COUNT_SECONDS / 2
    is_step = np.abs(steps) > _LEAST_STEP + _RATE_ERROR * dt
    # A clock that is reset leaves its beat, or keeps it by a whole count.
    is_false = (np.abs(off_beat) < np.abs(steps) / 100) & (np.abs(steps) < COUNT_SECONDS / 2)
    is_new = (is_step & ~is_false) | (dt > _LONGEST_GAP)
    table = pd.DataFrame(
        {"time": times, "is_sure": ~epochs["clock_extrapolated"].to_numpy()}
    ).assign(
        run=np.cumsum([0, *is_new]),
        stretch=np.cumsum([0, *(is_step | is_new)]),
        level=np.cumsum([0, *np.where(is_step & ~is_new, steps, 0)]),
    )
    stretches = table.groupby(["run", "stretch"]).agg(
        start=("time", "min"),
        end=("time", "max"),
        level=("level", "first"),
        is_sure=("is_sure", "mean"),
    )
    for _, run in stretches.groupby("run"):
        errors = run["level"] - _true_level(run)
        for row in run.assign(error=errors)[errors.abs() > _LEAST_STEP].itertuples():
            yield TimeBias(row.start.to_datetime64(), row.end.to_datetime64(), row.error)


def _true_level(stretches: pd.DataFrame) -> float:
    """The first that was not extrapolated, unless another lasts longer, and more than a file
    does."""
    sure = stretches[stretches["is_sure"] >= min(stretches["is_sure"].max(), 0.5)]
    levels, lengths = sure["level"].to_numpy(), (sure["end"] - sure["start"]).dt.total_seconds()
    totals = (np.abs(levels[:, None] - levels) < _LEAST_STEP) @ lengths.to_numpy()
    return float(levels[totals.argmax() if totals.max() > DAY else 0])
