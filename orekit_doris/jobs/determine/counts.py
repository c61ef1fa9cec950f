"""The tables of an arc's counts and passes."""

import numpy as np
import pandas as pd

from ...doris import editing
from ...estimation.estimator import Estimate
from ...estimation.observations.counts import CountComparison, Counts
from ...inputs.doris_files import Ground
from .solution import PASSES, UNUSED


def unused_table(counts: pd.DataFrame, reason: str = "") -> pd.DataFrame:
    """Of counts that no orbit was held against. A count's own flag stands before `reason`."""
    flags = counts["flag"].astype(str)
    table = counts.assign(
        beacon=counts["beacon"].astype(str), reason=flags.where(flags != "", reason)
    )
    return table.astype({"pass": int}).reindex(columns=list(UNUSED))


def every_count(
    usable: pd.DataFrame, counts: Counts, comparison: CountComparison, found: Estimate
) -> pd.DataFrame:
    reasons = counts.reasons(found.residuals, comparison)
    # A count on the edge of editing may change sides with the last step; the weights decide.
    reasons = np.where(
        found.weights > 0, 0, np.where(reasons > 0, reasons, editing.REASONS.index("outlier"))
    )
    has_bias = np.bincount(counts.passes, found.weights)[counts.passes] > 0
    return unused_table(usable).assign(
        elevation_deg=np.degrees(comparison.modelled.elevation),
        residual_mm_s=np.where(has_bias, 1e3 * found.residuals, np.nan),
        reason=np.array(editing.REASONS, object)[reasons].tolist(),
    )


def pass_table(every: pd.DataFrame, parameters: pd.DataFrame, ground: Ground) -> pd.DataFrame:
    squares = every["residual_mm_s"].where(every["reason"] == "") ** 2
    table = (
        every.assign(squares=squares)
        .groupby("pass", sort=False)
        .agg(
            beacon=("beacon", "first"),
            start_tai=("time_tai", "min"),
            end_tai=("time_tai", "max"),
            counts=("reason", "size"),
            counts_used=("squares", "count"),
            rms_mm_s=("squares", "mean"),
            highest_deg=("elevation_deg", "max"),
        )
    )
    table["rms_mm_s"] **= 0.5
    for (name, unit), rows in parameters.groupby(["parameter", "unit"]):
        for part, column in (("", "value"), ("_sigma", "sigma")):
            values = np.where(table["counts_used"] > 0, rows[column], np.nan)
            table[f"{name}{part}_{unit.replace('/', '_')}"] = values
    return table.join(ground.places[["latitude_deg", "longitude_deg"]]).reset_index()[list(PASSES)]
