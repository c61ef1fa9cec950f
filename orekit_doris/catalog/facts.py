"""The facts of a mission, in SI units and radians, with vectors in the body frame."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from ..base.display import Rows, html_table, text_table
from ..base.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Vector = tuple[float, float, float]

STANDINGS = ("note", "measured", "inferred", "second-hand", "assumed", "fitted", "user")


@dataclass(frozen=True)
class Source:
    """How well a group of facts is known; `exceptions` lists the keys that stand otherwise."""

    standing: str = "user"
    section: str = ""
    remark: str = ""
    exceptions: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        section = f" (section {self.section})" if self.section else ""
        return "; ".join([self.standing + section, *(f"{k}: {v}" for k, v in self.exceptions)])


@dataclass(frozen=True)
class Identifiers:
    ids: tuple[str, ...] = ()
    sp3: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    cospar: str | None = None
    norad: int | None = None
    launch: dt.date | None = None
    source: Source = Source()
    sic: int | None = None
    """The satellite identification code of the ILRS."""


@dataclass(frozen=True)
class NominalOrbit:
    height: float
    """Semi-major axis less 6378 km."""
    inclination: float
    node_local_time: dt.time | None
    source: Source


@dataclass(frozen=True)
class Mass:
    initial: float
    center_of_gravity: Vector
    center_changes: tuple[tuple[dt.date, Vector], ...]
    """Offsets from the initial centre of gravity, for use with no mass history."""
    source: Source


@dataclass(frozen=True)
class Antenna:
    phase_center_2ghz: Vector
    phase_center_400mhz: Vector
    update: Vector
    """What the note's Appendix 0 adds to both."""
    axis: Vector
    source: Source


@dataclass(frozen=True)
class Law:
    """An attitude law: it steers the body axes `forward` and `nadir`."""

    name: str
    forward: Vector
    nadir: Vector
    pitch: float = 0.0
    """Nose down from there."""
    coefficients: Vector = (0.0, 0.0, 0.0)
    fixed_yaw_limit: float = 0.0
    limit_changes: tuple[tuple[dt.date, float], ...] = ()
    high_beta_limit: float | None = None
    ramp_seconds: float = 0.0
    """0 for the ramps of a quarter orbit."""
    flip_seconds: float = 0.0
    direction: str = "forward"
    """With "beta", a law that does not steer flies backward while beta is negative."""
    sun_side: Vector = (0.0, 1.0, 0.0)
    source: Source = Source()


@dataclass(frozen=True)
class SolarArray:
    axis: Vector
    zero: Vector
    """Where the cells face at an angle of zero, before the tilt."""
    tilt: float
    offset: float | None
    """From the best angle, until the first of `offset_changes`; None where it is not known."""
    offset_changes: tuple[tuple[dt.date, float], ...]
    in_steering: str
    """The angle that it takes while the body steers in yaw: "best" or "sine"."""
    source: Source
    is_fixed_angle: bool = False
    """Whether it stands at an angle, and does not follow the Sun. Offsets are then from `zero`."""
    angles_by_beta: tuple[tuple[float, float], ...] = ()
    """Each holds from its size of beta up, until any offset is given."""


@dataclass(frozen=True)
class Reflector:
    position: Vector
    """With any update of the note's Appendix 0."""
    correction: float
    """By how much a range is shorter than the distance to that point."""
    source: Source


class Optics(NamedTuple):
    specular: float
    diffuse: float
    absorbed: float


@dataclass(frozen=True)
class Plate:
    name: str
    area: float
    normal: Vector | None
    """None on a side of the turning array."""
    visible: Optics
    infrared: Optics


@dataclass(frozen=True)
class Macromodel:
    """The flat plates that stand for a satellite's surface, as in `Satellite.macromodel`.

    Attributes
    ----------
    name : str
        The name of this variant, such as "rev17".
    plates : tuple
        The fixed plates, each with `name`, `area` (m²), `normal`, and `visible` and `infrared`
        coefficients.
    array_sides : tuple
        The cell side and the back of the solar array, if it turns.
    scale : float
        The factor on solar radiation pressure.
    source : object
        The section of the CNES note, and how well the values are known.
    thermal_push : float
        The thermal acceleration in m/s² along the normal of the cells, when they face the Sun at 1
        AU.
    constant_acceleration : tuple of three floats
        An acceleration in m/s² that is fixed in the body frame.
    """

    name: str
    plates: tuple[Plate, ...] = field(repr=False)
    array_sides: tuple[Plate, ...] = field(repr=False)
    scale: float
    source: Source = field(repr=False)
    thermal_push: float = field(default=0.0, repr=False)
    constant_acceleration: Vector = field(default=(0.0, 0.0, 0.0), repr=False)

    def to_frame(self) -> pd.DataFrame:
        """Return the plates as a table.

        Returns
        -------
        DataFrame
            One row for each plate: `plate`, `area_m2`, `normal_{x,y,z}` (NaN on a turning array),
            and `{visible,infrared}_{specular,diffuse,absorbed}`.
        """
        import pandas as pd

        no_normal = (float("nan"),) * 3
        return pd.DataFrame(
            [
                (p.name, p.area, *(p.normal or no_normal), *p.visible, *p.infrared)
                for p in self.plates + self.array_sides
            ],
            columns=[
                "plate",
                "area_m2",
                *(f"normal_{axis}" for axis in "xyz"),
                *(f"{band}_{part}" for band in ("visible", "infrared") for part in Optics._fields),
            ],
        )

    def _caption(self) -> str:
        parts = [f"solar radiation scale {self.scale:g}"]
        if self.thermal_push:
            parts.append(f"thermal push {1e9 * self.thermal_push:g} nm/s2")
        if any(self.constant_acceleration):
            x, y, z = (1e9 * part for part in self.constant_acceleration)
            parts.append(f"constant acceleration {vector_text((x, y, z))} nm/s2")
        return f"Macromodel {self.name}: {', '.join(parts)}; {self.source}"

    def _rows(self) -> Rows:
        def optics(values: Optics) -> str:
            return " ".join(f"{value:7.4f}" for value in values)

        return [("plate", "m2", "normal", "visible: spec diff abs", "infrared: spec diff abs")] + [
            (
                p.name,
                f"{p.area:g}",
                axis_name(p.normal) if p.normal else "turns",
                optics(p.visible),
                optics(p.infrared),
            )
            for p in self.plates + self.array_sides
        ]

    def _repr_html_(self) -> str:
        return html_table(self._caption(), self._rows())


@dataclass(frozen=True)
class Caution:
    """What a user is told once, on using the nominal `attitude` or `array` between two days."""

    about: str
    text: str
    first: dt.date | None
    last: dt.date | None
    beta_under: float | None = None
    """If it holds only while beta is so near to zero."""


@dataclass(frozen=True)
class Mission:
    name: str
    title: str
    identifiers: Identifiers
    orbit: NominalOrbit | None
    mass: Mass
    antenna: Antenna
    law: Law
    array: SolarArray | None
    macromodels: tuple[Macromodel, ...]
    """The default comes first."""
    cautions: tuple[Caution, ...]
    document: dict[str, Any] = field(repr=False, compare=False)
    """Its file, with any overrides."""
    reflector: Reflector | None = None

    def macromodel(self, name: str | None = None) -> Macromodel:
        for macromodel in self.macromodels:
            if name is None or macromodel.name.lower() == str(name).lower():
                return macromodel
        known = ", ".join(macromodel.name for macromodel in self.macromodels)
        raise InputError(f"{self.name} has no macromodel {name!r}; it has {known}")


AXES: dict[str, Vector] = {
    "+X": (1.0, 0.0, 0.0),
    "-X": (-1.0, 0.0, 0.0),
    "+Y": (0.0, 1.0, 0.0),
    "-Y": (0.0, -1.0, 0.0),
    "+Z": (0.0, 0.0, 1.0),
    "-Z": (0.0, 0.0, -1.0),
}


def axis_name(vector: Vector) -> str:
    return next((name for name, axis in AXES.items() if axis == vector), vector_text(vector))


def vector_text(vector: Vector) -> str:
    return "({:g}, {:g}, {:g})".format(*vector)


def macromodel_text(macromodel: Macromodel) -> str:
    return f"{macromodel._caption()}\n{text_table(macromodel._rows())}"
