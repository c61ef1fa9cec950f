"""A burn that no file lists."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...base.jit import Array, Indices
from ...base.timescales import label
from ...estimation.linearization import Estimate
from ...estimation.parameters.burns import FreeBurn
from ...physics.orbital_frame import AXES, axes_of
from ..evidence import Evidence, Sums
from ..findings import KEPT_OUT, SOLVED, WEAK, Edit, Finding, between
from ..hypothesis import Case, Hypothesis, Proposal
from ..limits import LIMITS

_SIZES = LIMITS.smallest_burn * 3.0 ** np.arange(10)
_QUARTER = LIMITS.revolution / 4


def _scan(evidence: Evidence, nodes: Indices) -> tuple[Array, Array]:
    """The gain of an impulse at each of these nodes, and its radial, along and cross parts."""
    linear = evidence.found.linear
    times, kicks = linear.path.nodes[nodes], linear.variational.kicks[nodes]
    # The state is free, so a change before a time is as good as the opposite one after it.
    # The shorter side loses fewer digits.
    is_early = times < evidence.span / 2
    early = evidence.until(evidence.of_state, times[is_early]).turned(-kicks[is_early])
    late = evidence.until(evidence.of_state, times[~is_early], -1).turned(kicks[~is_early])
    gains, changes = Sums(*map(np.concatenate, zip(early, late, strict=True))).scores(_SIZES)
    return gains, np.einsum("nij,nj->ni", axes_of(linear.path.states[nodes]), changes)


class UnlistedBurn(Hypothesis):
    KINDS = ("burn",)
    probability = LIMITS.burn

    def __init__(self, edit: Edit, case: Case, delta_v: Array | None = None) -> None:
        super().__init__(edit, case)
        time, path = (edit.start + edit.end) / 2, case.found.linear.path
        if delta_v is None:
            delta_v = _scan(case.scan, np.array([round(time / path.step)]))[1][0]
            delta_v *= np.fmax(edit.size / np.linalg.norm(delta_v), 1)
        self._burn = FreeBurn(time, delta_v, path.frame.span)
        self.forces = [self._burn]

    @classmethod
    def proposals(cls, case: Case) -> Iterator[Proposal]:
        """A burn in a gap has a twin half a revolution away, so the second best time is tried too.

        Inflated process noise absorbs a second burn, so the scan with it can isolate the first.
        """
        nodes = np.arange(1, len(case.found.linear.path.nodes) - 1, 2)
        times, stiff = case.found.linear.path.nodes[nodes], _scan(case.scan, nodes)
        scans, is_new = [stiff], np.ones(len(nodes), bool)
        if case.is_inflated:
            scans += [_scan(case.evidence, nodes), stiff]
        for gains, changes in scans:
            k = np.where(is_new, gains, -np.inf).argmax() if gains is stiff[0] else gains.argmax()
            size = float(np.linalg.norm(changes[k]))
            if is_new[k] and size > LIMITS.smallest_burn / 2:
                edit = Edit("burn", "", times[k], times[k], size)
                yield Proposal([cls(edit, case, changes[k])], stiff[0].max())
            is_new &= np.abs(times - times[k]) > LIMITS.turn

    def decision(self, case: Case) -> Edit:
        start, end, delta_v = self._burn.burn(case.found.of(self._burn))
        return Edit(
            "burn", "", (start + end) / 2, (start + end) / 2, float(np.linalg.norm(delta_v))
        )

    def shortest(self, case: Case) -> UnlistedBurn:
        """The same burn, with its duration still to be found."""
        return UnlistedBurn(self.decision(case), case, case.found.of(self._burn)[:3].copy())

    def findings(self, case: Case) -> list[Finding]:
        return [
            solved_burn(case.found, self._burn),
            *gap_about(case.found, self._burn),
            *self._within(case.found),
        ]

    def _within(self, found: Estimate) -> Iterator[Finding]:
        """The orbit during a burn depends on its time and duration, and not linearly."""
        start, end, delta_v = self._burn.burn(found.of(self._burn))
        of_time, of_square = LIMITS.sigmas * np.sqrt(found.covariance_of(self._burn).diagonal()[3:])
        longest = np.sqrt((end - start) ** 2 + of_square)
        if (
            size := float(np.linalg.norm(delta_v) * (longest / 4 + of_time))
        ) > LIMITS.smallest_fault:
            ends = (start + end) / 2 + np.array([-1, 1]) * (longest / 2 + of_time + LIMITS.turn)
            first, last = found.path.frame.times(np.clip(ends, 0, found.path.frame.span))
            message = (
                f"the orbit is weak {between(first, last)}, around that burn, "
                f"where it may be {size:.1f} m off"
            )
            yield Finding("span", WEAK, first, last, message, size, "m")


def solved_burn(found: Estimate, burn: FreeBurn) -> Finding:
    start, end, delta_v = burn.burn(found.of(burn))
    first, middle, last = found.path.frame.times([start, (start + end) / 2, end])
    size = 1e3 * float(np.linalg.norm(delta_v))
    parts = ", ".join(
        f"{axis} {1e3 * value:z.2f}" for axis, value in zip(AXES, delta_v, strict=True)
    )
    message = (
        f"an unlisted burn of {size:.1f} mm/s near {label(middle)} is solved ({parts}); "
        "a manoeuvre file (--manoeuvre-file) would list it"
    )
    return Finding("burn", SOLVED, first, last, message, size, "mm/s")


def gap_about(found: Estimate, burn: FreeBurn) -> Iterator[Finding]:
    """From outside a gap, a burn in it looks like another half a revolution later, or like two.

    So one that is found just beside a gap may have been in it.
    """
    time, frame = found.of(burn)[3], found.path.frame
    tracked = np.concatenate([part.kind.times for part in found.problem.parts])[found.weights > 0]
    ends = np.concatenate([[0], np.sort(tracked), [frame.span]])
    for k in np.flatnonzero(np.diff(ends) > LIMITS.revolution / 3):
        if ends[k] - _QUARTER < time < ends[k + 1] + _QUARTER:
            start, end = frame.times([min(ends[k], time), max(ends[k + 1], time)])
            message = (
                f"the orbit is kept out {between(start, end)}, "
                "as too little was observed around that burn"
            )
            yield Finding("span", KEPT_OUT, start, end, message)
