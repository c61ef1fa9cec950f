"""The forces that do not depend on the satellite."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError, warn
from ...base.files import read_text
from ...base.jit import Array
from ...base.timescales import DAY, day_number
from ...formats.gravity import read_coefficients, read_header
from ...inputs.dealiasing import NO_DEALIASING, DealiasingFiles
from ...inputs.gravity import Field
from ...jvm import earth
from ...jvm.data_files import kind_of, names_in, plain_name
from ...jvm.dates import absolute
from ...jvm.displacements import wobble
from ...jvm.gravity_field import Potential, potential_of_data
from ...jvm.session import data_source, jvm_cache, orekit_errors
from ...physics.gravitation import schwarzschild, third_body
from ...physics.harmonics import differentiated, summed
from ...physics.interpolation import even_weights
from ...physics.multistep import MARGIN
from ...physics.pole import pole_tide_harmonics
from .gravity_terms import (
    KNOT_STEP,
    KNOTS,
    Dealiasing,
    OceanTides,
    SolidTides,
    Term,
    gravity_force,
    padded,
)
from .trajectory import Timeframe, Trajectory

USUAL_DEGREE = 90
_BODIES = "Sun", "Moon"
_GRADIENT_DEGREE = 16
"""Partials with it are about ten times nearer to a propagation's than with J2 alone."""
_ROUGH_DEGREE = 50
_GRADIENT_STEP = 120.0
"""Seconds."""
_LOWEST_DEGREE = 60
"""That of the coarsest monthly fields."""
_DATA_ENDS = {"eigen-6s.gfc": day_number(2009, 6, 30)}
"""Of the fields whose end of data is told only in the prose of their headers."""


class Background:
    """Gravity, frozen at `t`, with the Sun, the Moon, tides and relativity."""

    def __init__(
        self,
        field: Field,
        degree: int | None,
        t: float,
        dealiasing: DealiasingFiles = NO_DEALIASING,
        ocean_tides: str | None = None,
    ) -> None:
        name, day = field.name or _name_in_data(), day_number(2000, 1, 1) + t / DAY
        if field.path:
            potential, data_end = _from_file(field.path, degree, t, day)
        else:
            wanted = USUAL_DEGREE if degree is None else int(degree)
            with orekit_errors(
                f"cannot load {field.name or 'the gravity field'} to degree {wanted}"
            ):
                potential = potential_of_data(field.name, wanted, not degree, absolute(t))
                data_end = -np.inf
        if potential.tide_system is None:
            warn(f"{name} does not tell its tide system, and is taken to be tide free")
        self.mu, self.degree = potential.mu, len(potential.coefficients) - 1
        if degree is None and self.degree < _LOWEST_DEGREE:
            warn(f"{name} has only degree {self.degree}, which leaves an orbit decimetres off")
        self.figures: dict[str, Any] = {"gravity": name}
        if np.isfinite(data_end := _DATA_ENDS.get(plain_name(name).lower(), data_end)):
            self.figures["gravity_age_years"] = max(day - data_end, 0) / 365.25

        self._potential = potential
        self._terms: list[Term] = [SolidTides(potential), OceanTides(potential, ocean_tides)]
        self._dealiasing = Dealiasing(potential, dealiasing)
        self._terms += [self._dealiasing] * (dealiasing != NO_DEALIASING)
        self._samples: tuple[Timeframe, Array, Array] | None = None

    @cached_property
    def forces(self) -> list[Any]:
        """The same as Orekit's force models."""
        return [
            gravity_force(
                "HolmesFeatherstoneAttractionModel", earth.itrf(), self._potential.provider()
            ),
            *(gravity_force("ThirdBodyAttraction", earth.body(name)) for name in _BODIES),
            *(term.force() for term in self._terms[:2]),
            gravity_force("Relativity", self.mu),
            *(term.force() for term in self._terms[2:]),
        ]

    def _field(self, degree: int) -> Array:
        """Without the point mass, and without degree 1, which is zero at the centre of mass."""
        field = self._potential.coefficients[: degree + 1, : degree + 1].copy()
        field[:2] = 0
        return field

    def _sampled(self, frame: Timeframe) -> tuple[Array, Array]:
        """At the knots: the gradient of all terms that change, and the places of the bodies."""
        if self._samples is None or self._samples[0] is not frame:
            self._dealiasing.warn_of_gaps(frame.origin, frame.origin + frame.span)
            times = frame.origin + KNOT_STEP * np.arange(-2, frame.span // KNOT_STEP + 4)
            each = [term.harmonics(times) for term in self._terms]
            size = max(harmonics.shape[1] for harmonics in each)
            total = sum(padded(harmonics, size) for harmonics in each)
            bodies = [
                [
                    np.array(earth.body(name).getPosition(date, earth.gcrf()).toArray())
                    for name in _BODIES
                ]
                for date in map(absolute, times.tolist())
            ]
            self._samples = frame, differentiated(np.asarray(total)), np.array(bodies)
        return self._samples[1:]

    def accelerations(self, path: Trajectory, times: Array, is_rough: bool) -> Array:
        """At times along an orbit, all that is beyond the attraction of a point mass, in GCRF.

        The rough form has no tides and no high degrees.
        """
        radius, states = self._potential.radius, path.at(times)
        to_earth = path.frame.earth.to_earth(times)
        places = np.einsum("nij,nj->ni", to_earth, states[:, :3]) / radius
        field = differentiated(self._field(_ROUGH_DEGREE if is_rough else self.degree))
        fixed = summed(places, field[None], np.zeros(len(times), np.intp), 1)[:, 0]
        varying, bodies = self._sampled(path.frame)
        knots, weights = even_weights(times / KNOT_STEP + 2, len(bodies), KNOTS)
        if not is_rough:
            fixed += np.einsum("nk,nki->ni", weights, summed(places, varying, knots[:, 0], KNOTS))
        total = self.mu / radius**2 * np.einsum("ni,nij->nj", fixed, to_earth)
        for name, body in zip(
            _BODIES, np.einsum("nk,nkbi->bni", weights, bodies[knots]), strict=True
        ):
            total += third_body(earth.body(name).getGM(), body, states[:, :3])
        return total + schwarzschild(self.mu, states)

    def harmonic_gradients(self, path: Trajectory) -> Array:
        """At even knots, what the low harmonics add to the gravity gradient, in GCRF."""
        radius, times = self._potential.radius, path.frame.nodes(_GRADIENT_STEP)
        to_earth, places = path.frame.earth.to_earth(times), path.fixed(times)[:, :3] / radius
        second = differentiated(differentiated(self._field(_GRADIENT_DEGREE)))
        fixed = summed(places, second, np.zeros(len(times), np.intp), 3)
        return self.mu / radius**3 * to_earth.mT @ fixed @ to_earth


def mirrored(values: Array) -> Array:
    """With the margins of the multistep rule, for what is small and smooth."""
    return np.pad(
        values, [(MARGIN, MARGIN)] + [(0, 0)] * (values.ndim - 1), "reflect", reflect_type="odd"
    )


@jvm_cache
def _name_in_data() -> str:
    files = (
        f for path in data_source().paths for f in (path.rglob("*") if path.is_dir() else [path])
    )
    names = {
        Path(name).name for file in files for name in names_in(file) if kind_of(name) == "gravity"
    }
    return names.pop() if len(names) == 1 else "the field of the Orekit data"


def _from_file(path: str, degree: int | None, t: float, day: float) -> tuple[Potential, float]:
    """With the day on which its data end, as far as the file tells."""
    text = read_text(path)
    header = read_header(text)
    if degree is not None and degree > header.degree:
        raise InputError(f"cannot load {path} to degree {degree}: it has {header.degree}")
    coefficients, epoch = read_coefficients(
        text, header, int(degree or min(header.degree, USUAL_DEGREE)), day
    )
    if header.has_secular_pole:
        coefficients[2, 1] += _to_secular_pole(t)
    potential = Potential(header.mu, header.radius, header.tide_system, coefficients)
    return potential, header.span[1] if header.span else epoch


def _to_secular_pole(t: float) -> tuple[float, float]:
    """What Orekit's pole tides lack, as they are counted from the mean pole of 2010."""
    history, date = earth.orientation_history(), absolute(t)
    wanted = pole_tide_harmonics(*wobble(t))
    tides = (
        earth.conventions().getSolidPoleTide(history),
        earth.conventions().getOceanPoleTide(history),
    )
    solid, ocean = (np.array(tide.value(date)) for tide in tides)
    return tuple(wanted - solid - ocean)
