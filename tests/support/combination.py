"""What a combination centre does with a SINEX file, by the standard's columns and NumPy alone."""

from pathlib import Path
from typing import NamedTuple

import numpy as np


class Sinex(NamedTuple):
    names: list[tuple[str, str]]
    is_fixed: np.ndarray
    a_priori: np.ndarray
    estimates: np.ndarray
    covariance: np.ndarray
    a_priori_covariance: np.ndarray
    matrix: np.ndarray
    right_side: np.ndarray
    statistics: dict[str, float]


def read(path):
    blocks, rows = {}, []
    for line in Path(path).read_text().splitlines():
        if line[0] == "+":
            blocks[line[1:].removeprefix("SOLUTION/")] = rows = []
        elif line[0] == " ":
            rows.append(line)
    listed = blocks["ESTIMATE"]

    def vector(name):
        return np.array([float(line[47:68]) for line in blocks[name]])

    def matrix(name):
        lower = np.zeros((len(listed), len(listed)))
        for row, column, *values in map(str.split, blocks[name]):
            lower[int(row) - 1, int(column) - 1 :][: len(values)] = values
        return lower + np.tril(lower, -1).T

    return Sinex(
        [
            (line[7:13].strip(), line[27:39] if "PO" in line[7:13] else line[14:18])
            for line in listed
        ],
        np.array([line[45] == "0" for line in listed]),
        vector("APRIORI"),
        vector("ESTIMATE"),
        matrix("MATRIX_ESTIMATE L COVA"),
        matrix("MATRIX_APRIORI L COVA"),
        matrix("NORMAL_EQUATION_MATRIX L"),
        vector("NORMAL_EQUATION_VECTOR"),
        {line[1:31].strip(): float(line[32:]) for line in blocks["STATISTICS"]},
    )


def solved(whole, parts):
    """The estimates and their covariance from these normal equations, with the constraints of
    `whole`."""
    matrix, right_side = np.zeros_like(whole.matrix), np.zeros_like(whole.right_side)
    for part in parts:
        own = [k for k, name in enumerate(part.names) if name in whole.names]
        there = [whole.names.index(part.names[k]) for k in own]
        block = part.matrix[np.ix_(own, own)]
        matrix[np.ix_(there, there)] += block
        right_side[there] += part.right_side[own] + block @ (
            part.a_priori[own] - whole.a_priori[there]
        )
    factor = whole.statistics["VARIANCE FACTOR"]
    covariance = np.linalg.inv(matrix / factor + np.linalg.inv(whole.a_priori_covariance))
    return whole.a_priori + covariance @ right_side / factor, covariance


def helmert_sigmas(sinex):
    """Of each translation, the scale and each rotation by itself, in metres at the surface, as the
    normal equations alone give them."""
    places = (
        sinex.a_priori[[name.startswith("STA") for name, _ in sinex.names]].reshape(-1, 3) / 6378e3
    )
    moves = [*(0 * places + axis for axis in np.eye(3)), places]
    moves += [np.cross(axis, places) for axis in np.eye(3)]
    columns = np.pad(np.reshape(moves, (7, -1)), ((0, 0), (0, len(sinex.names) - places.size)))
    return np.abs(np.sum(columns @ sinex.matrix * columns, axis=1)) ** -0.5
