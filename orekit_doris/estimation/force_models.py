"""The force models that a user chooses, beside those of the satellite itself."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from ..base.cache import digest, stamps
from ..base.constants import EARTH_MU, EARTH_RADIUS
from ..base.errors import InputError
from ..base.files import PathLike, read_text
from ..base.timescales import to_seconds
from ..formats.ocean_tides import read_ocean_tides
from ..inputs.dealiasing import NO_DEALIASING, DealiasingFiles, dealiasing_of
from ..inputs.gravity import Field, Fields, fields_of
from ..inputs.paths import Files, paths_of
from ..jvm.atmospheres import DEFAULT, air_of, atmosphere_given
from ..jvm.user_code import UserCode, class_name, user_code
from ..model.tables import Model
from .dynamics.background import Background
from .dynamics.propagation import STEP, Dynamics
from .dynamics.reference import Reference
from .dynamics.trajectory import Timeframe, Trajectory
from .parameters.user_forces import UserForces, forces_of

OWN_TIDES = "those of the Orekit data"
_HIGHEST_DEGREE = 360
"""Twice what a field from satellites resolves."""


@dataclass(frozen=True)
class ForceModels:
    gravity: Fields = Fields()  # noqa: RUF009 (it is frozen)
    degree: int | None = None
    atmosphere: str | UserCode = DEFAULT
    forces: UserCode | None = None
    dealiasing: DealiasingFiles = NO_DEALIASING
    ocean_tides: str | None = None
    """The path of a file, in place of the waves of the Orekit data."""

    def __post_init__(self) -> None:
        if self.degree is not None and (
            not isinstance(self.degree, Integral) or not 2 <= self.degree <= _HIGHEST_DEGREE
        ):
            raise InputError(
                f"degree must be a whole number of at least 2 and at most {_HIGHEST_DEGREE}, "
                f"not {self.degree!r}"
            )

    @property
    def user_code(self) -> list[UserCode]:
        return [each for each in (self.atmosphere, self.forces) if isinstance(each, UserCode)]

    def of_date(self, time: np.datetime64) -> ForceModels:
        """With only the gravity field of that date."""
        return replace(self, gravity=Fields(fallback=self.gravity.of(time)))

    def during(self, start: float, end: float) -> ForceModels:
        """Without the daily files of other times."""
        return replace(self, dealiasing=self.dealiasing.during(start, end))

    def background(self, time: np.datetime64) -> Background:
        field, t = self.gravity.of(time), to_seconds(time)
        return Background(field, self.degree, t, self.dealiasing, self.ocean_tides)

    def _field(self, frame: Timeframe) -> Field:
        return self.gravity.of(frame.times(frame.span / 2))

    def dynamics(self, model: Model, frame: Timeframe) -> Dynamics:
        air, end = air_of(self.atmosphere), frame.origin + frame.span
        if air.coverage:
            air.coverage.require(frame.origin, end)
            air.coverage.warn_of_predictions(end)
        return Dynamics(model, frame, self.background(frame.times(frame.span / 2)), air)

    def parameters(self, span: float, origin: np.datetime64) -> list[UserForces]:
        return [UserForces(self.forces, span, origin)] if self.forces else []

    def fingerprint(self, model: Model, frame: Timeframe) -> str:
        """Of what the fields do not show: the state of the files, and what the user's code does.

        That code may read files or call other modules, so it is tried along a test orbit.
        """
        paths = self._field(frame).path, self.ocean_tides, *self.dealiasing.paths
        seen: list[Any] = [stamps(Path(path) for path in paths if path)]
        if self.user_code:
            along = Reference(model, _test_orbit(model, frame), air=air_of(self.atmosphere))
            seen += along.air_samples
            for forces in self.parameters(frame.span, frame.start):
                values = np.array([unknown.a_priori for unknown in forces.unknowns])
                seen += [forces.unknowns, forces.sampled(values, along)]
                seen += forces.partials(values, along)
        return digest(seen)

    def described(self, dynamics: Dynamics) -> Iterator[tuple[str, str]]:
        yield "gravity", dynamics.background.figures["gravity"]
        yield "gravity file", self._field(dynamics.frame).path or ""
        yield "degree", str(dynamics.background.degree)
        yield "solid and pole tides", "IERS Conventions 2010"
        yield "ocean tides", self.ocean_tides or OWN_TIDES
        yield "dealiasing", "AOD1B" * bool(self.dealiasing.days)
        yield "atmospheric tides", "\n".join(self.dealiasing.tides)
        if isinstance(self.atmosphere, str):
            yield "atmosphere", self.atmosphere
        else:
            yield "atmosphere", f"the user's {class_name(air_of(self.atmosphere).atmosphere)}"
        yield "forces", ", ".join(map(class_name, forces_of(self.forces))) if self.forces else ""


def models_given(
    gravity: Files | None,
    degree: int | None,
    use_downloads: bool,
    atmosphere: Any = None,
    forces: Any = None,
    dealiasing: Files | None = None,
    ocean_tides: PathLike | None = None,
) -> ForceModels:
    """From the arguments of a public call."""
    code = None if forces is None else user_code(forces, "forces")
    if code:
        forces_of(code)  # what is wrong with them is said before the work
    fields = fields_of(gravity, use_downloads)
    tides = None
    if ocean_tides is not None:
        path, *others = paths_of(ocean_tides)
        if others:
            raise InputError("ocean_tides takes one file")
        read_ocean_tides(read_text(path), 2)
        tides = str(Path(path).resolve())
    air = atmosphere_given(atmosphere)
    return ForceModels(fields, degree, air, code, dealiasing_of(dealiasing), tides)


def _test_orbit(model: Model, frame: Timeframe) -> Trajectory:
    """A circular one, at the satellite's height and inclination."""
    nominal = model.mission.orbit
    height, inclination = (nominal.height, nominal.inclination) if nominal else (800e3, 1.6)
    rate = np.sqrt(EARTH_MU / (radius := EARTH_RADIUS + height) ** 3)
    turn = radius * np.exp(1j * rate * frame.nodes(STEP))[:, None]
    circle = turn * [1, -1j * np.cos(inclination), -1j * np.sin(inclination)]
    return Trajectory(frame, np.hstack([circle, 1j * rate * circle]).real)
