"""What light and air do to flat plates that cast no shadow on each other."""

from ..base.constants import SOLAR_PRESSURE
from ..base.jit import Array, formula, summation
from .surfaces import AREA, NORMAL, VISIBLE, Surfaces
from .vectors import ZERO, Vec, add, dot, mix, scale


@formula
def _triple(plates: Array, k: int, first: int) -> Vec:
    return plates[k, first], plates[k, first + 1], plates[k, first + 2]


@formula
def plate_force(area: float, normal: Vec, optics: Vec, light: Vec) -> Vec:
    """Force per unit pressure of light that travels along a unit vector (Appendix 1 of the note).

    The three coefficients are independent: they need not be positive, nor sum to 1.
    """
    specular, diffuse, absorbed = optics
    cosine = max(-dot(light, normal), 0.0)
    recoil = 2 * specular * cosine + 2 / 3 * diffuse
    return scale(area * cosine, mix(diffuse + absorbed, light, -recoil, normal))


@formula
def light_force(plates: Array, band: int, light: Vec) -> Vec:
    force = ZERO
    for k in range(len(plates)):
        area, normal, optics = plates[k, AREA], _triple(plates, k, NORMAL), _triple(plates, k, band)
        force = add(force, plate_force(area, normal, optics, light))
    return force


@formula
def light_accelerations(
    surfaces: Surfaces, plates: Array, light: Vec, pressure: float, mass: float
) -> tuple[Vec, Vec]:
    """Of the body and of the array, in the body frame."""
    factor, split = surfaces.solar_scale * pressure / mass, surfaces.body_count
    on_body = scale(factor, light_force(plates[:split], VISIBLE, light))
    return on_body, scale(factor, light_force(plates[split:], VISIBLE, light))


@formula
def sunlight_accelerations(
    surfaces: Surfaces, plates: Array, light: Vec, pressure: float, mass: float
) -> tuple[Vec, Vec]:
    """The same with the constant acceleration, and the push of the array that the Sun warms."""
    on_body, on_array = light_accelerations(surfaces, plates, light, pressure, mass)
    sides = len(plates) - surfaces.body_count
    for k in range(surfaces.body_count, len(plates), 2):
        cells = _triple(plates, k, NORMAL)
        warmth = max(-dot(light, cells), 0.0) * pressure / SOLAR_PRESSURE
        on_array = mix(1.0, on_array, surfaces.thermal_push * warmth * 2 / sides, cells)
    return add(on_body, surfaces.constant_acceleration), on_array


@summation
def beams_force(plates: Array, band: int, beams: Array, pressures: Array) -> Vec:
    """Of many beams, whose directions are the columns of `beams`."""
    x = y = z = 0.0
    for k in range(len(plates)):
        area, normal, optics = plates[k, AREA], _triple(plates, k, NORMAL), _triple(plates, k, band)
        for j in range(len(pressures)):
            force = plate_force(area, normal, optics, (beams[0, j], beams[1, j], beams[2, j]))
            x += pressures[j] * force[0]
            y += pressures[j] * force[1]
            z += pressures[j] * force[2]
    return x, y, z


@formula
def facing_area(plates: Array, flow: Vec) -> float:
    """The area that a flow meets, times the length of `flow`."""
    area = 0.0
    for k in range(len(plates)):
        area += plates[k, AREA] * max(-dot(flow, _triple(plates, k, NORMAL)), 0.0)
    return area
