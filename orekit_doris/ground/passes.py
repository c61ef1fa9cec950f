"""The passes of a satellite over sites."""

import numpy as np
import pandas as pd

_PASS_GAP = pd.Timedelta(minutes=30)
"""Longer than any pass, and shorter than the time to the next."""


def numbered(rows: pd.DataFrame, link: list[str]) -> pd.DataFrame:
    """In order of time, with the passes of each `link` numbered in the order in which they
    start."""
    rows = rows.sort_values([*link, "time_tai"], kind="stable")
    is_new = (rows[link] != rows[link].shift()).any(axis=1) | (rows["time_tai"].diff() > _PASS_GAP)
    rows = rows.assign(run=is_new.cumsum()).sort_values(
        "time_tai", kind="stable", ignore_index=True
    )
    rows["pass"] = pd.factorize(rows.pop("run"))[0].astype(np.int32)
    return rows
