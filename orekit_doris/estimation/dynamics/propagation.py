"""The propagation of an arc: Orekit's forces along a reference orbit, in Gauss-Jackson steps."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from ...base.errors import OrekitDorisError
from ...base.jit import Array
from ...jvm.atmospheres import Air
from ...model.tables import Model
from ...physics.interpolation import evenly_resampled
from ...physics.multistep import KNOWN, MARGIN, PERTURBATION, integrate
from ...physics.thrust import sharp_part, smooth_part
from .background import Background, mirrored
from .reference import FINE_STEP, Reference
from .terms import ForceTerms, Perturbation
from .trajectory import Timeframe, Trajectory

STEP = 30.0
"""Seconds, of the multistep rule and of every trajectory."""
SAME_FORCES = 5.0
"""Metres from a reference within which its forces serve."""
_SAME_GRADIENT = 10e3
"""Metres within which the gradient of the harmonics serves."""
_MOST_ROUNDS = 40


class Forces(NamedTuple):
    """All of them, along one orbit."""

    along: Reference
    table: Array
    """Of the background, for the multistep rule."""
    gradients: Array
    """Of the harmonics, at even knots."""
    gradients_along: Trajectory
    is_rough: bool


class Dynamics:
    def __init__(
        self, model: Model, frame: Timeframe, background: Background, air: Air | None = None
    ) -> None:
        self.model, self.frame, self.background, self.air = model, frame, background, air
        self.nodes = frame.nodes(STEP)
        self._times = self.nodes[1] * np.arange(-MARGIN, len(self.nodes) + MARGIN)

    def follow(
        self, path: Trajectory, earlier: Forces | None = None, is_rough: bool = False
    ) -> Forces:
        """Rough ones lead to within some metres, for a fifth of the work."""
        if earlier and path.distance(earlier.gradients_along) < _SAME_GRADIENT:
            gradients, source = earlier.gradients, earlier.gradients_along
        else:
            gradients, source = self.background.harmonic_gradients(path), path
        at_nodes = mirrored(
            evenly_resampled(gradients, np.linspace(0, len(gradients) - 1, len(self.nodes)))
        )
        background = self.background.accelerations(path, self._times, is_rough)
        table = np.hstack(
            [path.at(self._times)[:, :3], background, 0 * background, at_nodes.reshape(-1, 9)]
        )
        return Forces(self._reference(path, is_rough), table, gradients, source, is_rough)

    def _reference(self, path: Trajectory, is_rough: bool) -> Reference:
        return Reference(self.model, path, STEP if is_rough else FINE_STEP, self.air)

    def propagate(self, terms: ForceTerms, forces: Forces) -> Trajectory:
        along, starts = forces.along, sorted(terms.drag_scales)
        perturbations = [
            Perturbation(terms.drag_scales[a] * along.drag, a, b)
            for a, b in zip(starts, [*starts[1:], inf], strict=True)
        ]
        perturbations += [
            Perturbation(terms.solar_scale * along.solar + along.earthlight),
            *terms.perturbations,
        ]
        thrusts = tuple(map(along.trajectory.thrust_of, terms.burns))
        table, known = forces.table.copy(), sharp_part(thrusts, self._times)
        table[:, PERTURBATION : PERTURBATION + 3] += mirrored(
            along.at_nodes(perturbations)
        ) + smooth_part(thrusts, self._times)
        table[:, KNOWN : KNOWN + 3], known = known[:, :3], known[MARGIN:-MARGIN]
        states = integrate(terms.state - known[0], float(self.nodes[1]), self.background.mu, table)
        return Trajectory(self.frame, states + known, thrusts)

    def propagate_from_guess(self, terms: ForceTerms, guess: Trajectory) -> Trajectory:
        return self.converged(lambda _: terms, guess)[0]

    def converged(
        self, terms_along: Callable[[Reference], ForceTerms], guess: Trajectory
    ) -> tuple[Trajectory, Forces]:
        """From a guess that is kilometres off. Each propagation is the next one's reference."""
        path, forces, apart = guess, None, inf
        for _ in range(_MOST_ROUNDS):
            forces = self.follow(path, forces, is_rough=apart > 2e3)
            before, path = path, self.propagate(terms_along(forces.along), forces)
            if (apart := path.distance(before)) < SAME_FORCES and not forces.is_rough:
                return path, forces
        raise OrekitDorisError(f"the propagation does not converge in {_MOST_ROUNDS} rounds")
