"""The table of docs/validation.md: fits to real orbits with our models and with stock Orekit.

    python benchmarks/validation.py FOLDER

FOLDER holds the orbit files that the page names. The rows are printed as Markdown.
"""

import sys
import warnings
from dataclasses import replace
from functools import partial
from math import radians
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import orekit_doris as od
from orekit_doris.estimation import arcs, runner
from orekit_doris.inputs.orbit_sources import orbit_for


class Case(NamedTuple):
    label: str
    name: str
    pattern: str
    start: str
    settings: dict[str, Any] = {}  # noqa: RUF012
    with_stock: bool = True

    def variant(self, label: str, **settings: Any) -> "Case":
        return self._replace(label=label, settings=settings, with_stock=False)


JASON = Case("Jason-3", "jason-3", "ssaja320.b19340*", "2019-12-10T03:09")
ENVISAT = Case("Envisat", "envisat", "DOR_VOR*", "2008-03-01T22:06")
SENTINEL_3 = Case("Sentinel-3A", "sentinel-3a", "ssas3a20*", "2018-12-24T22:06")
SENTINEL_6 = Case("Sentinel-6A", "sentinel-6a", "ssas6a30*", "2024-01-18T21:27")
OFFSET, STEERED = {"array.offset_deg": 50}, {"attitude.high_beta_limit_deg": 90}
TOPEX = Case(
    "TOPEX, offset +50 deg", "topex", "grgtop03*", "1997-12-12T16:58", {"overrides": OFFSET}
)
CASES = (
    Case("Jason-1", "jason-1", "ssaja102*", "2003-01-07T04:24"),
    Case("Jason-3", "jason-3", "ssaja320.b19330*", "2019-11-26T17:10"),
    JASON,
    JASON.variant("15 deg limit (wrong)", overrides={"attitude.limit_changes": []}),
    Case("Jason-3", "jason-3", "ssaja320.b24122*", "2024-05-01T22:51"),
    ENVISAT,
    ENVISAT.variant("other tilt (wrong)", overrides={"array.tilt_deg": -22}),
    SENTINEL_3,
    SENTINEL_3.variant("other tilt (wrong)", overrides={"array.tilt_deg": -24}),
    SENTINEL_6,
    SENTINEL_6.variant("`rev20`", macromodel="rev20"),
    Case("SPOT-5, 3011 kg", "spot-5", "ssasp501*", "2010-06-20T00:06", {"mass": 3011}),
    TOPEX,
    TOPEX.variant("no offset (wrong)"),
    TOPEX.variant("offset +40 deg", overrides={"array.offset_deg": 40}),
    TOPEX.variant("steered above 80 deg", overrides=OFFSET | STEERED),
    TOPEX.variant("steered, no offset (wrong)", overrides=STEERED),
    Case("CryoSat-2", "cryosat-2", "cryosat2-states.txt", "2020-03-18T22:06"),
)
ESTIMATES = (("drag",), ("drag", "srp"), ("drag", "1cpr"))


def read(path: Path) -> od.Orbit:
    if path.suffix != ".txt":
        return od.read_orbit(path)
    columns = ["mjd", "x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s"]
    table = pd.read_csv(path, sep=r"\s+", names=columns, usecols=range(7))
    days = pd.to_timedelta(table["mjd"] - 40587, "D").dt.round("s")
    return od.read_orbit(table.assign(time_tai=pd.Timestamp("1970-01-01") + days))


def stock_outfit(name: str, model: Any, **settings: Any) -> Any:
    import stock  # in the worker, as it starts a JVM

    return getattr(stock, name)(model, **settings)


def variants(case: Case, folder: Path) -> dict[str, arcs.Arc]:
    satellite = od.satellite(case.name, use_downloads=False, **case.settings)
    orbit = orbit_for(satellite._model, read(next(folder.glob(case.pattern))), case.start, 24)
    (arc,) = arcs.cut(satellite._model, orbit, arcs.Options())
    outfits = {"ours": arc.options.outfit}
    if case.with_stock:
        nominal = satellite.evaluate(orbit, earth_radiation=False)
        steers = nominal["regime"].mode()[0] == "steering"
        yaw = None if steers else radians(90 * round(nominal["yaw_deg"].median() / 90))
        outfits["stock box"] = partial(stock_outfit, "box_outfit", yaw=yaw)
        outfits["cannonball"] = partial(stock_outfit, "cannonball_outfit")
    return {k: replace(arc, options=arcs.Options(outfit=outfit)) for k, outfit in outfits.items()}


def main(folder: Path) -> None:
    warnings.simplefilter("ignore", od.OrekitDorisWarning)  # flags are printed in the table
    rows = [(case, *item) for case in CASES for item in variants(case, folder).items()]
    work = [
        replace(arc, options=replace(arc.options, estimate=terms))
        for _, _, arc in rows
        for terms in ESTIMATES
    ]
    fits = runner.run(work, progress=True).arcs
    print(
        "| Satellite | Start (UTC) | Beta | Model | 3D, drag only | Scale | 3D | Radial | Along |"
    )
    print("|---|---|--:|---|--:|--:|--:|--:|--:|")
    for k, (case, model, _) in enumerate(rows):
        plain, scaled, free = three = [fits.iloc[3 * k + j] for j in range(3)]
        where = f"{case.label} | {case.start[:10]} {case.start[11:]} | {free.beta_deg:.0f}"
        if not case.with_stock or model != "ours":
            where, model = " | | ", model if case.with_stock else f"ours, {case.label}"
        flags = "".join(f" ({status})" for status in {fit.status for fit in three} - {"ok"})
        print(
            f"| {where} | {model}{flags} | {100 * plain.rms_3d_m:.1f} | {scaled.srp_scale:.3f} "
            f"| {100 * free.rms_3d_m:.1f} | {100 * free.rms_radial_m:.1f} "
            f"| {free.along_1cpr_nm_s2:.1f} |"
        )
    print("propagations an arc:", fits["propagations"].value_counts().to_dict(), file=sys.stderr)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
