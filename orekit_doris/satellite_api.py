"""`Satellite`, which users hold, and the two ways to get one."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import pandas as pd

from .adapters import attitudes, burns, configure, phase_center
from .adapters.spacecraft import spacecraft
from .adapters.surface_forces import surface_forces
from .archive.updates import downloaded, downloaded_beacons
from .base.display import html_table
from .base.errors import InputError, warn
from .base.files import PathLike
from .base.jit import Array
from .catalog.describe import fact_rows
from .catalog.facts import Macromodel, Mission
from .catalog.lookup import find, missions
from .inputs import commanded_events, history, measured
from .inputs.gravity import fields_of
from .inputs.orbit_sources import OrbitLike, orbit_for
from .inputs.paths import Files, Table, Tables
from .inputs.spans import Span
from .jobs.evaluate import evaluate_along
from .jvm.dates import Date, seconds_of, times_of_dates
from .model.holder import ModelHolder
from .model.tables import DRAG_COEFFICIENT, Model, nominal_model
from .physics.vectors import ZERO
from .results.orbits import orbit_given

if TYPE_CHECKING:  # the jobs that estimate load when they are asked for, as SciPy is slow to
    from .doris.beacons import Beacons
    from .doris.tracking import Tracking
    from .jobs.determine.steering import Excluded
    from .laser.ranges import Ranges
    from .laser.stations import Stations
    from .results.fit import Fit
    from .results.solution import Solution
    from .results.tuning import Tuning
    from .results.validation import Validation

_log = logging.getLogger(__package__)


class Satellite(ModelHolder):
    """A DORIS satellite with its macromodel, attitude law, mass and antenna.

    Get one from `satellite`. It never changes, and it can be pickled. Vectors are in the body frame
    of the CNES note, in metres. Each method that returns Orekit objects makes new ones.
    """

    def __init__(self, model: Model, use_downloads: bool = True) -> None:
        self._model, self._use_downloads = model, use_downloads

    @property
    def name(self) -> str:
        """The name in the catalogue, such as "jason-3"."""
        return self._model.mission.name

    @property
    def macromodel(self) -> Macromodel:
        """The `Macromodel` in use: the plates and their optical coefficients."""
        return self._model.macromodel

    def mass(self, date: Date = None) -> float:
        """Return the mass at a date.

        Parameters
        ----------
        date : date, optional
            An AbsoluteDate, datetime, pandas or NumPy time, or ISO text. By default the initial
            value is returned.

        Returns
        -------
        float
            The mass in kg.
        """
        return self._model.mass(-inf if date is None else seconds_of(date))

    def center_of_gravity(self, date: Date = None) -> Array:
        """Return the centre of gravity at a date.

        Parameters
        ----------
        date : date, optional
            An AbsoluteDate, datetime, pandas or NumPy time, or ISO text. By default the initial
            value is returned.

        Returns
        -------
        ndarray of shape (3,)
            Its position in the body frame, in metres.
        """
        return np.array(self._model.center(-inf if date is None else seconds_of(date)))

    def phase_center(self, band: str = "2GHz", updated: bool = True) -> Array:
        """Return the phase centre of the DORIS antenna.

        The lever arm of the antenna is this minus the centre of gravity.

        Parameters
        ----------
        band : {"2GHz", "400MHz", "iono-free"}, default "2GHz"
            The frequency band, or the ionosphere-free combination of the two.
        updated : bool, default True
            Whether to add the update of Appendix 0 of the CNES note.

        Returns
        -------
        ndarray of shape (3,)
            Its position in the body frame, in metres.

        Raises
        ------
        InputError
            If the band is not known.
        """
        return np.array(self._model.phase_center(band, updated))

    def reflector(self) -> Array:
        """Return the optical centre of the laser retroreflector.

        Returns
        -------
        ndarray of shape (3,)
            Its position in the body frame, in metres.

        Raises
        ------
        InputError
            If no reflector is known for this satellite.
        """
        return np.array(self._model.reflector().position)

    @property
    def antenna_axis(self) -> Array:
        """The boresight of the DORIS antenna, as a unit vector in the body frame."""
        return np.array(self._model.mission.antenna.axis)

    def attitude_provider(self) -> Any:
        """Return the attitude for any Orekit propagator.

        Returns
        -------
        Orekit AttitudeProvider
            It gives the measured attitude where there is one, else that of the timeline, else the
            nominal law.
        """
        return attitudes.attitude_provider(self._model)

    def spacecraft(self, part: str = "all") -> Any:
        """Return the macromodel for Orekit's own radiation pressure and drag forces.

        Parameters
        ----------
        part : {"all", "body", "array"}, default "all"
            The plates that it includes.

        Returns
        -------
        Orekit RadiationSensitive and DragSensitive
            One object that implements both interfaces.

        Raises
        ------
        InputError
            If the part is not known.
        """
        surfaces, count = self._model.surfaces, self._model.surfaces.body_count
        parts = {
            "all": surfaces,
            "body": surfaces._replace(plates=surfaces.plates[:count]),
            "array": surfaces._replace(
                plates=surfaces.plates[count:], body_count=0, constant_acceleration=ZERO
            ),
        }
        if part not in parts:
            raise InputError(f"part must be one of {', '.join(parts)}, not {part!r}")
        return spacecraft(replace(self._model, surfaces=parts[part]))

    def force_models(self, atmosphere: Any = None) -> list[Any]:
        """Return the three surface forces.

        Parameters
        ----------
        atmosphere : Orekit Atmosphere or str, optional
            The density model for drag, or its name as `fit` takes it. By default NRLMSISE-00 with
            real space weather.

        Returns
        -------
        list of Orekit ForceModel
            Solar radiation pressure with eclipses, Earth radiation pressure, and drag.

        Raises
        ------
        InputError
            If `atmosphere` is neither an Orekit Atmosphere nor a known name.
        """
        return list(surface_forces(self._model, atmosphere))

    def manoeuvres(self, start: Date = None, end: Date = None) -> list[Any]:
        """Return the burns of the manoeuvre file between two dates.

        Parameters
        ----------
        start : date, optional
            An AbsoluteDate, datetime, pandas or NumPy time, or ISO text. By default there is no
            lower limit.
        end : date, optional
            The same for the upper limit.

        Returns
        -------
        list of Orekit Maneuver
            One for each burn. They do not change the mass.
        """
        first = -inf if start is None else seconds_of(start)
        rows = self._model.during(first, inf if end is None else seconds_of(end)).burns
        return [burns.maneuver(row[None]) for row in rows]

    def configure(self, propagator: Any, atmosphere: Any = None) -> list[Any]:
        """Give a numerical propagator the attitude, surface forces and manoeuvres.

        A mass that was left at Orekit's default of 1000 kg becomes the satellite's. For gravity and
        tides, see `configure_background`.

        Parameters
        ----------
        propagator : NumericalPropagator or NumericalPropagatorBuilder
            It is changed in place.
        atmosphere : Orekit Atmosphere or str, optional
            The density model for drag, or its name as `fit` takes it. By default NRLMSISE-00 with
            real space weather.

        Returns
        -------
        list of Orekit ForceModel
            Solar radiation pressure, Earth radiation pressure, and drag.

        Raises
        ------
        InputError
            If the propagator is not numerical, or already has radiation pressure or drag.
        """
        return configure.configure(self._model, propagator, atmosphere)

    def phase_center_modifier(self, band: str = "iono-free") -> Any:
        """Return the lever arm correction of the DORIS antenna for Orekit's measurements.

        Parameters
        ----------
        band : {"2GHz", "400MHz", "iono-free"}, default "iono-free"
            The frequency band, or the ionosphere-free combination of the two.

        Returns
        -------
        Orekit EstimationModifier
            It moves a `Range` or a `RangeRate` from the centre of gravity to the phase centre.

        Raises
        ------
        InputError
            If the band is not known.
        """
        return phase_center.phase_center_modifier(self._model, band)

    def reflector_modifier(self) -> Any:
        """Return the lever arm correction of the laser retroreflector.

        Returns
        -------
        Orekit EstimationModifier
            It moves a `Range` to the reflector, and applies the reflector's range correction.

        Raises
        ------
        InputError
            If no reflector is known for this satellite.
        """
        return phase_center.reflector_modifier(self._model)

    def evaluate(
        self,
        orbit: OrbitLike = None,
        dates: Iterable[Date] | None = None,
        *,
        start: Date = None,
        hours: float | None = None,
        step: float | None = None,
        earth_radiation: bool = True,
    ) -> pd.DataFrame:
        """Compute the attitude, the surface forces and the phase centres along an orbit.

        Parameters
        ----------
        orbit : Orbit, Solution, paths, DataFrame or Orekit propagator, optional
            The orbit, in any form that `read_orbit` takes, or a solution or a propagator. By
            default a nominal circular orbit, which is not where the satellite really was.
        dates : iterable of dates, optional
            The epochs of the table, as `Orbit.at` takes them. An orbit from a file is interpolated
            there. By default every `step`.
        start : date, optional
            The start of the span: an AbsoluteDate, datetime, pandas or NumPy time, or ISO text. It
            is UTC unless the text ends in TAI or GPS. By default, the start of the data.
        hours : float, optional
            The length of the span in hours. By default a whole file, or 24 hours of a propagator.
        step : float, optional
            The seconds between the epochs. By default those of the orbit itself, or 60 for a
            propagator and for the nominal orbit.
        earth_radiation : bool, default True
            Whether to compute the albedo and infrared columns, which take the most time.

        Returns
        -------
        DataFrame
            One row for each epoch, with these columns:

            - `time_tai`; `beta_deg`, `orbit_angle_deg` and `yaw_deg`; the attitude `regime`.
            - `q0` to `q3`: the quaternion from the body to GCRF, scalar first.
            - `array_angle_deg`, `lighting` (from 0 to 1), `mass_kg`, `drag_area_m2`.
            - `phase_center_{2ghz,400mhz}_{x,y,z}_m` and `reflector_{x,y,z}_m`, in ITRF.
            - `srp_{body,array}_{x,y,z}_nm_s2`: solar radiation pressure in the body frame.
            - `srp_{body,array}_{radial,along,cross}_nm_s2`: the same in the orbital frame.
            - `{srp,albedo,infrared}_{radial,along,cross}_nm_s2`: the total of each source.

        Raises
        ------
        InputError
            If the orbit cannot be read, or is of another satellite.
        DataError
            If the Orekit data do not cover the dates.
        """
        if dates is not None:
            dates = pd.Series(times_of_dates(dates), name="time_tai")
            if any(each is not None for each in (start, hours, step)):
                warn("start, hours and step have no effect, since dates are given")
        span = Span(start, hours, step, dates)
        return evaluate_along(self._model, orbit_given(orbit), span, earth_radiation)

    def fit(
        self,
        orbit: OrbitLike,
        *,
        start: Date = None,
        hours: float | None = None,
        estimate: str | Iterable[str] = "drag,1cpr",
        arc_hours: float = 24.0,
        drag_hours: float = 6.0,
        gravity: Files | None = None,
        degree: int | None = None,
        dealiasing: Files | None = None,
        ocean_tides: PathLike | None = None,
        atmosphere: Any = None,
        forces: Any = None,
        burns: str = "model",
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: PathLike | None = None,
        progress: bool = True,
    ) -> Fit:
        """Fit a dynamic orbit to a precise one, arc by arc, to judge the force model.

        A good model needs a radiation scale near 1 and empirical accelerations of about 1 nm/s².
        Burns that no file lists are found and estimated.

        Parameters
        ----------
        orbit : Orbit, Solution, paths, DataFrame or Orekit propagator
            The orbit, in any form that `read_orbit` takes, or a solution or a propagator.
        start : date, optional
            The start of the span: an AbsoluteDate, datetime, pandas or NumPy time, or ISO text. It
            is UTC unless the text ends in TAI or GPS. By default, the start of the data.
        hours : float, optional
            The length of the span in hours. By default, until the end of the data.
        estimate : str or list of str, default "drag,1cpr"
            What is estimated besides the initial state: any of "drag" (scale factors), "srp" (the
            scale of solar radiation pressure) and "1cpr" (once-per-revolution empirical
            accelerations along and across track), or "none".
        arc_hours : float, default 24
            The length of an arc in hours.
        drag_hours : float, default 6
            The hours for which each drag scale factor holds; at least 0.25.
        gravity : path or list of paths, optional
            Gravity fields in ICGEM or GRACE GSM format, a folder of them, or the name of a field in
            the Orekit data. Each arc takes the field of its own date. By default the monthly fields
            of ``orekit-doris data update``, or else EIGEN-6S.
        degree : int, optional
            The degree and order of the gravity field. By default that of the field, up to 90.
        dealiasing : path or list of paths, optional
            The daily files of AOD1B and those of its atmospheric tides, or a folder of them. By
            default the gravity of the atmosphere, and of the ocean beyond its tides, is left out.
        ocean_tides : path, optional
            A model of the ocean tides in the layout of the IERS's ``fes2004_Cnm-Snm.dat``. By
            default that of the Orekit data, FES2004.
        atmosphere : str or function, optional
            The model of the air's density: "nrlmsise00" (the default), "dtm2000", "jb2008" or
            "harris-priester"; or a function with no arguments that returns an Orekit Atmosphere.
        forces : function, optional
            A function with no arguments that returns further Orekit ForceModels. Their selected
            drivers are estimated. A function may also be named, as "FILE.py:FUNCTION".
        burns : {"model", "cut"}, default "model"
            What to do at a manoeuvre of the manoeuvre file: model the burn and estimate its
            delta-V, or cut the arcs there.
        jobs : int, optional
            The number of worker processes. By default one for each core.
        executor : concurrent.futures.Executor, optional
            Runs the arcs instead of the worker processes, for example on a Dask cluster.
        checkpoint : path, optional
            A folder that keeps each finished arc for later runs. By default the arcs are kept in
            the user's cache until the run is complete.
        progress : bool, default True
            Whether to print the progress on standard error.

        Returns
        -------
        Fit
            The arcs, with their residuals and parameters.

        Raises
        ------
        InputError
            If an argument or a file cannot be used.
        OrekitDorisError
            If every arc fails. If only some do, their status says so.
        """
        from .estimation.force_models import models_given
        from .jobs import fit
        from .jobs.running.runner import Runner
        from .jobs.settings import FORCE_PARAMETERS, Settings, chosen

        models = models_given(
            gravity, degree, self._use_downloads, atmosphere, forces, dealiasing, ocean_tides
        )
        terms = chosen(estimate, FORCE_PARAMETERS, "estimate")
        settings = Settings(terms, arc_hours, drag_hours, models, burns)
        arcs = fit.cut(
            self._model, orbit_for(self._model, orbit_given(orbit), Span(start, hours)), settings
        )
        return fit.fit(arcs, Runner(jobs, executor, checkpoint, progress))

    def tune(
        self,
        orbit: OrbitLike,
        *,
        start: Date = None,
        hours: float | None = None,
        terms: str | Iterable[str] | None = None,
        arc_hours: float = 24.0,
        drag_hours: float = 6.0,
        gravity: Files | None = None,
        degree: int | None = None,
        dealiasing: Files | None = None,
        ocean_tides: PathLike | None = None,
        atmosphere: Any = None,
        forces: Any = None,
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: PathLike | None = None,
        progress: bool = True,
    ) -> Tuning:
        """Fit the macromodel to precise orbits, and test the result on days that were held out.

        Parameters
        ----------
        orbit : Orbit, Solution, paths, DataFrame or Orekit propagator
            The orbit, in any form that `read_orbit` takes, or a solution or a propagator.
        start : date, optional
            The start of the span: an AbsoluteDate, datetime, pandas or NumPy time, or ISO text. It
            is UTC unless the text ends in TAI or GPS. By default, the start of the data.
        hours : float, optional
            The length of the span in hours. By default, until the end of the data.
        terms : str or list of str, optional
            Any of "scale", "thermal", "constant", "array" and "plates". By default the smallest set
            that explains the orbits.
        arc_hours : float, default 24
            The length of an arc in hours.
        drag_hours : float, default 6
            The hours for which each drag scale factor holds; at least 0.25.
        gravity : path or list of paths, optional
            Gravity fields in ICGEM or GRACE GSM format, a folder of them, or the name of a field in
            the Orekit data. Each arc takes the field of its own date. By default the monthly fields
            of ``orekit-doris data update``, or else EIGEN-6S.
        degree : int, optional
            The degree and order of the gravity field. By default that of the field, up to 90.
        dealiasing : path or list of paths, optional
            The daily files of AOD1B and those of its atmospheric tides, or a folder of them. By
            default the gravity of the atmosphere, and of the ocean beyond its tides, is left out.
        ocean_tides : path, optional
            A model of the ocean tides in the layout of the IERS's ``fes2004_Cnm-Snm.dat``. By
            default that of the Orekit data, FES2004.
        atmosphere : str or function, optional
            The model of the air's density: "nrlmsise00" (the default), "dtm2000", "jb2008" or
            "harris-priester"; or a function with no arguments that returns an Orekit Atmosphere.
        forces : function, optional
            A function with no arguments that returns further Orekit ForceModels. Their selected
            drivers are estimated. A function may also be named, as "FILE.py:FUNCTION".
        jobs : int, optional
            The number of worker processes. By default one for each core.
        executor : concurrent.futures.Executor, optional
            Runs the arcs instead of the worker processes, for example on a Dask cluster.
        checkpoint : path, optional
            A folder that keeps each finished arc for later runs. By default the arcs are kept in
            the user's cache until the run is complete.
        progress : bool, default True
            Whether to print the progress on standard error.

        Returns
        -------
        Tuning
            The new values and the result of the test. This satellite is not changed.

        Raises
        ------
        InputError
            If an argument cannot be used, or fewer than two arcs are free of burns and yaw
            switches.
        """
        from .estimation.force_models import models_given
        from .jobs.running.runner import Runner
        from .jobs.settings import Settings
        from .jobs.tune.search import terms_of, tune

        models = models_given(
            gravity, degree, self._use_downloads, atmosphere, forces, dealiasing, ocean_tides
        )
        settings = Settings(arc_hours=arc_hours, drag_hours=drag_hours, models=models)
        asked, runner = terms_of(self._model, terms), Runner(jobs, executor, checkpoint, progress)
        precise = orbit_for(self._model, orbit_given(orbit), Span(start, hours))
        return tune(self._model, precise, asked, settings, runner)

    def determine(
        self,
        tracking: Tracking | Ranges | Files | None = None,
        beacons: Beacons | Tables | None = None,
        *,
        ranges: Ranges | Files | None = None,
        stations: Stations | Tables | None = None,
        start: Date = None,
        hours: float | None = None,
        orbit: OrbitLike = None,
        hold_orbit: bool = False,
        phase_laws: Files | None = None,
        troposphere: Files | None = None,
        ocean_loading: Files | None = None,
        estimate: str | Iterable[str] = "drag,1cpr",
        arc_hours: float | None = None,
        overlap_hours: float = 0.0,
        drag_hours: float | None = None,
        cpr_hours: float | None = None,
        cpr_sigma: float | None = None,
        dynamics: str = "reduced",
        cutoff: float = 10.0,
        exclude: Excluded = (),
        checks: str | Iterable[str] = "all",
        edits: Solution | Table | None = None,
        gravity: Files | None = None,
        degree: int | None = None,
        dealiasing: Files | None = None,
        ocean_tides: PathLike | None = None,
        atmosphere: Any = None,
        forces: Any = None,
        burns: str = "model",
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: PathLike | None = None,
        progress: bool = True,
    ) -> Solution:
        """Determine the orbit from DORIS Doppler counts, laser ranges or both.

        The data are cut into arcs. Each arc is solved by batch least squares, and is checked for
        unlisted burns, displaced beacons, time biases and a wrong attitude.

        Parameters
        ----------
        tracking : Tracking, Ranges, path or list of paths, optional
            The DORIS Doppler counts, as `read_tracking` takes them. Laser ranges may be among the
            files.
        beacons : Beacons, DataFrame, path or list of paths, optional
            The coordinates of the beacons, as `read_beacons` takes them. By default the file of
            ``orekit-doris data update --beacons``.
        ranges : Ranges, path or list of paths, optional
            Laser ranges, as `read_ranges` takes them.
        stations : Stations, DataFrame, path or list of paths, optional
            The laser stations, as `read_stations` takes them. They are required with ranges.
        start : date, optional
            The start of the span: an AbsoluteDate, datetime, pandas or NumPy time, or ISO text. It
            is UTC unless the text ends in TAI or GPS. By default, the start of the data.
        hours : float, optional
            The length of the span in hours. By default, until the end of the data.
        orbit : Orbit, Solution, paths, DataFrame or Orekit propagator, optional
            An a priori orbit. Doppler counts need none. Ranges alone do, and a TLE is good enough.
        hold_orbit : bool, default False
            Keep `orbit` fixed. Only the residuals and the parameters of each pass are then
            computed.
        phase_laws : path or list of paths, optional
            ANTEX files with the phase laws of the beacons' antennas. By default none is applied.
        troposphere : path or list of paths, optional
            VMF3's files by site, the grid of GPT3, or both, for the Doppler counts. By default the
            mapping functions of Niell, with no gradients.
        ocean_loading : path or list of paths, optional
            BLQ files with the ocean tide loading of the sites. By default none is applied.
        estimate : str or list of str, default "drag,1cpr"
            What is estimated besides the initial state and the parameters of each pass: any of
            "drag" (scale factors), "srp" (the scale of solar radiation pressure), "1cpr" (once-per-
            revolution empirical accelerations), "time_bias" (or "dating": that of the counts, which
            needs ranges or a fixed orbit) and "biases" (a range bias for each laser station), or
            "none".
        arc_hours : float, optional
            The length of an arc in hours. By default 24, or 72 with ranges alone.
        overlap_hours : float, default 0
            The hours that neighbouring arcs share. `Solution.overlaps` compares them there.
        drag_hours : float, optional
            The hours for which each drag scale factor holds; at least 0.25. By default the drag
            is process noise; in a dynamic solution it is 6, or 8 with ranges alone.
        cpr_hours : float, optional
            The hours for which each set of once-per-revolution empirical accelerations holds; at
            least 0.25. By default they are process noise;
            in a dynamic solution, the whole arc, or a day with ranges alone.
        cpr_sigma : float, optional
            The a priori sigma of those accelerations in nm/s². By default 10, or 3 with ranges
            alone.
        dynamics : {"reduced", "dynamic"}, default "reduced"
            With "reduced", the drag and the empirical accelerations vary as process noise, and the
            weights allow for errors of the sites. "dynamic" is the classical solution, with
            neither. Giving `drag_hours`, `cpr_hours` or `cpr_sigma` also ends the process noise of
            that parameter.
        cutoff : float, default 10
            The lowest elevation at which a measurement is used, in degrees.
        exclude : list, optional
            The beacons and stations to leave out. Each is a code, or a tuple of a code, a start and
            an end, of which either may be None. By default there is none.
        checks : str or list of str, default "all"
            What to look for: "all", "none", or any of "burn", "beacon", "station", "outliers"
            (whole passes), "attitude", "time_bias", "lever_arm" and "unexplained".
        edits : Solution, DataFrame or path, optional
            Decisions to apply before the checks: those of a solution or of its file, or a table or
            CSV file like `Solution.edits`. By default there is none.
        gravity : path or list of paths, optional
            Gravity fields in ICGEM or GRACE GSM format, a folder of them, or the name of a field in
            the Orekit data. Each arc takes the field of its own date. By default the monthly fields
            of ``orekit-doris data update``, or else EIGEN-6S.
        degree : int, optional
            The degree and order of the gravity field. By default that of the field, up to 90.
        dealiasing : path or list of paths, optional
            The daily files of AOD1B and those of its atmospheric tides, or a folder of them. By
            default the gravity of the atmosphere, and of the ocean beyond its tides, is left out.
        ocean_tides : path, optional
            A model of the ocean tides in the layout of the IERS's ``fes2004_Cnm-Snm.dat``. By
            default that of the Orekit data, FES2004.
        atmosphere : str or function, optional
            The model of the air's density: "nrlmsise00" (the default), "dtm2000", "jb2008" or
            "harris-priester"; or a function with no arguments that returns an Orekit Atmosphere.
        forces : function, optional
            A function with no arguments that returns further Orekit ForceModels. Their selected
            drivers are estimated. A function may also be named, as "FILE.py:FUNCTION".
        burns : {"model", "cut"}, default "model"
            What to do at a manoeuvre of the manoeuvre file: model the burn and estimate its
            delta-V, or cut the arcs there.
        jobs : int, optional
            The number of worker processes. By default one for each core.
        executor : concurrent.futures.Executor, optional
            Runs the arcs instead of the worker processes, for example on a Dask cluster.
        checkpoint : path, optional
            A folder that keeps each finished arc for later runs. By default the arcs are kept in
            the user's cache until the run is complete.
        progress : bool, default True
            Whether to print the progress on standard error.

        Returns
        -------
        Solution
            The orbit, with the residuals, the parameters and the findings of the checks.

        Raises
        ------
        InputError
            If an argument or a file cannot be used.
        OrekitDorisError
            If every arc fails. If only some do, their status says so.

        Examples
        --------
        >>> sat = od.satellite("jason-3", mass_file="ja3mass.txt")
        >>> sat.determine("ja3rx24160.001.Z", "dpod2020.snx").orbit.save("ours.sp3")
        """
        from .estimation.force_models import models_given
        from .jobs.determine.inputs import Inputs, read_observations, warn_of_unknown_codes
        from .jobs.determine.job import determine
        from .jobs.determine.steering import settings_given
        from .jobs.running.runner import Runner

        runner = Runner(jobs, executor, checkpoint, progress)
        observations = read_observations(tracking, beacons, ranges, stations, self._beacons)
        given = Inputs(
            self._model,
            *observations,
            phase_laws,
            ocean_loading,
            orbit,
            Span(start, hours),
            troposphere,
        )
        settings = settings_given(
            estimate=estimate,
            arc_hours=arc_hours,
            drag_hours=drag_hours,
            models=models_given(
                gravity, degree, self._use_downloads, atmosphere, forces, dealiasing, ocean_tides
            ),
            burns=burns,
            overlap_hours=overlap_hours,
            cpr_hours=cpr_hours,
            cpr_sigma=cpr_sigma,
            hold_orbit=hold_orbit,
            dynamics=dynamics,
            cutoff=cutoff,
            exclude=exclude,
            checks=checks,
            edits=edits,
        )
        warn_of_unknown_codes([given], settings)
        return determine(self._model, given.data(settings), settings, runner)

    def validate(
        self,
        orbit: OrbitLike,
        ranges: Ranges | Files,
        stations: Stations | Tables,
        *,
        start: Date = None,
        hours: float | None = None,
        ocean_loading: Files | None = None,
    ) -> Validation:
        """Check any orbit against laser ranges. Nothing is fitted.

        Parameters
        ----------
        orbit : Orbit, Solution, paths, DataFrame or Orekit propagator
            The orbit, in any form that `read_orbit` takes, or a solution or a propagator.
        ranges : Ranges, path or list of paths
            Laser ranges, as `read_ranges` takes them.
        stations : Stations, DataFrame, path or list of paths
            The laser stations, as `read_stations` takes them.
        start : date, optional
            The start of the span: an AbsoluteDate, datetime, pandas or NumPy time, or ISO text. It
            is UTC unless the text ends in TAI or GPS. By default, the start of the data.
        hours : float, optional
            The length of the span in hours. By default, until the end of the data.
        ocean_loading : path or list of paths, optional
            BLQ files with the ocean tide loading of the sites. By default none is applied.

        Returns
        -------
        Validation
            The residuals, and their statistics by pass and by station.

        Raises
        ------
        InputError
            If a file cannot be used, no range lies within the orbit, or no reflector is known.
        """
        from .inputs.ground import stations_of
        from .jobs.validate import validate

        return validate(
            self._model, orbit, ranges, stations_of(stations), Span(start, hours), ocean_loading
        )

    def measurements(
        self,
        tracking: Tracking | Ranges | Files | None = None,
        beacons: Beacons | Tables | None = None,
        *,
        ranges: Ranges | Files | None = None,
        stations: Stations | Tables | None = None,
        solution: Solution | None = None,
        phase_laws: Files | None = None,
        troposphere: Files | None = None,
        ocean_loading: Files | None = None,
    ) -> list[Any]:
        """Return the Doppler counts and laser ranges as measurements for Orekit's estimators.

        Parameters
        ----------
        tracking : Tracking, Ranges, path or list of paths, optional
            The DORIS Doppler counts, as `read_tracking` takes them. Laser ranges may be among the
            files.
        beacons : Beacons, DataFrame, path or list of paths, optional
            The coordinates of the beacons, as `read_beacons` takes them. By default the file of
            ``orekit-doris data update --beacons``.
        ranges : Ranges, path or list of paths, optional
            Laser ranges, as `read_ranges` takes them.
        stations : Stations, DataFrame, path or list of paths, optional
            The laser stations, as `read_stations` takes them. They are required with ranges.
        solution : Solution, optional
            Only the measurements that it used are returned, since Orekit's estimators do not edit.
            By default `determine` is run first if there are counts.
        phase_laws : path or list of paths, optional
            ANTEX files with the phase laws of the beacons' antennas. By default none is applied.
        troposphere : path or list of paths, optional
            VMF3's files by site, the grid of GPT3, or both, for the Doppler counts. By default the
            mapping functions of Niell, with no gradients.
        ocean_loading : path or list of paths, optional
            BLQ files with the ocean tide loading of the sites. By default none is applied.

        Returns
        -------
        list of Orekit ObservedMeasurement
            In order of time. Each pass of counts has two selected drivers, its frequency bias and
            its wet zenith delay, and one further measurement for the a priori value of that delay.
            Ranges are Orekit's `Range`, with all their modifiers.

        Raises
        ------
        InputError
            If an argument or a file cannot be used.
        """
        from .jobs.determine.inputs import Inputs, read_observations
        from .jobs.measurements import measurements

        observations = read_observations(tracking, beacons, ranges, stations, self._beacons)
        given = Inputs(
            self._model, *observations, phase_laws, ocean_loading, troposphere=troposphere
        )
        return measurements(given, solution, fields_of(None, self._use_downloads))

    @overload
    def simulate(
        self,
        orbit: OrbitLike,
        beacons: Stations,
        *,
        start: Date = None,
        hours: float | None = None,
        noise: float | None = None,
        seed: int | None = 0,
    ) -> Ranges: ...

    @overload
    def simulate(
        self,
        orbit: OrbitLike,
        *,
        stations: Stations | Tables,
        start: Date = None,
        hours: float | None = None,
        noise: float | None = None,
        seed: int | None = 0,
    ) -> Ranges: ...

    @overload
    def simulate(
        self,
        orbit: OrbitLike,
        beacons: Beacons | Tables | None = None,
        *,
        start: Date = None,
        hours: float | None = None,
        noise: float | None = None,
        seed: int | None = 0,
    ) -> Tracking: ...

    def simulate(
        self,
        orbit: OrbitLike,
        beacons: Beacons | Stations | Tables | None = None,
        *,
        stations: Stations | Tables | None = None,
        start: Date = None,
        hours: float | None = None,
        noise: float | None = None,
        seed: int | None = 0,
    ) -> Tracking | Ranges:
        """Simulate DORIS Doppler counts, or laser ranges, along an orbit.

        A site measures whenever the satellite is 8 degrees above its horizon. Each pass of counts
        has a random frequency bias and wet delay.

        Parameters
        ----------
        orbit : Orbit, Solution, paths, DataFrame or Orekit propagator, or None
            The true orbit. With None, the satellite is propagated with all its forces from the
            start of its nominal orbit.
        beacons : Beacons, Stations, DataFrame or paths, optional
            The sites. By default the beacons of ``orekit-doris data update --beacons``.
        stations : Stations, DataFrame, path or list of paths, optional
            Laser stations, to simulate ranges instead of counts.
        start : date, optional
            The start of the span: an AbsoluteDate, datetime, pandas or NumPy time, or ISO text. It
            is UTC unless the text ends in TAI or GPS. By default, the start of the data.
        hours : float, optional
            The length of the span in hours. By default, until the end of the data.
        noise : float, optional
            The sigma of the white noise. By default 3.7e-4 m/s for counts and 0.005 m for ranges.
        seed : int or None, default 0
            The seed of the random numbers. None gives other numbers at each call.

        Returns
        -------
        Tracking or Ranges
            `Tracking` for beacons, and `Ranges` for stations.

        Raises
        ------
        InputError
            If both beacons and stations are given, the orbit has a gap, or no site sees it.
        """
        from .estimation.force_models import models_given
        from .inputs.ground import stations_of
        from .jobs.simulate import propagate_nominal, simulate_counts, simulate_ranges
        from .laser.stations import Stations

        if beacons is not None and stations is not None:
            raise InputError("give beacons for counts, or stations for ranges, not both")
        path = orbit_for(self._model, orbit_given(orbit), Span(start, hours))
        if orbit is None:
            path = propagate_nominal(
                self._model, path, models_given(None, None, self._use_downloads)
            )
        if isinstance(beacons, Stations) or stations is not None:
            sites = stations_of(beacons if stations is None else stations)
            return simulate_ranges(self._model, path, sites, noise, seed)
        return simulate_counts(self._model, path, self._beacons(beacons), noise, seed)

    def _beacons(self, given: Beacons | Tables | None) -> Beacons:
        from .inputs.ground import beacons_of

        if given is None and self._use_downloads and (given := downloaded_beacons()):
            _log.warning("using the downloaded %s", given)
        return beacons_of(given)

    def __repr__(self) -> str:
        return f"<Satellite {self.name}, macromodel {self.macromodel.name}>"

    def _repr_html_(self) -> str:
        mission = self._model.mission
        return html_table(mission.title, fact_rows(mission)) + self.macromodel._repr_html_()


def satellite(
    name: PathLike | int,
    *,
    macromodel: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    drag_coefficient: float = DRAG_COEFFICIENT,
    mass: float | None = None,
    mass_file: Table | None = None,
    manoeuvre_file: Table | None = None,
    timeline: Table | None = None,
    attitude: Tables | None = None,
    array_angles: Tables | None = None,
    quaternion_convention: str | None = None,
    wing_convention: str = "mirrored",
    max_gap: float | None = None,
    use_downloads: bool = True,
) -> Satellite:
    """Return a DORIS satellite of the catalogue, or one from your own TOML file.

    Parameters
    ----------
    name : str, int or path
        A name ("jason-3"), an IDS code ("ja3"), an SP3 code ("L39"), a COSPAR or NORAD number, or
        the path of a TOML file.
    macromodel : str, optional
        The name of another macromodel of the satellite, such as "esa" or "rev20". By default that
        of Rev. 17 of the CNES note.
    overrides : dict, optional
        Values that replace those of the satellite's TOML file, as in ``{"array.offset_deg": 40}``.
    drag_coefficient : float, default 2.3
        The drag coefficient, which has no unit.
    mass : float, optional
        A constant mass in kg. It does not change the centre of gravity, so prefer `mass_file`. By
        default the initial mass of the catalogue.
    mass_file : path or DataFrame, optional
        The IDS history of the mass and the centre of gravity; see `read_mass_history`.
    manoeuvre_file : path or DataFrame, optional
        The IDS manoeuvre history; see `read_manoeuvres`.
    timeline : path or DataFrame, optional
        Commanded attitude events, which override the nominal law; see `read_timeline`.
    attitude : paths or DataFrame, optional
        Measured attitude, which overrides the law and the timeline; see `read_attitude`.
    array_angles : paths or DataFrame, optional
        Measured angles of the solar array; see `read_array_angles`.
    quaternion_convention : str, optional
        How `attitude` writes a quaternion: "scalar-first" or "scalar-last" if it takes the body to
        J2000, with "-inverse" added if it does the opposite. By default, as its format is known to.
    wing_convention : {"mirrored", "direct"}, default "mirrored"
        Whether the two wings count their angles in opposite senses, as Jason's files do, or both
        about +Y.
    max_gap : float, optional
        The longest gap in measured records, in seconds, that is interpolated. By default 2.5 times
        their usual spacing, but from 120 to 600.
    use_downloads : bool, default True
        Whether the files of ``orekit-doris data update`` are used where none is given.

    Returns
    -------
    Satellite
        The satellite. No JVM is started until one is needed.

    Raises
    ------
    InputError
        If the name is not known, or an argument or a file cannot be used.

    Examples
    --------
    >>> od.satellite("jason-3", mass_file="ja3mass.txt").configure(propagator)
    """
    mission = find(name, overrides)
    if not 0 <= drag_coefficient < inf:
        raise InputError(f"drag_coefficient must be a number from 0 up, not {drag_coefficient}")
    if mass is not None and mass_file is not None:
        raise InputError("give a mass or a mass file, not both")
    model = nominal_model(mission, mission.macromodel(macromodel), drag_coefficient)
    if use_downloads and mass is None and mass_file is None:
        mass_file = _download(mission, "mass")
    if use_downloads and manoeuvre_file is None:
        manoeuvre_file = _download(mission, "man")

    if mass is not None:
        model = history.with_mass(model, mass)
    if mass_file is not None:
        model = history.with_mass_history(model, mass_file)
    if manoeuvre_file is not None:
        model = history.with_manoeuvres(model, manoeuvre_file)
    if timeline is not None:
        model = replace(commanded_events.with_timeline(model, timeline), has_timeline=True)
    if attitude is not None:
        model = measured.with_attitude(model, attitude, quaternion_convention, max_gap)
    if array_angles is not None:
        model = measured.with_array_angles(model, array_angles, wing_convention, max_gap)
    return Satellite(model, use_downloads)


def satellites() -> list[Satellite]:
    """Return all satellites of the catalogue.

    Returns
    -------
    list of Satellite
        In order of name.
    """
    return [satellite(mission.name) for mission in missions()]


def _download(mission: Mission, kind: str) -> PathLike | None:
    if path := downloaded(mission, kind):
        _log.warning("%s: using the downloaded %s", mission.name, path)
    return path


def uses_downloads(satellite: Satellite) -> bool:
    return satellite._use_downloads


def beacons_for(satellite: Satellite, given: Beacons | Tables | None) -> Beacons:
    """Those that were given, or else the downloaded ones if this satellite may use them."""
    return satellite._beacons(given)
