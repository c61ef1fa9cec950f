"""The forces that do not depend on the satellite."""

from pathlib import Path
from typing import Any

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
from ...jvm.ocean_tides import with_secondary_waves
from ...jvm.session import VECTOR, data_source, java, jvm_cache, orekit_errors
from ...physics.pole import pole_tide_harmonics
from .trajectory import Timeframe

USUAL_DEGREE = 90
_TIDE_DEGREES = (30, 30)
_TIDE_SAMPLING = (900.0, 4)
"""Seconds and points: good to a few parts in a million, and far cheaper than Orekit's 12 points."""

_GRADIENT_DEGREE = 16
"""Partials with it are about ten times nearer to a propagation's than with J2 alone."""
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
        self.figures: dict[str, Any] = {"gravity": name}
        if np.isfinite(data_end := _DATA_ENDS.get(plain_name(name).lower(), data_end)):
            self.figures["gravity_age_years"] = max(day - data_end, 0) / 365.25

        itrf, iers, whole = earth.itrf(), earth.conventions(), potential.provider(self.degree)
        sun, moon = earth.body("Sun"), earth.body("Moon")
        ut1 = earth.ut1(tides=True)
        low = potential.provider(min(self.degree, _GRADIENT_DEGREE))
        self._low = _force("HolmesFeatherstoneAttractionModel", itrf, low)
        tides, system = (itrf, potential.radius, self.mu), whole.getTideSystem()
        with orekit_errors("cannot load the tide models"):
            self.forces = [
                _force("HolmesFeatherstoneAttractionModel", itrf, whole),
                _force("ThirdBodyAttraction", sun),
                _force("ThirdBodyAttraction", moon),
                _force("SolidTides", *tides, system, True, *_TIDE_SAMPLING, iers, ut1, sun, moon),
                _force("OceanTides", *tides, True, *_TIDE_SAMPLING, *_TIDE_DEGREES, iers, ut1, with_secondary_waves(_TIDE_DEGREES[0])),
                _force("Relativity", self.mu),
            ]

    def harmonic_gradients(self, frame: Timeframe, times: Array, positions: Array) -> Array:
        """What the low harmonics add to the gravity gradient of a point mass, in GCRF."""
        to_earth = frame.earth.to_earth(times)
        date = frame.date(0)
        vector = java(VECTOR)
        pull = self._low.gradient
        places = (
            positions[:, None] + np.eye(4, 3)
        ) @ to_earth.mT  # a metre along each axis, and in place
        pulls = np.array(
            [np.frombuffer(pull(date, vector(*p), self.mu)) for p in places.reshape(-1, 3).tolist()]
        )
        pulls = pulls.reshape(-1, 4, 3)
        return (pulls[:, :3] - pulls[:, 3:]) @ to_earth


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
