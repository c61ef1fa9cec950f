"""``list`` and ``show``, which need the catalogue alone."""

import textwrap
from argparse import Namespace
from typing import Any

from ..base.display import text_table
from ..base.errors import InputError
from ..catalog.describe import fact_rows, remarks
from ..catalog.facts import macromodel_text
from ..catalog.loader import parse_toml
from ..catalog.lookup import find, missions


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
    print(f"{mission.title} ({mission.name})\n\n{text_table(fact_rows(mission))}\n")
    print(f"{macromodel_text(macromodel)}\n")
    for remark in remarks(mission, macromodel):
        print(textwrap.fill(remark, 100, initial_indent="- ", subsequent_indent="  "))
    print(
        '- Sections are those of CNES\'s "DORIS satellites models implemented in POE processing".'
    )
