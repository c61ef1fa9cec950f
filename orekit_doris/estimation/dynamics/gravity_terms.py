"""The parts of the Earth's gravity that change within an arc.

Each gives its normalized harmonics at some times, by time, degree, order, and cosine or sine, so
that all are summed at once. Each can also be an Orekit force, for a user's propagator.
"""

from functools import lru_cache
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from ...base.errors import warn
from ...base.files import read_text
from ...base.jit import Array
from ...base.timescales import TAI_LESS, day_label, from_seconds
from ...formats.ocean_tides import read_ocean_tides
from ...inputs.dealiasing import WAVES, DealiasingFiles
from ...jvm import earth, ocean_tides
from ...jvm.dates import absolute
from ...jvm.gravity_field import Potential, coefficients_of, varying_provider
from ...jvm.session import java, orekit_errors
from ...physics.admittance import Multipliers

KNOT_STEP, KNOTS = 900.0, 4
"""Seconds between samples, and how many are interpolated. That is good to a few parts in a
million."""
_OCEAN_DEGREE = 30
_AOD_STEP = 3 * 3600.0


class Term(Protocol):
    def harmonics(self, times: Array) -> Array: ...

    def force(self) -> Any: ...


def gravity_force(name: str, *arguments: Any) -> Any:
    with orekit_errors("cannot load the tide models"):
        return java(".forces.gravity." + name)(*arguments)


def padded(harmonics: Array, size: int) -> Array:
    more = size - harmonics.shape[-2]
    return np.pad(harmonics, [(0, 0)] * (harmonics.ndim - 3) + [(0, more), (0, more), (0, 0)])


def _waves_at(times: Array, multipliers: Any, phases: Any, factors: Array) -> Array:
    """`factors` is by wave, and by the cosine or the sine of its argument."""
    angles = ocean_tides.doodson_variables(times) @ np.transpose(multipliers) + phases
    return np.tensordot(np.dstack([np.cos(angles), np.sin(angles)]), factors, 2)


class SolidTides:
    """Orekit's, by the IERS Conventions 2010, with the pole tide."""

    def __init__(self, potential: Potential) -> None:
        self._potential = potential

    def _force(self, has_tides: bool, knots: int) -> Any:
        field, bodies = self._potential, map(earth.body, ("Sun", "Moon"))
        about = earth.itrf(has_tides), field.radius, field.mu, field.orekit_tide_system
        return gravity_force(
            "SolidTides",
            *about,
            True,
            KNOT_STEP,
            knots,
            earth.conventions(),
            earth.ut1(tides=True),
            *bodies,
        )

    def force(self) -> Any:
        return self._force(True, KNOTS)

    def harmonics(self, times: Array) -> Array:
        model = self._force(False, 0).getUnderlyingModel()  # with no knots it does not interpolate
        provider = ocean_tides.private_field(type(model), "provider", model)
        return np.array([coefficients_of(provider, absolute(t)) for t in times.tolist()])


@lru_cache(maxsize=2)
def _ocean_waves(path: str | None, stamp: int) -> dict[Multipliers, Array]:
    if path is None:
        return ocean_tides.with_secondary_waves(ocean_tides.main_waves(_OCEAN_DEGREE))
    return ocean_tides.with_secondary_waves(read_ocean_tides(read_text(path), _OCEAN_DEGREE))


class OceanTides:
    """The waves of a file or of the Orekit data, those that admittance adds, and the pole tide."""

    def __init__(self, potential: Potential, path: str | None) -> None:
        self._potential = potential
        self._waves = _ocean_waves(path, Path(path).stat().st_mtime_ns if path else 0)

    def force(self) -> Any:
        about = earth.itrf(), self._potential.radius, self._potential.mu, True, KNOT_STEP, KNOTS
        return gravity_force(
            "OceanTides",
            *about,
            *[_OCEAN_DEGREE] * 2,
            earth.conventions(),
            earth.ut1(tides=True),
            ocean_tides.as_gravity_fields(self._waves),
        )

    def harmonics(self, times: Array) -> Array:
        """IERS Conventions 2010, equation 6.15."""
        c_plus, s_plus, c_minus, s_minus = np.moveaxis(np.array([*self._waves.values()]), -1, 0)
        cosines = np.stack([c_plus + c_minus, s_plus - s_minus], axis=-1)
        sines = np.stack([s_plus + s_minus, c_minus - c_plus], axis=-1)
        found = _waves_at(times, [*self._waves], 0.0, np.stack([cosines, sines], axis=1))
        found[:, :2] = 0
        pole_tide = earth.conventions().getOceanPoleTide(earth.orientation_history(tides=True))
        found[:, 2, 1] += [np.array(pole_tide.value(absolute(t))) for t in times.tolist()]
        return found


class Dealiasing:
    """AOD1B: the atmosphere and the ocean beyond their tides, and the tides of the atmosphere.

    The first is linear in time, and is zero at an epoch that no file has.
    """

    def __init__(self, potential: Potential, files: DealiasingFiles) -> None:
        self._potential, self._files = potential, files
        self._degree, self._said = len(potential.coefficients) - 1, set[str]()

    def force(self) -> Any:
        def harmonics_at(t: float) -> Array:
            self.warn_of_gaps(t, t)
            return padded(self.harmonics(np.array([t]))[0], self._degree + 1)

        provider = varying_provider(self._potential, harmonics_at, KNOT_STEP, KNOTS)
        return gravity_force("HolmesFeatherstoneAttractionModel", earth.itrf(), provider)

    def _epochs(self, start: float, end: float) -> dict[int, Array]:
        """By their number of steps from the year 2000."""
        epochs = self._files.during(start, end).epochs(self._degree)
        steps = {round(t / _AOD_STEP): values for t, values in epochs.items()}
        # Release 5 has every second one.
        halves = {
            k + 1: (v + steps[k + 2]) / 2
            for k, v in steps.items()
            if k + 2 in steps and v.shape == steps[k + 2].shape
        }
        return halves | steps

    def warn_of_gaps(self, start: float, end: float) -> None:
        wanted = range(round(start / _AOD_STEP), round(end / _AOD_STEP) + 1)
        lacking = set(wanted) - set(self._epochs(start, end)) if self._files.has_days else ()
        for day in sorted({day_label(from_seconds(k * _AOD_STEP)) for k in lacking} - self._said):
            self._said.add(day)
            warn(f"AOD1B lacks some or all of {day}, so there is no dealiasing for that time")

    def harmonics(self, times: Array) -> Array:
        epochs, waves = self._epochs(times[0], times[-1]), self._files.waves(self._degree)
        size = max(each.shape[-2] for each in (*epochs.values(), *(w for _, w in waves), np.eye(3)))
        found = np.zeros((len(times), size, size, 2))
        for step, values in epochs.items():
            shares = 1 - np.abs((times - TAI_LESS["GPS"]) / _AOD_STEP - step)
            found[shares > 0] += np.multiply.outer(shares[shares > 0], padded(values, size))
        if waves:
            numbers, phases = np.transpose([WAVES[name] for name, _ in waves])
            factors = np.array([padded(wave, size) for _, wave in waves])
            multipliers = [*map(ocean_tides.multipliers_of, numbers)]
            found += _waves_at(times, multipliers, np.radians(phases), factors)
        return found
