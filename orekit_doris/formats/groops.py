"""A macromodel as the table of surfaces that GROOPS's SatelliteModelCreate reads."""

import math
from collections.abc import Iterator

from ..base.errors import printable
from ..catalog.facts import Macromodel, Mission, SolarArray, Vector, axis_name, vector_text


def groops_lines(mission: Mission, macromodel: Macromodel) -> Iterator[str]:
    """The two sides of an array that turns come last, at an angle of zero."""
    remarks = [
        f"{mission.title}, macromodel {macromodel.name}, in the body frame of the CNES note",
        "area (m2), normal x y z, visible and then infrared specular diffuse absorbed, "
        "heat capacity",
        *limits(mission, macromodel),
    ]
    yield from (f"# {printable(' '.join(remark.split()))}" for remark in remarks)
    cells = _cell_normal(mission.array) if mission.array else (0.0, 0.0, 0.0)
    normals = [plate.normal or cells for plate in macromodel.plates]
    normals += [cells, (-cells[0], -cells[1], -cells[2])][: len(macromodel.array_sides)]
    for plate, normal in zip(macromodel.plates + macromodel.array_sides, normals, strict=True):
        unit = (part / math.hypot(*normal) for part in normal)
        numbers = plate.area, *unit, *plate.visible, *plate.infrared, 0.0
        yield " ".join(f"{value:z11.6f}" for value in numbers)


def _cell_normal(array: SolarArray) -> Vector:
    cos, sin = math.cos(array.tilt), math.sin(array.tilt)
    zero, axis = ([x / math.hypot(*v) for x in v] for v in (array.zero, array.axis))
    x, y, z = (cos * a + sin * b for a, b in zip(zero, axis, strict=True))
    return x, y, z


def limits(mission: Mission, macromodel: Macromodel) -> Iterator[str]:
    """What the model has, and the table cannot hold."""
    if (array := mission.array) and macromodel.array_sides:
        count = len(macromodel.plates)
        yield (
            f"Surfaces {count} and {count + 1}, counted from 0, are the cell side and the back of "
            f"the array at an angle of zero. Turn them about {axis_name(array.axis)} with a solar "
            "panel module."
        )
        if array.is_fixed_angle:
            yield "The array stands at fixed angles, which that module cannot follow."
        elif array.in_steering == "sine":
            yield "In yaw steering the array follows a sine, which that module cannot follow."
        if array.offset or array.offset_changes:
            yield "The table cannot hold the array's offset from its best angle."
    if macromodel.scale != 1:
        yield f"The table lacks the scale of the solar radiation pressure, {macromodel.scale:g}."
    if macromodel.thermal_push:
        yield f"The table lacks the thermal push of {1e9 * macromodel.thermal_push:g} nm/s2."
    if any(macromodel.constant_acceleration):
        yield (
            "The table lacks the constant acceleration of "
            f"{vector_text(macromodel.constant_acceleration)} m/s2."
        )
    yield "The table has no mass, centre of gravity, antenna or attitude law."
