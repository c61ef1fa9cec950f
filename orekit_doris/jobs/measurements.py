"""The counts and ranges that a solution used, as Orekit measurements."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..adapters.laser_measurements import orekit_ranges
from ..adapters.measurements import Count, Prior, pass_drivers
from ..base.errors import InputError
from ..base.jit import Array
from ..base.timescales import label, to_seconds
from ..doris.tracking import repeats
from ..doris.weights import WET_SIGMA, weights_by_elevation
from ..estimation.dynamics.trajectory import Timeframe
from ..estimation.force_models import ForceModels
from ..estimation.observations.doppler import lever_arms_of, links_of
from ..estimation.observations.station_displacement import displaced_sites
from ..ground.places import DIRECTIONS, axes_at
from ..inputs.gravity import Fields
from ..inputs.ground import Ground
from ..jvm.dates import epoch
from ..laser import weights
from ..model.tables import Model
from ..results.solution import Solution
from .determine.inputs import Inputs
from .determine.job import determine
from .determine.laser import LaserSet
from .determine.measurement_sets import ArcData
from .running.runner import Runner
from .settings import Settings


def measurements(given: Inputs, solution: Solution | None, fields: Fields) -> list[Any]:
    model, kinds, made = given.model, given.measurement_sets(), []
    if solution is None and given.tracking:
        solution = determine(
            model, ArcData(tuple(kinds)), Settings(models=ForceModels(fields)), Runner()
        )
    for kind in kinds:
        if isinstance(kind, LaserSet):
            made += _ranges(model, kind.usable, kind.ground, solution)
        elif solution:
            made += _counts(model, kind.table, kind.ground, solution)
    return sorted(made, key=lambda m: m.getDate().durationFrom(epoch())) if len(kinds) > 1 else made


def _ranges(
    model: Model, ranges: pd.DataFrame, ground: Ground, solution: Solution | None
) -> list[Any]:
    """The bias that a solution took out of a station's ranges is taken out of these too."""
    if solution and len(solved := solution.ranges):
        keys = ["time_tai", "station"]
        used = solved[solved["reason"] == ""].drop_duplicates(keys)[[*keys, "arc"]]
        ranges, biases = ranges.astype({"station": str}).merge(used, on=keys), solution.parameters
        own = ranges.assign(parameter=ranges["station"] + "_bias").merge(
            biases, "left", ["parameter", "arc"]
        )
        ranges["range_m"] -= own["value"].fillna(0.0)
    if ranges.empty:
        raise InputError("none of these ranges can be used")
    (passes, numbers), t = pd.factorize(ranges["pass"]), to_seconds(ranges["time_tai"].to_numpy())
    positions = displaced_sites(ground.places.loc[numbers], ground, t, passes)[0]
    return [*orekit_ranges(model, ranges, positions, weights.NOISE / weights.shares(ranges))]


def _counts(model: Model, counts: pd.DataFrame, ground: Ground, solution: Solution) -> list[Any]:
    """In order of time. Before each pass stands the prior of its wet delay."""
    keys = ["time_tai", "beacon"]
    passes = solution.passes.dropna().drop_duplicates("pass").set_index("pass")
    used = (
        solution.residuals.drop_duplicates(keys)
        .astype({"beacon": str})
        .rename(columns={"pass": "solved"})
    )
    counts = counts[counts["flag"] == ""].astype({"beacon": str}).merge(used, on=keys)
    if counts.empty:
        raise InputError("the solution used none of these counts")
    starts = counts["time_tai"].to_numpy()
    links = links_of(counts, ground)
    links = replace(links, position=links.position + _offsets(counts, ground, solution))
    frame = Timeframe(starts[0], starts[-1] + np.timedelta64(1, "m"))
    seconds = frame.seconds(starts)
    to_earth = np.stack(
        [frame.earth.to_earth(t) for t in (seconds, seconds + links.duration)], axis=1
    )
    lever_arms = lever_arms_of(model, frame.origin + seconds, links.is_iono_free)
    precision = weights_by_elevation(np.radians(counts["elevation_deg"].to_numpy()))
    sigmas = np.sqrt(repeats(counts)) / precision
    given = 1e-3 * counts["sigma_mm_s"].to_numpy()  # which solutions of earlier releases lack
    sigmas = np.where(np.isnan(given), sigmas, given)

    made, drivers = [], {}
    for k in np.argsort(seconds + links.duration / 2, kind="stable").tolist():
        date, number = frame.date(seconds[k] + links.duration[k] / 2), counts["solved"].iat[k]
        if number not in drivers:
            known, name = passes.loc[number], f"{counts['beacon'].iat[k]} {label(starts[k])}"
            drivers[number] = pass_drivers(name, known["bias_m_s"], known["wet_delay_m"])
            made.append(
                Prior(date, links.wet_delay[k], WET_SIGMA, [drivers[number].wet_delay]).as_java()
            )
        count = Count(date, counts["range_rate_m_s"].iat[k], sigmas[k], drivers[number])
        made.append(count.attach(model, links[k : k + 1], lever_arms[k], to_earth[k]).as_java())
    return made


def _offsets(counts: pd.DataFrame, ground: Ground, solution: Solution) -> Array:
    """For each count, by how much its arc moved its beacon, in ITRF."""
    values = solution.parameters.drop_duplicates(["parameter", "arc"]).set_index(
        ["parameter", "arc"]
    )["value"]
    keys = (
        pd.MultiIndex.from_arrays([counts["beacon"] + f"_{name}", counts["arc"]])
        for name in DIRECTIONS
    )
    local = np.column_stack([values.reindex(key).fillna(0.0) for key in keys])
    return np.einsum("ni,nij->nj", local, axes_at(ground.places.loc[counts["pass"]]))
