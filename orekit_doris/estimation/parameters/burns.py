"""The delta-V of a listed burn; and of one that was found, its time and duration too."""

from collections.abc import Sequence
from math import hypot, sqrt

import numpy as np

from ...base.jit import Array
from ...base.timescales import to_seconds
from ...model.tables import DELTA_V, SPAN, Model
from ...physics.orbital_frame import AXES
from ..dynamics.partials import VariationalEquations
from ..dynamics.reference import Reference
from ..dynamics.response import Response
from ..dynamics.terms import Burn, ForceTerms
from .kinds import OrbitParameter, Unknown

_SHORTEST = 1.0
_WEAKEST_THRUST = 1e-4
"""In m/s2: CryoSat-2's cold gas."""
_LONGEST = 2500.0
"""Seconds; no real file has a longer burn."""
_SQUARE_STEPS = 25.0, 400.0


def _response(
    changes: Sequence[Sequence[Burn]], variational: VariationalEquations, along: Reference
) -> Response:
    """Each unknown's unit is a sum of burns."""
    thrusts = [[*map(along.trajectory.thrust_of, burns)] for burns in changes]
    states = [sum(map(variational.to_thrust, each)) for each in thrusts]
    return Response(np.dstack(states), dict(enumerate(thrusts)))


class DeltaV(OrbitParameter):
    """It is held to the file's within 10 % plus 1 mm/s."""

    def __init__(self, burn: Burn) -> None:
        self._burn, a_priori_sigma = burn, 1e-3 + hypot(*burn.delta_v) / 10
        parts = zip(AXES, burn.delta_v, strict=True)
        self.unknowns = [
            Unknown(f"burn_{a}", "m/s", dv, burn.start, burn.end, a_priori_sigma) for a, dv in parts
        ]

    def apply(self, values: Array, terms: ForceTerms, along: Reference) -> None:
        terms.burns.append(self._burn._replace(delta_v=values))

    def response(
        self, values: Array, variational: VariationalEquations, along: Reference
    ) -> Response:
        return _response([[self._burn._replace(delta_v=u)] for u in np.eye(3)], variational, along)


class FreeBurn(OrbitParameter):
    """The orbit after a burn goes with the square of its duration, so that is the unknown."""

    IS_CURVED = True

    def __init__(self, time: float, delta_v: Array, span: float) -> None:
        """The time and `delta_v` are first estimates."""
        self._delta_v, size = delta_v, float(np.linalg.norm(delta_v))
        a_priori_sigma = max(min(size / _WEAKEST_THRUST, _LONGEST) ** 2 / 4, 1.0)
        squares = _SHORTEST**2, _LONGEST**2
        self.unknowns = [
            *(Unknown(f"burn_{axis}", "m/s", 0.0, time, time, 3 * size) for axis in AXES),
            Unknown("burn_time", "s", time, time, time, 600.0, (2.0, span - 2.0)),
            Unknown("burn_duration_squared", "s2", squares[0], time, time, a_priori_sigma, squares),
        ]

    def neutral(self, values: Array) -> Array:
        return np.append(np.zeros(3), values[3:])

    def burn(self, values: Array, later: float = 0.0, more: float = 0.0) -> Burn:
        middle, half = values[3] + later, sqrt(values[4] + more) / 2
        return Burn(middle - half, middle + half, values[:3])

    def apply(self, values: Array, terms: ForceTerms, along: Reference) -> None:
        terms.burns.append(self.burn(values))

    def response(
        self, values: Array, variational: VariationalEquations, along: Reference
    ) -> Response:
        def change(before: Burn, after: Burn, step: float) -> list[Burn]:
            rate = before.delta_v / step
            return [after._replace(delta_v=rate), before._replace(delta_v=-rate)]

        if not values[:3].any():  # the time and the duration would have no partials
            values = np.append(self._delta_v, values[3:])
        now = self.burn(values)
        changes = [[now._replace(delta_v=unit)] for unit in np.eye(3)]
        changes.append(change(self.burn(values, -1.0), self.burn(values, 1.0), 2.0))
        # Rows within a burn go with its duration itself: over a longer step they would overshoot.
        step = float(np.clip(3 * values[4], *_SQUARE_STEPS))
        changes.append(change(now, self.burn(values, more=step), step))
        return _response(changes, variational, along)

    def is_linear(self, before: Array, after: Array) -> bool:
        if not before[:3].any():
            before = np.append(self._delta_v, before[3:])
        old, new = self.burn(before), self.burn(after)
        size, later = hypot(*new.delta_v), abs(new.start + new.end - old.start - old.end) / 2
        longer = abs(new.end - new.start - old.end + old.start)
        is_sized = hypot(*(new.delta_v - old.delta_v)) < size / 2 or size < 1e-4
        return bool(is_sized and size * (later + longer / 8) < 0.05)

    def described(self, values: Array) -> list[Unknown]:
        start, end, _ = self.burn(values)
        return [unknown._replace(start=start, end=end) for unknown in self.unknowns]


def burns_of(model: Model, start: np.datetime64) -> list[Burn]:
    """Those whose delta-V is known, in seconds from a start."""
    spans, changes = model.burns[:, SPAN] - to_seconds(start), model.burns[:, DELTA_V]
    return [
        Burn(a, b, dv) for (a, b), dv in zip(spans, changes, strict=True) if not np.isnan(dv).any()
    ]
