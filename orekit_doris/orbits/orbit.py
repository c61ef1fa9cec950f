"""An orbit as a table of Earth-fixed states, wherever it came from."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError, warn
from ..base.files import PathLike, ending_of, write_lines
from ..base.jit import Mask
from ..base.timescales import Times, even_times, label
from ..formats.dataframes import write_csv
from ..formats.orbit import COLUMNS, ERRORS, States
from ..formats.orbit_writers import oem_lines, sp3_lines
from ..ground import places
from ..jvm.dates import Date, times_of_dates
from ..physics.orbit_interpolation import Segment
from .cpf import cpf_lines
from .ephemeris import ephemeris_of
from .interpolation import Break, Interpolator, KnownBurn, covariances_at, gaps_in, segment_rows

_BY_EPOCH = ("times", "states", "errors", "covariances")
_OTHER_FORMATS = (
    r"tle|omm|opm|aem|obx|e[eo]f|xml|json|snx|rnx|np[t2]|crd"
    r"|xlsx?|parquet|h5|nc|np[yz]|kml|png|pdf|svg|html|zip|bz2|xz"
)


@dataclass(frozen=True, eq=False)
class Orbit:
    """The positions and velocities of a satellite's centre of gravity in ITRF.

    Get one from `read_orbit` or `Solution.orbit`.

    Attributes
    ----------
    times : ndarray of datetime64
        The epochs in TAI, increasing.
    states : ndarray of shape (n, 6)
        The position in m and the velocity in m/s at each epoch.
    satellite : str or None
        Its name in the catalogue, if it is known.
    source : str
        Where the orbit came from, for messages.
    errors : ndarray of shape (n, 3), or None
        For a determined orbit, the formal error of each position along X, Y and Z, in metres.
    covariances : ndarray of shape (n, 6, 6), or None
        For a determined orbit, the covariance of each state, in m², m²/s and m²/s².
    breaks : tuple of pairs of datetime64
        Where a segment ends and the next one starts, as in an OEM file. No interpolation crosses
        them.
    burns : tuple
        For a determined or predicted orbit, the start, the end and the radial, along-track and
        cross-track delta-V in m/s of each burn. The interpolation follows them.
    predicted_from : datetime64 or None
        The TAI from which the orbit is a prediction.
    """

    times: Times
    states: States
    satellite: str | None
    source: str
    errors: States | None = None
    covariances: States | None = None
    breaks: tuple[Break, ...] = ()
    burns: tuple[KnownBurn, ...] = ()
    predicted_from: np.datetime64 | None = None

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        owner = self.satellite or "an unnamed satellite"
        return f"<Orbit of {owner}: {len(self)} epochs, {span_label(self)}>"

    def at(self, dates: Date | Iterable[Date]) -> Orbit:
        """Interpolate the orbit, with its errors, at any dates.

        Parameters
        ----------
        dates : date or iterable of dates
            AbsoluteDates, datetimes, pandas or NumPy times, or ISO texts. They are UTC, unless a
            text ends in TAI or GPS, or they are a pandas column named `time_tai` or `time_gps`.

        Returns
        -------
        Orbit
            One epoch for each different date, in order of time.

        Raises
        ------
        InputError
            If a date lies in a gap of the orbit, or beyond its ends.
        """
        times = times_of_dates(dates)
        if len(lacking := np.setdiff1d(times, (found := _interpolated(self, times)).times)):
            raise InputError(
                f"{self.source} has no state at {label(lacking[0])}: that is in a gap, or "
                f"outside its span, {span_label(self)}"
            )
        return found

    def resample(self, step: float) -> Orbit:
        """Interpolate the orbit, with its errors, at even steps from its first epoch.

        Parameters
        ----------
        step : float
            The seconds between the new epochs.

        Returns
        -------
        Orbit
            It has no epoch where this orbit has a gap.

        Raises
        ------
        InputError
            If the step is not positive, or gives over 20 million epochs.
        """
        return resampled(self, step, self.times[0], self.times[-1])

    def ephemeris(self) -> Any:
        """Return the orbit as an Orekit propagator, for event detectors and measurement builders.

        Returns
        -------
        Orekit BoundedPropagator
            Its states are those of `at`, in GCRF. It raises `InputError` for a date in a gap. The
            orbit's ITRF is ``FramesFactory.getITRF(IERSConventions.IERS_2010, False)``; the one
            with ``True`` lacks the tidal terms of the Earth's rotation, and is 2 cm away.

        Raises
        ------
        InputError
            If the orbit has only one epoch.
        DataError
            If the Earth orientation data do not cover the orbit.
        """
        if len(self) < 2:
            raise InputError(f"{self.source} has one epoch, which is too few for an ephemeris")
        return ephemeris_of(_within_gaps(self), self.times, self.source)

    def to_frame(self, geodetic: bool = False) -> pd.DataFrame:
        """Return the orbit as a table.

        Parameters
        ----------
        geodetic : bool, default False
            Whether to add `latitude_deg`, `longitude_deg` (from -180 to 180) and `height_m` of the
            centre of gravity, on the WGS 84 ellipsoid.

        Returns
        -------
        DataFrame
            One row for each epoch: `time_tai`, `x_m`, `y_m`, `z_m`, `vx_m_s`, `vy_m_s`, `vz_m_s`,
            and for a determined orbit `sigma_{x,y,z}_m` and `formal_3d_m`.
        """
        frame = pd.DataFrame(self.states, columns=list(COLUMNS))
        frame.insert(0, "time_tai", self.times)
        if self.errors is not None:
            frame[list(ERRORS)], frame["formal_3d_m"] = (
                self.errors,
                np.linalg.norm(self.errors, axis=1),
            )
        if geodetic:
            frame = frame.assign(**places.geodetic(self.states[:, :3]))
        frame.attrs["satellite"] = self.satellite
        return frame

    def save(self, path: PathLike) -> None:
        """Write the orbit as SP3-c, CCSDS OEM or CSV in TAI, or as ILRS CPF 2 in UTC.

        An OEM includes the covariances. An SP3 file marks the epochs that are predicted.

        Parameters
        ----------
        path : path
            The file to write: OEM if the name ends in ``.oem``, CPF if it ends in ``.cpf``, the
            table of `to_frame` if it ends in ``.csv``, and else SP3. A further ``.gz`` compresses
            it.

        Raises
        ------
        InputError
            If the file cannot be written, its name is that of another format, or a CPF would
            have a gap.
        """
        given, kind = (self.times, self.states, self.satellite), orbit_format(path)
        if kind == "csv":
            write_csv(self.to_frame(), path)
        elif kind == "oem":
            segments = segment_rows(self.times, _gaps(self))
            write_lines(path, oem_lines(*given, segments, self.covariances, self.predicted_from))
        elif kind == "cpf":
            if len(rows := segment_rows(self.times, _gaps(self))) > 1:
                raise InputError(
                    f"{path}: the orbit has a gap after {label(self.times[rows[0, 1]])}, which a "
                    "CPF cannot mark; a station would interpolate across it"
                )
            write_lines(path, cpf_lines(*given))
        else:
            write_lines(path, sp3_lines(*given, self.errors, self.predicted_from))


def orbit_format(path: PathLike) -> str:
    """Any name that no other format claims is SP3, as archives name those by their version."""
    ending = ending_of(path)
    if re.fullmatch(_OTHER_FORMATS, ending):
        raise InputError(
            f"{path}: an orbit is written as .sp3, .oem, .cpf or .csv, and not as .{ending}"
        )
    return ending if ending in ("oem", "cpf", "csv") else "sp3"


def between(orbit: Orbit, start: np.datetime64, end: np.datetime64) -> Orbit:
    rows = slice(np.searchsorted(orbit.times, start), np.searchsorted(orbit.times, end, "right"))
    if rows.start >= rows.stop:
        raise InputError(
            f"{orbit.source} has no epoch from {label(start)} to {label(end)}; "
            f"it spans {span_label(orbit)}"
        )
    return take_rows(orbit, rows)


def take_rows(orbit: Orbit, rows: Any) -> Orbit:
    columns = {name: getattr(orbit, name) for name in _BY_EPOCH}
    return replace(
        orbit, **{name: each[rows] for name, each in columns.items() if each is not None}
    )


def span_label(orbit: Orbit) -> str:
    return f"{label(orbit.times[0])} to {label(orbit.times[-1])}"


def _gaps(orbit: Orbit) -> tuple[Break, ...]:
    return tuple(sorted({*orbit.breaks, *gaps_in(orbit.times)}))


def _within_gaps(orbit: Orbit) -> Interpolator:
    return Interpolator(orbit.times, orbit.states, _gaps(orbit), orbit.burns)


def resampled(orbit: Orbit, step: float, first: np.datetime64, last: np.datetime64) -> Orbit:
    return _interpolated(orbit, even_times(first, min(last, orbit.times[-1]), step))


def _interpolated(orbit: Orbit, times: Times) -> Orbit:
    """At those of these times that it covers."""
    if np.array_equal(times, orbit.times):
        return orbit
    interpolator = _within_gaps(orbit)
    states = interpolator.at(seconds := interpolator.seconds(times))
    is_covered = ~np.isnan(states[:, 0])
    times, seconds, states = times[is_covered], seconds[is_covered], states[is_covered]
    is_doubtful = interpolator.where(lambda part, t: part.is_rough(t) | part.is_coarse(t), seconds)
    if is_doubtful.any():
        warn(
            f"{orbit.source}: {is_doubtful.sum()} interpolated positions may be a centimetre or "
            f"more off, from {label(times[is_doubtful][0])}; its epochs are too far apart, or it "
            "has a manoeuvre or a step"
        )
    errors = covariances = None
    if orbit.covariances is not None:
        covariances = covariances_at(orbit.times, orbit.states, orbit.covariances, times, states)
        errors = np.sqrt(covariances.diagonal(0, 1, 2)[:, :3])
    elif orbit.errors is not None:
        own = interpolator.seconds(orbit.times)
        errors = np.column_stack([np.interp(seconds, own, each) for each in orbit.errors.T])
    return replace(
        orbit,
        times=times,
        states=states,
        errors=errors,
        covariances=covariances,
        breaks=_gaps(orbit),
    )


def states_at(orbit: Orbit, origin: np.datetime64, wanted: States) -> tuple[States, Mask]:
    """At seconds from an origin, even across a few missing epochs; NaN in longer gaps.

    It also tells which are between epochs so far apart that they may be a centimetre off.
    """
    interpolator = Interpolator(orbit.times, orbit.states, orbit.breaks, orbit.burns, origin)
    return interpolator.at(wanted), interpolator.where(Segment.is_coarse, wanted)


def followed_by(orbit: Orbit, prediction: Orbit) -> Orbit:
    """A prediction starts with the last epoch of the orbit that it continues."""
    later = take_rows(prediction, prediction.times > orbit.times[-1])
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(orbit, name), getattr(later, name)]) for name in _BY_EPOCH
    }
    burns = orbit.burns + later.burns
    return replace(
        orbit, **columns, burns=burns, predicted_from=orbit.times[-1] + np.timedelta64(1, "ns")
    )
