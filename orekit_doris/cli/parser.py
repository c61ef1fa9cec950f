"""The arguments of the command line."""

import argparse
import os
from typing import Any, NoReturn

from ..base.version import __version__

_EXAMPLES = {
    "": """
  orekit-doris demo
  orekit-doris list
  orekit-doris show jason-3
  orekit-doris evaluate jason-3
  orekit-doris evaluate ssaja320.b19330.e19340.DG_.sp3 -o jason-3.csv
  orekit-doris fit ssaja320.b19330.e19340.DG_.sp3 --hours 24
  orekit-doris determine ja3rx24160.001.Z --beacons dpod2020.snx -o ours.sp3""",
    "demo": """
  orekit-doris demo
  orekit-doris demo swot -o first-orbit""",
    "validate": """
  orekit-doris validate ours.sp3 --ranges ja3_202406.np2 --stations slrf2020.snx ecc_une.snx""",
    "locate": """
  orekit-doris locate ja3rx2416*.Z s3arx2416*.Z --beacons dpod2020.snx -o week.snx
  orekit-doris locate --satellite jason-3 --satellite saral --start 2024-06-09 --hours 168""",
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
    "determine": """
  orekit-doris determine --satellite jason-3 --start 2024-06-08 --hours 72 -o ours.sp3 --compare
  orekit-doris determine --satellite jason-3 --start 2024-01-01 --hours 8784 -o orbits/
  orekit-doris determine s3a_202201.npt --stations slrf2020.snx ecc_une.snx --orbit s3a.tle
  orekit-doris determine ja3rx24160.001.Z --beacons dpod2020.snx -o ours.sp3
  orekit-doris determine ja3rx24160.001.Z --step 10 --predict 48 -o ours.sp3 -o ours.cpf
  orekit-doris determine h2adata998.dat.Z --overlap-hours 6 -o week.sp3 -o week.json
  orekit-doris determine cs2rx18164.001.Z --orbit cnes.sp3 --hold-orbit --plot residuals.png""",
    "compare": """
  orekit-doris compare ours.sp3 cnes.sp3 --plot differences.png
  orekit-doris compare week.snx dpod2020.snx --plot shifts.png""",
    "tune": """
  orekit-doris tune ssasp501*.sp3 --mass-file sp5mass.txt -o tuned.toml --plot tuned.png
  orekit-doris tune ja3/*.sp3 --gravity fields/ --terms scale,thermal -o tuned.toml""",
    "data": """
  orekit-doris data
  orekit-doris data update
  orekit-doris data update jason-3 saral --folder ~/orekit-data
  orekit-doris data update --beacons --gravity 2019-11 2020-02""",
}


_ORBITS = "SP3, CNES, ESA, OEM, CPF or TLE"
_REPEATED = {"action": "append", "metavar": "FILE"}
_SEVERAL = {"nargs": "+", "action": "extend", "metavar": "FILE"}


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

    def command(name: str, summary: str, *handler: str) -> Any:
        sub = commands.add_parser(name, topic=name, help=summary, description=summary)
        sub.set_defaults(handler=handler or (name, name))
        return sub

    _demo(command("demo", "determine a first orbit from simulated data, with no files"))
    command("list", "list the satellites of the catalogue", "catalog", "list_all")
    _show(command("show", "show a satellite's model and its sources", "catalog", "show"))
    _evaluate(command("evaluate", "compute attitude, forces and phase centres along an orbit"))
    _fit(command("fit", "fit a dynamic orbit to a precise one, to check a model"))
    _determine(command("determine", "determine an orbit from DORIS Doppler, laser ranges or both"))
    _validate(command("validate", "check any orbit by laser ranges"))
    _locate(command("locate", "estimate the positions of beacons from any satellites' Doppler"))
    _compare(command("compare", "compare two orbits, or two SINEX files"))
    _tune(command("tune", "fit a macromodel to precise orbits, and test it on other days"))
    _data(command("data", "show the Orekit data in use, or download current ones"))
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
    parser.add_argument("--data", metavar="PATH", help="folder or zip of Orekit data (OREKIT_DATA)")


def _span(parser: Any) -> None:
    parser.add_argument(
        "--start", metavar="ISO", help="start of the span; UTC, unless TAI or GPS follows"
    )
    parser.add_argument(
        "--hours", type=float, metavar="H", help="length of the span; by default all the data"
    )
    _plot(parser)
    _data_folder(parser)


def _span_and_model(parser: Any, action: str = "store") -> None:
    """`action` is "append" where there may be several satellites."""
    _span(parser)
    model = parser.add_argument_group("the satellite")
    add = model.add_argument
    add(
        "--satellite",
        action=action,
        metavar="NAME",
        help="a name or a TOML file; by default the files' own",
    )
    _variant(model)
    add("--drag-coefficient", type=float, metavar="CD", help="drag coefficient; default 2.3")
    add(
        "--mass",
        type=float,
        metavar="KG",
        help="a constant mass; --mass-file also gives the centre of gravity",
    )
    own = {"action": "store"} if action == "store" else {"action": "extend", "nargs": "+"}
    add("--mass-file", **own, metavar="FILE", help="IDS mass history")
    add("--manoeuvre-file", **own, metavar="FILE", help="IDS manoeuvre history")
    add("--timeline", **own, metavar="FILE", help="commanded events: CSV, or CNES's event file")
    add("--attitude", **_SEVERAL, help="measured attitude: qbody, AUX_PROQUA, AEM or ORBEX")
    add("--array-angles", **_SEVERAL, help="measured solar array angles: qsolp")
    add("--quaternion-convention", metavar="NAME", help="scalar-first or scalar-last [-inverse]")
    add("--wing-convention", metavar="NAME", help="mirrored (default) or direct")
    add("--max-gap", type=float, metavar="S", help="longest gap in records to interpolate across")
    add(
        "--no-downloads",
        action="store_true",
        help="ignore the IDS files and fields of `data update`",
    )


def _show(parser: Any) -> None:
    parser.add_argument("satellite", metavar="SATELLITE", help="a name, a code or a TOML file")
    summary = "write the plates as GROOPS's table of surfaces, or as a table (.csv)"
    parser.add_argument("-o", "--output", metavar="OUT", help=summary)
    _variant(parser)
    _plot(parser)


def _evaluate(parser: Any) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE|SATELLITE", help="orbit; or a name, for its nominal one")
    summary = "write the table as CSV, or the attitude as CCSDS AEM (.aem) or ORBEX (.obx)"
    add("-o", "--output", metavar="OUT", help=summary)
    add(
        "--step",
        type=float,
        metavar="S",
        help="seconds between the epochs; by default the orbit's own, or 60",
    )
    _span_and_model(parser)


def _fit(parser: Any) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help=f"{_ORBITS}; with none, CNES's is fetched")
    _archive(parser)
    add("-o", "--output", metavar="OUT", help="write the whole fit (.json) or its arcs (.csv)")
    _residuals_and_json(parser)
    _span_and_model(parser)
    _estimates(_arcs(parser))


def _demo(parser: Any) -> None:
    add = parser.add_argument
    add("satellite", nargs="?", default="jason-3", metavar="SATELLITE", help="default jason-3")
    add(
        "-o",
        "--output",
        metavar="FOLDER",
        help="the folder for its files; by default a new one, demo-SATELLITE",
    )
    add("--force", action="store_true", help="write into a folder that is not empty")
    _data_folder(parser)


def _archive(parser: Any) -> None:
    summary = "an address or a folder that is laid out as the IDS's (OREKIT_DORIS_ARCHIVE)"
    parser.add_argument("--archive", metavar="ARCHIVE", help=summary)
    summary = "download again the files that the cache has"
    parser.add_argument("--refresh", action="store_true", help=summary)


def _lasers(add: Any, needs_stations: bool = False) -> None:
    add("--ranges", **_SEVERAL, help="laser ranges, as CRD or CSTG")
    summary = "SINEX of the laser stations' coordinates, and of their eccentricities"
    add("--stations", **_SEVERAL, required=needs_stations, help=summary)
    add("--ocean-loading", **_REPEATED, help="ocean tide loading, as BLQ; repeatable")


def _validate(parser: Any) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="ORBIT", help=f"{_ORBITS}, or a saved solution")
    _lasers(add, needs_stations=True)
    _archive(parser)
    add("-o", "--output", "--residuals", metavar="OUT.csv", help="write the residuals")
    add("--passes", metavar="OUT.csv", help="write their mean and RMS for each pass")
    add("--json", action="store_true", help="print the figures as JSON, and nothing else")
    _span_and_model(parser)


def _locate(parser: Any) -> None:
    add = parser.add_argument
    summary = "write the beacons as SINEX, or their table (.csv); repeatable"
    add("-o", "--output", action="append", default=[], metavar="OUT", help=summary)
    add("--series", metavar="OUT.csv", help="write the weekly shifts of the beacons")
    add(
        "--antenna-offsets",
        action="store_true",
        help="also estimate a correction to each antenna's lever arm",
    )
    add("--pole", action="store_true", help="also estimate the pole's x and y for each day")
    add("--pole-table", metavar="OUT.csv", help="write that pole; it implies --pole")
    add("--no-tie", action="store_true", help="do not tie the network to the given coordinates")
    _json_and_strict(parser)
    _span_and_model(parser, "append")
    _measurements(parser)


def _determine(parser: Any) -> None:
    add = parser.add_argument
    summary = (
        "write the orbit (SP3, .oem or .cpf), the whole solution (.json), its arcs (.csv), "
        "or all of them day by day (FOLDER/)"
    )
    add("-o", "--output", action="append", default=[], metavar="OUT", help=f"{summary}; repeatable")
    add("--step", type=float, metavar="S", help="seconds between the orbit's epochs; default 60")
    summary = "carry the orbit on for so many hours; a .cpf then holds only that prediction"
    add("--predict", type=float, metavar="HOURS", help=summary)
    summary = "compare with this orbit; by default CNES's, from the archive"
    add("--save-edits", metavar="OUT.csv", help="write the decisions of the checks, for --edits")
    add("--yaw", metavar="OUT.csv", help="write the yaw that the measurements show")
    add("--compare", nargs="?", const="", metavar="ORBIT", help=summary)
    _residuals_and_json(parser)
    _span_and_model(parser)
    _measurements(parser)


def _measurements(parser: Any) -> None:
    summary = "RINEX DORIS 3, DORIS 2.2, CRD or CSTG, or folders; with none, all inputs are fetched"
    parser.add_argument("files", nargs="*", metavar="FILE", help=summary)
    _archive(parser)
    add = parser.add_argument_group("the measurements").add_argument
    add("--beacons", **_REPEATED, help="SINEX or CSV; by default that of `data update --beacons`")
    add("--phase-laws", **_REPEATED, help="ANTEX of the beacons' antennas; repeatable")
    add("--troposphere", **_SEVERAL, help="VMF3 by site, or the grid of GPT3; default Niell")
    _lasers(add)
    add("--orbit", **_REPEATED, help="a priori orbit; needed only if there is no Doppler")
    add("--cutoff", type=float, metavar="DEG", help="the lowest elevation that is used; default 10")
    add(
        "--exclude",
        action="append",
        metavar="CODE[,START,END]",
        help="leave out a beacon or a station, always or between two dates; repeatable",
    )
    add(
        "--checks",
        metavar="KINDS",
        help="all (default), none, or any of "
        "burn, beacon, station, outliers, attitude, time_bias, lever_arm, unexplained",
    )
    add(
        "--edits",
        metavar="FILE",
        help="apply the decisions of a solution (.json) or of a table (.csv)",
    )
    add("--hold-orbit", action="store_true", help="keep --orbit fixed, and only compute residuals")
    _estimates(add := _arcs(parser), ",time_bias,biases")
    add(
        "--dynamics",
        choices=("reduced", "dynamic"),
        help="reduced-dynamic, with process noise, or purely dynamic; default reduced",
    )
    add(
        "--overlap-hours",
        type=float,
        metavar="H",
        help="hours that neighbouring arcs share; default 0",
    )
    add(
        "--cpr-hours",
        type=float,
        metavar="H",
        help="hours for each set of once-per-revolution empirical accelerations; default the arc",
    )
    add(
        "--cpr-sigma",
        type=float,
        metavar="NM_S2",
        help="a priori sigma of those accelerations; default 10",
    )


def _compare(parser: Any) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs=2,
        metavar="FILE",
        help=f"the first minus the second: {_ORBITS}, solutions, or SINEX",
    )
    add("-o", "--output", metavar="OUT.csv", help="write the differences")
    add("--json", action="store_true", help="print the figures as JSON, and nothing else")
    add("--satellite", metavar="NAME", help="select one satellite from files that have several")
    _span(parser)


def _tune(parser: Any) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="ORBIT", help=_ORBITS)
    add("-o", "--output", metavar="OUT.toml", help="write the satellite's file")
    summary = "any of scale,thermal,constant,array,plates; by default the fewest that suffice"
    add("--terms", metavar="TERMS", help=summary)
    _span_and_model(parser)
    _arcs(parser)


def _residuals_and_json(parser: Any) -> None:
    parser.add_argument("--residuals", metavar="OUT.csv", help="write the residuals")
    _json_and_strict(parser)


def _json_and_strict(parser: Any) -> None:
    parser.add_argument(
        "--json", action="store_true", help="print the results as JSON, and nothing else"
    )
    parser.add_argument(
        "--strict",
        action="store_true",
        help="exit with status 3 if any part of the span has no good result",
    )


def _arcs(parser: Any) -> Any:
    """Returns what adds a further option of each arc."""
    each, add = (parser.add_argument_group(t).add_argument for t in ("each arc", "many arcs"))
    each("--arc-hours", type=float, metavar="H", help="length of an arc; default 24")
    each(
        "--drag-hours", type=float, metavar="H", help="hours for each drag scale factor; default 6"
    )
    each("--gravity", **_REPEATED, help="ICGEM or GRACE field, or a folder of them; repeatable")
    each(
        "--degree",
        type=int,
        metavar="N",
        help="degree of the gravity field; default its own, up to 90",
    )
    each("--dealiasing", **_SEVERAL, help="AOD1B's days and atmospheric tides, or a folder of them")
    each("--ocean-tides", metavar="FILE", help="a model in the IERS's layout; default FES2004")
    each(
        "--atmosphere",
        metavar="NAME",
        help="nrlmsise00 (default), dtm2000, jb2008, harris-priester, or FILE.py:FUNCTION",
    )
    each(
        "--forces",
        metavar="FILE.py:FUNCTION",
        help="a function that returns further Orekit force models; it is run as Python code",
    )
    add(
        "-j", "--jobs", type=int, metavar="N", help="worker processes; by default one for each core"
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--checkpoint", metavar="FOLDER", help="keep finished arcs here for later runs")
    return each


def _estimates(add: Any, further: str = "") -> None:
    add(
        "--estimate",
        metavar="TERMS",
        help=f"parameters: any of drag,srp,1cpr{further}, or none; default drag,1cpr",
    )
    add("--burns", choices=("model", "cut"), help="what to do at manoeuvres; default model")


def _data(parser: Any) -> None:
    _data_folder(parser)
    summary = "download current Orekit data, and the IDS mass and manoeuvre files of satellites"
    actions = parser.add_subparsers(metavar="ACTION")
    update = actions.add_parser("update", topic="data", help=summary, description=summary)
    update.set_defaults(handler=("data", "update"))
    add = update.add_argument
    add("satellites", nargs="*", metavar="SATELLITE", help="those whose IDS files to fetch")
    add(
        "--folder",
        metavar="FOLDER",
        help="by default OREKIT_DATA, else orekit-data in the working directory",
    )
    add("--ids-only", action="store_true", help="leave the Orekit data as they are")
    add("--beacons", action="store_true", help="fetch the beacons' coordinates, not Orekit data")
    summary = "fetch monthly gravity fields, as 2019-11 2020-02, not Orekit data"
    add("--gravity", nargs=2, metavar=("FIRST", "LAST"), help=summary)
    for name, what in (
        ("orekit", "base address of the Orekit data"),
        ("ids", "base address of the IDS files"),
        ("beacons", "address of the beacons' SINEX file"),
        ("gravity", "base address of the fields"),
    ):
        variable = f"OREKIT_DORIS_{name.upper()}_URL"
        default, summary = os.environ.get(variable), f"{what} ({variable})"
        add(f"--{name}-url", metavar="URL", default=default, help=summary)
    add(
        "--timeout",
        type=float,
        default=30.0,
        metavar="S",
        help="seconds to wait for a silent server; default 30",
    )
