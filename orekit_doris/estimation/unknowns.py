"""The unknowns of one arc: their names, their meaning for Orekit, and their partials."""

from collections.abc import Callable
from itertools import pairwise
from math import hypot, inf
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline

from ..base.jit import Array
from .dynamics import Dynamics, Flight, Terms, Timing
from .partials import Partials, point_mass_gradient

AXES = ("radial", "along", "cross")
_NANO = 1e-9


class Unknown(NamedTuple):
    name: str
    unit: str
    initial: float
    start: float
    end: float
    spread: float = inf
    """How far it may be from `initial`, where the orbit alone might not tell."""


def orbital_axes(positions: Array, velocities: Array) -> Array:
    """For each state, rows of the radial, along-track and cross-track directions."""
    normal = np.cross(positions, velocities)
    axes = np.stack([positions, np.cross(normal, positions), normal], axis=1)
    return axes / np.linalg.norm(axes, axis=2, keepdims=True)


class Unknowns:
    """In order: the state, drag scales, the solar scale, 1/rev terms, the burns' delta-V."""

    def __init__(
        self, estimate: tuple[str, ...], timing: Timing, state: Array, burns: Array
    ) -> None:
        self._timing, self._burns = timing, burns
        start, end = timing.start, timing.end
        names = [(a, "m") for a in "xyz"] + [(f"v{a}", "m/s") for a in "xyz"]
        spans = pairwise([start, *timing.drag_changes, end])
        groups = {
            "state": [
                Unknown(n, u, v, start, start) for (n, u), v in zip(names, state, strict=True)
            ],
            "drag": [Unknown("drag_scale", "", 1.0, *span) for span in spans],
            "srp": [Unknown("srp_scale", "", 1.0, start, end)],
            "1cpr": [
                Unknown(f"{axis}_1cpr_{wave}", "nm/s2", 0.0, start, end)
                for axis in AXES[1:]
                for wave in ("cos", "sin")
            ],
            "burns": [
                Unknown(f"burn_{axis}", "m/s", dv, burn[0], burn[1], 1e-3 + hypot(*burn[2:]) / 10)
                for burn in burns
                for axis, dv in zip(AXES, burn[2:], strict=True)
            ],
        }
        self._groups = groups
        self._estimated = [name for name in groups if name in ("state", "burns", *estimate)]
        self.listed = [unknown for name in self._estimated for unknown in groups[name]]

    def terms(self, values: Array) -> Terms:
        taken = {name: np.array([u.initial for u in group]) for name, group in self._groups.items()}
        sizes = np.cumsum([len(self._groups[name]) for name in self._estimated])
        taken |= zip(self._estimated, np.split(values, sizes[:-1]), strict=True)
        return Terms(
            state=taken["state"],
            drag_scales=taken["drag"],
            solar_scale=float(taken["srp"][0]),
            per_revolution=_NANO * taken["1cpr"].reshape(2, 2),
            burns=np.column_stack([self._burns[:, :2], taken["burns"].reshape(-1, 3)]),
        )

    def design(self, flight: Flight, dynamics: Dynamics, times: Array) -> Array:
        """How each coordinate at `times` answers to each unknown, along a trial flight."""
        timing, forces = self._timing, dynamics.surface

        def every(step: float) -> Array:
            return np.linspace(timing.start, timing.end, max(8, round(np.ptp(times) / step)) + 1)

        path = CubicSpline(every(60), flight.positions(every(60)))
        knots = every(120)
        gradients = [*map(dynamics.background.harmonic_gradient, knots, path(knots))]
        harmonics = make_interp_spline(knots, gradients, 5)
        partials = Partials(lambda t: point_mass_gradient(path(t)) + harmonics(t), times)
        grid = partials.grid
        axes = orbital_axes(path(grid), path(grid, 1))
        phase = 2 * np.pi * (grid[:, None] - timing.node) / timing.period

        def sampled(force: object, step: float, order: int) -> Array:
            values = flight.unit_accelerations(force, every(step))
            return make_interp_spline(every(step), values, order)(grid)

        accelerations: dict[str, Callable[[], list[Array]]] = {
            "drag": lambda: [sampled(forces.drag, 60, 3)] * len(self._groups["drag"]),
            "srp": lambda: [sampled(forces.solar, 20, 1)],  # steps at eclipses: dense and linear
            "1cpr": lambda: [
                _NANO * f(phase) * axes[:, k] for k in (1, 2) for f in (np.cos, np.sin)
            ],
            "burns": lambda: [axes[:, k] / (b[1] - b[0]) for b in self._burns for k in range(3)],
        }
        columns = [
            partials.sustained(acceleration, max(unknown.start, timing.start), unknown.end)
            for name in self._estimated[1:]
            for unknown, acceleration in zip(self._groups[name], accelerations[name](), strict=True)
        ]
        return np.dstack([partials.state, *columns]).reshape(3 * len(times), -1)
