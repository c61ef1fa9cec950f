"""DORIS counts in an orbit determination: their checks, their part of the problem, their tables."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.jit import Array
from ...base.timescales import to_seconds
from ...doris import clock, initial_orbit, weights
from ...doris.beacons import Beacons
from ...doris.tracking import Tracking, counts_of
from ...estimation.dynamics.propagation import STEP
from ...estimation.dynamics.trajectory import Timeframe, Trajectory
from ...estimation.linearization import Estimate
from ...estimation.observations.doppler import DopplerCounts
from ...estimation.parameters.kinds import ObservationParameter
from ...estimation.parameters.offsets import (
    METRES_A_MICROSECOND,
    LeverArmError,
    SiteErrors,
    time_bias,
)
from ...estimation.parameters.passes import (
    FREQUENCY_BIAS,
    anomaly_drifts,
    pass_errors,
    wet_zenith_delay,
)
from ...estimation.problem import Part
from ...ground.sites import place_passes
from ...inputs.ground import ground_of
from ...inputs.paths import Files
from ...inputs.spans import Span
from ...inputs.tracking import read_tracking
from ...inputs.troposphere import air_over
from ...model.tables import Model
from ...quality.epochs import runs
from ...quality.findings import CORRECTED, IN_DOUBT, Finding, between
from ...results.solution import PASSES, RESIDUALS, UNUSED
from ..settings import USUAL, Settings
from .measurement_sets import (
    ArcData,
    MeasurementSet,
    Tables,
    in_span,
    reasons_of,
    require_satellite,
    stacked,
)

_TIME_BIAS_SIGMA = 1e3
"""Microseconds."""


def gather_counts(
    model: Model,
    given: Tracking | Files,
    beacons: Beacons,
    span: Span,
    phase_laws: Files | None,
    ocean_loading: Files | None,
    has_margins: bool = False,
    troposphere: Files | None = None,
) -> "DopplerSet":
    """Those of a span, with a flag on those whose beacon is not to be had."""
    tracking = given if isinstance(given, Tracking) else read_tracking(given)
    require_satellite(model, tracking.satellite, tracking.source)
    counts, time_biases = clock.correct_time_biases(counts_of(tracking))
    counts = in_span(counts, span, tracking.source, "count", USUAL.margin_hours * has_margins)
    places, flags = place_passes(beacons, counts)
    findings = (*map(_of_time_bias, time_biases), *_of_extrapolation(counts))
    ground = ground_of(places, phase_laws, ocean_loading)
    if troposphere:
        middles = to_seconds(counts["time_tai"]).groupby(counts["pass"]).mean()[places.index]
        ground = replace(ground, air=air_over(places, middles.to_numpy(), troposphere))
    return DopplerSet(
        counts.assign(flag=flags),
        ground,
        tracking.source,
        findings,
    )


def _of_time_bias(found: clock.TimeBias) -> Finding:
    metres = 1e6 * METRES_A_MICROSECOND * abs(found.seconds)
    message = (
        f"the clock offsets are {1e3 * found.seconds:+.3f} ms off the receiver's own rate "
        f"{between(found.start, found.end)}, and this time bias is corrected; "
        f"if the other offsets were the wrong ones, the whole orbit is {metres:.1f} m off"
    )
    return Finding("dating", CORRECTED, found.start, found.end, message, metres, "m")


def _of_extrapolation(counts: pd.DataFrame) -> Iterator[Finding]:
    times, flags = counts["time_tai"].to_numpy(), counts["clock_extrapolated"]
    for _, day in flags.groupby(times.astype("M8[D]")).indices.items():
        if spans := runs(flags.to_numpy()[day]):
            start, end = times[day[[spans[0][0], spans[-1][1] - 1]]]
            message = (
                f"{flags.iloc[day].sum()} counts {between(start, end)} have time tags from an "
                "extrapolated clock offset; each microsecond of error in it moves the orbit "
                "by 7.5 mm"
            )
            yield Finding("dating", IN_DOUBT, start, end, message)


@dataclass(frozen=True)
class DopplerSet(MeasurementSet):
    lever_arm: tuple[float, ...] = (0.0, 0.0, 0.0)
    """What is added to the antenna's, in the body frame."""

    KIND, FINDS_ORBIT, LONGEST_BRIDGE, UNUSED = DopplerCounts, True, 0.5, "unused"
    DEFAULTS = USUAL

    def spans(self) -> tuple[Array, Array]:
        starts = to_seconds(self.table["time_tai"].to_numpy())
        return starts, starts + self.table["duration_s"].to_numpy()

    def part(self, model: Model, frame: Timeframe, settings: Settings) -> Part:
        counts = DopplerCounts(model, frame, self.usable, self.ground)
        counts.cutoff = np.radians(settings.cutoff)
        counts.lever_arms = counts.lever_arms + self.lever_arm
        parameters: list[ObservationParameter] = [SiteErrors(counts), LeverArmError(counts)]
        if "dating" in settings.estimate:
            parameters.append(time_bias(counts, np.ones(len(counts.times), bool), _TIME_BIAS_SIGMA))
        of_passes = (
            FREQUENCY_BIAS,
            wet_zenith_delay(counts),
            *pass_errors(counts),
            *anomaly_drifts(counts),
        )
        return Part(counts, parameters, of_passes)

    def first_guess(self, kind: DopplerCounts, radius: float, inclination: float) -> Trajectory:
        links, rates, frame = kind.links, kind.table["range_rate_m_s"].to_numpy(), kind.frame
        heard = initial_orbit.Samples(
            kind.times, links.duration, links.position, rates, kind.passes
        )
        if (found := initial_orbit.find(heard, radius, inclination)) is None:
            raise InputError(
                f"{self.source}: no orbit near the nominal one explains the counts; "
                "give a first guess (--orbit)"
            )
        (elements, origin), nodes = found, frame.nodes(STEP)
        return Trajectory(
            frame, frame.earth.inertial(nodes, initial_orbit.states(elements, nodes - origin))
        )

    def unused(self, rows: pd.DataFrame, reason: str = "") -> pd.DataFrame:
        flags = rows["flag"].astype(str)
        table = rows.assign(
            beacon=rows["beacon"].astype(str), reason=flags.where(flags != "", reason)
        )
        return table.astype({"pass": int}).reindex(columns=list(UNUSED))

    def report(self, found: Estimate, k: int, data: ArcData) -> tuple[dict[str, Any], Tables]:
        counts, comparison, rows = (
            found.problem.parts[k].kind,
            found.comparisons[k],
            found.problem.rows[k],
        )
        assert isinstance(counts, DopplerCounts)
        residuals, is_own, is_used = (
            found.residuals[rows],
            data.is_own(counts.table),
            found.weights[rows] > 0,
        )
        # A pass that was left out has no bias of its own, so it is shown about its median.
        has_bias = np.bincount(counts.passes, is_used)[counts.passes] > 0
        medians = pd.Series(residuals).groupby(counts.passes).transform("median").to_numpy()
        every = self.unused(counts.table).assign(
            elevation_deg=np.degrees(comparison.elevation),
            residual_mm_s=1e3 * np.where(has_bias, residuals, residuals - medians),
            reason=reasons_of(found, k),
        )
        used, table = every[is_used & is_own], self.table[data.is_own(self.table)]
        passes = self._passes(every[is_own], found, k, counts.table["pass"].unique())
        figures = {
            "rms_mm_s": float(np.sqrt((used["residual_mm_s"] ** 2).mean())),
            "counts_used": len(used),
            "counts": len(table),
            "passes": used["pass"].nunique(),
            "beacons": used["beacon"].nunique(),
            **counts.antenna_check(comparison, is_used & is_own),
        }
        drifts = np.abs(found.pass_values(k, "drift_1")[0])[counts.passes[is_used & is_own]]
        if drifting := used["pass"][drifts > weights.NOISE].nunique():
            figures["anomaly_passes"] = drifting
        return figures, {
            "passes": passes,
            "residuals": used[list(RESIDUALS)]
            .assign(sigma_mm_s=1e3 / found.weights[rows][is_used & is_own])
            .reset_index(drop=True),
            "unused": stacked(every[~is_used & is_own], self.unused(table[table["flag"] != ""])),
        }

    def _passes(self, every: pd.DataFrame, found: Estimate, k: int, numbers: Any) -> pd.DataFrame:
        squares = every["residual_mm_s"].where(every["reason"] == "") ** 2
        table = (
            every.assign(squares=squares)
            .groupby("pass", sort=False)
            .agg(
                beacon=("beacon", "first"),
                start_tai=("time_tai", "min"),
                end_tai=("time_tai", "max"),
                counts=("reason", "size"),
                counts_used=("squares", "count"),
                rms_mm_s=("squares", "mean"),
                highest_deg=("elevation_deg", "max"),
            )
        )
        table["rms_mm_s"] **= 0.5
        for name, unit in (("bias", "m_s"), ("wet_delay", "m")):
            for part, values in zip(("", "_sigma"), found.pass_values(k, name), strict=True):
                table[f"{name}{part}_{unit}"] = (
                    pd.Series(values, numbers).reindex(table.index).where(table["counts_used"] > 0)
                )
        return table.join(self.ground.places[["latitude_deg", "longitude_deg"]]).reset_index()[
            list(PASSES)
        ]
