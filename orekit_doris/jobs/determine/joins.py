"""Where two arcs meet, each is a check of the other."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...base.timescales import label
from ...formats.orbit import COLUMNS, ERRORS
from ...quality.findings import IN_DOUBT, KEPT_OUT, Finding, between
from ...results.arcs import ArcResult

_AGREED, _SIGMAS = 0.3, 4.0
"""Metres, and formal errors, within which two arcs agree."""
_RADIAN = 1000.0
"""The seconds in which a change of velocity becomes one of position."""


def joined(results: list[ArcResult]) -> list[ArcResult]:
    """An end that lies beyond its arc's observations is kept if the next arc confirms it.

    A burn there would show in no residual.
    """
    results = [*results]
    orbits = [
        r.tables["orbit"].copy() if r.status == "ok" and "is_beyond" in r.tables["orbit"] else None
        for r in results
    ]
    for k, (before, after) in enumerate(zip(orbits, orbits[1:], strict=False)):  # noqa: RUF007
        meet = (
            results[k].end >= results[k + 1].start
            and results[k].satellite == results[k + 1].satellite
        )
        if before is not None and after is not None and meet:
            findings = _join(before, after)
            results[k + 1] = results[k + 1].finding(findings)
    for k, orbit in enumerate(orbits):
        if orbit is not None:
            orbit["is_held"] &= ~orbit.pop("is_beyond")
            results[k] = replace(results[k], tables=results[k].tables | {"orbit": orbit})
    return results


def _join(before: pd.DataFrame, after: pd.DataFrame) -> list[Finding]:
    shared = np.intersect1d(before["time_tai"], after["time_tai"])
    time = shared[len(shared) // 2]
    last, first = (orbit[orbit["time_tai"] == time] for orbit in (before, after))
    if not (last["is_held"].item() and first["is_held"].item()):
        return []
    apart = (last[list(COLUMNS)].to_numpy() - first[list(COLUMNS)].to_numpy())[0]
    size = float(np.linalg.norm(apart * np.repeat([1, _RADIAN], 3)))
    tail, head = (
        before["is_beyond"].astype(bool).iloc[::-1].cummin().iloc[::-1],
        after["is_beyond"].astype(bool).cummin(),
    )
    if size < _AGREED + _SIGMAS * np.linalg.norm([last[list(ERRORS)], first[list(ERRORS)]]):
        before.loc[tail, "is_beyond"], after.loc[head, "is_beyond"] = False, False
        return []
    start, end = before["time_tai"].to_numpy()[0], after["time_tai"].to_numpy()[-1]
    message = (
        f"it is {size:.1f} m from the arc before at {label(time)}: there was a burn then "
        "(--manoeuvre-file), or the time tags or the attitude of one of the arcs are wrong "
        f"{between(start, end)}"
    )
    findings = [Finding("join", IN_DOUBT, start, end, message, size, "m")]
    if len(unconfirmed := np.concatenate([before["time_tai"][tail], after["time_tai"][head]])):
        text = (
            f"the orbit is kept out {between(unconfirmed.min(), unconfirmed.max())}, where nothing "
            "was observed"
        )
        findings.append(Finding("join", KEPT_OUT, unconfirmed.min(), unconfirmed.max(), text))
    return findings
