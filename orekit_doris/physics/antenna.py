"""What moving one end of a signal path does to a range and a range rate."""

from .vectors import Quat, Vec, add, cross, dot, norm, rotate, sub, unit


def antenna_motion(body: Quat, spin: Vec, lever_arm: Vec) -> tuple[Vec, Vec]:
    """Position and velocity, from the centre of gravity, of a point `lever_arm` of the body."""
    return rotate(body, lever_arm), rotate(body, cross(spin, lever_arm))


def range_change(sight: Vec, shift: Vec) -> float:
    """`sight` runs from the station to the centre of gravity."""
    return norm(add(sight, shift)) - norm(sight)


def range_rate_change(sight: Vec, velocity: Vec, shift: Vec, shift_rate: Vec) -> float:
    moved = unit(add(sight, shift))
    return dot(velocity, sub(moved, unit(sight))) + dot(shift_rate, moved)
