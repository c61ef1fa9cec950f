"""The derivatives of a potential of spherical harmonics, at many places at once.

The recursions are Cunningham's, normalized (Montenbruck and Gill, "Satellite Orbits", 3.2.4 and
3.2.5). They have no singularity at the poles. Lengths are in units of the reference radius.
Coefficients are by degree, order, and cosine or sine; further axes come before those.
"""

from math import sqrt

import numpy as np

from ..base.jit import Array, Indices, kernel, summation

_BLOCK = 64
"""So many places are summed together, which lets the processor take several at once."""


def differentiated(coefficients: Array) -> Array:
    """Those of the derivatives by x, y and z, on a new axis before the degree, which is one
    more."""
    size = coefficients.shape[-2]
    n, m = np.indices((size, size))
    whole = (coefficients[..., 0] - 1j * (m > 0) * coefficients[..., 1]) * (m <= n)
    whole = whole * np.sqrt((2 * n + 1) / (2 * n + 3))
    up = whole * np.sqrt((n + m + 1) * (n + m + 2) * (1 + (m == 0))) / 2
    down = (whole * np.sqrt(np.abs((n - m + 1) * (n - m + 2)) * (1 + (m == 1))) / 2)[..., 1:]
    found = np.zeros((*whole.shape[:-2], 3, size + 1, size + 1), complex)
    found[..., 0, 1:, 1:], found[..., 1, 1:, 1:] = -up, 1j * up
    found[..., 0, 1:, :-2] += down
    found[..., 1, 1:, :-2] += 1j * down
    found[..., 2, 1:, :-1] = -whole * np.sqrt((n + m + 1) * np.abs(n - m + 1))
    return np.stack([found.real, -found.imag], axis=-1)


def summed(places: Array, coefficients: Array, firsts: Indices, taken: int) -> Array:
    """By place, set and function: the sums for `taken` sets of functions, from each place's first.

    `coefficients` is by set and function, and then as usual.
    """
    sums = np.zeros((len(places), taken * coefficients.shape[1]))
    by_order = np.ascontiguousarray(
        coefficients.reshape(-1, *coefficients.shape[2:]).swapaxes(1, 2)
    )
    _fill(np.ascontiguousarray(places.T), by_order, firsts * coefficients.shape[1], sums)
    return sums.reshape(len(places), taken, -1)


@kernel
def _fill(places: Array, coefficients: Array, firsts: Indices, sums: Array) -> None:
    start = 0
    while start < len(firsts):
        stop = start + 1
        while stop < min(len(firsts), start + _BLOCK) and firsts[stop] == firsts[start]:
            stop += 1
        own = coefficients[firsts[start] : firsts[start] + sums.shape[1]]
        _fill_block(places, own, sums, start, stop - start)
        start = stop


@summation
def _fill_block(places: Array, coefficients: Array, sums: Array, start: int, count: int) -> None:
    size = coefficients.shape[1]
    scaled, sectoral = np.empty((4, count)), np.zeros((2, count))
    column, parts = np.empty((size + 1, count)), np.empty((2, count))
    for k in range(count):
        x, y, z = places[0, start + k], places[1, start + k], places[2, start + k]
        inverse = 1 / (x * x + y * y + z * z)
        scaled[0, k], scaled[1, k], scaled[2, k] = x * inverse, y * inverse, z * inverse
        scaled[3, k], sectoral[0, k] = inverse, sqrt(inverse)
    for m in range(size):
        # Row n + 1 of `column` is the harmonic of degree n, over the sectoral one of its order.
        for k in range(count):
            column[m, k], column[m + 1, k] = 0.0, 1.0
        for n in range(m + 1, size):
            a = sqrt((4 * n * n - 1) / (n * n - m * m))
            b = a * sqrt(((n - 1) ** 2 - m * m) / abs(4 * (n - 1) ** 2 - 1))
            for k in range(count):
                column[n + 1, k] = (
                    a * scaled[2, k] * column[n, k] - b * scaled[3, k] * column[n - 1, k]
                )
        for j in range(len(coefficients)):
            for k in range(count):
                parts[0, k] = parts[1, k] = 0.0
            for n in range(m, size):
                cosine, sine = coefficients[j, m, n, 0], coefficients[j, m, n, 1]
                for k in range(count):
                    parts[0, k] += cosine * column[n + 1, k]
                    parts[1, k] += sine * column[n + 1, k]
            for k in range(count):
                sums[start + k, j] += parts[0, k] * sectoral[0, k] + parts[1, k] * sectoral[1, k]
        factor = sqrt((2 * m + 3) / (2 * m + 2) * (2 if m == 0 else 1))
        for k in range(count):
            real, imaginary = sectoral[0, k], sectoral[1, k]
            sectoral[0, k] = factor * (scaled[0, k] * real - scaled[1, k] * imaginary)
            sectoral[1, k] = factor * (scaled[0, k] * imaginary + scaled[1, k] * real)
