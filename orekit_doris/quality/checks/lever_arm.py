"""A lever arm that is wrong for the whole arc."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...estimation.parameters.offsets import lever_arm_offset, lever_arm_partials
from ..findings import CORRECTED, Edit, Finding
from ..hypothesis import Case, Hypothesis, Proposal
from ..limits import LIMITS

_SIZES = LIMITS.smallest_fault * 2.0 ** np.arange(-1, 5)


class WrongLeverArm(Hypothesis):
    """The part of it that lies along track is not observable, which the formal errors show."""

    KINDS = ("arm",)
    probability = LIMITS.lever_arm

    def __init__(self, edit: Edit, case: Case) -> None:
        super().__init__(edit, case)
        kind = case.plain.links[0].kind
        self._offset = lever_arm_offset(
            kind, np.ones(len(kind.times), bool), np.fmax(edit.size, _SIZES[0])
        )
        self.offsets = [(0, self._offset)]

    @classmethod
    def proposals(cls, case: Case) -> Iterator[Proposal]:
        evidence = case.scan
        sums = evidence.of_passes(evidence.embed(0, lever_arm_partials(case.found.comparisons[0])))
        (gain,), (offset,) = sums.map(lambda each: each.sum(axis=0)[None]).scores(_SIZES)
        if (size := float(np.linalg.norm(offset))) > LIMITS.smallest_fault / 2:
            yield Proposal([cls(Edit("arm", "", 0.0, evidence.span, size), case)], gain)

    def findings(self, case: Case) -> list[Finding]:
        offset, frame = case.found.of(self._offset), case.found.path.frame
        start, end = frame.times([0, frame.span])
        message = (
            f"the lever arm is ({', '.join(f'{x:z.2f}' for x in offset)}) m off in the "
            "body frame, and is corrected; "
            "check the attitude (--attitude, --timeline) and the centre of gravity (--mass-file)"
        )
        return [Finding("arm", CORRECTED, start, end, message, float(np.linalg.norm(offset)), "m")]
