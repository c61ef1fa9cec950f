"""A mission's facts as rows of text, each with its standing."""

from math import degrees

from .facts import Law, Macromodel, Mission, SolarArray, axis_name, vector_text


def fact_rows(mission: Mission) -> list[tuple[str, str, str]]:
    known, mass, antenna = mission.identifiers, mission.mass, mission.antenna
    codes = (*known.ids, *known.sp3, known.cospar, known.norad)
    rows: list[tuple[str, object, object]] = [
        ("fact", "value", "standing"),
        ("identifiers", ", ".join(str(code) for code in codes if code), known.source),
        ("launch", known.launch or "", known.source.standing),
    ]
    if orbit := mission.orbit:
        shape = f"{orbit.height / 1e3:g} km, {degrees(orbit.inclination):g} deg"
        node = f", node at {orbit.node_local_time:%H:%M}" if orbit.node_local_time else ""
        rows.append(("nominal orbit", shape + node, orbit.source))
    rows += [
        ("initial mass", f"{mass.initial:.10g} kg", mass.source),
        ("centre of gravity", f"{vector_text(mass.center_of_gravity)} m", mass.source),
        *(
            (f"  offset from {date:%Y-%m-%d}", f"{vector_text(offset)} m", mass.source)
            for date, offset in mass.center_changes
        ),
        ("2 GHz phase centre", f"{vector_text(antenna.phase_center_2ghz)} m", antenna.source),
        ("400 MHz phase centre", f"{vector_text(antenna.phase_center_400mhz)} m", antenna.source),
    ]
    if any(antenna.update):
        rows.append(("  update added to both", f"{vector_text(antenna.update)} m", antenna.source))
    rows += [
        ("antenna axis", axis_name(antenna.axis), antenna.source),
        ("attitude", _law(mission.law), mission.law.source),
    ]
    if reflector := mission.reflector:
        place = (
            f"{vector_text(reflector.position)} m, less {1e3 * reflector.correction:g} mm of range"
        )
        rows.append(("laser reflector", place, reflector.source))
    if mission.array:
        rows.append(("solar array", _array(mission.array), mission.array.source))
    return [(name, str(value), str(source)) for name, value, source in rows if value]


def remarks(mission: Mission, macromodel: Macromodel) -> list[str]:
    groups = (mission.identifiers, mission.mass, mission.antenna, mission.law, mission.array)
    said = [group.source.remark for group in (*groups, mission.reflector, macromodel) if group]
    return [*filter(None, said), *(f"Caution: {caution.text}." for caution in mission.cautions)]


def _law(law: Law) -> str:
    parts = [law.name, f"{axis_name(law.forward)} forward", f"{axis_name(law.nadir)} nadir"]
    if law.direction == "beta":
        parts.append("backward while beta is negative")
    if law.pitch:
        parts.append(f"{degrees(law.pitch):g} deg nose down")
    if law.fixed_yaw_limit:
        parts.append(f"fixed yaw under {degrees(law.fixed_yaw_limit):g} deg")
    parts += [f"{degrees(limit):g} from {date}" for date, limit in law.limit_changes]
    slews = (("ramps", law.ramp_seconds), ("flips", law.flip_seconds))
    parts += [f"{name} of {seconds:g} s" for name, seconds in slews if seconds]
    return ", ".join(parts)


def _array(array: SolarArray) -> str:
    parts = [f"turns about {axis_name(array.axis)}", f"tilt {degrees(array.tilt):g} deg"]
    if array.is_fixed_angle:
        angles = (
            f"{degrees(a):g} deg from a beta of {degrees(b):g}" for b, a in array.angles_by_beta
        )
        parts.append(" at ".join(filter(None, ("held", ", ".join(angles)))))
    if array.in_steering == "sine":
        parts.append("a sine while steering")
    if array.offset:
        parts.append(f"offset {degrees(array.offset):g} deg")
    if array.offset_changes:
        parts.append(f"{len(array.offset_changes)} dated offsets")
    return ", ".join(parts)
