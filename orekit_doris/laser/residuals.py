"""The residuals of ranges, summed up."""

import numpy as np
import pandas as pd


def summed(rows: pd.DataFrame, by: str) -> pd.DataFrame:
    """The mean and the RMS of each group: of the ranges that are used, or of all if none is."""
    is_used = rows["reason"] == ""
    taken = (
        rows["residual_mm"]
        .astype(float)
        .where(is_used | ~is_used.groupby(rows[by]).transform("any").astype(bool))
    )
    groups = rows.assign(taken=taken, squares=taken**2, is_used=is_used).groupby(by)
    table = groups.agg(
        mean_mm=("taken", "mean"),
        rms_mm=("squares", "mean"),
        ranges=("is_used", "size"),
        ranges_used=("is_used", "sum"),
        passes=("pass", "nunique"),
    )
    return table.assign(rms_mm=np.sqrt(table["rms_mm"]))
