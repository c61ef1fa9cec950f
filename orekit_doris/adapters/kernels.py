"""What Orekit asks for, from rows of numbers to rows of numbers.

A row starts with the time, the position and velocity in GCRF, and the quaternion of GCRF in the
caller's frame. For attitude the acceleration follows. For a force come the body's quaternion in
the caller's frame, the state's mass, and then what that force is given.
"""

import numpy as np

from ..base.jit import Array, formula, kernel
from ..physics.attitude import Guidance, attitude
from ..physics.constants import EARTH_MU
from ..physics.earth_radiation import earth_forces
from ..physics.geometry import geometry
from ..physics.plates import facing_area, light_force
from ..physics.series import last_before
from ..physics.sky import sky_at
from ..physics.sunlight import lighting, solar_pressure
from ..physics.surfaces import VISIBLE, Surfaces, posed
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
BODY, MASS, GIVEN = 11, 15, 16

_RATE_STEP = 0.125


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
            put(out[k], 4, mix(0.5 / h, ahead, 0.5 / h, back))
            put(out[k], 7, scale(1 / (h * h), sub(ahead, back)))
        else:
            body = product(quat(row, FRAME), body)
        put(out[k], 0, beside(body, quat(out[0], 0)) if k else body)
    return out


@formula
def _pose(row: Array, sky: Array, surfaces: Surfaces) -> tuple[Array, Quat]:
    """The plates, and the body's quaternion in GCRF."""
    body = product(inverse(quat(row, FRAME)), quat(row, BODY))
    to_sun = unit(sub(sky_at(sky, row[TIME]).sun, vec(row, POSITION)))
    return posed(surfaces, row[TIME], rotate(inverse(body), to_sun)), body


@formula
def _per_mass(force: Vec, row: Array, masses: Array) -> Vec:
    """The acceleration in the caller's frame. With no table of masses, the state's is used."""
    mass = masses[last_before(masses, row[TIME]), 1] if len(masses) else row[MASS]
    return scale(1 / mass, rotate(quat(row, BODY), force))


@kernel
def radiation(rows: Array, sky: Array, surfaces: Surfaces, masses: Array) -> Array:
    """Given: the flux, as a pressure along the light, and the scale."""
    out = np.zeros((len(rows), 3))
    for k in range(len(rows)):
        row = rows[k]
        flux = rotate(inverse(quat(row, BODY)), vec(row, GIVEN))
        if norm(flux) > 0:
            force = light_force(_pose(row, sky, surfaces)[0], VISIBLE, unit(flux))
            pressure = row[GIVEN + 3] * surfaces.solar_scale * norm(flux)
            put(out[k], 0, _per_mass(scale(pressure, force), row, masses))
    return out


@formula
def _drag(plates: Array, row: Array, surfaces: Surfaces) -> Vec:
    """The force per unit density, of the velocity of the air that is given."""
    flow = rotate(inverse(quat(row, BODY)), vec(row, GIVEN))
    return scale(surfaces.drag_coefficient * facing_area(plates, flow) / 2, flow)


@kernel
def drag(rows: Array, sky: Array, surfaces: Surfaces, masses: Array) -> Array:
    """Given: the velocity of the air, the scale and the density."""
    out = np.empty((len(rows), 3))
    for k in range(len(rows)):
        row = rows[k]
        force = _drag(_pose(row, sky, surfaces)[0], row, surfaces)
        put(out[k], 0, _per_mass(scale(row[GIVEN + 3] * row[GIVEN + 4], force), row, masses))
    return out


@kernel
def surface_forces(
    rows: Array, sky: Array, surfaces: Surfaces, masses: Array, rule: Array
) -> Array:
    """Solar radiation, Earth radiation, and drag per unit density; the first alone with no `rule`.

    Given: the velocity of the air.
    """
    out = np.empty((len(rows), 9 if len(rule) else 3))
    for k in range(len(rows)):
        row = rows[k]
        t, r, v, now = row[TIME], vec(row, POSITION), vec(row, VELOCITY), sky_at(sky, row[TIME])
        plates, body = _pose(row, sky, surfaces)
        force = light_force(plates, VISIBLE, rotate(inverse(body), unit(sub(r, now.sun))))
        pressure = surfaces.solar_scale * lighting(r, now) * solar_pressure(r, now)
        put(out[k], 0, _per_mass(scale(pressure, force), row, masses))
        if len(rule):
            reflected, emitted = earth_forces(plates, rule, t, r, v, body, now)
            put(out[k], 3, _per_mass(add(reflected, emitted), row, masses))
            put(out[k], 6, _per_mass(_drag(plates, row, surfaces), row, masses))
    return out
