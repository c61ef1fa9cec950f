"""Beacons that the given file lacks, or has far off, placed roughly by their passes."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ...doris.initial_position import initial_position
from ...formats.network import POSITION
from ...orbits.orbit import states_at
from ...quality.findings import LEFT_OUT
from ...results.arcs import ArcResult
from ...results.solution import arc_orbit
from ..determine.measurement_sets import ArcData
from ..running.arcs import Arc
from .frame import FEWEST_PASSES

UNPLACED = ("unknown beacon", "no beacon solution", "other DOMES number")


def new_beacons(
    arcs: Sequence[Arc[ArcData]], results: Sequence[ArcResult], tried: set[str]
) -> pd.DataFrame:
    """As a table of beacons. Those that are found join `tried`."""
    good = [
        (arc, result) for arc, result in zip(arcs, results, strict=True) if result.status == "ok"
    ]
    far = {
        f.subject for _, r in good for f in r.findings if (f.kind, f.action) == ("beacon", LEFT_OUT)
    }
    placed = {code for arc, _ in good for code in arc.data.kinds[0].ground.places["code"]} - far
    heard = [
        part.assign(arc=k) for k, each in enumerate(good) for part in _heard(*each, placed | tried)
    ]
    rows = []
    for code, counts in pd.concat(heard).groupby("beacon", observed=True) if heard else ():
        passes = counts.groupby(["arc", "pass"]).ngroup().to_numpy()
        if passes.max() + 1 >= FEWEST_PASSES:
            ends = counts[list(range(6))].to_numpy().reshape(-1, 2, 3).swapaxes(0, 1)
            durations, rates = counts[["duration_s", "range_rate_m_s"]].to_numpy().T
            place = initial_position(ends, durations, rates, passes)
            rows += [(code, str(counts["domes"].iloc[-1]), *place)] if place is not None else []
    tried.update(str(row[0]) for row in rows)
    return pd.DataFrame(rows, columns=["code", "domes", *POSITION])


def _heard(arc: Arc[ArcData], result: ArcResult, others: set[str]) -> Iterator[pd.DataFrame]:
    """The counts of an arc but for those of these beacons, with the satellite's place at both
    ends."""
    counts, orbit = arc.data.own_rows(0), arc_orbit(result)
    counts = counts[counts["flag"].isin(("", *UNPLACED)) & ~counts["beacon"].isin(others)]
    if len(counts):
        starts = (counts["time_tai"].to_numpy() - arc.start) / np.timedelta64(1, "s")
        ends = np.hstack(
            [
                states_at(orbit, arc.start, t)[0][:, :3]
                for t in (starts, starts + counts["duration_s"].to_numpy())
            ]
        )
        yield (
            counts.join(pd.DataFrame(ends, counts.index))
            .astype({"beacon": str})
            .dropna(subset=range(6))
        )
