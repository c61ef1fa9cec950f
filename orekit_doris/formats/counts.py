"""What the readers of DORIS measurements give: a table of counts."""

from typing import NamedTuple

import pandas as pd

IONO_FREE, HIGH_BAND = "iono-free", "2GHz"

COLUMNS = (
    "time_tai",
    "duration_s",
    "beacon",
    "range_rate_m_s",
    "band",
    "ionosphere_m_s",
    "antenna_m_s",
    "pressure_hpa",
    "clock_offset_s",
    "clock_rate",
    "flag",
    "domes",
    "clock_extrapolated",
)
"""docs/determining.md describes them."""


class RawCounts(NamedTuple):
    """Of one file. Range rates and durations are still by the receiver's clock."""

    table: pd.DataFrame
    satellite: tuple[str, ...]
    """The names and codes that the file gives it."""
    source: str
