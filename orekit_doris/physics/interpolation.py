"""Polynomials through neighbouring samples, for arrays."""

from math import comb

import numpy as np
from numpy.typing import NDArray

from ..base.jit import Array

WINDOW = 9
"""With as many positions a minute apart, a low orbit is interpolated within a millimetre."""
MAX_STEP = 400.0
"""Seconds between positions beyond which a low orbit cannot be told from them."""


def _windows(
    times: Array, rows: NDArray[np.intp], max_step: float
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Which of these rows have enough neighbours with no gap between, and those neighbours."""
    starts = np.flatnonzero(np.diff(times, prepend=-np.inf, append=np.inf) > max_step)
    run = np.searchsorted(starts, rows, "right")
    first, stop = starts[run - 1], starts[run]
    usable = np.flatnonzero(stop - first >= WINDOW)
    low = np.clip(rows[usable] - WINDOW // 2, first[usable], stop[usable] - WINDOW)
    return usable, low[:, None] + np.arange(WINDOW)


def _products(x: Array) -> Array:
    """For each node, the product of its distances to the others."""
    products = np.ones_like(x)
    for k in range(WINDOW):
        products *= x - x[:, k, None] + (np.arange(WINDOW) == k)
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


def resampled(times: Array, values: Array, wanted: Array, max_step: float) -> Array:
    """The values at other times; NaN in gaps and beyond the ends."""
    found = np.full((len(wanted), values.shape[1]), np.nan)
    before = np.clip(np.searchsorted(times, wanted, "right") - 1, 0, len(times) - 1)
    usable, windows = _windows(times, before, max_step)
    for part in np.array_split(np.arange(len(usable)), len(usable) // 20_000 + 1):
        x = times[windows[part]] - wanted[usable[part], None]
        inside = (x[:, 0] <= 0) & (x[:, -1] >= 0)
        x, part = x[inside], part[inside]
        weights = 1 / (_products(x) * np.where(x == 0, 1e-30, x))
        weights /= weights.sum(axis=1, keepdims=True)
        found[usable[part]] = np.einsum("nk,nkc->nc", weights, values[windows[part]])
    exact = times[before] == wanted
    found[exact] = values[before[exact]]
    return found


def even_weights(places: Array, count: int) -> tuple[NDArray[np.intp], Array]:
    """For places counted in steps among `count` even samples: ten samples each, with weights."""
    size = min(10, count)
    first = np.clip(np.floor(places).astype(np.intp) - (size // 2 - 1), 0, count - size)
    samples = first[:, None] + np.arange(size)
    x = places[:, None] - samples
    weights = [(-1) ** k * comb(size - 1, k) for k in range(size)] / np.where(x == 0, 1e-30, x)
    return samples, weights / weights.sum(axis=1, keepdims=True)


def evenly_resampled(values: Array, places: Array) -> Array:
    """Of even samples along the first axis, at places counted in steps."""
    samples, weights = even_weights(places, len(values))
    flat = values.reshape(len(values), -1)
    found = np.zeros((len(places), flat.shape[1]))
    for sample, weight in zip(samples.T, weights.T, strict=True):
        found += weight[:, None] * flat[sample]
    return found.reshape(len(places), *values.shape[1:])
