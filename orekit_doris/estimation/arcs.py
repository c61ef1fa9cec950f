"""What a fit is asked to do, and the cutting of an orbit into arcs."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf
from numbers import Integral
from pathlib import Path

import numpy as np

from ..base.errors import InputError, warn
from ..base.files import PathLike
from ..base.timescales import label, to_seconds
from ..formats.orbit import Orbit
from ..inputs.spans import duration
from ..model.tables import Model
from .dynamics import Outfit, own_outfit

ESTIMABLE = ("drag", "srp", "1cpr")

_FEWEST_EPOCHS = 10
_SHORTEST_REMNANT = 3 * 3600.0


@dataclass(frozen=True)
class Options:
    estimate: tuple[str, ...] = ("drag", "1cpr")
    arc_hours: float = 24.0
    drag_hours: float = 6.0
    gravity: str | None = None
    degree: int = 90
    burns: str = "model"
    outfit: Outfit = own_outfit


def options(
    estimate: str | Iterable[str],
    arc_hours: float,
    drag_hours: float,
    gravity: PathLike | None,
    degree: int,
    burns: str,
) -> Options:
    words = estimate.split(",") if isinstance(estimate, str) else estimate
    terms = {word.strip().lower() for word in words} - {"", "none", "state"}
    if unknown := sorted(terms - set(ESTIMABLE)):
        raise InputError(f"cannot estimate {unknown[0]!r}; choose among {', '.join(ESTIMABLE)}")
    if burns not in ("model", "cut"):
        raise InputError(f"burns must be 'model' or 'cut', not {burns!r}")
    if not isinstance(degree, Integral) or degree < 2:
        raise InputError(f"degree must be a whole number of at least 2, not {degree!r}")
    duration(arc_hours, "arc_hours")
    if not 0.25 <= drag_hours < inf:
        raise InputError(f"drag_hours must be at least 0.25, not {drag_hours}")
    field = gravity and str(Path(gravity).resolve() if Path(gravity).is_file() else gravity)
    chosen = tuple(term for term in ESTIMABLE if term in terms)
    return Options(chosen, float(arc_hours), float(drag_hours), field or None, int(degree), burns)


@dataclass(frozen=True)
class Arc:
    """One piece of work, complete in itself."""

    model: Model
    orbit: Orbit
    options: Options


def cut(model: Model, orbit: Orbit, options: Options) -> list[Arc]:
    """Arcs that share their ends, and stop short of the manoeuvres that are not to be modelled."""
    seconds, length = to_seconds(orbit.times), options.arc_hours * 3600
    avoided = model.burns if options.burns == "cut" else model.burns[np.isnan(model.burns[:, 2])]
    edges = [-inf, *avoided[:, :2].ravel(), inf]
    spans = []
    for clear_from, clear_to in list(pairwise(np.maximum.accumulate(edges)))[::2]:
        first, stop = np.searchsorted(seconds, clear_from), np.searchsorted(seconds, clear_to)
        while first < stop - 1:
            limit = seconds[first] + length
            last = min(np.searchsorted(seconds, limit + 1e-6), stop) - 1
            spans.append((first, last))
            first = max(np.searchsorted(seconds, limit - 1e-6), first + 1)

    arcs = []
    shortest = min(_SHORTEST_REMNANT, length / 2) if len(spans) > 1 else 0.0
    for first, last in spans:
        rows = slice(first, last + 1)
        if last - first + 1 >= _FEWEST_EPOCHS and seconds[last] - seconds[first] >= shortest:
            piece = replace(orbit, times=orbit.times[rows], states=orbit.states[rows])
            arcs.append(Arc(model.during(seconds[first], seconds[last]), piece, options))
        elif len(spans) > 1:
            span = f"{label(orbit.times[first])} to {label(orbit.times[last])}"
            warn(f"{model.mission.name}: {span} is too short for an arc and is left out")
    if not arcs:
        raise InputError(f"{orbit.source}: too short to fit; an arc takes {_FEWEST_EPOCHS} epochs")
    return arcs
