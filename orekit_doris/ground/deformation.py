"""What a site does beside its steady drift: it creeps after earthquakes, and sways with the year.

Each function takes rows of solutions and a time for each, and gives metres.
"""

import numpy as np
import pandas as pd

from ..base.constants import YEAR
from ..base.jit import Array

_SITE_DIGITS = 5
"""Of a DOMES number: those that the instruments of one site share."""


def after_earthquakes(quakes: pd.DataFrame, sites: pd.DataFrame, t: Array) -> Array:
    """East, north and up."""
    moves = np.zeros((len(sites), 3))
    for (code, domes), rows in sites.groupby(["code", "domes"]).indices.items():
        for term in _terms_of(quakes, code, domes).itertuples():
            x = np.maximum(t[rows] - term.start, 0) / (term.years * YEAR)
            moves[rows, term.axis] += term.amplitude * (
                np.log1p(x) if term.law == "LOG" else -np.expm1(-x)
            )
    return moves


def _terms_of(quakes: pd.DataFrame, code: str, domes: str) -> pd.DataFrame:
    """Its own; else those of the instrument of its site that has seen the most, as in the ITRF."""
    is_named = (quakes["code"] == code) & ((quakes["domes"] == "") | (not domes))
    terms = quakes[is_named | ((quakes["domes"] == domes) & bool(domes))]
    if terms.empty and domes:
        terms = quakes[quakes["domes"].str[:_SITE_DIGITS] == domes[:_SITE_DIGITS]]
    if terms.empty:
        return terms
    seen = terms.groupby("code")["start"].agg(["min", "nunique"])
    best = (
        code
        if code in seen.index
        else seen.sort_values(["nunique", "min"], ascending=[False, True]).index[0]
    )
    return terms[terms["code"] == best]


def with_seasons(seasons: pd.DataFrame, sites: pd.DataFrame, t: Array) -> Array:
    """X, Y and Z. A solution that the file does not number takes the terms of the site's last."""
    moves, by_code = np.zeros((len(sites), 3)), dict(iter(seasons.groupby("code")))
    for (code, solution), rows in sites.groupby(["code", "solution"]).indices.items():
        if (terms := by_code.get(code)) is not None:
            listed = (
                solution if (terms["solution"] == solution).any() else terms["solution"].iloc[-1]
            )
            for term in terms[terms["solution"] == listed].itertuples():
                angle = 2 * np.pi * (t[rows] - term.epoch) / term.period
                moves[rows, term.axis] += term.cos * np.cos(angle) + term.sin * np.sin(angle)
    return moves
