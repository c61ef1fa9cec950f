"""The forces of a fit that do not depend on the satellite."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ..base.jit import Array
from ..jvm import earth
from ..jvm.dates import absolute
from ..jvm.session import VECTOR, java, jvm_cache, orekit_errors

_TIDE_DEGREES = (30, 30)
_TIDE_SAMPLING = (900.0, 4)
"""Seconds and points: good to a few parts in a million, and far cheaper than Orekit's 12 points."""

_GRADIENT_DEGREE = 16
"""Partials with it are about ten times nearer to a propagation's than with J2 alone."""


@jvm_cache
def _gravity_fields(file: str | None, stamp: object) -> Any:
    context = java(".data.DataContext").getDefault()
    if file is None:
        return context.getGravityFields()
    manager, path = context.getDataProvidersManager(), Path(file)
    if path.is_file():
        manager = java(".data.DataProvidersManager")()
        manager.addProvider(java(".data.FilesListCrawler")(java("java.io.File")(file)))
    potential, tt = ".forces.gravity.potential.", context.getTimeScales().getTT()
    fields = java(potential + "LazyLoadedGravityFields")(manager, tt)
    name = re.escape(re.sub(r"\.(gz|Z)$", "", path.name))
    fields.addPotentialCoefficientsReader(java(potential + "ICGEMFormatReader")(name, True))
    return fields


def _force(name: str, *arguments: Any) -> Any:
    return java(".forces.gravity." + name)(*arguments)


class Background:
    """Gravity, frozen at `t`, with the Sun, the Moon, tides and relativity."""

    def __init__(self, gravity: str | None, degree: int, t: float) -> None:
        stamp = Path(gravity).stat().st_mtime if gravity and Path(gravity).is_file() else None
        with orekit_errors(f"cannot load {gravity or 'the gravity field'} to degree {degree}"):
            field, coarse = (
                _gravity_fields(gravity, stamp).getConstantNormalizedProvider(n, n, absolute(t))
                for n in (degree, min(degree, _GRADIENT_DEGREE))
            )
        itrf, iers = earth.itrf(), earth.conventions()
        sun, moon = earth.body("Sun"), earth.body("Moon")
        ut1 = java(".time.TimeScalesFactory").getUT1(iers, False)
        self.mu = field.getMu()
        self._coarse = _force("HolmesFeatherstoneAttractionModel", itrf, coarse)
        tides, system = (itrf, field.getAe(), self.mu), field.getTideSystem()
        with orekit_errors("cannot load the tide models"):
            self.forces = [
                _force("HolmesFeatherstoneAttractionModel", itrf, field),
                _force("ThirdBodyAttraction", sun),
                _force("ThirdBodyAttraction", moon),
                _force("SolidTides", *tides, system, True, *_TIDE_SAMPLING, iers, ut1, sun, moon),
                _force("OceanTides", *tides, True, *_TIDE_SAMPLING, *_TIDE_DEGREES, iers, ut1),
                _force("Relativity", self.mu),
            ]

    def harmonic_gradient(self, t: float, position: Array) -> Array:
        """What the low harmonics add to the gravity gradient of a point mass, in GCRF."""
        date, vector = absolute(t), java(VECTOR)
        rotation = earth.gcrf().getStaticTransformTo(earth.itrf(), date).getRotation()
        to_earth = np.array(rotation.getMatrix())
        places = (position + np.eye(4, 3)) @ to_earth.T  # a metre along each axis, and in place
        pulls = np.array([self._coarse.gradient(date, vector(*p), self.mu) for p in places])
        return (pulls[:3] - pulls[3]) @ to_earth
