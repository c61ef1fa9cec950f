"""One event detector for all four edges of an eclipse.

Orekit has one for the umbra and one for the penumbra, and each makes the propagator ask for a full
attitude twice a step.
"""

from typing import Any

import jpype

from ..jvm.method_handles import Term, bound, handle_of, instance_of, math
from ..jvm.session import java, jvm_cache

_EVENTS = ".propagation.events."
_SUN_WIDTH = 0.0095
"""Radians, at perihelion."""

_FASTEST = 1.5e-3
"""Radians a second: no Earth satellite sees the limb move faster against the Sun."""
_SHORTEST_CHECK = 4.0
"""Seconds; the penumbra lasts at least seven."""


@jvm_cache
def _interval() -> Any:
    """Of the umbra's detector and a state: the least time in which a penumbra can be reached."""

    def seconds(umbra: Term, state: Term, is_forward: Term) -> list[Term]:
        to_edge = math("fma", math("abs", umbra.g(state)), 1 / _FASTEST, -_SUN_WIDTH / _FASTEST)
        return [math("max", to_edge, _SHORTEST_CHECK)]

    classes = java(_EVENTS + "EventDetector"), java(".propagation.SpacecraftState"), jpype.JBoolean
    return handle_of(classes, seconds)


def penumbra_detector(solar_radiation_pressure: Any) -> Any:
    """Positive within the penumbra of a stock force's Earth; it restarts the step at each edge."""
    eclipse = java(_EVENTS + "EclipseDetector")(
        solar_radiation_pressure.getOccultingBodies().get(0)
    )
    logic = java(_EVENTS + "BooleanDetector")
    between = logic.andCombine(eclipse.withUmbra(), logic.notCombine(eclipse.withPenumbra()))

    interval = bound(_interval(), eclipse.withUmbra())
    check = instance_of(java(_EVENTS + "intervals.AdaptableInterval"), interval)
    settings = java(_EVENTS + "EventDetectionSettings")(check, 1e-4, 100)
    handler = java(_EVENTS + "handlers.ResetDerivativesOnEvent")()
    return between.withDetectionSettings(settings).withHandler(handler)
