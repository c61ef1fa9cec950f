"""The ILRS's Data Handling File, applied to ranges. The meanings of its letters are second-hand."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ..base.errors import warn
from ..base.timescales import DAY, to_seconds

_NOT_TO_USE, _WEATHER = ("X", "N", "Q", "V"), ("P", "H")


def handled(
    ranges: pd.DataFrame, handling: pd.DataFrame, sp3_codes: Collection[str]
) -> pd.DataFrame:
    """Without the listed range and time biases, and with a flag on what is not to be used."""
    if handling.empty:
        return ranges
    seconds, flags = to_seconds(ranges["time_tai"].to_numpy()), ranges["flag"].astype(str)
    biases, unapplied = {"R": np.zeros(len(ranges)), "T": np.zeros(len(ranges))}, set()
    colours, of_station = (
        ranges["wavelength_nm"].to_numpy() // 100,
        ranges.groupby("station", observed=True).indices,
    )
    is_ours = handling["satellite"].isin(["--", *(code[1:] for code in sp3_codes)])
    for rule in handling[is_ours & handling["code"].isin([*of_station])].itertuples():
        rows = of_station[rule.code]
        rows = rows[(seconds[rows] >= rule.start) & (seconds[rows] <= rule.end)]
        rows = rows[colours[rows] == rule.wavelength] if rule.wavelength else rows
        if rule.kind in biases:
            days = (seconds[rows] - (rule.start + rule.end) / 2) / DAY if rule.rate else 0.0
            biases[rule.kind][rows] = rule.value + rule.rate * days
        elif rule.kind in _NOT_TO_USE:
            flags.iloc[rows] = "station rejected"
        elif rule.kind in _WEATHER and len(rows):
            unapplied.add(rule.code)
    if unapplied:
        warn(
            f"the Data Handling File corrects the weather of {', '.join(sorted(unapplied))}; "
            "that is not applied, since the sign of such corrections is not established"
        )
    return ranges.assign(
        time_tai=ranges["time_tai"] - np.rint(1e9 * biases["T"]).astype("m8[ns]"),
        range_m=ranges["range_m"] - biases["R"],
        flag=flags,
    )
