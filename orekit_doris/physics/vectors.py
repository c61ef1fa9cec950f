"""Vectors and Hamilton quaternions as tuples, which cost no allocation."""

from math import atan2, cos, pi, sin, sqrt

import numpy as np

from ..base.jit import Array, formula

Vec = tuple[float, float, float]
Quat = tuple[float, float, float, float]
"""Scalar first. The quaternion of a frame takes coordinates in it to the reference frame."""

ZERO = (0.0, 0.0, 0.0)


@formula
def vec(row: Array, first: int) -> Vec:
    return row[first], row[first + 1], row[first + 2]


@formula
def quat(row: Array, first: int) -> Quat:
    return row[first], row[first + 1], row[first + 2], row[first + 3]


@formula
def put(row: Array, first: int, values: tuple[float, ...]) -> int:
    """Writes `values` from column `first` on, and returns the next column."""
    for k in range(len(values)):
        row[first + k] = values[k]
    return first + len(values)


@formula
def scale(a: float, u: Vec) -> Vec:
    return a * u[0], a * u[1], a * u[2]


@formula
def mix(a: float, u: Vec, b: float, v: Vec) -> Vec:
    return a * u[0] + b * v[0], a * u[1] + b * v[1], a * u[2] + b * v[2]


@formula
def add(u: Vec, v: Vec) -> Vec:
    return u[0] + v[0], u[1] + v[1], u[2] + v[2]


@formula
def sub(u: Vec, v: Vec) -> Vec:
    return u[0] - v[0], u[1] - v[1], u[2] - v[2]


@formula
def dot(u: Vec, v: Vec) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@formula
def cross(u: Vec, v: Vec) -> Vec:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@formula
def norm(u: Vec) -> float:
    return np.sqrt(dot(u, u))  # which takes a tuple of arrays too


@formula
def unit(u: Vec) -> Vec:
    return scale(1.0 / norm(u), u)


@formula
def across(u: Vec, axis: Vec) -> Vec:
    """The direction of the part of `u` at right angles to a unit `axis`."""
    return unit(mix(1.0, u, -dot(u, axis), axis))


@formula
def turned(u: Vec, axis: Vec, angle: float) -> Vec:
    """`u`, at right angles to `axis`, after a right-handed turn about it."""
    return mix(cos(angle), u, sin(angle), cross(axis, u))


@formula
def azimuth(u: Vec, axis: Vec, zero: Vec) -> float:
    """The right-handed angle about `axis` from `zero` to `u`."""
    return atan2(dot(u, cross(axis, zero)), dot(u, zero))


@formula
def separation(u: Vec, v: Vec) -> float:
    return atan2(norm(cross(u, v)), dot(u, v))


@formula
def wrapped(angle: float) -> float:
    """Into (-pi, pi], with no rounding error to put a half turn on the negative side."""
    top = pi + 1e-12
    return top - (top - angle) % (2 * pi)


@formula
def inverse(q: Quat) -> Quat:
    return q[0], -q[1], -q[2], -q[3]


@formula
def product(p: Quat, q: Quat) -> Quat:
    """The rotation `q`, then `p`."""
    u, v = (p[1], p[2], p[3]), (q[1], q[2], q[3])
    x, y, z = add(mix(p[0], v, q[0], u), cross(u, v))
    return p[0] * q[0] - dot(u, v), x, y, z


@formula
def rotate(q: Quat, u: Vec) -> Vec:
    axis = (q[1], q[2], q[3])
    w = cross(axis, u)
    return add(u, mix(2 * q[0], w, 2.0, cross(axis, w)))


@formula
def from_axes(x: Vec, z: Vec) -> Quat:
    """The quaternion of the frame with these X and Z axes, from its largest component."""
    y = cross(z, x)
    if x[0] + y[1] + z[2] > 0:
        q = 1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]
    elif x[0] > y[1] and x[0] > z[2]:
        q = y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]
    elif y[1] > z[2]:
        q = z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]
    else:
        q = x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]
    k = 1 / sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3])
    return k * q[0], k * q[1], k * q[2], k * q[3]


@formula
def beside(q: Quat, other: Quat) -> Quat:
    """Of the two quaternions of a rotation, the one nearer to `other`."""
    if q[0] * other[0] + q[1] * other[1] + q[2] * other[2] + q[3] * other[3] < 0:
        return -q[0], -q[1], -q[2], -q[3]
    return q


@formula
def from_turn(turn: Vec) -> Quat:
    """The quaternion of a rotation vector."""
    angle = norm(turn)
    x, y, z = scale(sin(angle / 2) / angle if angle > 0 else 0.5, turn)
    return cos(angle / 2), x, y, z


@formula
def turn_between(p: Quat, q: Quat) -> Vec:
    """The shortest rotation vector from frame `p` to frame `q`, in the axes of either."""
    w, x, y, z = product(inverse(p), beside(q, p))
    sine = norm((x, y, z))
    return scale(2 * atan2(sine, w) / sine if sine > 0 else 2.0, (x, y, z))
