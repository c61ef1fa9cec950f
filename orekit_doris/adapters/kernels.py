"""What Orekit asks for, from rows of numbers to rows of numbers.

A row starts with the time, the position and velocity in GCRF, and the quaternion of GCRF in the
caller's frame. For attitude the acceleration follows. For a force come the body's quaternion in
the caller's frame, the state's mass, and then the flux of light or the flow of air, with the scale
and the density where Orekit gives them.
"""

from typing import Any

import numpy as np
from numba import carray

from ..base.constants import EARTH_MU
from ..base.jit import Array, formula, kernel
from ..base.native import unpacked
from ..physics.attitude import Guidance, attitude
from ..physics.earth_radiation import earth_forces
from ..physics.geometry import geometry
from ..physics.plates import facing_area, light_accelerations, sunlight_accelerations
from ..physics.series import step_value
from ..physics.sky import Sky, sky_at
from ..physics.sunlight import lighting, solar_pressure
from ..physics.surfaces import Surfaces, array_aim, posed
from ..physics.vectors import (
    Quat,
    Vec,
    add,
    beside,
    dot,
    inverse,
    mix,
    norm,
    product,
    put,
    quat,
    rotate,
    scale,
    sub,
    turn_between,
    unit,
    vec,
)

TIME, POSITION, VELOCITY, FRAME = 0, 1, 4, 7
ACCELERATION = 11
BODY, MASS, FLUX, SCALE, DENSITY = 11, 15, 16, 19, 20
FLOW = FLUX

# The columns of what `attitudes` and `surface_forces` give.
ROTATION, SPIN, SPIN_RATE = 0, 4, 7
SOLAR, EARTH, DRAG = 0, 3, 6

_RATE_STEP = 0.125
_DARK = 1e-9
"""N/m2: a hundredth of what the Earth's night side sends."""
_SUN_ERROR = 0.005
"""Radians, by which a user's model of the Sun may differ from ours."""


def rows_of(times: Array, states: Array, columns: int) -> Array:
    """For states in GCRF; the further columns are left at zero."""
    rows = np.zeros((len(times), columns))
    rows[:, TIME], rows[:, POSITION:FRAME], rows[:, FRAME] = times, states, 1.0
    return rows


def place_of(rows: Array) -> tuple[float, tuple[Vec, Vec]]:
    """The time, and the position and velocity, of the first row."""
    return rows.item(TIME), (vec(rows[0], POSITION), vec(rows[0], VELOCITY))


@formula
def _attitude_after(dt: float, row: Array, sky: Array, guidance: Guidance, a: Vec) -> Quat:
    t, r, v = row[TIME] + dt, vec(row, POSITION), vec(row, VELOCITY)
    jerk = scale(-EARTH_MU / norm(r) ** 3, mix(1.0, v, -3 * dot(r, v) / dot(r, r), r))
    position = add(r, mix(dt, v, dt * dt / 2, a))
    velocity = add(v, mix(dt, a, dt * dt / 2, jerk))
    return attitude(geometry(t, position, velocity, sky_at(sky, t)), guidance)[0]


@formula
def _acceleration(row: Array) -> Vec:
    """The one given, unless it cannot be an orbit's: many providers leave it at zero."""
    r, given = vec(row, POSITION), vec(row, ACCELERATION)
    kepler = scale(-EARTH_MU / norm(r) ** 3, r)
    return given if norm(sub(given, kepler)) < 0.02 * norm(kepler) else kepler


@kernel
def attitudes(rows: Array, sky: Array, guidance: Guidance, with_rates: bool) -> Array:
    """The body's quaternion in the caller's frame; or in GCRF, with its spin and spin rate."""
    out = np.empty((len(rows), 10 if with_rates else 4))
    for k in range(len(rows)):
        row, a = rows[k], _acceleration(rows[k])
        body = _attitude_after(0.0, row, sky, guidance, a)
        if with_rates:
            h = _RATE_STEP
            back = turn_between(_attitude_after(-h, row, sky, guidance, a), body)
            ahead = turn_between(body, _attitude_after(h, row, sky, guidance, a))
            if norm(sub(ahead, back)) > 1e-3 * h:  # a flip or a command: stay on this side of it
                back = ahead = back if norm(back) < norm(ahead) else ahead
            put(out[k], SPIN, mix(0.5 / h, ahead, 0.5 / h, back))
            put(out[k], SPIN_RATE, scale(1 / (h * h), sub(ahead, back)))
        else:
            body = product(quat(row, FRAME), body)
        put(out[k], ROTATION, beside(body, quat(out[0], ROTATION)) if k else body)
    return out


@formula
def _pose(row: Array, sky: Sky, surfaces: Surfaces) -> tuple[Array, Quat, Vec]:
    """The plates, the body's quaternion in GCRF, and the way to the Sun in the body frame."""
    body = product(inverse(quat(row, FRAME)), quat(row, BODY))
    to_body, t, position = inverse(body), row[TIME], vec(row, POSITION)
    to_sun = rotate(to_body, unit(sub(sky.sun, position)))
    place = rotate(to_body, position), rotate(to_body, vec(row, VELOCITY))
    return posed(surfaces, t, array_aim(surfaces, t, to_sun, *place)), body, to_sun


@formula
def _mass(row: Array, masses: Array) -> float:
    """With no table of masses, the state's."""
    return step_value(masses, row[TIME]) if len(masses) else row[MASS]


@formula
def _drag(plates: Array, row: Array, surfaces: Surfaces, mass: float) -> Vec:
    """The acceleration per unit density."""
    area = facing_area(plates, rotate(inverse(quat(row, BODY)), vec(row, FLOW)))
    return scale(surfaces.drag_coefficient * area / (2 * mass), vec(row, FLOW))


@kernel
def radiation(rows: Array, sky: Array, surfaces: Surfaces, masses: Array) -> Array:
    """The flux is a pressure along the light, which Orekit may have from the Sun or the Earth."""
    out = np.empty((len(rows), 3))
    for k in range(len(rows)):
        row = rows[k]
        plates, _, to_sun = _pose(row, sky_at(sky, row[TIME]), surfaces)
        flux, mass = vec(row, FLUX), _mass(row, masses)
        light = rotate(inverse(quat(row, BODY)), unit(flux)) if norm(flux) > 0 else flux
        if norm(flux) < _DARK or norm(add(light, to_sun)) < _SUN_ERROR:
            parts = sunlight_accelerations(surfaces, plates, light, norm(flux), mass)
        else:
            parts = light_accelerations(surfaces, plates, light, norm(flux), mass)
        put(out[k], 0, rotate(quat(row, BODY), scale(row[SCALE], add(*parts))))
    return out


@kernel
def drag(rows: Array, sky: Array, surfaces: Surfaces, masses: Array) -> Array:
    out = np.empty((len(rows), 3))
    for k in range(len(rows)):
        row = rows[k]
        plates = _pose(row, sky_at(sky, row[TIME]), surfaces)[0]
        acceleration = _drag(plates, row, surfaces, _mass(row, masses))
        put(out[k], 0, scale(row[SCALE] * row[DENSITY], acceleration))
    return out


@kernel
def surface_forces(
    rows: Array, sky: Array, surfaces: Surfaces, masses: Array, rule: Array
) -> Array:
    """Solar radiation, Earth radiation, and drag per unit density; the first alone with no rule."""
    out = np.empty((len(rows), 9 if len(rule) else 3))
    for k in range(len(rows)):
        row = rows[k]
        t, r, v, now = row[TIME], vec(row, POSITION), vec(row, VELOCITY), sky_at(sky, row[TIME])
        (plates, body, to_sun), mass = _pose(row, now, surfaces), _mass(row, masses)
        pressure = lighting(r, now) * solar_pressure(r, now)
        parts = sunlight_accelerations(surfaces, plates, scale(-1.0, to_sun), pressure, mass)
        put(out[k], SOLAR, rotate(quat(row, BODY), add(*parts)))
        if len(rule):
            force = add(*earth_forces(plates, rule, t, r, v, body, now))
            put(out[k], EARTH, rotate(quat(row, BODY), scale(1 / mass, force)))
            put(out[k], DRAG, _drag(plates, row, surfaces, mass))
    return out


def attitudes_entry(row: Any, words: Any) -> bool:
    """`attitudes` for Java to call by itself, within a span of time."""
    (start, end), tables = unpacked(words)[1]
    if not start <= row[TIME] < end:
        return False
    return _overwrite(row, attitudes(carray(row, (1, ACCELERATION + 3)), *tables))


def surface_forces_entry(row: Any, words: Any) -> bool:
    """`surface_forces` for Java to call by itself, within a span of time and for one mass."""
    (start, end, mass), tables = unpacked(words)[1]
    if not (start <= row[TIME] < end and row[MASS] == mass):
        return False
    return _overwrite(row, surface_forces(carray(row, (1, FLOW + 3)), *tables))


@formula
def _overwrite(row: Any, results: Array) -> bool:
    for k in range(results.shape[1]):
        row[k] = results[0, k]
    return True
