"""The values of a macromodel that can be tuned, and how near each is held to what it was."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ..catalog.facts import Macromodel, Optics, Plate

TERMS = ("scale", "thermal", "constant", "array", "plates")

_PARTS = ("specular", "diffuse")
"""What one of these gains, the absorbed part loses."""
_DECIMALS = 4


class Tunable(NamedTuple):
    name: str
    term: str
    unit: str
    value: float
    a_priori_sigma: float


def tunables(model: Macromodel) -> list[Tunable]:
    found = [Tunable("scale", "scale", "", model.scale, 0.2 * model.scale)]
    if model.array_sides:
        found.append(Tunable("thermal push", "thermal", "nm/s2", 1e9 * model.thermal_push, 3.0))
    for axis, value in zip("xyz", model.constant_acceleration, strict=True):
        found.append(Tunable(f"constant {axis}", "constant", "nm/s2", 1e9 * value, 2.0))
    for term, plates in (("array", model.array_sides), ("plates", model.plates)):
        found += [
            Tunable(f"{plate.name} {part}", term, "", getattr(plate.visible, part), 0.1)
            for plate in plates
            for part in _PARTS
        ]
    return found


def with_values(model: Macromodel, values: Mapping[str, float]) -> Macromodel:
    """By the names of tunables, and rounded as a file will hold them."""
    values = {name: round(float(value), _DECIMALS) for name, value in values.items()}

    def plate(old: Plate) -> Plate:
        if not any(f"{old.name} {part}" in values for part in _PARTS):
            return old
        parts = [values.get(f"{old.name} {part}", getattr(old.visible, part)) for part in _PARTS]
        absorbed = round(sum(old.visible) - sum(parts), 2 * _DECIMALS)
        return replace(old, visible=Optics(parts[0], parts[1], absorbed))

    def acceleration(name: str, old: float) -> float:
        return 1e-9 * values[name] if name in values else old

    x, y, z = map(acceleration, (f"constant {axis}" for axis in "xyz"), model.constant_acceleration)
    return replace(
        model,
        scale=values.get("scale", model.scale),
        thermal_push=acceleration("thermal push", model.thermal_push),
        constant_acceleration=(x, y, z),
        plates=tuple(map(plate, model.plates)),
        array_sides=tuple(map(plate, model.array_sides)),
    )
