"""``list`` and ``show``, which need the catalogue alone."""

import textwrap
from argparse import Namespace
from pathlib import Path
from typing import Any

from ..base.display import text_table
from ..base.errors import InputError, printable
from ..base.files import is_csv, write_lines
from ..catalog.describe import fact_rows, remarks
from ..catalog.facts import Macromodel, Mission, macromodel_text
from ..catalog.loader import parse_toml
from ..catalog.lookup import find, missions
from ..formats.groops import groops_lines, limits


def overrides(options: Namespace) -> dict[str, Any]:
    """Each ``--set`` has a TOML value; what is not one is text."""
    values = {}
    for setting in options.set:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, not {setting!r}")
        try:
            values[key.strip()] = parse_toml(f"value = {value}")["value"]
        except ValueError:
            values[key.strip()] = value
    return values


def list_all(options: Namespace) -> None:
    header = ("name", "IDS", "COSPAR", "NORAD", "kg", "attitude", "standing", "macromodels")
    rows = [
        (
            mission.name,
            mission.identifiers.ids[0],
            str(mission.identifiers.cospar),
            str(mission.identifiers.norad),
            f"{mission.mass.initial:.1f}",
            mission.law.name,
            mission.law.source.standing,
            ", ".join(macromodel.name for macromodel in mission.macromodels),
        )
        for mission in missions()
    ]
    print(text_table([header, *rows]))


def show(options: Namespace) -> None:
    mission = find(options.satellite, overrides(options))
    macromodel = mission.macromodel(options.macromodel)
    if options.plot:
        from ..satellite_api import satellite
        from .pictures import draw_satellite

        chosen = {"macromodel": options.macromodel, "overrides": overrides(options)}
        draw_satellite(satellite(options.satellite, use_downloads=False, **chosen), options.plot)
    if options.output:
        return _write_plates(mission, macromodel, options)
    print(f"{mission.title} ({mission.name})\n\n{text_table(fact_rows(mission))}\n")
    print(f"{macromodel_text(macromodel)}\n")
    for remark in remarks(mission, macromodel):
        print(textwrap.fill(remark, 100, initial_indent="- ", subsequent_indent="  "))
    print(
        '- Sections are those of CNES\'s "DORIS satellites models implemented in POE processing".'
    )


def _write_plates(mission: Mission, macromodel: Macromodel, options: Namespace) -> None:
    if Path(options.output).resolve() == Path(options.satellite).resolve():
        raise InputError(f"{options.output}: is an input too, and would be lost")
    if is_csv(options.output):
        from ..formats.dataframes import write_csv

        write_csv(macromodel.to_frame(), options.output)
    else:
        write_lines(options.output, groops_lines(mission, macromodel))
        print(*limits(mission, macromodel), sep="\n")
    print(f"wrote the plates of {printable(mission.name)} to {options.output}")
