"""Laser ranges held against an orbit. Nothing is fitted."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.display import html_table, text_table
from ..base.errors import InputError, warn
from ..base.timescales import label
from ..estimation.dynamics.flights import STEP
from ..estimation.dynamics.trajectory import Timeframe, trajectory_of
from ..estimation.observations.ranges import LaserRanges
from ..formats.orbit import Orbit
from ..inputs.ground import Ground
from ..inputs.orbit_sources import OrbitLike
from ..inputs.paths import Files
from ..inputs.spans import Span
from ..jvm import earth
from ..laser.ranges import Ranges
from ..laser.residuals import summed
from ..laser.screening import screen
from ..laser.stations import Stations
from ..model.tables import Model
from ..physics.interpolation import orbit_at
from ..physics.orbital_frame import AXES, in_orbital_frame
from .determine.inputs import in_span, stacked
from .determine.job import about, mind_mass, orbit_over
from .determine.ranges import gather_ranges, own_ranges, range_rows
from .determine.solution import not_used

HIGH = 60.0
"""Degrees of elevation from which a residual is mostly the radial error."""

_SIGHTS = [f"sight_{axis}" for axis in AXES]
_SECOND = np.timedelta64(1, "s")


@dataclass(frozen=True, eq=False, repr=False)
class Validation:
    """Residuals are the observed less the modelled ranges."""

    _table: pd.DataFrame
    _biased: tuple[str, ...]
    _title: str

    @property
    def residuals(self) -> pd.DataFrame:
        """One row for each range that was used."""
        return self._used.drop(columns=[*_SIGHTS, "reason"]).reset_index(drop=True)

    @property
    def unused(self) -> pd.DataFrame:
        """One row for each other range, with the reason."""
        return self.to_frame().query("reason != ''").reset_index(drop=True)

    def to_frame(self) -> pd.DataFrame:
        """Both together."""
        return self._table.drop(columns=_SIGHTS)

    @property
    def _used(self) -> pd.DataFrame:
        return self._table[self._table["reason"] == ""]

    @property
    def passes(self) -> pd.DataFrame:
        """The mean and the RMS of a pass or a station are of all its ranges if none is used."""
        about = self._seen.groupby("pass").agg(
            station=("station", "first"),
            start_tai=("time_tai", "min"),
            end_tai=("time_tai", "max"),
            highest_deg=("elevation_deg", "max"),
        )
        return about.join(summed(self._seen, "pass").drop(columns="passes")).reset_index()

    @property
    def stations(self) -> pd.DataFrame:
        table = summed(self._seen, "station").reset_index()
        return table.assign(is_biased=table["station"].isin(self._biased))

    @property
    def _seen(self) -> pd.DataFrame:
        return self._table.dropna(subset="residual_mm")

    @property
    def rms_mm(self) -> float:
        return _rms(self._used)

    @property
    def mean_mm(self) -> float:
        return float(self._used["residual_mm"].mean())

    @property
    def figures(self) -> dict[str, Any]:
        """As ``validate --json`` prints them. An offset is the orbit less what the ranges say."""
        used, reasons = self._used, self.unused["reason"].value_counts()
        high = used[used["elevation_deg"] >= HIGH]
        figures = {"rms_mm": self.rms_mm, "mean_mm": self.mean_mm, "ranges_used": len(used)}
        figures |= {"ranges": len(self._table), "passes": used["pass"].nunique()}
        figures |= {"unedited_rms_mm": _rms(self._seen[self._seen["reason"] != "low elevation"])}
        figures |= {
            "high_rms_mm": _rms(high),
            "high_mean_mm": high["residual_mm"].mean(),
            "high_ranges": len(high),
        }
        known: dict[str, Any] = {
            k: None if pd.isna(v) else v for k, v in (figures | _offsets(used)).items()
        }
        return known | {
            "biased_stations": [*self._biased],
            "unused": reasons.to_dict(),
            "stations": self.stations.to_dict("records"),
        }

    def _rows(self) -> list[list[str]]:
        rows = [
            [
                s.station,
                str(s.passes),
                f"{s.ranges_used} of {s.ranges}",
                f"{s.mean_mm:z.1f}",
                f"{s.rms_mm:.1f}",
                "biased" * s.is_biased,
            ]
            for s in self.stations.itertuples()
        ]
        return [["station", "passes", "ranges", "mean mm", "RMS mm", ""], *rows]

    def _remarks(self) -> list[str]:
        known = self.figures
        remarks = [
            f"{self._title}: an RMS of {self.rms_mm:.1f} mm, a mean of {self.mean_mm:z.1f} mm",
            f"{known['ranges_used']} ranges used; {not_used(self._table)}",
        ]
        if known["unedited_rms_mm"] > self.rms_mm:
            remarks += [
                "with biased stations and outliers too: an RMS of "
                f"{known['unedited_rms_mm']:.1f} mm"
            ]
        if known["high_ranges"]:
            remarks += [
                "{high_ranges} above {:.0f} degrees: an RMS of {high_rms_mm:.1f} mm, a "
                "mean of {high_mean_mm:z.1f} mm".format(HIGH, **known)
            ]
        if known["offset_radial_mm"] is not None:
            parts = (
                f"{a} {known[f'offset_{a}_mm']:z.1f} +- {known[f'offset_{a}_sigma_mm']:.1f}"
                for a in AXES
            )
            remarks += [f"the orbit's mean offset in mm: {', '.join(parts)}"]
        return remarks

    def __repr__(self) -> str:
        return "\n".join([text_table(self._rows()), *self._remarks()])

    def _repr_html_(self) -> str:
        return html_table("; ".join(self._remarks()), self._rows())


def _rms(rows: pd.DataFrame) -> float:
    return float(np.sqrt((rows["residual_mm"] ** 2).mean()))


def _offsets(used: pd.DataFrame) -> dict[str, float]:
    """The errors come from how passes disagree, since the ranges of one pass err together."""
    sights, residuals, count = (
        used[_SIGHTS].to_numpy(),
        used["residual_mm"].to_numpy(),
        used["pass"].nunique(),
    )
    values = np.full(6, np.nan)
    if count > 3 and np.linalg.matrix_rank(sights) == 3:
        gain = -np.linalg.pinv(sights)
        offset = gain @ residuals
        pulls = (
            pd.DataFrame((gain * (residuals + sights @ offset)).T)
            .groupby(used["pass"].to_numpy())
            .sum()
        )
        values = np.append(offset, np.sqrt((pulls**2).sum() * count / (count - 3)))
    names = (f"offset_{axis}{part}_mm" for part in ("", "_sigma") for axis in AXES)
    return dict(zip(names, values.tolist(), strict=True))


def validate(
    model: Model,
    orbit: OrbitLike,
    given: Ranges | Files,
    stations: Stations,
    span: Span,
    ocean_loading: Files | None,
) -> Validation:
    ranges = own_ranges(model, given)
    every = in_span(ranges._table, span, ranges.source, "range")
    path = orbit_over(model, orbit, every["time_tai"].to_numpy())
    if not (is_inside := _covers(path, every["time_tai"].to_numpy())).any():
        first, last = map(label, every["time_tai"].to_numpy()[[0, -1]])
        raise InputError(
            f"{ranges.source} ({first} to {last}) has no range within {path.source} "
            f"({path._span()})"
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
            f"{ranges.source}: no range can be held against {path.source}; {not_used(table)}"
        )
    screened = screen(
        1e-3 * rows["residual_mm"].to_numpy(),
        rows[_SIGHTS].to_numpy(),
        rows["pass"].to_numpy(),
        rows["station"].to_numpy(str),
    )
    table.loc[rows.index, "reason"] = screened.reasons
    result = Validation(
        table, tuple(screened.biased), f"{model.mission.name}, {Path(path.source).name}"
    )
    _mind(result)
    mind_mass(model)
    return result


def _covers(orbit: Orbit, times: np.ndarray) -> np.ndarray:
    epochs, asked = ((t - orbit.times[0]) / _SECOND for t in (orbit.times, times))
    return ~np.isnan(sum(orbit_at(epochs, orbit.states, asked + k)[0][:, 0] for k in (-1, 1)))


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
        **dict(zip(_SIGHTS, in_orbital_frame(seen.sights[0], seen.states).T, strict=True)),
    )


def _mind(result: Validation) -> None:
    for station in result.stations.query("is_biased").itertuples():
        warn(
            f"the station {station.station} is biased by {station.mean_mm:+.0f} mm, and is left out"
        )
    wild = result._table["pass"][result._table["reason"] == "wild pass"]
    for one in result.passes[result.passes["pass"].isin(wild)].itertuples():
        warn(
            f"the pass of {one.station} at {label(one.start_tai.to_datetime64())} is "
            f"{one.mean_mm:+.0f} mm off, "
            "and is left out, as those before and after it agree with the orbit"
        )
