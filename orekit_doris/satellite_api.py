"""`Satellite`, which users hold, and the two ways to get one."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .adapters import attitudes, burns, configure, phase_center
from .adapters.spacecraft import spacecraft
from .adapters.surface_forces import surface_forces
from .archive.updates import downloaded, downloaded_beacons
from .base.display import html_table
from .base.errors import InputError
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
from .jvm.dates import Date, seconds_of
from .model.tables import DRAG_COEFFICIENT, Model, nominal_model
from .physics.vectors import ZERO

if TYPE_CHECKING:  # the jobs that estimate load when they are asked for, as SciPy is slow to
    from .doris.beacons import Beacons
    from .doris.tracking import Tracking
    from .jobs.settings import Settings
    from .laser.ranges import Ranges
    from .laser.stations import Stations
    from .results.fit import Fit
    from .results.solution import Solution
    from .results.tuning import Tuning
    from .results.validation import Validation

_log = logging.getLogger(__package__)


class Satellite:
    """A DORIS satellite, from `satellite`. It does not change, and it pickles.

    Vectors are in the body frame, in metres. Each Orekit object that it gives is a new one.
    """

    def __init__(self, model: Model, use_downloads: bool = True) -> None:
        self._model, self._use_downloads = model, use_downloads

    @property
    def name(self) -> str:
        return self._model.mission.name

    @property
    def macromodel(self) -> Macromodel:
        return self._model.macromodel

    def mass(self, date: Date = None) -> float:
        """In kg; with no date, the initial value."""
        return self._model.mass(-inf if date is None else seconds_of(date))

    def center_of_gravity(self, date: Date = None) -> Array:
        return np.array(self._model.center(-inf if date is None else seconds_of(date)))

    def phase_center(self, band: str = "2GHz", updated: bool = True) -> Array:
        """Of "2GHz", "400MHz" or "iono-free"; `updated` adds Appendix 0 of the note."""
        return np.array(self._model.phase_center(band, updated))

    def reflector(self) -> Array:
        """The optical centre of the laser reflector."""
        return np.array(self._model.reflector().position)

    @property
    def antenna_axis(self) -> Array:
        return np.array(self._model.mission.antenna.axis)

    def attitude_provider(self) -> Any:
        """An Orekit `AttitudeProvider`: measured attitude, else the timeline, else the law."""
        return attitudes.attitude_provider(self._model)

    def spacecraft(self, part: str = "all") -> Any:
        """A `RadiationSensitive` and `DragSensitive`, of the "body" or "array" alone if asked."""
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
        """Solar radiation with eclipses, Earth radiation, and drag (NRLMSISE-00 by default)."""
        return list(surface_forces(self._model, atmosphere))

    def manoeuvres(self, start: Date = None, end: Date = None) -> list[Any]:
        """An Orekit `Maneuver` for each burn of the manoeuvre file between two dates."""
        first = -inf if start is None else seconds_of(start)
        rows = self._model.during(first, inf if end is None else seconds_of(end)).burns
        return [burns.maneuver(row[None]) for row in rows]

    def configure(self, propagator: Any, atmosphere: Any = None) -> list[Any]:
        """Gives a `NumericalPropagator` or its builder the attitude, forces and manoeuvres.

        A mass left at Orekit's default becomes the satellite's. Returns the forces added.
        """
        return configure.configure(self._model, propagator, atmosphere)

    def phase_center_modifier(self, band: str = "iono-free") -> Any:
        """An `EstimationModifier` that moves a `Range` or `RangeRate` to the phase centre."""
        return phase_center.phase_center_modifier(self._model, band)

    def reflector_modifier(self) -> Any:
        """An `EstimationModifier` that moves a `Range` to the laser reflector, with its
        correction."""
        return phase_center.reflector_modifier(self._model)

    def evaluate(
        self,
        orbit: OrbitLike = None,
        dates: Iterable[Date] | None = None,
        *,
        start: Date = None,
        hours: float | None = None,
        step: float = 60.0,
        earth_radiation: bool = True,
    ) -> pd.DataFrame:
        """Attitude, forces and phase centres, one row an epoch (columns: docs/conventions.md).

        A propagator, or with no orbit the nominal one, is sampled at `dates`, or else each `step`
        seconds for a day. `start` and `hours` choose the span.
        """
        return evaluate_along(self._model, orbit, Span(start, hours, step, dates), earth_radiation)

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
        burns: str = "model",
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: PathLike | None = None,
        progress: bool = True,
    ) -> Fit:
        """Fits a dynamic orbit to a precise one, arc by arc (method and options: docs/fitting.md).

        It estimates the state and any of "drag", "srp" and "1cpr". `start` and `hours` choose the
        span; by default it is the whole orbit, on all cores.
        """
        from .jobs import fit
        from .jobs.running.runner import Runner

        settings = self._settings(estimate, arc_hours, drag_hours, gravity, degree, burns)
        arcs = fit.cut(self._model, orbit_for(self._model, orbit, Span(start, hours)), settings)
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
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: PathLike | None = None,
        progress: bool = True,
    ) -> Tuning:
        """Fits the macromodel to precise orbits, and tries it on days held out (docs/tuning.md).

        `terms` are any of "scale", "thermal", "constant", "array" and "plates"; by default the
        smallest set that the orbits can tell.
        """
        from .jobs.running.runner import Runner
        from .jobs.tune.search import terms_of, tune

        settings = self._settings("drag,1cpr", arc_hours, drag_hours, gravity, degree, "model")
        asked, runner = terms_of(self._model, terms), Runner(jobs, executor, checkpoint, progress)
        precise = orbit_for(self._model, orbit, Span(start, hours))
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
        ocean_loading: Files | None = None,
        estimate: str | Iterable[str] = "drag,1cpr",
        arc_hours: float | None = None,
        overlap_hours: float = 0.0,
        drag_hours: float | None = None,
        cpr_hours: float | None = None,
        cpr_sigma: float | None = None,
        gravity: Files | None = None,
        degree: int | None = None,
        burns: str = "model",
        jobs: int | None = None,
        executor: Executor | None = None,
        checkpoint: PathLike | None = None,
        progress: bool = True,
    ) -> Solution:
        """The orbit that counts, ranges or both give (method and options: docs/determining.md).

        Counts need no first guess. `orbit` gives one; with `hold_orbit`, only residuals are
        computed.
        """
        from .jobs.determine.inputs import Inputs, read_observations
        from .jobs.determine.job import determine
        from .jobs.running.runner import Runner
        from .jobs.settings import Settings, estimated

        runner = Runner(jobs, executor, checkpoint, progress)
        observations = read_observations(tracking, beacons, ranges, stations, self._beacons)
        given = Inputs(
            self._model, *observations, phase_laws, ocean_loading, orbit, Span(start, hours)
        )
        settings = Settings(
            estimate=estimated(estimate),
            arc_hours=arc_hours,
            drag_hours=drag_hours,
            gravity=fields_of(gravity, self._use_downloads),
            degree=degree,
            burns=burns,
            overlap_hours=overlap_hours,
            cpr_hours=cpr_hours,
            cpr_sigma=cpr_sigma,
            hold_orbit=hold_orbit,
        )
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
        """Holds laser ranges against any orbit, and fits nothing (docs/laser.md)."""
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
        ocean_loading: Files | None = None,
    ) -> list[Any]:
        """Orekit measurements, in order of time: those that `solution` used.

        Counts have a selected driver for each pass's bias and wet delay; with no solution,
        `determine` first finds one. Ranges are Orekit's `Range`, with all their modifiers.
        """
        from .jobs.determine.inputs import Inputs, read_observations
        from .jobs.measurements import measurements

        observations = read_observations(tracking, beacons, ranges, stations, self._beacons)
        given = Inputs(self._model, *observations, phase_laws, ocean_loading)
        return measurements(given, solution, fields_of(None, self._use_downloads))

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
    ) -> Any:
        """A `Tracking` along an orbit, with a random bias and wet delay a pass; of stations,
        `Ranges`.

        `noise` is 3.7e-4 m/s or 0.005 m by default. With no orbit, the satellite is flown from the
        start of its nominal one.
        """
        from .inputs.ground import stations_of
        from .jobs.simulate import propagate_nominal, simulate_counts, simulate_ranges
        from .laser.stations import Stations

        if beacons is not None and stations is not None:
            raise InputError("give beacons for counts, or stations for ranges, not both")
        path = orbit_for(self._model, orbit, Span(start, hours))
        if orbit is None:
            path = propagate_nominal(self._model, path, fields_of(None, self._use_downloads))
        if isinstance(beacons, Stations) or stations is not None:
            sites = stations_of(beacons if stations is None else stations)
            return simulate_ranges(self._model, path, sites, noise, seed)
        return simulate_counts(self._model, path, self._beacons(beacons), noise, seed)

    def _beacons(self, given: Beacons | Tables | None) -> Beacons:
        from .inputs.ground import beacons_of

        if given is None and self._use_downloads and (given := downloaded_beacons()):
            _log.warning("using the downloaded %s", given)
        return beacons_of(given)

    def _settings(
        self,
        estimate: str | Iterable[str],
        arc_hours: float,
        drag_hours: float,
        gravity: Files | None,
        degree: int | None,
        burns: str,
    ) -> Settings:
        from .jobs.settings import FORCE_PARAMETERS, Settings, chosen

        terms = chosen(estimate, FORCE_PARAMETERS, "estimate")
        fields = fields_of(gravity, self._use_downloads)
        return Settings(terms, arc_hours, drag_hours, fields, degree, burns)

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
    """A satellite by any of its names or codes, or from the path of a TOML file.

    `overrides` replaces values of its file, as in ``{"array.offset_deg": 40}``. Each file may be
    a DataFrame instead (docs/files.md). The IDS files that ``orekit-doris data update`` fetched
    serve where none is given, unless `use_downloads` is false.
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
        model = commanded_events.with_timeline(model, timeline)
    if attitude is not None:
        model = measured.with_attitude(model, attitude, quaternion_convention, max_gap)
    if array_angles is not None:
        model = measured.with_array_angles(model, array_angles, wing_convention, max_gap)
    return Satellite(model, use_downloads)


def satellites() -> list[Satellite]:
    """All those of the catalogue, in order of name."""
    return [satellite(mission.name) for mission in missions()]


def _download(mission: Mission, kind: str) -> PathLike | None:
    if path := downloaded(mission, kind):
        _log.warning("%s: using the downloaded %s", mission.name, path)
    return path


def model_of(satellite: Satellite) -> Model:
    return satellite._model


def uses_downloads(satellite: Satellite) -> bool:
    return satellite._use_downloads


def beacons_for(satellite: Satellite, given: Beacons | Tables | None) -> Beacons:
    """Those that were given, or else the downloaded ones if this satellite may use them."""
    return satellite._beacons(given)
