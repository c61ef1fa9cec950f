"""Polynomials through neighbouring samples, for arrays."""

from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.jit import Array

WINDOW = 9
"""With as many positions a minute apart, a low orbit is interpolated within a millimetre."""
MAX_STEP = 400.0
"""Seconds between positions beyond which a low orbit cannot be told from them."""


def _windows(
    times: Array, rows: NDArray[np.intp], max_step: float, size: int = WINDOW
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Which of these rows have enough neighbours with no gap between, and those neighbours."""
    starts = np.flatnonzero(np.diff(times, prepend=-np.inf, append=np.inf) > max_step)
    run = np.searchsorted(starts, rows, "right")
    first, stop = starts[run - 1], starts[run]
    usable = np.flatnonzero(stop - first >= size)
    low = np.clip(rows[usable] - (size - 1) // 2, first[usable], stop[usable] - size)
    return usable, low[:, None] + np.arange(size)


def _products(x: Array) -> Array:
    """For each node, the product of its distances to the others."""
    products = np.ones_like(x)
    for k in range(x.shape[1]):
        products *= x - x[:, k, None] + (np.arange(x.shape[1]) == k)
    return products


def slopes(times: Array, values: Array, rows: NDArray[np.intp], max_step: float) -> Array:
    """The derivative at some of the samples; NaN where there are too few about one."""
    found = np.full((len(rows), values.shape[1]), np.nan)
    usable, windows = _windows(times, rows, max_step)
    for part in np.array_split(np.arange(len(usable)), len(usable) // 20_000 + 1):
        at, window = rows[usable[part]], windows[part]
        x = times[window] - times[at, None]
        products = _products(x)
        own = products[x == 0][:, None]
        weights = np.divide(-own / products, x, out=np.zeros_like(x), where=x != 0)
        found[usable[part]] = np.einsum("nk,nkc->nc", weights, values[window] - values[at, None])
    return found


def even_weights(places: Array, count: int, most: int = 10) -> tuple[NDArray[np.intp], Array]:
    """For places counted in steps among `count` even samples: the nearest ones, with weights."""
    size = min(most, count)
    first = np.clip(np.floor(places).astype(np.intp) - (size // 2 - 1), 0, count - size)
    samples = first[:, None] + np.arange(size)
    x = (places - first)[:, None] - np.arange(size, dtype=float)
    x[x == 0] = 1e-30
    weights = np.divide([(-1) ** k * comb(size - 1, k) for k in range(size)], x, out=x)
    weights /= (weights @ np.ones(size))[:, None]
    return samples, weights


def resampler(places: Array, count: int) -> Any:
    """The sparse matrix that takes `count` even samples to places counted in steps."""
    from scipy.sparse import csr_array  # slow to load, and only the jobs that estimate need it

    samples, weights = even_weights(places, count)
    starts = np.arange(0, samples.size + 1, samples.shape[1])
    return csr_array((weights.ravel(), samples.ravel(), starts), (len(places), count))


def evenly_resampled(values: Array, places: Array) -> Array:
    """Of even samples along the first axis, at places counted in steps."""
    found = resampler(places, len(values)) @ values.reshape(len(values), -1)
    return found.reshape(len(places), *values.shape[1:])
