"""The weight of each measurement, from how well it agrees with the rest of its own pass.

Each pass is fitted by itself, with the satellite free to be displaced. So the weights do not depend
on the orbit, and no error of the orbit can be hidden by editing. They fall smoothly to zero, as in
the IGG III scheme (Yang, 1994), and each site has a variance of its own.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.jit import Array, Indices, Mask
from .observations.kinds import GroundLinks, LinkComparison

_OUTLIER = 2.5, 4.0
"""Robust sigmas of the arc, between which a measurement loses all its weight."""
_NOISY_PASS = 1.5, 3.0
"""The same for the scatter of a whole pass."""
_QUIETEST = 0.25
"""The share of the nominal noise below which no site's sigma falls."""
_SITE_PRIOR = 30
"""The arc's own noise counts as so many measurements of each site."""
_DISPLACEMENT, _RADIAN = 0.3, 1000.0
"""The least a priori sigma of a pass's displacement in metres, and the seconds in which an error
of the orbit changes by its own size."""
_ITERATIONS = 7
_MAD = 1.4826


class Weights(NamedTuple):
    values: Array
    """One over the sigma of each row; zero for one that is not used."""
    is_short: Mask
    """Whether it is unused only because its pass has too few good measurements."""
    pass_costs: Array
    """Minus twice the log-likelihood of each pass, if it is displaced by any amount of its own."""


def taper(x: Array, full: float, none: float) -> Array:
    """One at `full`, zero at `none`, and smooth between."""
    share = np.clip((x - none) / (full - none), 0, 1)
    return share**2 * (3 - 2 * share)


def robust_weights(
    kind: GroundLinks, comparison: LinkComparison, residuals: Array, partials: Array
) -> Weights:
    """`partials` are of the pass's own unknowns, each times its a priori sigma."""
    rows, is_row = _padded(kind.passes)
    is_high = is_row & (comparison.precision[rows] > 0)
    if not is_high.any():
        return Weights(
            np.zeros(len(residuals)), np.zeros(len(residuals), bool), np.zeros(len(rows))
        )
    times = kind.times[rows]
    middles = np.sum(times * is_row, axis=1, keepdims=True) / is_row.sum(axis=1, keepdims=True)
    shifts = comparison.sights.sum(axis=0)
    rates = comparison.effect(
        (kind.instants - middles[kind.passes, 0]).reshape(-1, 1, 1) * np.eye(3)
    )
    columns = np.hstack([shifts, rates / _RADIAN, partials])[rows] / kind.NOISE
    values = residuals[rows] / kind.NOISE
    sites = pd.factorize(kind.sites[rows[:, 0]])[0]

    left = values - _medians(values, is_high)
    scatter, usual = _MAD * _medians(np.abs(left), is_high), 1.0
    reach = np.maximum(_DISPLACEMENT, scatter * kind.NOISE / np.abs(shifts).mean())
    for _ in range(_ITERATIONS):
        # The limits start wide, and close in as the fit of the pass improves.
        shares = is_high * taper(np.abs(left) / np.maximum(usual, scatter), *_OUTLIER)
        sigmas = np.hstack([np.repeat(reach, 6, axis=1), np.ones((len(rows), partials.shape[1]))])
        fit = _fitted(columns, values, shares, sigmas / np.maximum(1, scatter))
        left, reach = (
            fit.left,
            np.maximum(_DISPLACEMENT, np.linalg.norm(fit.steps[:, :6], axis=1, keepdims=True)),
        )
        scatter = _MAD * _medians(np.abs(left), is_high)
        usual = max(_MAD * float(np.median(np.abs(left[is_high]))), _QUIETEST)

    of_sites = (
        pd.Series(scatter[:, 0])
        .where(is_high.any(axis=1))
        .groupby(sites)
        .transform("median")
        .fillna(0)
    )
    limits = np.clip(
        of_sites.to_numpy()[:, None], usual * kind.SITE_LIMITS[0], usual * kind.SITE_LIMITS[1]
    )
    noise = _site_noise(
        left, is_high * taper(np.abs(left) / (2 * limits), *_OUTLIER), fit.leverage, sites, usual
    )
    shares = (
        is_high * taper(np.abs(left) / limits, *_OUTLIER) * taper(scatter / limits, *_NOISY_PASS)
    )
    enough = taper(shares.sum(axis=1, keepdims=True), kind.FEWEST_ROWS, kind.FEWEST_ROWS - 1)
    weights, is_short = np.zeros(len(residuals)), np.zeros(len(residuals), bool)
    weights[rows[is_row]] = (np.sqrt(shares * enough) / noise)[is_row]
    is_short[rows[is_row]] = ((shares > 0) & (enough == 0))[is_row]
    weights *= comparison.precision
    alone = _fitted(columns, values, is_row * (kind.NOISE * weights[rows]) ** 2, sigmas)
    return Weights(weights, is_short, alone.cost)


def _padded(passes: Indices) -> tuple[Indices, Mask]:
    """The rows of each pass as one row of a matrix, and which of its places are filled."""
    counts, order = np.bincount(passes), np.argsort(passes, kind="stable")
    is_row = np.arange(counts.max()) < counts[:, None]
    rows = np.zeros(is_row.shape, np.intp)
    rows[is_row] = order
    return rows, is_row


def _medians(values: Array, where: Mask) -> Array:
    ordered, counts = np.sort(np.where(where, values, np.inf)), where.sum(axis=1, keepdims=True)
    middle = np.take_along_axis(ordered, np.hstack([np.maximum(counts - 1, 0), counts]) // 2, 1)
    return np.where(counts > 0, middle.mean(axis=1, keepdims=True), 0.0)


class _Fit(NamedTuple):
    steps: Array
    left: Array
    leverage: Array
    """The degrees of freedom that the unknowns take."""
    cost: Array


def _fitted(columns: Array, values: Array, shares: Array, sigmas: Array) -> _Fit:
    """Of each pass by itself. `shares` are the squares of the weights."""
    weighted = (shares[..., None] * columns).mT
    normal = weighted @ columns
    whole = normal + (sigmas**-2.0 + 1e-13 * normal.diagonal(0, 1, 2))[..., None] * np.eye(
        columns.shape[2]
    )
    inverse = np.linalg.inv(whole)
    steps = (inverse @ (weighted @ values[..., None]))[..., 0]
    left = values - (columns @ steps[..., None])[..., 0]
    cost = np.sum(shares * left**2, axis=1) + np.sum(
        (steps / sigmas) ** 2 + 2 * np.log(sigmas), axis=1
    )
    return _Fit(
        steps, left, np.sum(inverse * normal, axis=(1, 2)), cost + np.linalg.slogdet(whole)[1]
    )


def _site_noise(left: Array, shares: Array, leverage: Array, sites: Indices, usual: float) -> Array:
    """For each pass, the sigma of its site in units of the nominal noise."""
    squares = np.bincount(sites, np.sum(shares * left**2, axis=1)) + _SITE_PRIOR * usual**2
    freedom = np.bincount(sites, np.maximum(shares.sum(axis=1) - leverage, 0)) + _SITE_PRIOR
    return np.maximum(np.sqrt(squares / freedom), _QUIETEST)[sites, None]
