"""Where two arcs meet, each is a check of the other, and the orbit passes from one to the other."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ...base.timescales import label
from ...formats.orbit import COLUMNS, ERRORS
from ...quality.epochs import runs
from ...quality.findings import IN_DOUBT, Finding, between
from ...quality.limits import LIMITS
from ...results.arcs import ArcResult
from ...results.covariances import covariance_columns, covariances_in

_BLEND = np.timedelta64(1, "h")
"""On each side of a join. The rest of the margins only strengthens the arcs."""
_SECOND = np.timedelta64(1, "s")


def joined(results: list[ArcResult]) -> list[ArcResult]:
    """Each arc's "orbit" becomes its share of the whole. Its "arc_orbit" is what it gave alone."""
    results = [*results]
    orbits = {
        k: r.tables["orbit"].set_index("time_tai")
        for k, r in enumerate(results)
        if "orbit" in r.tables
    }
    for k, (before, after) in enumerate(pairwise(results[:])):
        meet = before.end >= after.start and before.satellite == after.satellite
        if meet and before.status == after.status == "ok" and "is_held" in orbits[k]:
            middle = (after.start + (before.end - after.start) / 2).astype("M8[m]").astype("M8[ns]")
            reach = min(_BLEND, (before.end - before.start) / 2, (after.end - after.start) / 2)
            if finding := _joined(orbits[k], orbits[k + 1], middle, reach):
                start, end = before.start, after.end
                message = finding.message + between(start, end)
                results[k + 1] = after.finding(
                    [finding._replace(start=start, end=end, message=message)]
                )
    for k, orbit in orbits.items():
        result = results[k]
        alone = result.tables["orbit"][["time_tai", *COLUMNS]]
        tables = {"orbit": orbit[result.start : result.end].reset_index(), "arc_orbit": alone}
        results[k] = replace(result, tables=result.tables | tables)
    return results


def _joined(
    before: pd.DataFrame, after: pd.DataFrame, time: np.datetime64, reach: np.timedelta64
) -> Finding | None:
    """Blends the two in place, unless they disagree."""
    shared = before[time - reach : time + reach].index.intersection(after.index)
    is_reliable = (before["is_held"][shared] & after["is_held"][shared]).to_numpy()
    times = next((shared[a:b] for a, b in runs(is_reliable) if time in shared[a:b]), None)
    if times is None:
        return None
    first, second = before.loc[times], after.loc[times]
    apart = (second[list(COLUMNS)] - first[list(COLUMNS)]).to_numpy()
    size = float(np.linalg.norm(apart[:, :3], axis=1).max())
    errors = np.linalg.norm([first[list(ERRORS)], second[list(ERRORS)]], axis=(0, 2))
    if size > LIMITS.smallest_fault + LIMITS.sigmas * errors.max():
        message = (
            f"it is {size:.1f} m from the arc before near {label(time)}, "
            "so one of the two is off by as much "
        )
        return Finding("join", IN_DOUBT, time, time, message, size, "m")
    if len(times) > 1:
        blend = _blended(first, second, apart)
        before.loc[times, blend.columns] = after.loc[times, blend.columns] = blend
    return None


def _blended(first: pd.DataFrame, second: pd.DataFrame, apart: np.ndarray) -> pd.DataFrame:
    """The share of the second rises smoothly, and the velocity stays the position's derivative.

    The two arcs have the same data here, so their errors do not average out.
    """
    seconds = (first.index - first.index[0]).to_numpy() / _SECOND
    x = (seconds / seconds[-1])[:, None]
    share, rate = x**2 * (3 - 2 * x), 6 * x * (1 - x) / seconds[-1]
    states = first[list(COLUMNS)] + share * apart + np.pad(rate * apart[:, :3], ((0, 0), (3, 0)))
    one, other = covariances_in(first), covariances_in(second)
    assert one is not None and other is not None
    return states.assign(
        **covariance_columns(np.linalg.cholesky(one + share[..., None] * (other - one)))
    )
