"""What a check reports: a finding, and the action that was taken."""

from __future__ import annotations

from math import nan
from typing import NamedTuple

import numpy as np

from ..base.timescales import label

SOLVED, CORRECTED, FREED, LEFT_OUT = "solved", "mended", "freed", "left out"


KEPT_OUT, IN_DOUBT, WEAK = "kept out", "in doubt", "weak"
KINDS = (
    "burn",
    "beacon",
    "station",
    "station position",
    "station clock",
    "outliers",
    "attitude",
    "dating",
    "arm",
    "unexplained",
)
"""Those that a check looks for, and that an edit can have."""


class Finding(NamedTuple):
    kind: str
    action: str
    start: np.datetime64
    end: np.datetime64
    message: str
    size: float = nan
    unit: str = ""
    subject: str = ""

    @property
    def title(self) -> str:
        return " ".join(filter(None, (self.kind, self.subject, self.action)))


def between(start: np.datetime64, end: np.datetime64) -> str:
    return f"from {label(start).removesuffix(' UTC')} to {label(end)}"


class Edit(NamedTuple):
    """A decision about an arc, from which its hypothesis can be made again."""

    kind: str
    subject: str
    start: float
    end: float
    """In seconds of the arc. Both are the same for a burn."""
    size: float = nan
    """In m/s for a burn, and in metres for the others."""


EDITS = ("kind", "subject", "start_tai", "end_tai", "size")


YAW = ("time_tai", "model_yaw_deg", "yaw_deg", "sigma_deg")
