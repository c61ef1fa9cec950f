"""Laser ranges held against an orbit. Nothing is fitted."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from ..base.errors import InputError, warn
from ..base.timescales import label
from ..estimation.dynamics.propagation import STEP
from ..estimation.dynamics.trajectory import Timeframe, trajectory_of
from ..estimation.observations.laser import LaserRanges
from ..inputs.ground import Ground
from ..inputs.orbit_sources import OrbitLike
from ..inputs.paths import Files
from ..inputs.spans import Span
from ..jvm import earth
from ..laser.ranges import Ranges, ranges_table
from ..laser.screening import screen
from ..laser.stations import Stations, lacking_quakes
from ..model.tables import Model
from ..orbits.orbit import Orbit, span_label, states_at
from ..physics.orbital_frame import in_orbital_frame
from ..results.solution import not_used
from ..results.validation import SIGHTS, Validation
from .determine.inputs import orbit_over
from .determine.job import about, warn_of_missing_mass
from .determine.laser import gather_ranges, own_ranges, range_rows
from .determine.measurement_sets import in_span, stacked

_SECOND = np.timedelta64(1, "s")


def validate(
    model: Model,
    orbit: OrbitLike,
    given: Ranges | Files,
    stations: Stations,
    span: Span,
    ocean_loading: Files | None,
) -> Validation:
    ranges = own_ranges(model, given)
    every = in_span(ranges_table(ranges), span, ranges.source, "range")
    path = orbit_over(model, orbit, every["time_tai"].to_numpy())
    if not (is_inside := _covers(path, every["time_tai"].to_numpy())).any():
        first, last = map(label, every["time_tai"].to_numpy()[[0, -1]])
        raise InputError(
            f"{ranges.source} ({first} to {last}) has no range within {path.source} "
            f"({span_label(path)})"
        )
    inside = gather_ranges(
        model, Ranges(every[is_inside], ranges.source), stations, Span(), ocean_loading
    )
    days = inside.usable.groupby(inside.usable["time_tai"].dt.floor("D"))
    table = stacked(
        range_rows(every[~is_inside], "outside the orbit"),
        range_rows(inside.table[inside.table["flag"] != ""]),
        *(part for _, rows in days for part in _compared(model, path, rows, inside.ground)),
    ).drop(columns="left_out_mm")
    if (rows := table[table["reason"] == ""]).empty:
        raise InputError(
            f"{ranges.source}: no range can be compared with {path.source}; {not_used(table)}"
        )
    screened = screen(
        1e-3 * rows["residual_mm"].to_numpy(),
        rows[SIGHTS].to_numpy(),
        rows["pass"].to_numpy(),
        rows["station"].to_numpy(str),
    )
    table.loc[rows.index, "reason"] = screened.reasons
    result = Validation(
        table, (*screened.biased, *screened.late), f"{model.mission.name}, {Path(path.source).name}"
    )
    speed = np.linalg.norm(path.states[:, 3:], axis=1).mean()
    _warn(result, {k: 1e6 * v / speed for k, v in screened.late.items()}, lacking_quakes(stations))
    warn_of_missing_mass(model)
    return result


def _covers(orbit: Orbit, times: np.ndarray) -> np.ndarray:
    asked = (times - orbit.times[0]) / _SECOND
    return ~np.isnan(sum(states_at(orbit, orbit.times[0], asked + k)[0][:, 0] for k in (-1, 1)))


def _compared(
    model: Model, orbit: Orbit, rows: pd.DataFrame, ground: Ground
) -> Iterator[pd.DataFrame]:
    """Rows with a gap of the orbit between them are taken apart."""
    first, last = rows["time_tai"].to_numpy()[[0, -1]].astype("M8[ms]").astype("M8[ns]")
    frame = Timeframe(first - np.timedelta64(500, "ms"), last + np.timedelta64(500, "ms"))
    earth.orientation_coverage().require(frame.origin, frame.origin + frame.span)
    model.caution("attitude", frame.origin, frame.origin + frame.span)
    if (path := trajectory_of(about(orbit, first, last), frame, STEP, is_guess=False)) is None:
        if len(rows) == 1:
            yield range_rows(rows, "outside the orbit")
            return
        widest = int(np.argmax(np.diff(rows["time_tai"].to_numpy()))) + 1
        for start, stop in pairwise((0, widest, len(rows))):
            yield from _compared(model, orbit, rows[start:stop], ground)
        return
    seen = LaserRanges(model, frame, rows, ground).compare(path)
    yield range_rows(rows).assign(
        elevation_deg=np.degrees(seen.elevation),
        residual_mm=1e3 * seen.residuals,
        reason=np.where(seen.precision > 0, "", "low elevation"),
        **dict(zip(SIGHTS, in_orbital_frame(seen.sights[0], seen.states).T, strict=True)),
    )


def _warn(result: Validation, microseconds: dict[str, float], unplaced: set[str]) -> None:
    for station in result.stations.query("is_biased").itertuples():
        code, fault = station.station, f"is biased by {station.mean_mm:+.0f} mm"
        if code in unplaced:
            fault = f"is {station.rms_mm:.0f} mm off without its post-seismic motion"
        elif code in microseconds:
            fault = f"has a time bias of {microseconds[code]:+.0f} us"
        warn(f"the station {code} {fault}, and is left out")
    wild = result.unused.query("reason == 'wild pass'")["pass"]
    for one in result.passes[result.passes["pass"].isin(wild)].itertuples():
        warn(
            f"the pass of {one.station} at {label(one.start_tai.to_datetime64())} is "
            f"{one.mean_mm:+.0f} mm off, "
            "and is left out, as those before and after it agree with the orbit"
        )
