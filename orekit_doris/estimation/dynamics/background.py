"""The forces that do not depend on the satellite."""

from collections.abc import Callable, Iterable
from itertools import repeat
from pathlib import Path
from typing import Any

import jpype
import numpy as np

from ...base.errors import InputError, warn
from ...base.files import read_text
from ...base.jit import Array
from ...base.timescales import DAY, day_number
from ...formats.gravity import read_coefficients, read_header
from ...inputs.gravity import Field
from ...jvm import earth
from ...jvm.data_files import kind_of, names_in, plain_name
from ...jvm.dates import absolute
from ...jvm.displacements import wobble
from ...jvm.gravity_field import Potential, potential_of_data
from ...jvm.method_handles import Term, bound, new, reader
from ...jvm.ocean_tides import with_secondary_waves
from ...jvm.session import VECTOR, data_source, java, jvm_cache, orekit_errors
from ...physics.interpolation import evenly_resampled
from ...physics.multistep import MARGIN
from ...physics.pole import pole_tide_harmonics
from .trajectory import Trajectory

USUAL_DEGREE = 90
_TIDE_DEGREES = (30, 30)
_TIDE_SAMPLING = (900.0, 4)
"""Seconds and points: good to a few parts in a million, and far cheaper than Orekit's 12 points."""

_GRADIENT_DEGREE = 16
"""Partials with it are about ten times nearer to a propagation's than with J2 alone."""
_ROUGH_DEGREE = 50
_KNOT_STEP, _SLOW_STEP, _OCEAN_STEP = 120.0, 150.0, 60.0
"""Seconds between samples: of the harmonics' gradient, of the bodies' attraction and tide, of the
ocean's."""
_LOWEST_DEGREE = 60
"""That of the coarsest monthly fields."""
_DATA_ENDS = {"eigen-6s.gfc": day_number(2009, 6, 30)}
"""Of the fields whose end of data is told only in the prose of their headers."""


def _force(name: str, *arguments: Any) -> Any:
    return java(".forces.gravity." + name)(*arguments)


class Background:
    """Gravity, frozen at `t`, with the Sun, the Moon, tides and relativity."""

    def __init__(self, field: Field, degree: int | None, t: float) -> None:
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

        itrf, iers, whole = earth.itrf(), earth.conventions(), potential.provider(self.degree)
        sun, moon = earth.body("Sun"), earth.body("Moon")
        ut1 = earth.ut1(tides=True)
        self._potential = potential
        tides, system = (itrf, potential.radius, self.mu), whole.getTideSystem()
        with orekit_errors("cannot load the tide models"):
            self.forces = [
                _force("HolmesFeatherstoneAttractionModel", itrf, whole),
                _force("ThirdBodyAttraction", sun),
                _force("ThirdBodyAttraction", moon),
                _force("SolidTides", *tides, system, True, *_TIDE_SAMPLING, iers, ut1, sun, moon),
                _force(
                    "OceanTides",
                    *tides,
                    True,
                    *_TIDE_SAMPLING,
                    *_TIDE_DEGREES,
                    iers,
                    ut1,
                    with_secondary_waves(_TIDE_DEGREES[0]),
                ),
                _force("Relativity", self.mu),
            ]

    def _harmonics(self, degree: int) -> Any:
        if degree >= self.degree:
            return self.forces[0]
        return _force(
            "HolmesFeatherstoneAttractionModel", earth.itrf(), self._potential.provider(degree)
        )

    def _of_field(
        self, field: Any, dates: Iterable[Any], to_earth: Array, positions: Array
    ) -> Array:
        """Orekit's own frames would take longer than its harmonics do."""
        acceleration, vector = field.gradient, java(VECTOR)
        places = zip(dates, np.einsum("nij,nj->ni", to_earth, positions).tolist(), strict=False)
        accelerations = [
            np.frombuffer(acceleration(date, vector(*place), self.mu)) for date, place in places
        ]
        return np.einsum("ni,nij->nj", accelerations, to_earth)

    def accelerations(self, path: Trajectory, times: Array, is_rough: bool) -> Array:
        """At even times along an orbit, all that is beyond the attraction of a point mass, in GCRF.

        The forces that change slowly are asked for at fewer times. A rough sum lacks the tides and
        the highest harmonics.
        """
        frame, (_, sun, moon, solid, ocean, relativity) = path.frame, self.forces
        field = self._harmonics(_ROUGH_DEGREE if is_rough else self.degree)
        total = self._of_field(
            field, repeat(frame.date(0)), frame.earth.to_earth(times), path.at(times)[:, :3]
        )

        def sampled(step: float, acceleration: Callable[[Array, list[Any], Array], Array]) -> Array:
            knots = frame.nodes(step)
            values = acceleration(knots, [*map(frame.date, knots)], path.at(knots))
            values = evenly_resampled(values, np.clip(times, 0, frame.span) / knots[1])
            return mirrored(values[MARGIN:-MARGIN])

        def of_states(knots: Array, dates: list[Any], states: Array) -> Array:
            return np.array([*map(_summed(sun, moon, relativity, self.mu), dates, states.tolist())])

        def of_tide(tide: Any) -> Callable[[Array, list[Any], Array], Array]:
            return lambda t, dates, states: self._of_field(
                tide.getUnderlyingModel(), dates, frame.earth.to_earth(t), states[:, :3]
            )

        total += sampled(_SLOW_STEP * (1 + is_rough), of_states)
        return (
            total
            if is_rough
            else total + sampled(_SLOW_STEP, of_tide(solid)) + sampled(_OCEAN_STEP, of_tide(ocean))
        )

    def harmonic_gradients(self, path: Trajectory) -> Array:
        """At even knots, what the low harmonics add to the gravity gradient of a point mass, in
        GCRF."""
        frame, knots = path.frame, path.frame.nodes(_KNOT_STEP)
        places = path.at(knots)[:, None, :3] + np.eye(4, 3)  # a metre along each axis, and in place
        to_earth = np.repeat(frame.earth.to_earth(knots), 4, axis=0)
        accelerations = self._of_field(
            self._harmonics(_GRADIENT_DEGREE),
            repeat(frame.date(0)),
            to_earth,
            places.reshape(-1, 3),
        )
        accelerations = accelerations.reshape(-1, 4, 3)
        return accelerations[:, :3] - accelerations[:, 3:]


def mirrored(values: Array) -> Array:
    """With the margins of the multistep rule, for what is small and smooth."""
    return np.pad(
        values, [(MARGIN, MARGIN)] + [(0, 0)] * (values.ndim - 1), "reflect", reflect_type="odd"
    )


def _summed(sun: Any, moon: Any, relativity: Any, mu: float) -> Callable[[Any, list[float]], Array]:
    """Their acceleration, of a date and a state."""
    forces = [part for force in (sun, moon, relativity) for part in (force, force.getParameters())]
    add, array = bound(_sum_of_three(), *forces).invokeWithArguments, jpype.JDouble[:]
    return lambda date, state: np.frombuffer(add(date, array([*state, mu])))


@jvm_cache
def _sum_of_three() -> Any:
    def state_of(*given: Term) -> list[Term]:
        *forces, date, n = given
        vectors = (new(java(VECTOR), n[k], n[k + 1], n[k + 2]) for k in (0, 3))
        orbit = new(
            java(".orbits.CartesianOrbit"),
            new(java(".utils.PVCoordinates"), *vectors),
            earth.gcrf(),
            date,
            n[6],
        )
        return [new(java(".propagation.SpacecraftState"), orbit), *forces]

    def total(state: Term, *forces: Term) -> list[Term]:
        first, second, third = (forces[k].acceleration(state, forces[k + 1]) for k in (0, 2, 4))
        return [first.add(second).add(third)]

    classes = [java(".forces.ForceModel"), jpype.JDouble[:]] * 3 + [
        java(".time.AbsoluteDate"),
        jpype.JDouble[:],
    ]
    return reader(classes, state_of, total)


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
