"""Where a beacon is, to some metres, from its counts and a known orbit alone."""

import numpy as np
import pandas as pd

from ..base.jit import Array, Indices
from ..ground.places import geodetic, on_ellipsoid

_ZENITH_DELAY = 2.4
_WORST_FIT = 0.05
"""In m/s. The rough lever arm and troposphere of this model leave about a fifth of that."""
_HEIGHTS = (-500.0, 6000.0)
_SIDE = 0.1
"""Radians."""


def initial_position(ends: Array, durations: Array, rates: Array, passes: Indices) -> Array | None:
    """`ends` are the satellite's Earth-fixed positions at the start and the end of each count.

    One pass cannot tell the beacon from its image across the track, so both sides are tried.
    """
    rows = passes == np.bincount(passes).argmax()
    under, along = ends[0, rows].mean(axis=0), (ends[1] - ends[0])[rows].mean(axis=0)
    across = np.cross(under, along) / np.linalg.norm(along)
    fits = []
    for side in (-3, -1, 1, 3):
        latitude, longitude, _ = map(
            np.radians, geodetic((under + side * _SIDE * across)[None]).values()
        )
        fits.append(_fitted(on_ellipsoid(latitude, longitude)[0], ends, durations, rates, passes))
    misfit, place = min(fits, key=lambda fit: fit[0])
    height = geodetic(place[None])["height_m"][0]
    return place if misfit < _WORST_FIT and _HEIGHTS[0] < height < _HEIGHTS[1] else None


def _fitted(
    place: Array, ends: Array, durations: Array, rates: Array, passes: Indices
) -> tuple[float, Array]:
    """With a bias for each pass, and less weight for the counts that fit worst."""
    for _ in range(25):
        distances = np.linalg.norm(lines := ends - place, axis=2)
        sights = lines / distances[..., None]
        paths = distances + _ZENITH_DELAY / np.maximum(sights @ place / np.linalg.norm(place), 0.05)
        both = pd.DataFrame(
            np.column_stack(
                [
                    rates - np.diff(paths, axis=0)[0] / durations,
                    -np.diff(sights, axis=0)[0] / durations[:, None],
                ]
            )
        )
        sizes = (both[0] - both[0].groupby(passes).transform("median")).abs()
        misfit = float(sizes.median())
        weights = 1 / (1 + (sizes / (3 * misfit + 1e-6)) ** 2)
        means = (
            both.mul(weights, axis=0)
            .groupby(passes)
            .sum()
            .div(weights.groupby(passes).sum(), axis=0)
        )
        left = (both.to_numpy() - means.loc[passes].to_numpy()) * np.sqrt(weights.to_numpy())[
            :, None
        ]
        step = np.linalg.lstsq(left[:, 1:], left[:, 0])[0]
        place = place + step * min(1, 500e3 / max(size := float(np.linalg.norm(step)), 1e-9))
        if size < 0.01:
            break
    return misfit, place
