"""A plausible shape for a picture of a satellite. The note gives no position for any plate."""

import numpy as np

from ..base.jit import Array
from ..physics.surfaces import AREA, NORMAL, Surfaces


def body_faces(surfaces: Surfaces) -> list[Array]:
    """The faces of a solid that has the plates' normals and roughly their areas."""
    plates = surfaces.plates[: surfaces.body_count]
    normals, half = plates[:, NORMAL : NORMAL + 3], _half_sizes(plates)
    distances = np.linalg.norm(normals * half, axis=1)
    walls = [*zip(normals, distances, strict=True)]
    walls += zip([*np.eye(3), *-np.eye(3)], [*1.6 * half] * 2, strict=True)
    faces = []
    for normal, distance in walls[: len(plates)]:
        u, v = np.linalg.svd(normal[None])[2][1:] * 4 * half.max()
        face = distance * normal + np.array([u + v, u - v, -u - v, v - u])
        for wall, limit in walls:
            face = _clipped(face, wall, limit + 1e-9)
        faces.append(face)
    return [face for face in faces if len(face)]


def wing_faces(surfaces: Surfaces, area: float) -> list[Array]:
    """The array at an angle of zero: one wing if it is tilted, else two."""
    axis, zero = np.array(surfaces.axis), np.array(surfaces.zero)
    sides = (1,) if surfaces.tilt else (1, -1)
    width = np.sqrt(area / len(sides) / 2.5)
    outward = 2.5 * width * (np.cos(surfaces.tilt) * axis - np.sin(surfaces.tilt) * zero)
    edge = width / 2 * np.cross(axis, zero)
    root = 1.3 * _half_sizes(surfaces.plates[: surfaces.body_count]) * axis
    return [
        side * (root + np.array([edge, edge + outward, outward - edge, -edge])) for side in sides
    ]


def _half_sizes(plates: Array) -> Array:
    """Of the box that shows the same area along each axis."""
    shown = np.maximum(plates[:, AREA] @ np.abs(plates[:, NORMAL : NORMAL + 3]) / 2, 0.05)
    return np.sqrt(shown.prod()) / shown / 2


def _clipped(polygon: Array, normal: Array, limit: float) -> Array:
    kept = []
    for point, following in zip(polygon, np.roll(polygon, -1, axis=0), strict=True):
        here, there = point @ normal - limit, following @ normal - limit
        if here <= 0:
            kept.append(point)
        if here * there < 0:
            kept.append(point + here / (here - there) * (following - point))
    return np.array(kept)
