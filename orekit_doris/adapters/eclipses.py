"""One event detector for all four edges of an eclipse.

Orekit has one for the umbra and one for the penumbra, and each makes the propagator ask for a full
attitude twice a step.
"""

from typing import Any

import jpype

from ..jvm.session import java

_FASTEST = 1.5e-3
"""Radians a second: no Earth satellite sees the limb move faster against the Sun."""
_SHORTEST_CHECK = 4.0
"""Seconds; the penumbra lasts at least seven."""


def penumbra_detector(solar_radiation_pressure: Any) -> Any:
    """Positive within the penumbra of a stock force's Earth; it restarts the step at each edge."""
    events = ".propagation.events."
    eclipse = java(events + "EclipseDetector")(solar_radiation_pressure.getOccultingBodies().get(0))
    logic = java(events + "BooleanDetector")
    between = logic.andCombine(eclipse.withUmbra(), logic.notCombine(eclipse.withPenumbra()))

    def interval(state: Any, is_forward: bool) -> float:
        return max(abs(between.g(state)) / _FASTEST, _SHORTEST_CHECK)

    check = jpype.JProxy(
        java(events + "intervals.AdaptableInterval"), {"currentInterval": interval}
    )
    settings = java(events + "EventDetectionSettings")(check, 1e-4, 100)
    handler = java(events + "handlers.ResetDerivativesOnEvent")()
    return between.withDetectionSettings(settings).withHandler(handler)
