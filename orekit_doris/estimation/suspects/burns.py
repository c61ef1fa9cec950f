"""A burn that no file lists."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...base.timescales import label
from ...physics.orbital_frame import AXES
from ..dynamics.partials import point_mass_gradient
from ..estimator import Estimate
from ..parameters.burns import FreeBurn
from ..problem import Problem
from .evidence import Sums
from .kinds import MATTERS, SOLVED, TELLING, Case, Finding, Suspect

_SIZES = 1e-4 * 3.0 ** np.arange(11)
"""In m/s."""
_SMALLEST_KICK = 3e-4


class UnlistedBurn(Suspect):
    """At any node and in any direction."""

    def __init__(self, score: float, time: float, size: float, span: float) -> None:
        self.score, self._burn = score, FreeBurn(time, size, span)

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Suspect]:
        evidence, (path, flight) = case.evidence, (case.found.path, case.found.flight)
        assert flight
        # The state is free, so a change before a time is as good as the opposite one after it.
        # The shorter side loses fewer digits.
        half, kicks = len(path.nodes) // 2, flight.sensitivity.kicks
        early = evidence.until(evidence.of_state, path.nodes[:half]).turned(-kicks[:half])
        late = evidence.since(evidence.of_state, path.nodes[half:]).turned(kicks[half:])
        sums = Sums(*map(np.concatenate, zip(early, late, strict=True)))
        scores, changes = sums.scores(_SIZES)
        k = int(scores.argmax())
        sides = (np.arange(len(kicks)) > k) - 1.0 * (k < half)
        own = sides[:, None] * (flight.sensitivity.to_state[:, :3] @ (kicks[k] @ changes[k]))
        if scores[k] > TELLING and evidence.reach(sums.shared[k], changes[k], own) > MATTERS:
            yield cls(scores[k], path.nodes[k], float(np.linalg.norm(changes[k])), path.frame.span)

    def adapt(self, problem: Problem) -> Problem:
        return problem.adding(self._burn)

    def stands(self, found: Estimate) -> bool:
        change, place = found.of(self._burn)[:3], found.problem.places[self._burn]
        covariance = found.solver.covariance(place)[:3, :3]
        return bool(
            change @ np.linalg.solve(covariance, change) > TELLING and np.linalg.norm(change) > 3e-5
        )

    def findings(self, found: Estimate) -> list[Finding]:
        start, end, change = self._burn.burn(found.of(self._burn))
        times, size = (
            found.path.frame.times([start, (start + end) / 2, end]),
            1e3 * float(np.linalg.norm(change)),
        )
        parts = ", ".join(
            f"{axis} {1e3 * value:z.2f}" for axis, value in zip(AXES, change, strict=True)
        )
        message = (
            f"an unlisted burn of {size:.1f} mm/s near {label(times[1])} is solved ({parts}); "
            "a manoeuvre file (--manoeuvre-file) would list it"
        )
        return [Finding("burn", SOLVED, times[0], times[2], message, size, "mm/s")]


class KickInPositions(UnlistedBurn):
    """A step in the velocity of a precise orbit.

    No error of the forces makes one, however large.
    """

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Suspect]:
        found, seconds = case.found, case.found.problem.parts[0].kind.times[::3]
        rows = np.unique(seconds // 60, return_index=True)[1]
        t, residuals, dt = (
            seconds[rows],
            found.residuals.reshape(-1, 3)[rows],
            np.diff(seconds[rows])[:, None],
        )
        if len(t) < 8 or not found.flight:
            return
        pull = (point_mass_gradient(found.path.at(t)[:, :3]) @ residuals[..., None])[1:-1, :, 0]
        kicks = np.diff(np.diff(residuals, axis=0) / dt, axis=0) - pull * (dt[1:] + dt[:-1]) / 2
        kicks[(np.maximum(dt[1:], dt[:-1]) > 3 * np.median(dt))[:, 0]] = 0
        # Precise orbits ring for some minutes about a burn.
        for burn in found.problem.terms(found.values, found.flight.along).burns:
            kicks[(t[2:] > burn.start - 300) & (t[:-2] < burn.end + 300)] = 0
        # Where two files meet, the position jumps: a spike of velocity, which the median removes.
        summed = np.pad(
            np.cumsum(np.pad(kicks, ((1, 0), (0, 0))), axis=0), ((1, 1), (0, 0)), "reflect"
        )
        velocity = np.median(sliding_window_view(summed, 3, axis=0), axis=-1)
        steps = np.linalg.norm(velocity[3:] - velocity[:-3], axis=1)
        if steps[k := int(steps.argmax())] > max(_SMALLEST_KICK, 10 * np.median(steps)):
            near = slice(max(k - 2, 0), k + 5)
            time = np.average(t[1:-1][near], weights=np.sum(kicks[near] ** 2, axis=1))
            yield cls(np.inf, float(time), steps[k], found.path.frame.span)
