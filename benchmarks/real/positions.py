"""Beacons from a real week of HY-2A, from the real files of mid-2009, and from a simulated week."""

import runpy
import tempfile
from types import SimpleNamespace

import numpy as np
import pandas as pd

import orekit_doris as od
from orekit_doris.cli.pictures import draw_location

from .files import DOCS, Files, heading, row

XYZ, ENU = ["x_m", "y_m", "z_m"], ["east_m", "north_m", "up_m"]


def centimetres(values: object) -> str:
    return ", ".join(f"{100 * value:.1f}" for value in np.ravel(values))


def rms(figures: dict) -> str:
    return centimetres([figures[f"rms_{name}"] for name in ENU])


def pole(located: od.Location) -> str:
    """The RMS in x and y, and that of the formal errors."""
    table = located.pole
    apart = table[["x_mas", "y_mas"]].to_numpy() - table[["iers_x_mas", "iers_y_mas"]].to_numpy()
    true, said = (
        np.sqrt(np.mean(np.square(each), 0)) for each in (apart, table.filter(like="sigma"))
    )
    return "{:.2f}, {:.2f}; formal {:.2f}, {:.2f}".format(*true, *said)


def added(whole: od.Location, parts: list[od.Location]) -> str:
    """From their SINEX files, by the reader of the tests, which shares no code with the writer."""
    combination = SimpleNamespace(
        **runpy.run_path(str(DOCS.parent / "tests/support/combination.py"))
    )
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{k}.snx" for k in range(1 + len(parts))]
        for located, path in zip((whole, *parts), paths, strict=True):
            located.save(path)
        week, *halves = map(combination.read, paths)
    is_position = np.array([kind.startswith("STA") for kind, _ in week.names]) & ~week.is_fixed
    apart = 1e3 * (combination.solved(week, halves)[0] - week.estimates)[is_position]
    return f"{np.sqrt(np.mean(apart**2)):.2f} RMS, {np.abs(apart).max():.2f} at most"


def week(files: Files) -> None:
    given, counts = od.read_beacons(files["assembled.snx"]), od.read_tracking(files["h2adata998*"])
    # The centre of gravity is the one that the antenna check gives.
    center = od.satellite("hy-2a").center_of_gravity() + np.array([0.086, 0.007, 0.028])
    satellite = od.satellite(
        "hy-2a", overrides={"mass.center_of_gravity_m": list(center)}, use_downloads=False
    )
    options = {
        "phase_laws": files.all("doris_phase_law*"),
        "ocean_loading": files["OLOAD_GO*"],
        "progress": False,
    }

    def locate(beacons: object = given, **more: object) -> od.Location:
        return od.locate(counts, beacons, satellites=satellite, **options, **more)

    spans = {}, {"hours": 96}, {"start": "2012-08-29 TAI"}
    whole, first, second = (locate(pole=True, **span) for span in spans)
    draw_location(whole, str(DOCS / "hy-2a-shifts.png"))
    table, figures = (
        whole.to_frame().set_index("code"),
        od.compare(whole.beacons, given, start="2012-08-28T12").figures,
    )
    row(
        "The week less the given file: median; RMS",
        f"{100 * figures['median_3d_m']:.1f}; {rms(figures)}",
    )
    for code in figures["outliers"]:
        row(f"{code}, which stands out", centimetres(table.loc[code, ENU]))
    row("Its halves", rms(od.compare(first.beacons, second.beacons).figures))
    row("The factor of the formal errors", f"{whole.error_factor:.2f}")
    row("The loose network's Helmert parameters", centimetres(whole.helmert.loc["loose"]))
    row("Its pole less the IERS's, mas", pole(whole))
    row("The halves' normal equations less the week, mm", added(whole, [first, second]))
    with_gpt3 = [locate(pole=True, troposphere=files["gpt3_5*"], **span) for span in spans]
    figures = od.compare(with_gpt3[0].beacons, given, start="2012-08-28T12").figures
    halves = od.compare(*(half.beacons for half in with_gpt3[1:])).figures
    row("With GPT3: the week; its halves", rms(figures), rms(halves), pole(with_gpt3[0]))
    changed = given.to_frame("2012-08-28T12").drop_duplicates("code").set_index("code").drop("KIUB")
    changed.loc["YASB", "x_m"] += 1
    again = locate(changed.reset_index()).to_frame().set_index("code")
    apart = (again[XYZ] - table[XYZ]).apply(np.linalg.norm, axis=1)
    row(
        "Given 1 m off; not given; the worst other",
        centimetres([*apart[["YASB", "KIUB"]], apart.drop(["YASB", "KIUB"]).max()]),
    )
    shared = [first.to_frame().query("status != 'new'"), given]
    for label, beacons in zip(("the first half's", "the given"), shared, strict=True):
        days = satellite.determine(counts, beacons, start="2012-08-29 TAI", **options).arcs
        row(
            f"The last three days with {label} beacons, mm/s",
            ", ".join(f"{v:.4f}" for v in days["rms_mm_s"]),
            days["counts_used"].sum(),
        )


def mid_2009(files: Files) -> None:
    tracking = [files["DORDATA_090711.SP4"], files["DORDATA_090610.EN1"]]
    masses, options = (
        [files["SP4_COM*"], files["EN1_COM*"]],
        {"gravity": files.monthly_fields, "progress": False},
    )
    located = od.locate(tracking, files["assembled.snx"], mass_file=masses, **options)
    for label, beacons in (("given", files["assembled.snx"]), ("located", located.beacons)):
        found = od.satellite("spot-4", mass_file=masses[0]).determine(
            tracking[0], beacons, **options
        )
        figures = od.compare(found, files["SP4_POR*"]).figures
        row(
            f"SPOT-4 less CNES's, with the {label} beacons",
            centimetres([figures[f"rms_{a}_m"] for a in ("radial", "along", "cross")]),
        )


def simulated(files: Files) -> None:
    truth = od.read_beacons(files["assembled.snx"]).to_frame("2019-12-13").drop_duplicates("code")
    truth = truth[~truth["domes"].str[:5].duplicated(keep="last")][["code", *XYZ]]
    counts = [
        od.satellite(name, use_downloads=False).simulate(
            None, truth, start="2019-12-10 TAI", hours=168, seed=k
        )
        for k, name in enumerate(("jason-3", "sentinel-3a", "cryosat-2"))
    ]
    given = truth.assign(**truth[XYZ] + np.random.default_rng(0).normal(0, 0.03, (len(truth), 3)))
    located = od.locate(counts, given, pole=True, progress=False)
    row("Its pole, with beacons that are given 3 cm off", pole(located))
    errors = od.compare(located.beacons, od.read_beacons(truth)).to_frame().set_index("code")[ENU]
    formal = located.to_frame().set_index("code").filter(like="sigma")
    true, said = (np.sqrt((pd.DataFrame(each) ** 2).mean()) for each in (errors, formal))
    row(
        "A simulated week of three satellites: true; formal errors",
        f"{centimetres(true)}; {centimetres(said)}",
    )
    row("Its pole, in the true frame", pole(od.locate(counts, truth, pole=True, progress=False)))


def main(files: Files) -> None:
    heading("What", "East, north, up, cm")
    week(files)
    mid_2009(files)
    simulated(files)
