"""The arguments of the command line."""

import argparse
import os
from typing import Any, NoReturn

from ..base.version import __version__

_EXAMPLES = {
    "": """
  orekit-doris list
  orekit-doris show jason-3
  orekit-doris evaluate jason-3
  orekit-doris evaluate ssaja320.b19330.e19340.DG_.sp3 -o jason-3.csv
  orekit-doris fit ssaja320.b19330.e19340.DG_.sp3 --hours 24""",
    "list": """
  orekit-doris list""",
    "show": """
  orekit-doris show cryosat-2 --macromodel esa
  orekit-doris show my-satellite.toml --plot plates.png""",
    "evaluate": """
  orekit-doris evaluate ssasp501.b10170.e10181.D__.sp3 -o spot-5.csv
  orekit-doris evaluate jason-3 --start 2024-05-01 --hours 48 --plot jason-3.png
  orekit-doris evaluate topex.sp3 --set array.offset_deg=40""",
    "fit": """
  orekit-doris fit ja3.sp3 --start 2019-12-10T03:09 --hours 24 --estimate drag,srp
  orekit-doris fit ja3/*.sp3 --manoeuvre-file ja3man.txt -o fit.json --plot fit.png
  orekit-doris fit s6a.sp3 --macromodel rev20 --json""",
    "data": """
  orekit-doris data
  orekit-doris data update
  orekit-doris data update jason-3 saral --folder ~/orekit-data""",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, topic: str = "", **settings: Any) -> None:
        super().__init__(
            epilog="examples:" + _EXAMPLES[topic],
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # so that a new option never breaks a script
            **settings,
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see --help)\n")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="orekit-doris", description="The CNES models of the DORIS satellites.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, module: str, function: str, summary: str) -> Any:
        sub = commands.add_parser(name, topic=name, help=summary, description=summary)
        sub.set_defaults(handler=(module, function))
        return sub

    command("list", "catalog", "list_all", "the satellites of the catalogue")
    _show(command("show", "catalog", "show", "a satellite's facts, and how well each is known"))
    _evaluate(command("evaluate", "evaluate", "evaluate", "attitude, forces and antenna by epoch"))
    _fit(command("fit", "fit", "fit", "fit a dynamic orbit to a precise one, to check a model"))
    _data(command("data", "data", "data", "the Orekit data in use; fetch current ones"))
    return parser


def _variant(group: Any) -> None:
    group.add_argument("--macromodel", metavar="NAME", help="a variant, such as esa or rev20")
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="replace a value of the satellite's file, as array.offset_deg=40",
    )


def _plot(parser: Any) -> None:
    parser.add_argument("--plot", metavar="FILE", help="draw a picture (.png, .svg, .pdf)")


def _data_folder(parser: Any) -> None:
    parser.add_argument("--data", metavar="PATH", help="folder or zip, as OREKIT_DATA would name")


def _span_and_model(parser: Any) -> None:
    parser.add_argument("--start", metavar="ISO", help="UTC, unless TAI or GPS follows")
    parser.add_argument("--hours", type=float, metavar="H", help="how much of the orbit to take")
    _plot(parser)
    _data_folder(parser)
    model = parser.add_argument_group("the satellite")
    add = model.add_argument
    add("--satellite", metavar="NAME", help="a name or a TOML file; by default the orbit's own")
    _variant(model)
    add("--drag-coefficient", type=float, metavar="CD", help="default 2.3")
    add("--mass", type=float, metavar="KG", help="a constant mass")
    add("--mass-file", metavar="FILE", help="IDS mass history")
    add("--manoeuvre-file", metavar="FILE", help="IDS manoeuvre history")
    add("--timeline", metavar="FILE", help="CSV of commanded events")
    files = {"nargs": "+", "action": "extend", "metavar": "FILE"}
    add("--attitude", **files, help="measured: qbody, AUX_PROQUA, AEM")
    add("--array-angles", **files, help="measured: qsolp")
    add("--quaternion-convention", metavar="NAME", help="scalar-first or scalar-last [-inverse]")
    add("--wing-convention", metavar="NAME", help="mirrored (default) or direct")
    add("--max-gap", type=float, metavar="S", help="longest gap in records to interpolate across")
    add("--no-downloads", action="store_true", help="ignore the IDS files of `data update`")


def _show(parser: Any) -> None:
    parser.add_argument("satellite", metavar="SATELLITE", help="a name, a code or a TOML file")
    _variant(parser)
    _plot(parser)


def _evaluate(parser: Any) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE|SATELLITE", help="orbit; or a name, for its nominal one")
    add("-o", "--output", metavar="OUT.csv", help="write the table")
    add("--step", type=float, default=60.0, metavar="S", help="on the nominal orbit; default 60")
    _span_and_model(parser)


def _fit(parser: Any) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="SP3 or Envisat DOR orbits")
    add("-o", "--output", metavar="OUT", help="write the whole fit (.json) or its arcs (.csv)")
    add("--residuals", metavar="OUT.csv", help="write the residuals")
    add("--json", action="store_true", help="print the arcs as JSON, and nothing else")
    _span_and_model(parser)
    add = parser.add_argument_group("the fit").add_argument
    add("--estimate", metavar="TERMS", help="any of drag,srp,1cpr, or none; default drag,1cpr")
    add("--arc-hours", type=float, metavar="H", help="length of an arc; default 24")
    add("--drag-hours", type=float, metavar="H", help="length of a drag interval; default 6")
    add("--gravity", metavar="FILE", help="ICGEM field; by default that of the Orekit data")
    add("--degree", type=int, metavar="N", help="of the gravity field; default 90")
    add("--burns", choices=("model", "cut"), help="what to do at manoeuvres; default model")
    add = parser.add_argument_group("many arcs").add_argument
    add("-j", "--jobs", type=int, metavar="N", help="processes; by default one a core")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--checkpoint", metavar="FOLDER", help="keep finished arcs here for later runs")


def _data(parser: Any) -> None:
    _data_folder(parser)
    summary = "download current Orekit data, and the IDS mass and manoeuvre files of satellites"
    actions = parser.add_subparsers(metavar="ACTION")
    update = actions.add_parser("update", topic="data", help=summary, description=summary)
    update.set_defaults(handler=("data", "update"))
    add = update.add_argument
    add("satellites", nargs="*", metavar="SATELLITE")
    add("--folder", help="by default OREKIT_DATA, else orekit-data in the working directory")
    add("--ids-only", action="store_true", help="leave the Orekit data as they are")
    for name, what in (("orekit", "the Orekit data"), ("ids", "the IDS files")):
        variable = f"OREKIT_DORIS_{name.upper()}_URL"
        default, summary = os.environ.get(variable), f"base address of {what} ({variable})"
        add(f"--{name}-url", metavar="URL", default=default, help=summary)
    add("--timeout", type=float, default=30.0, metavar="S", help="of silence; default 30")
