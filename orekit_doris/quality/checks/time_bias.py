"""Time tags of the Doppler counts that are wrong over some span."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...estimation.parameters.offsets import METRES_A_MICROSECOND, time_bias, time_bias_partials
from ..evidence import within
from ..findings import CORRECTED, IN_DOUBT, Edit, Finding, between
from ..hypothesis import Case, Hypothesis, Proposal
from ..limits import LIMITS, cost_of
from .unexplained import kept_out

_SIZES = LIMITS.smallest_fault / METRES_A_MICROSECOND * 4.0 ** np.arange(9)
_COUNT = 15.0
"""Seconds: longer than any count."""


class TimeBias(Hypothesis):
    """A shift of the orbit along its track absorbs most of it, so only its ends show.

    They do not show which side is right. The earlier side is taken to be, unless it is very short.
    """

    KINDS = ("dating",)

    def __init__(self, edit: Edit, case: Case) -> None:
        super().__init__(edit, case)
        kind, span = case.plain.links[0].kind, (edit.start, edit.end)
        sigma = 3 * np.fmax(edit.size, LIMITS.smallest_fault) / METRES_A_MICROSECOND
        self._bias = time_bias(kind, within(kind.times, span), sigma)
        self.offsets, self.left_out = [(0, self._bias)], (case.at_edges(span, _COUNT), "at a step")
        self.probability = LIMITS.time_bias * case.chance_of(span)
        self.NAMES_A_CAUSE = case.shows(span, _COUNT)  # fewer passes fit other causes too

    @classmethod
    def proposals(cls, case: Case) -> Iterator[Proposal]:
        evidence, kind = case.scan, case.plain.links[0].kind
        if not kind.HAS_OWN_CLOCK:
            return
        column = evidence.embed(0, time_bias_partials(case.found.comparisons[0]))[:, 0]
        sums, spans = evidence.of_spans(column)
        (gains, biases), inner = sums.scores(_SIZES), evidence.inner(spans)
        # A span from the start has its twin up to the end, and only one of the two is tried.
        early = np.quantile(evidence.pass_times, 0.1)
        is_tried = np.where(inner[:, 0], inner[:, 1] | (spans[:, 0] >= early), spans[:, 1] < early)
        k = np.where(is_tried, gains - cost_of(LIMITS.edge) * inner.sum(axis=1), -np.inf).argmax()
        if (
            size := abs(biases[k, 0]) * METRES_A_MICROSECOND
        ) > LIMITS.smallest_fault / 2 and is_tried[k]:
            span, _ = evidence.refined(column * biases[k, 0], spans[k])
            if case.shows(span, _COUNT) or (
                case.passes_within(span, _COUNT) and not inner[k].all()
            ):
                gain = evidence.of_each((column * within(evidence.times, span))[:, None]).scores(
                    _SIZES
                )[0][0]
                yield Proposal([cls(Edit("dating", "", *span, size), case)], gain)

    def findings(self, case: Case) -> list[Finding]:
        frame, span = case.found.path.frame, self.edit[2:4]
        (bias,), (start, end) = case.found.of(self._bias), frame.times(span)
        size = abs(bias) * METRES_A_MICROSECOND
        message = (
            f"the time tags of the counts are {-1e-3 * bias:+.3f} ms off {between(start, end)}, "
            "and are corrected; check the file's clock offsets"
        )
        findings = [Finding("dating", CORRECTED, start, end, message, size, "m")]
        if not self.NAMES_A_CAUSE:
            findings = [kept_out(case, span)]
        if not case.evidence.inner(span).all():
            start, end = frame.times([0, frame.span])
            message = (
                "if instead the time tags of the other counts are wrong, "
                f"the orbit is {size:.1f} m off {between(start, end)}"
            )
            kind = "dating" if self.NAMES_A_CAUSE else "unexplained"
            findings.append(Finding(kind, IN_DOUBT, start, end, message, size, "m"))
        return findings
