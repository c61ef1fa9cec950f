"""Albedo and infrared emission of the Earth, after Knocke, Ries and Tapley (1988).

The Earth is a Lambertian sphere. Each direction of the visible cap lights the plates by itself,
so that plates edge-on to nadir count, and each band meets its own coefficients.
"""

from math import cos, pi, sqrt

import numpy as np

from ..base.constants import AU, EARTH_RADIUS, YEAR
from ..base.jit import Array, formula, summation
from .geometry import orbital_axes
from .plates import beams_force
from .sky import Sky
from .surfaces import INFRARED, VISIBLE
from .vectors import Quat, Vec, dot, inverse, mix, norm, rotate, unit

# The constants are those of Orekit's KnockeRediffusedForceModel.
_PRESSURE = 4.5606e-6
_SOLSTICE = -568_857_580.0  # 1981-12-22 UTC


def cap_rule(rings: int, sectors: int) -> Array:
    """Rows of the cosine of the emission angle, the cosine and sine of the azimuth, and a weight.

    The rule is Gauss's in that cosine, in which the integrand stays smooth up to the limb.
    Alternate rings are staggered, which evens out the kinks at plates' edges.
    """
    nodes, weights = np.polynomial.legendre.leggauss(rings)
    ring, sector = np.divmod(np.arange(rings * sectors), sectors)
    azimuth = 2 * pi * (sector + ring % 2 / 2) / sectors
    return np.column_stack(
        [(1 + nodes[ring]) / 2, np.cos(azimuth), np.sin(azimuth), weights[ring] * pi / sectors]
    )


RULE = cap_rule(6, 16)


@formula
def albedo_and_emissivity(sin_latitude: float, season: float) -> tuple[float, float]:
    p1, p2 = sin_latitude, 1.5 * sin_latitude**2 - 0.5
    return 0.34 + 0.10 * season * p1 + 0.29 * p2, 0.68 - 0.07 * season * p1 - 0.18 * p2


@formula
def cap_element(
    rule: Array, k: int, distance: float, axes: tuple[Vec, Vec, Vec]
) -> tuple[Vec, Vec, float]:
    """The way that a row's light travels, the vertical at its source, and its solid angle."""
    radial, along, normal = axes
    emission, ratio = rule[k, 0], EARTH_RADIUS / distance
    sine = ratio * sqrt(1 - emission * emission)
    cosine = sqrt(1 - sine * sine)
    light = mix(cosine, radial, -sine, mix(rule[k, 1], along, rule[k, 2], normal))
    source = mix(1 / ratio, radial, emission - cosine / ratio, light)
    return light, source, rule[k, 3] * ratio * ratio * emission / cosine


@summation
def earth_forces(
    plates: Array, rule: Array, t: float, position: Vec, velocity: Vec, body: Quat, sky: Sky
) -> tuple[Vec, Vec]:
    """The forces of albedo and of emission, in the body frame."""
    to_body = inverse(body)
    axes = orbital_axes(rotate(to_body, position), rotate(to_body, velocity))
    pole, sun = rotate(to_body, sky.pole), rotate(to_body, unit(sky.sun))
    radiance = _PRESSURE * (AU / norm(sky.sun)) ** 2 / pi
    season, distance = cos(2 * pi * (t - _SOLSTICE) / YEAR), norm(position)
    beams, pressures = np.empty((3, len(rule))), np.empty((2, len(rule)))
    for k in range(len(rule)):
        light, source, solid_angle = cap_element(rule, k, distance, axes)
        albedo, emissivity = albedo_and_emissivity(dot(source, pole), season)
        beams[0, k], beams[1, k], beams[2, k] = light
        pressures[0, k] = radiance * solid_angle * albedo * max(dot(source, sun), 0.0)
        pressures[1, k] = radiance * solid_angle * emissivity / 4
    reflected = beams_force(plates, VISIBLE, beams, pressures[0])
    return reflected, beams_force(plates, INFRARED, beams, pressures[1])
