"""What a check reports: a finding, and the action that was taken."""

from __future__ import annotations

from math import nan
from typing import NamedTuple

import numpy as np

from ..base.timescales import label

SOLVED, CORRECTED, FREED, LEFT_OUT = "solved", "mended", "freed", "left out"


KEPT_OUT, IN_DOUBT, WEAK = "kept out", "in doubt", "weak"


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
