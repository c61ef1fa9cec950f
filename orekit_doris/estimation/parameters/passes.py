"""What each pass of a beacon has of its own: a frequency bias, and a wet delay at the zenith."""

from math import inf
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ...base.jit import Array, Mask
from ...doris.editing import WET_DELAY, WET_SIGMA
from ..observations.doppler import DopplerComparison, DopplerCounts
from .kinds import ObservationParameter, Unknown


class _OfEachPass(ObservationParameter):
    IS_OF_PASSES = True

    def __init__(
        self, counts: DopplerCounts, name: str, unit: str, a_priori: float, a_priori_sigma: float
    ) -> None:
        self._passes, starts = counts.passes, pd.Series(counts.times).groupby(counts.passes)
        spans = zip(starts.min(), starts.max(), strict=True)
        self.unknowns = [Unknown(name, unit, a_priori, *span, a_priori_sigma) for span in spans]

    def _by_pass(self, partials: Array) -> Any:
        return sparse.csr_array((partials, (np.arange(len(partials)), self._passes)))


class FrequencyBias(_OfEachPass):
    """As a range rate."""

    def __init__(self, counts: DopplerCounts) -> None:
        super().__init__(counts, "bias", "m/s", 0.0, inf)

    def partials(self, comparison: DopplerComparison) -> Any:
        return self._by_pass(comparison.modelled.per_bias)


class WetDelay(_OfEachPass):
    def __init__(self, counts: DopplerCounts) -> None:
        super().__init__(counts, "wet_delay", "m", WET_DELAY, WET_SIGMA)

    def partials(self, comparison: DopplerComparison) -> Any:
        return self._by_pass(comparison.modelled.per_wet_delay)


class FrequencyDrift(_OfEachPass):
    """As a range rate five minutes from the middle of a pass, for a power of the time.

    That of a pass that is not chosen stays at zero.
    """

    def __init__(
        self, counts: DopplerCounts, is_chosen: Mask, power: int, a_priori_sigma: float
    ) -> None:
        super().__init__(counts, f"drift_{power}", "m/s", 0.0, a_priori_sigma)
        middles = np.array([(unknown.start + unknown.end) / 2 for unknown in self.unknowns])
        self.column = ((counts.times - middles[counts.passes]) / 300) ** power * is_chosen[
            counts.passes
        ]

    def partials(self, comparison: DopplerComparison) -> Any:
        return self._by_pass(self.column)
