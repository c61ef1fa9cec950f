"""Sites as the tides move them, from the Earth's centre of mass."""

import numpy as np
import pandas as pd

from ...base.jit import Array, Indices
from ...formats.blq import WAVES
from ...formats.network import POSITION
from ...ground.geocentre import geocentre_displacement
from ...ground.places import axes_at
from ...inputs.ground import Ground
from ...jvm.displacements import doodson_arguments, ocean_loading, tides_at, wobble
from ...physics.pole import pole_tide_displacement

_TIDE_SPAN = 400.0
"""The tides are taken as linear between so many seconds before and after the middle of a pass."""


def displaced_sites(
    places: pd.DataFrame, ground: Ground, t: Array, passes: Indices
) -> tuple[Array, Array]:
    """The position and velocity at each time. `places` has a row for each pass."""
    middle, markers = (
        np.bincount(passes, t) / np.bincount(passes),
        places[list(POSITION)].to_numpy(),
    )
    sites = dict(zip(places["code"], markers, strict=True))
    known = {code: site for code, site in ground.loading.items() if code in sites}
    loads = {
        code: ocean_loading(sites[code], WAVES, site.coefficients) for code, site in known.items()
    }
    lacks_center = [[code not in known or not known[code].has_geocentre] for code in places["code"]]

    def tides(times: Array) -> Array:
        each = zip(times, markers, map(loads.get, places["code"]), strict=True)
        center = geocentre_displacement(ground.geocentre, doodson_arguments(WAVES, times))
        return np.array([tides_at(*arguments) for arguments in each]) + lacks_center * center

    before, after = tides(middle - _TIDE_SPAN), tides(middle + _TIDE_SPAN)
    latitude, longitude = np.radians(places[["latitude_deg", "longitude_deg"]].to_numpy().T)
    m1, m2 = np.array([*map(wobble, middle)]).T
    polar = np.einsum(
        "ni,nij->nj", pole_tide_displacement(m1, m2, latitude, longitude), axes_at(places)
    )
    velocity = ((after - before) / (2 * _TIDE_SPAN))[passes]
    position = (markers + (before + after) / 2 + polar)[passes]
    return position + (t - middle[passes])[:, None] * velocity, velocity
