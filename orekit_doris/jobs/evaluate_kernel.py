"""Everything about a satellite along an Earth-fixed orbit, one row an epoch."""

from math import degrees, nan

from ..base.jit import Array, formula, kernel
from ..physics.attitude import Guidance, attitude, yaw_of
from ..physics.earth_radiation import earth_forces
from ..physics.geometry import POSITION, Geometry, earth_fixed_geometry, earth_fixed_velocity
from ..physics.plates import facing_area, sunlight_accelerations
from ..physics.series import last_before
from ..physics.sunlight import lighting, solar_pressure
from ..physics.surfaces import CENTER, MASS, Surfaces, array_aim, posed, wing_angle
from ..physics.vectors import (
    Quat,
    Vec,
    add,
    beside,
    dot,
    inverse,
    product,
    put,
    rotate,
    scale,
    sub,
    unit,
    vec,
    wrapped,
)

_RTN = ("radial", "along", "cross")
COLUMNS = (
    "beta_deg",
    "orbit_angle_deg",
    "yaw_deg",
    "regime",
    *(f"q{k}" for k in range(4)),
    "array_angle_deg",
    "lighting",
    "mass_kg",
    "drag_area_m2",
    *(f"phase_center_{band}_{axis}_m" for band in ("2ghz", "400mhz") for axis in "xyz"),
    *(f"srp_{part}_{axis}_nm_s2" for part in ("body", "array") for axis in (*"xyz", *_RTN)),
    *(f"srp_{axis}_nm_s2" for axis in _RTN),
)
REFLECTOR_COLUMNS = tuple(f"reflector_{axis}_m" for axis in "xyz")
EARTH_COLUMNS = tuple(f"{part}_{axis}_nm_s2" for part in ("albedo", "infrared") for axis in _RTN)


@formula
def _orbital(u: Vec, body: Quat, g: Geometry) -> Vec:
    u = rotate(body, u)
    return dot(u, g.radial), dot(u, g.along), dot(u, g.normal)


@kernel
def fill_columns(
    times: Array,
    states: Array,
    sky: Array,
    guidance: Guidance,
    surfaces: Surfaces,
    masses: Array,
    antenna: tuple[Vec, Vec],
    reflector: Array,
    rule: Array,
    out: Array,
) -> None:
    """Writes the `COLUMNS` for ITRF `states`; then the `EARTH_COLUMNS` unless `rule` is empty,
    and the `REFLECTOR_COLUMNS` unless `reflector` is."""
    for k in range(len(times)):
        t, row = times[k], out[k]
        g, earth = earth_fixed_geometry(t, states[k], sky)
        position, now, ground_velocity = g.position, g.sky, earth_fixed_velocity(g)
        body, regime = attitude(g, guidance)
        to_sun, lit = rotate(inverse(body), g.to_sun), lighting(position, now)
        aim = array_aim(
            surfaces, t, to_sun, rotate(inverse(body), position), rotate(inverse(body), g.velocity)
        )
        plates = posed(surfaces, t, aim)
        turns = len(plates) > surfaces.body_count
        array_angle = wrapped(wing_angle(surfaces, 0, t, aim)) if turns else nan
        area = facing_area(plates, rotate(inverse(body), scale(-1.0, unit(ground_velocity))))
        inertia = masses[last_before(masses, t)]
        mass, center = inertia[MASS], vec(inertia, CENTER)

        yaw = yaw_of(body, g, guidance)
        column = put(row, 0, (degrees(g.beta), degrees(g.orbit_angle), degrees(yaw), float(regime)))
        column = put(row, column, beside(body, (1.0, 0.0, 0.0, 0.0)))
        column = put(row, column, (degrees(array_angle), lit, mass, area))
        for point in antenna:
            lever_arm = rotate(product(inverse(earth), body), sub(point, center))
            column = put(row, column, add(vec(states[k], POSITION), lever_arm))

        light, pressure = scale(-1.0, to_sun), lit * solar_pressure(position, now)
        on_body, on_array = sunlight_accelerations(surfaces, plates, light, pressure, mass)
        on_body, on_array = scale(1e9, on_body), scale(1e9, on_array)
        for part in (on_body, on_array):
            column = put(row, put(row, column, part), _orbital(part, body, g))
        column = put(row, column, _orbital(add(on_body, on_array), body, g))
        if len(rule):
            for force in earth_forces(plates, rule, t, position, g.velocity, body, now):
                column = put(row, column, _orbital(scale(1e9 / mass, force), body, g))
        if len(reflector):
            lever_arm = rotate(product(inverse(earth), body), sub(vec(reflector, 0), center))
            put(row, column, add(vec(states[k], POSITION), lever_arm))
