"""The path of a signal between the ground and a satellite."""

import numpy as np

from ..base.constants import EARTH_MU, LIGHT_SPEED
from ..base.jit import Array


def light_path(site: Array, satellite: Array) -> tuple[Array, Array]:
    """The distance with the Shapiro delay of the Earth's gravity; and the sight from the site."""
    line = satellite - site
    distance = np.linalg.norm(line, axis=-1)
    radii = np.linalg.norm(site, axis=-1) + np.linalg.norm(satellite, axis=-1)
    shapiro = 2 * EARTH_MU / LIGHT_SPEED**2 * np.log((radii + distance) / (radii - distance))
    return distance + shapiro, line / distance[..., None]
