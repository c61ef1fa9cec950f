"""How the tides move places on the Earth, by Orekit's models."""

from typing import Any

import jpype
import numpy as np

from ..base.jit import Array
from ..physics.pole import ARCSECOND, secular_pole
from . import earth
from .dates import absolute
from .session import VECTOR, java, jvm_cache

_PACKAGE = ".models.earth.displacement."


@jvm_cache
def _solid_tide() -> tuple[Any, Any]:
    constants, iers = java(".utils.Constants"), earth.conventions()
    ratios = (
        constants.JPL_SSD_SUN_EARTH_PLUS_MOON_MASS_RATIO,
        constants.JPL_SSD_EARTH_MOON_MASS_RATIO,
    )
    bodies = earth.body("Sun"), earth.body("Moon")
    # ITRF is tide free, so the permanent part is in the displacement.
    tide = java(_PACKAGE + "TidalDisplacement")(
        constants.EIGEN5C_EARTH_EQUATORIAL_RADIUS, *ratios, *bodies, iers, False
    )
    return tide, earth.nutation_arguments()


@jvm_cache
def _tides(waves: tuple[str, ...]) -> list[Any]:
    known = {name.upper(): name for name in dir(java(_PACKAGE + "Tide"))}
    return [getattr(java(_PACKAGE + "Tide"), known[wave]) for wave in waves]


def doodson_arguments(waves: tuple[str, ...], times: Array) -> Array:
    """A row for each time. Over an arc they run steadily."""
    elements = _solid_tide()[1].evaluateAll(absolute(times[0]))
    phases, rates = np.array([(t.getPhase(elements), t.getRate(elements)) for t in _tides(waves)]).T
    return phases + (times - times[0])[:, None] * rates


def ocean_loading(position: Array, waves: tuple[str, ...], coefficients: Array) -> Any:
    """Orekit's model for a place, of the six rows of a BLQ file."""
    tides = _tides(waves)
    ranks = sorted(range(len(tides)), key=lambda k: tides[k].getDoodsonNumber())
    species = [[k for k in ranks if tides[k].getTauMultiplier() == order] for order in range(3)]
    up, west, south = coefficients[:3]
    leads = -np.radians(coefficients[3:])
    rows = (up, leads[0], west, leads[1], south, leads[2])
    tables = [jpype.JDouble[:, :]([row[group].tolist() for group in species]) for row in rows]
    site = earth.ellipsoid().transform(
        java(VECTOR)(*position.tolist()), earth.ellipsoid().getBodyFrame(), None
    )
    by_species = java(_PACKAGE + "Tide")[:, :]([[tides[k] for k in group] for group in species])
    listed = java(_PACKAGE + "OceanLoadingCoefficients")("", site, by_species, *tables)
    return java(_PACKAGE + "OceanLoading")(earth.ellipsoid(), listed)


def tides_at(t: float, position: Array, loading: Any = None) -> Array:
    """The solid tide of the IERS Conventions 2010, and a place's ocean loading if it is given."""
    tide, arguments = _solid_tide()
    place = (
        arguments.evaluateAll(absolute(t)),
        earth.ellipsoid().getBodyFrame(),
        java(VECTOR)(*position.tolist()),
    )
    return np.sum(
        [np.array(model.displacement(*place).toArray()) for model in (tide, loading) if model],
        axis=0,
    )


def pole_at(t: float) -> tuple[float, float]:
    """The x and y of the IERS in arcseconds, without their tidal terms."""
    pole = earth.orientation_history().getPoleCorrection(absolute(t))
    return pole.getXp() / ARCSECOND, pole.getYp() / ARCSECOND


def wobble(t: float) -> tuple[float, float]:
    """m1 and m2: the pole less the secular pole, in arcseconds."""
    (x, y), (mean_x, mean_y) = pole_at(t), secular_pole(t)
    return x - mean_x, mean_y - y
