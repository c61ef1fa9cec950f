"""A burn that no file lists."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...base.timescales import label
from ...estimation.dynamics.partials import point_mass_gradient
from ...estimation.estimator import Estimate
from ...estimation.parameters.burns import FreeBurn
from ...estimation.problem import Problem
from ...physics.orbital_frame import AXES
from ..evidence import Sums
from ..findings import KEPT_OUT, SOLVED, WEAK, Finding, between
from .kinds import SIGNIFICANT_ERROR, SIGNIFICANT_SCORE, Case, Check, within

_SIZES = 1e-4 * 3.0 ** np.arange(11)
"""In m/s."""
_SMALLEST_KICK, _CERTAIN = 3e-4, 1e15
_RINGING = 8
"""Epochs within which two kicks of a precise orbit are one burn."""
_FEWEST_BEYOND, _MARGIN = 8, 420.0
"""Passes that it takes to solve a burn's five unknowns; and half of a pass, in seconds."""
_LONGEST_SILENCE, _QUARTER_TURN = 2400.0, 1500.0
"""Seconds. In a quarter of a revolution, a burn across track grows to all that it will show."""
_OF_A_PAIR = SIGNIFICANT_SCORE / 2
"""The score that will do beside a burn that was found, as real ones come in pairs."""


class UnlistedBurn(Check):
    """At any node and in any direction."""

    def __init__(self, score: float, time: float, size: float, span: float) -> None:
        self.score, self._burn = score, FreeBurn(time, size, span)

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Check]:
        evidence, path, variational = case.evidence, case.found.path, case.found.linear.variational
        # The state is free, so a change before a time is as good as the opposite one after it.
        # The shorter side loses fewer digits.
        half, kicks = len(path.nodes) // 2, variational.kicks
        early = evidence.until(evidence.of_state, path.nodes[:half]).turned(-kicks[:half])
        late = evidence.since(evidence.of_state, path.nodes[half:]).turned(kicks[half:])
        sums = Sums(*map(np.concatenate, zip(early, late, strict=True)))
        scores, changes = sums.scores(_SIZES)
        k = int(scores.argmax())
        sides = (np.arange(len(kicks)) > k) - 1.0 * (k < half)
        own = sides[:, None] * (variational.to_state[:, :3] @ (kicks[k] @ changes[k]))
        least = min(part.kind.LEAST_REACH for part in case.found.problem.links)
        enough = _OF_A_PAIR if any(isinstance(s, cls) for s in case.accepted) else SIGNIFICANT_SCORE
        if scores[k] > enough and evidence.reach(sums.shared[k], changes[k], own) > least:
            size, time = float(np.linalg.norm(changes[k])), path.nodes[k]
            # Changing air is the likelier cause of what is smaller than any real burn.
            score = scores[k] / (1 + (size < _SMALLEST_KICK))
            heard = np.sort(evidence.pass_times[np.bincount(evidence.passes, evidence.weights) > 0])
            if min(side := np.searchsorted(heard, time), len(heard) - side) < _FEWEST_BEYOND:
                yield BurnAtAnEnd(score, time, side < len(heard) / 2)
            else:
                yield cls(score, time, size, path.frame.span)

    def adapt(self, problem: Problem) -> Problem:
        return problem.adding(self._burn)

    def afresh(self) -> Check:
        """A burn that has strayed or grown stays so, as editing drops the rows that would tell."""
        fresh = copy(self)
        fresh._burn = copy(self._burn)  # another parameter, so it starts from its initial values
        return fresh

    def stands(self, found: Estimate) -> bool:
        change, place = found.of(self._burn)[:3], found.problem.places[self._burn]
        covariance = found.solver.covariance(place)[:3, :3]
        return bool(
            change @ np.linalg.solve(covariance, change) > SIGNIFICANT_SCORE
            and np.linalg.norm(change) > 3e-5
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
        return [
            Finding("burn", SOLVED, times[0], times[2], message, size, "mm/s"),
            *_unheard(found, (start + end) / 2),
            *self._within(found),
        ]

    def _within(self, found: Estimate) -> Iterator[Finding]:
        """The orbit about a burn hardly tells how long it took, which its middle depends on."""
        start, end, change = self._burn.burn(found.of(self._burn))
        variance = found.solver.covariance(found.problem.places[self._burn])[-1, -1]
        longest = np.sqrt((end - start) ** 2 + 5 * np.sqrt(variance * found.unit_variance))
        if (size := float(np.linalg.norm(change) * longest / 8)) > SIGNIFICANT_ERROR:
            ends = (start + end) / 2 + np.array([-1, 1]) * (longest / 2 + _MARGIN)
            first, last = found.path.frame.times(np.clip(ends, 0, found.path.frame.span))
            message = (
                f"the orbit is weak {between(first, last)}, about that burn, where it may be "
                f"{size:.1f} m off"
            )
            yield Finding("span", WEAK, first, last, message, size, "m")


def _unheard(found: Estimate, time: float) -> Iterator[Finding]:
    """From outside a gap, a burn in it looks like another half a revolution later, or like two.

    So one that is found just beside a gap may have been in it.
    """
    heard = np.concatenate([part.kind.times for part in found.problem.parts])[found.weights > 0]
    ends = np.concatenate([[0], np.sort(heard), [found.path.frame.span]])
    for k in np.flatnonzero(np.diff(ends) > _LONGEST_SILENCE):
        if ends[k] - _QUARTER_TURN < time < ends[k + 1] + _QUARTER_TURN:
            start, end = found.path.frame.times([min(ends[k], time), max(ends[k + 1], time)])
            message = (
                f"the orbit is kept out {between(start, end)}, as too little was observed about "
                "that burn"
            )
            yield Finding("span", KEPT_OUT, start, end, message)


class BurnAtAnEnd(Check):
    """Too few passes lie beyond it to solve it, so they are left out."""

    def __init__(self, score: float, time: float, is_first: bool) -> None:
        self.score, self._time = score, time
        self._span = (-np.inf, time + _MARGIN) if is_first else (time - _MARGIN, np.inf)

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Check]:
        return UnlistedBurn.likeliest(case)

    def adapt(self, problem: Problem) -> Problem:
        for k, part in enumerate(problem.parts):
            problem = problem.leaving_out(k, within(part.kind.times, self._span), "beyond a burn")
        return problem

    def findings(self, found: Estimate) -> list[Finding]:
        frame = found.path.frame
        start, end = frame.times(np.clip(self._span, 0, frame.span))
        message = (
            f"an unlisted burn near {label(frame.times([self._time])[0])} has too few "
            "passes beyond it to be "
            f"solved, so the orbit is kept out {between(start, end)}; give the "
            "manoeuvre file (--manoeuvre-file)"
        )
        return [Finding("burn", KEPT_OUT, start, end, message)]


class KickInPositions(UnlistedBurn):
    """A step in the velocity of a precise orbit.

    Each shows by itself, so all are taken at once. A drag scale that has taken up a burn makes
    false ones, which do not stand once that burn is solved.
    """

    IS_LOCAL = True

    @classmethod
    def likeliest(cls, case: Case) -> Iterator[Check]:
        found, seconds = case.found, case.found.problem.parts[0].kind.times[::3]
        rows = np.unique(seconds // 60, return_index=True)[1]
        t, residuals, dt = (
            seconds[rows],
            found.residuals.reshape(-1, 3)[rows],
            np.diff(seconds[rows])[:, None],
        )
        if len(t) < 8:
            return
        pull = (point_mass_gradient(found.path.at(t)[:, :3]) @ residuals[..., None])[1:-1, :, 0]
        kicks = np.diff(np.diff(residuals, axis=0) / dt, axis=0) - pull * (dt[1:] + dt[:-1]) / 2
        kicks[(np.maximum(dt[1:], dt[:-1]) > 3 * np.median(dt))[:, 0]] = 0
        # Precise orbits ring for some minutes about a burn.
        for burn in found.problem.terms(found.values, found.linear.along).burns:
            kicks[(t[2:] > burn.start - 300) & (t[:-2] < burn.end + 300)] = 0
        # Where two files meet, the position jumps: a spike of velocity, which the median removes.
        summed = np.pad(
            np.cumsum(np.pad(kicks, ((1, 0), (0, 0))), axis=0), ((1, 1), (0, 0)), "reflect"
        )
        velocity = np.median(sliding_window_view(summed, 3, axis=0), axis=-1)
        steps = np.linalg.norm(velocity[3:] - velocity[:-3], axis=1)
        found_at = np.flatnonzero(steps > max(_SMALLEST_KICK, 10 * np.median(steps)))
        for run in (
            np.split(found_at, np.flatnonzero(np.diff(found_at) > _RINGING) + 1)
            if len(found_at)
            else ()
        ):
            near = slice(max(run[0] - 2, 0), run[-1] + 5)
            time = np.average(t[1:-1][near], weights=np.sum(kicks[near] ** 2, axis=1))
            size = max(steps[run].max(), float(np.linalg.norm(kicks[near].sum(axis=0))))
            check = cls(_CERTAIN * size**2, float(time), size, found.path.frame.span)
            check.site = str(time)
            yield check

    def stands(self, found: Estimate) -> bool:
        return bool(np.linalg.norm(found.of(self._burn)[:3]) > _SMALLEST_KICK / 3)

    def _within(self, found: Estimate) -> Iterator[Finding]:
        return iter(())  # the residuals show it
