"""A satellite's TOML file to a `Mission`."""

import datetime as dt
import math
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from numbers import Real
from typing import Any, TypeVar

from ..base.errors import InputError
from ..base.files import PathLike, read_text
from . import facts
from .facts import STANDINGS, Law, Mission, Optics, Plate, Source
from .table import Table

FORMAT_VERSION = 1
LAWS = ("local-orbital", "envisat", "ground-track", "topex-yaw", "sun-yaw")

T = TypeVar("T")

_ARRAY_LAWS = ("best", "sine")
_HALF_LAP = 2500
"""Seconds, of the quickest orbit about the Earth."""


def load(path: PathLike, overrides: Mapping[str, Any] | None = None) -> Mission:
    """`overrides` replaces values of the file by dotted key, as in ``array.tilt_deg``."""
    text = read_text(path)
    try:
        document = parse_toml(text.content)
    except ValueError as error:
        raise text.error(None, f"not a satellite's TOML file: {error}") from None
    for key, value in (overrides or {}).items():
        _override(document, key, value)
    table = Table(document, f"{document.get('name')} as overridden" if overrides else text.name)
    if (version := table.get("format_version", int)) != FORMAT_VERSION:
        raise table.error("format_version", f"this release reads {FORMAT_VERSION}, not {version}")
    mission = _mission(table, document)
    table.refuse_unknown_keys()
    return mission


def parse_toml(content: str) -> dict[str, Any]:
    """ValueError for all that is wrong with it."""
    try:
        document = tomllib.loads(content)
        repr(document)  # as a message might
    except RecursionError:
        raise ValueError("it is nested too deep") from None
    return document


def _override(document: dict[str, Any], key: str, value: Any) -> None:
    *parents, leaf = key.split(".")
    table: Any = document
    if parents == ["reflector"]:
        document.setdefault("reflector", {})
    for parent in parents:
        if not isinstance(table := table.get(parent), dict):
            raise InputError(f"cannot override {key}: {document.get('name')} has no [{parent}]")
    table[leaf] = value
    if "standing" in table:
        table.setdefault("exceptions", {})[leaf] = "user"


def _mission(table: Table, document: dict[str, Any]) -> Mission:
    name = table.get("name", str)
    law = read_law(table.table("attitude"))
    array = _array(table.table("array"), law) if "array" in table else None
    variants = table.table("macromodels")
    if not (names := variants.names()):
        raise table.error("macromodels", "needs at least one macromodel")
    default = table.choice("default_macromodel", names, names[0])
    names.sort(key=lambda variant: variant != default)
    return Mission(
        name=name,
        title=table.get("title", str, name),
        identifiers=_identifiers(table.table("identifiers", {})),
        orbit=_orbit(table.table("orbit")) if "orbit" in table else None,
        mass=_mass(table.table("mass")),
        antenna=_antenna(table.table("antenna"), law),
        law=law,
        array=array,
        macromodels=tuple(_macromodel(n, variants.table(n), array is not None) for n in names),
        cautions=tuple(map(_caution, table.tables("cautions", []))),
        document=document,
        reflector=_reflector(table.table("reflector")) if "reflector" in table else None,
    )


def _source(table: Table) -> Source:
    exceptions = table.table("exceptions", {})
    return Source(
        table.choice("standing", STANDINGS, "user"),
        table.get("section", str, ""),
        table.get("remark", str, ""),
        tuple((key, exceptions.choice(key, STANDINGS)) for key in exceptions.names()),
    )


def _identifiers(table: Table) -> facts.Identifiers:
    return facts.Identifiers(
        ids=table.texts("ids"),
        sp3=table.texts("sp3"),
        aliases=table.texts("aliases"),
        cospar=table.get("cospar", str, None),
        norad=table.get("norad", int, None),
        sic=table.get("sic", int, None),
        launch=table.get("launch", dt.date, None),
        source=_source(table),
    )


def _orbit(table: Table) -> facts.NominalOrbit:
    return facts.NominalOrbit(
        1e3 * table.positive("height_km"),
        table.angle("inclination_deg", 0, 180),
        table.get("node_local_time", dt.time, None),
        _source(table),
    )


def _mass(table: Table) -> facts.Mass:
    changes = _dated(table, "center_changes", lambda row: row.vector("offset_m"))
    center = table.vector("center_of_gravity_m")
    return facts.Mass(table.positive("kg"), center, changes, _source(table))


def _antenna(table: Table, law: Law) -> facts.Antenna:
    return facts.Antenna(
        table.vector("phase_center_2ghz_m"),
        table.vector("phase_center_400mhz_m"),
        table.vector("update_m", (0, 0, 0)),
        table.direction("axis", law.nadir),
        _source(table),
    )


def _reflector(table: Table) -> facts.Reflector:
    x, y, z = map(
        sum, zip(table.vector("position_m"), table.vector("update_m", (0, 0, 0)), strict=True)
    )
    return facts.Reflector((x, y, z), 1e-3 * table.get("correction_mm", Real), _source(table))


def read_law(table: Table) -> Law:
    name = table.choice("law", LAWS)
    nadir = table.direction("nadir")
    forward = table.across("forward", nadir, "nadir")
    law = Law(name, forward, nadir, table.angle("pitch_deg", -90, 90, 0), source=_source(table))
    if name not in ("topex-yaw", "sun-yaw"):
        direction, seconds = (
            table.choice("direction", ("forward", "beta"), "forward"),
            _slew(table, "flip_s"),
        )
        law = replace(law, direction="beta", flip_seconds=seconds) if direction == "beta" else law
    if name == "envisat":
        x, y, z = map(math.radians, table.vector("coefficients_deg"))
        return replace(law, coefficients=(x, y, z))
    if name in ("topex-yaw", "sun-yaw"):
        law = replace(
            law,
            fixed_yaw_limit=table.angle("fixed_yaw_limit_deg", 0, 90),
            limit_changes=_changes(table, "limit_changes", 0, 90),
        )
    if name == "sun-yaw":
        return replace(law, sun_side=table.across("sun_side", nadir, "nadir"))
    if name == "topex-yaw":
        law = replace(law, ramp_seconds=_slew(table, "ramp_s"), flip_seconds=_slew(table, "flip_s"))
        if "high_beta_limit_deg" in table:
            return replace(law, high_beta_limit=table.angle("high_beta_limit_deg", 0, 90))
    return law


def _slew(table: Table, key: str) -> float:
    if not 0 <= (seconds := table.get(key, Real, 0)) <= _HALF_LAP:
        raise table.error(key, f"must be from 0 to {_HALF_LAP} seconds, not {seconds!r}")
    return float(seconds)


def _changes(table: Table, key: str, low: float, high: float) -> tuple[tuple[dt.date, float], ...]:
    return _dated(table, key, lambda row: row.angle("deg", low, high))


def _dated(table: Table, key: str, read: Callable[[Table], T]) -> tuple[tuple[dt.date, T], ...]:
    rows = [(row.get("from", dt.date), read(row)) for row in table.tables(key, [])]
    dates = [date.isoformat() for date, _ in rows]
    if dates != sorted(set(dates)):
        raise table.error(key, "the dates must increase")
    return tuple(rows)


def _array(table: Table, law: Law) -> facts.SolarArray:
    axis, in_steering = table.direction("axis"), table.choice("in_steering", _ARRAY_LAWS, "best")
    rows = [
        (r.angle("from_beta_deg", 0, 90), r.angle("deg", -180, 180))
        for r in table.tables("angles_by_beta", [])
    ]
    if rows and (rows[0][0] or any(a[0] >= b[0] for a, b in pairwise(rows))):
        raise table.error("angles_by_beta", "the sizes of beta must start at 0, and increase")
    is_fixed_angle = table.choice("pointing", ("sun", "held"), "held" if rows else "sun") == "held"
    return facts.SolarArray(
        axis,
        table.across("zero", axis, "axis", "+X" if abs(axis[0]) < 0.5 else "+Z"),
        table.angle("tilt_deg", -90, 90, 0),
        table.angle("offset_deg", -180, 180) if "offset_deg" in table else None,
        _changes(table, "offset_changes", -180, 180),
        in_steering
        if law.name == "topex-yaw" and not is_fixed_angle
        else "best",  # none else has a sinusoid
        _source(table),
        is_fixed_angle,
        tuple(rows) * is_fixed_angle,
    )


def _macromodel(name: str, table: Table, has_array: bool) -> facts.Macromodel:
    def plate(row: Table, name: str, normal: facts.Vector | None) -> Plate:
        visible, infrared = Optics(*row.vector("visible")), Optics(*row.vector("infrared"))
        return Plate(name, row.positive("area_m2"), normal, visible, infrared)

    rows = enumerate(table.tables("plates"), 1)
    plates = tuple(plate(row, f"body {n}", row.direction("normal")) for n, row in rows)
    for key in ("array_front", "thermal_push_nm_s2"):
        if not has_array and key in table:
            raise table.error(key, "needs an [array] table that says how it turns")
    sides = ("array_front", "array_back") if has_array else ()
    if not plates and not sides:
        raise table.error("plates", "needs at least one plate")
    array_sides = tuple(plate(table.table(s), s.replace("_", " "), None) for s in sides)
    x, y, z = (1e-9 * part for part in table.vector("constant_acceleration_nm_s2", (0, 0, 0)))
    return facts.Macromodel(
        name,
        plates,
        array_sides,
        table.positive("scale", 1),
        _source(table),
        thermal_push=1e-9 * table.get("thermal_push_nm_s2", Real, 0),
        constant_acceleration=(x, y, z),
    )


def _caution(table: Table) -> facts.Caution:
    return facts.Caution(
        table.choice("about", ("attitude", "array")),
        table.get("text", str),
        table.get("first", dt.date, None),
        table.get("last", dt.date, None),
        table.angle("beta_under_deg", 0, 90) if "beta_under_deg" in table else None,
    )
