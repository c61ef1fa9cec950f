"""A mission's facts as the tables that the kernels read."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from math import inf, pi
from typing import Any

import numpy as np

from ..base.constants import DISPERSION, YEAR
from ..base.errors import InputError, warn
from ..base.jit import Array
from ..base.timescales import DAY, day_label, from_seconds, instant, to_seconds
from ..catalog.facts import Law, Macromodel, Mass, Mission, Plate, Reflector, SolarArray
from ..physics.attitude import DIRECTION, LAWS, TURN_SPAN, Guidance
from ..physics.series import TIME, last_before
from ..physics.surfaces import CENTER, MASS, VISIBLE, Surfaces
from ..physics.vectors import (
    ZERO,
    Vec,
    across,
    add,
    azimuth,
    from_axes,
    from_turn,
    inverse,
    mix,
    product,
    rotate,
    unit,
    vec,
)
from ..physics.yaw import YawRules

DRAG_COEFFICIENT = 2.3
SPAN, DELTA_V = slice(2), slice(2, 5)
"""The columns of a burn: its start and end, then radial, along and cross."""

_FAR = 1e12
_STALE_MASS = 2 * YEAR
"""Envisat's history has a row every five months at least. Only SPOT's has gaps of years."""


@dataclass(frozen=True, eq=False)
class Model:
    """All that is needed to propagate a satellite. It holds no Java object, so it pickles."""

    mission: Mission
    macromodel: Macromodel
    guidance: Guidance
    surfaces: Surfaces
    masses: Array
    """Rows of time, mass and centre of gravity from then on."""
    owns_mass: bool = False
    """Whether the user gave the mass, which then stands above that of an Orekit state."""
    offsets_known_from: float = inf
    mass_known_until: float = inf
    """The time of the last row of a mass history."""
    burns: Array = field(default_factory=lambda: np.empty((0, 5)))
    """In order of time. The delta-V is NaN where it is not known."""
    has_manoeuvre_file: bool = False
    has_timeline: bool = False
    quaternion_convention: str = "scalar-first"
    wing_convention: str = "mirrored"
    said: set[str] = field(default_factory=set)

    def mass(self, t: float) -> float:
        return float(self.masses[last_before(self.masses, t), MASS])

    def center(self, t: float) -> Vec:
        """Of gravity."""
        return vec(self.masses[last_before(self.masses, t)], CENTER)

    def centers(self, times: Array) -> Array:
        rows = np.maximum(np.searchsorted(self.masses[:, TIME], times, "right") - 1, 0)
        return self.masses[rows, CENTER:]

    def phase_center(self, band: str, updated: bool = True) -> Vec:
        antenna = self.mission.antenna
        high, low = antenna.phase_center_2ghz, antenna.phase_center_400mhz
        excess = 1 / (DISPERSION - 1)
        centers = {"2ghz": high, "400mhz": low, "ionofree": mix(1 + excess, high, -excess, low)}
        if (key := "".join(filter(str.isalnum, str(band).lower()))) not in centers:
            raise InputError(f"unknown phase centre {band!r}; use 2GHz, 400MHz or iono-free")
        return add(centers[key], antenna.update if updated else ZERO)

    def reflector(self) -> Reflector:
        if self.mission.reflector is None:
            raise InputError(
                f"no laser reflector of {self.mission.name} is known; if it has one, "
                "give it in the body frame, as in "
                "--set 'reflector.position_m=[1.19,0.6,0.68]' --set reflector.correction_mm=49"
            )
        return self.mission.reflector

    def records(self, what: str) -> tuple[Array, float]:
        """The measured "attitude" or "array", and the longest gap that is interpolated."""
        if what == "attitude":
            return self.guidance.measured, self.guidance.max_gap
        return self.surfaces.wings, self.surfaces.max_gap

    def warn_once(self, message: str) -> None:
        message = f"{self.mission.name}: {message.removeprefix(f'{self.mission.name}: ')}"
        if message not in self.said:
            self.said.add(message)
            warn(message)

    def caution(
        self, about: str, start: float = _FAR, end: float = _FAR, beta: float = inf
    ) -> None:
        """Gives the catalogue's cautions that touch these times, unless an input replaces them.

        With no times, gives those that hold at any date.
        """
        if self.mass_known_until + _STALE_MASS < start < _FAR:
            self.warn_once(
                f"the mass history ends on {day_label(from_seconds(self.mass_known_until))}, years "
                "before this span; a later one would have the present mass and centre of gravity"
            )
        if len(self.records(about)[0]) or (about == "array" and start >= self.offsets_known_from):
            return
        for caution in self.mission.cautions:
            first = seconds_of(caution.first) if caution.first else -inf
            last = seconds_of(caution.last) + DAY if caution.last else inf
            is_due = caution.beta_under is None or beta < caution.beta_under
            if caution.beta_under and about == "attitude":  # of a flip, which a timeline may tell
                is_due &= not self.guidance.commands[
                    last_before(self.guidance.commands, start), DIRECTION
                ]
            if caution.about == about and start < last and first <= end and is_due:
                self.warn_once(caution.text)

    def caution_at(self, beta: Array, start: float, end: float) -> None:
        """Gives the cautions that hold at some of these values of beta, between these times."""
        self.caution("attitude", start, end, np.abs(beta).min())
        self.caution("array", start, end, np.abs(beta).min())

    def during(self, start: float, end: float) -> Model:
        """The same model between two times, without the long records of other days."""

        def near(table: Array) -> Array:
            first, last = last_before(table, start - 60), last_before(table, end + 60)
            return table[first : last + 2].copy()

        starts, ends = self.burns[:, SPAN].T

        return replace(
            self,
            guidance=self.guidance._replace(measured=near(self.guidance.measured)),
            surfaces=self.surfaces._replace(wings=near(self.surfaces.wings)),
            masses=near(self.masses[: last_before(self.masses, end + 60) + 1]),
            said=set(),
            burns=self.burns[(ends > start) & (starts < end)],
        )


def seconds_of(day: dt.date) -> float:
    return float(to_seconds(instant(day)))


def table(rows: Any, columns: int) -> Array:
    """A table of the one type and layout that the kernels are compiled for."""
    return np.array(rows, dtype=np.float64, order="C").reshape(-1, columns)


def _steps(first: float, changes: Iterable[tuple[dt.date, float]]) -> Array:
    return table([(-inf, first), *((seconds_of(day), value) for day, value in changes)], 2)


def nominal_guidance(law: Law) -> Guidance:
    nadir = unit(law.nadir)
    level = inverse(from_axes(across(law.forward, nadir), nadir))
    return Guidance(
        law=LAWS.index(law.name),
        mount=product(from_turn((0.0, -law.pitch, 0.0)), level),
        coefficients=law.coefficients,
        sun_side=azimuth(rotate(level, law.sun_side), (0.0, 0.0, 1.0), (1.0, 0.0, 0.0)),
        yaw_rules=YawRules(
            limits=_steps(law.fixed_yaw_limit, law.limit_changes),
            high_beta=pi if law.high_beta_limit is None else law.high_beta_limit,
            ramp_seconds=law.ramp_seconds,
            flip_seconds=law.flip_seconds,
        ),
        commands=table([-inf, *[0] * TURN_SPAN], 1 + TURN_SPAN),
        measured=table([], 5),
        max_gap=0.0,
        flips=law.name == "topex-yaw" or law.direction == "beta",
    )


def _plate_row(plate: Plate) -> tuple[float, ...]:
    normal = unit(plate.normal) if plate.normal else ZERO
    return plate.area, *normal, *plate.visible, *plate.infrared


def _pushes(macromodel: Macromodel) -> dict[str, Any]:
    return {
        "solar_scale": macromodel.scale,
        "thermal_push": macromodel.thermal_push,
        "constant_acceleration": macromodel.constant_acceleration,
    }


def with_optics(model: Model, macromodel: Macromodel) -> Model:
    """With a macromodel that has the same plates as the model's own, but for what light does."""
    plates, count = model.surfaces.plates.copy(), len(macromodel.plates)
    sides = macromodel.array_sides * ((len(plates) - count) // 2)
    plates[:, VISIBLE:] = [(*p.visible, *p.infrared) for p in macromodel.plates + sides]
    surfaces = model.surfaces._replace(plates=plates, **_pushes(macromodel))
    return replace(model, macromodel=macromodel, surfaces=surfaces)


def _nominal_masses(mass: Mass) -> Array:
    shifts = [(-inf, ZERO), *((seconds_of(date), shift) for date, shift in mass.center_changes)]
    return table([(t, mass.initial, *add(mass.center_of_gravity, by)) for t, by in shifts], 5)


def _ruled_until(array: SolarArray | None) -> float:
    """An offset is from the best angle, or from zero, so the first that is given ends the rule."""
    if (
        array is None
        or not (array.in_steering == "sine" or array.angles_by_beta)
        or array.offset is not None
    ):
        return -inf
    return next((seconds_of(day) for day, _ in array.offset_changes), inf)


def nominal_model(mission: Mission, macromodel: Macromodel, drag_coefficient: float) -> Model:
    array = mission.array
    axis = unit(array.axis) if array else ZERO
    surfaces = Surfaces(
        plates=table([*map(_plate_row, macromodel.plates + macromodel.array_sides)], 10),
        body_count=len(macromodel.plates),
        **_pushes(macromodel),
        drag_coefficient=float(drag_coefficient),
        axis=axis,
        zero=across(array.zero, axis) if array else ZERO,
        tilt=array.tilt if array else 0.0,
        ruled_until=_ruled_until(array),
        fixed_angles=table(
            (array.angles_by_beta or [(0, 0)]) if array and array.is_fixed_angle else [], 2
        ),
        forward=unit(mission.law.forward),
        nadir=unit(mission.law.nadir),
        offsets=_steps(array.offset or 0.0, array.offset_changes) if array else _steps(0.0, ()),
        wings=table([], 3),
        max_gap=0.0,
    )
    offset_given = array is not None and array.offset is not None and not array.offset_changes
    return Model(
        mission,
        macromodel,
        nominal_guidance(mission.law),
        surfaces,
        _nominal_masses(mission.mass),
        offsets_known_from=-inf if offset_given else inf,
    )
