"""The public surface, as lines of text.

``python tests/support/surface.py`` prints it, for the list of a release in ``tests/stored``.
"""

import argparse
import inspect
import warnings

import orekit_doris as od
from orekit_doris import errors, plots
from orekit_doris.cli.parser import build_parser

TABLES = (
    *("arcs", "residuals", "parameters", "passes", "unused", "overlaps", "findings"),
    *("beacons", "ranges", "stations"),
)


def _arguments(name, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if argument.kind is argument.KEYWORD_ONLY else f"place {place}"
        yield f"{name}({argument.name}): {where}"
        if argument.default is not argument.empty:
            yield f"{name}({argument.name}): optional"


def _names(prefix, module, names):
    for name in names:
        yield (full := f"{prefix}.{name}")
        if inspect.isfunction(value := getattr(module, name)):
            yield from _arguments(full, value)
        elif inspect.isclass(value) and not issubclass(value, BaseException):
            fields = (name for base in value.__mro__ for name in inspect.get_annotations(base))
            yield from (f"{full}.{field}" for field in fields if field[0] != "_")
            yield from _names(full, value, [n for n in dir(value) if n[0] != "_"])
            if name.endswith("Attitude") or name in ("Orbit", "Macromodel"):
                yield from _arguments(full, value.__init__)


def _flags(prefix, parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, sub in action.choices.items():
                yield from _flags(f"{prefix} {name}", sub)
        else:
            yield from (f"{prefix} {flag}" for flag in action.option_strings or [action.dest])


def _tables(name, holder):
    for table in TABLES:
        if hasattr(holder, table):
            yield f"{name}.{table}", getattr(holder, table)


def _columns():
    jason = od.satellite("jason-3", mass=500, use_downloads=False)
    nominal = jason.evaluate(hours=2)
    where = nominal.filter(like="phase_center_2ghz").set_axis(["x_m", "y_m", "z_m"], axis=1)
    orbit = od.read_orbit(where.assign(time_tai=nominal["time_tai"]), satellite="jason-3")
    quick = {"degree": 4, "jobs": 1, "progress": False}
    yield "evaluate", nominal
    yield "Orbit", orbit.to_frame()
    yield "Macromodel", jason.macromodel.to_frame()
    yield from _tables("Fit", jason.fit(orbit, estimate="drag,srp,1cpr", **quick))
    if hasattr(od, "compare"):
        beacons = od.read_beacons(_under(orbit))
        tracking = jason.simulate(orbit, beacons)
        yield "Beacons", beacons.to_frame()
        yield "Tracking", tracking.to_frame()
        yield "Difference", od.compare(orbit, orbit).to_frame()
        yield from _tables("Solution", jason.determine(tracking, beacons, orbit=orbit, **quick))
    if hasattr(od, "read_ranges"):
        stations = od.read_stations(_under(orbit))
        ranges = jason.simulate(orbit, stations)
        yield "Stations", stations.to_frame()
        yield "Ranges", ranges.to_frame()
        yield "SiteDifference", od.compare(beacons, beacons).to_frame()
        yield from _tables("Validation", jason.validate(orbit, ranges, stations))


def _under(orbit):
    places = orbit.to_frame()[["x_m", "y_m", "z_m"]][::10] * 6368 / 7714
    return places.assign(code=[f"S{k:02}B" for k in range(len(places))])


def surface():
    yield from _names("od", od, od.__all__)
    yield from _names("od.plots", plots, plots.__all__)
    yield from _names(
        "od.errors", errors, [n for n in dir(errors) if n.endswith(("Error", "Warning"))]
    )
    yield from _flags("orekit-doris", build_parser())
    with warnings.catch_warnings(action="ignore"):  # of this rough orbit only the names matter
        tables = list(_columns())
    yield from (f"{name}[{column}]" for name, table in tables for column in table)


if __name__ == "__main__":
    print(*sorted(set(surface())), sep="\n")
