"""A model along an orbit, as a table."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

from ..bridge.sky import samples
from ..formats.orbit import Orbit
from ..physics.conventions import verify, warn_of_gaps
from ..physics.earth_radiation import RULE
from ..physics.geometry import earth_fixed_geometry
from ..physics.jit import Array
from ..physics.model import Model, table
from ..physics.survey import COLUMNS, EARTH_COLUMNS, survey
from ..physics.yaw import REGIMES
from ..timescales import to_seconds

_PROBES, _CHUNK = 60, 50_000


def evaluate(model: Model, orbit: Orbit, earth_radiation: bool = True) -> pd.DataFrame:
    seconds, states = to_seconds(orbit.times), table(orbit.states, 6)
    sky = samples(seconds)
    coverage = check_records(model, seconds, states, sky)
    model.caution("attitude")
    model.caution("array", seconds[0], seconds[-1])
    antenna = model.phase_center("2GHz"), model.phase_center("400MHz")
    rule, columns = (RULE, COLUMNS + EARTH_COLUMNS) if earth_radiation else (RULE[:0], COLUMNS)
    values = np.empty((len(seconds), len(columns)))

    def fill(first: int) -> None:
        rows, parts = slice(first, first + _CHUNK), (model.guidance, model.surfaces, model.masses)
        survey(seconds[rows], states[rows], sky, *parts, antenna, rule, values[rows])

    with ThreadPoolExecutor(os.cpu_count()) as threads:  # the kernel releases the GIL
        list(threads.map(fill, range(0, len(seconds), _CHUNK)))
    frame = pd.DataFrame(values, columns=list(columns), copy=False)
    codes, found = pd.factorize(frame["regime"].to_numpy().astype(np.int8), sort=True)
    frame["regime"] = pd.Categorical.from_codes(codes, [REGIMES[k] for k in found])
    frame.insert(0, "time_tai", orbit.times)
    frame.attrs = {"satellite": model.mission.name, "orbit": orbit.source, **coverage}
    return frame


def check_records(model: Model, seconds: Array, states: Array, sky: Array) -> dict[str, float]:
    """Holds measured attitude and wing angles against an orbit; gives the part that each covers."""
    coverage, probes = {}, []
    for what in ("attitude", "array"):
        records, max_gap = model.records(what)
        if not len(records):
            continue
        rows = np.flatnonzero(_covered(records[:, 0], seconds, max_gap))
        coverage[f"{what}_coverage"] = len(rows) / len(seconds)
        if len(rows) < len(seconds):
            warn_of_gaps(model, what)
        probes += [*rows[:: len(rows) // _PROBES + 1]]
    places = [earth_fixed_geometry(seconds[k], states[k], sky)[0] for k in sorted(set(probes))]
    verify(model, places)
    return coverage


def _covered(records: Array, seconds: Array, max_gap: float) -> np.ndarray:
    bridged = np.concatenate([[False], np.diff(records) <= max_gap, [False]])
    return (
        bridged[np.searchsorted(records, seconds, "left")]
        | bridged[np.searchsorted(records, seconds, "right")]
    )
