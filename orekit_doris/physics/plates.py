"""What light and air do to flat plates that cast no shadow on each other."""

from .jit import Array, formula
from .surfaces import AREA, NORMAL
from .vectors import ZERO, Vec, add, dot, mix


@formula
def _normal(plates: Array, k: int) -> Vec:
    return plates[k, NORMAL], plates[k, NORMAL + 1], plates[k, NORMAL + 2]


@formula
def light_force(plates: Array, band: int, light: Vec) -> Vec:
    """Force per unit pressure of light that travels along a unit vector (Appendix 1 of the note).

    The three coefficients are independent: they need not be positive, nor sum to 1.
    """
    force = ZERO
    for k in range(len(plates)):
        normal = _normal(plates, k)
        cosine = -dot(light, normal)
        if cosine > 0:
            specular, diffuse, absorbed = plates[k, band], plates[k, band + 1], plates[k, band + 2]
            seen = plates[k, AREA] * cosine
            recoil = 2 * specular * cosine + 2 / 3 * diffuse
            force = add(force, mix(seen * (diffuse + absorbed), light, -seen * recoil, normal))
    return force


@formula
def facing_area(plates: Array, flow: Vec) -> float:
    """The area that a flow meets, times the length of `flow`."""
    area = 0.0
    for k in range(len(plates)):
        area += plates[k, AREA] * max(-dot(flow, _normal(plates, k)), 0.0)
    return area
