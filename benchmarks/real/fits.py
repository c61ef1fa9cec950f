"""Fits to real orbits, with our models and with stock Orekit."""

from dataclasses import replace
from functools import partial
from math import radians
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import orekit_doris as od
from orekit_doris.inputs.orbit_sources import orbit_for
from orekit_doris.inputs.spans import Span
from orekit_doris.jobs.fit import cut, fit, fit_arc
from orekit_doris.jobs.running.arcs import Arc
from orekit_doris.jobs.running.runner import Runner
from orekit_doris.jobs.settings import Settings

from .files import Files, heading, row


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
JASON_1 = Case("Jason-1", "jason-1", "ssaja102*", "2003-01-07T04:24")
JASON_2024 = Case("Jason-3", "jason-3", "ssaja320.b24122*", "2024-05-01T22:51")
SPOT_2 = Case("SPOT-2, 1794 kg", "spot-2", "SP2_VOR*", "2009-02-14T23:56", {"mass": 1794})
SPOT_4 = Case("SPOT-4, 2695 kg", "spot-4", "SP4_VOR*", "2009-06-30T23:56", {"mass": 2695})
SPOT_5 = Case("SPOT-5, 3011 kg", "spot-5", "ssasp501*", "2010-06-20T00:06", {"mass": 3011})
CASES = (
    JASON_1,
    Case("Jason-2, 500 kg", "jason-2", "JA2_VOR*", "2008-07-11T21:56", {"mass": 500}),
    Case("Jason-3", "jason-3", "ssaja320.b19330*", "2019-11-26T17:10"),
    JASON,
    JASON.variant("15 deg limit (wrong)", overrides={"attitude.limit_changes": []}),
    JASON_2024,
    ENVISAT,
    ENVISAT.variant("other tilt (wrong)", overrides={"array.tilt_deg": -22}),
    SENTINEL_3,
    SENTINEL_3.variant("other tilt (wrong)", overrides={"array.tilt_deg": -24}),
    SENTINEL_6,
    SENTINEL_6.variant("`rev20`", macromodel="rev20"),
    SPOT_2,
    SPOT_2.variant("other tilt (wrong)", mass=1794, overrides={"array.tilt_deg": -17}),
    SPOT_4,
    SPOT_4.variant("other tilt (wrong)", mass=2695, overrides={"array.tilt_deg": -5}),
    SPOT_5,
    TOPEX,
    TOPEX.variant("no offset (wrong)"),
    TOPEX.variant("offset +40 deg", overrides={"array.offset_deg": 40}),
    TOPEX.variant("steered above 80 deg", overrides=OFFSET | STEERED),
    TOPEX.variant("steered, no offset (wrong)", overrides=STEERED),
    Case("CryoSat-2", "cryosat-2", "cryosat2-states.txt", "2020-03-18T22:06"),
    Case("SARAL", "saral", "saral-20240101*", "2024-01-01T00:00"),
    SWOT := Case("SWOT", "swot", "swot-states.txt", "2024-10-12T00:00"),
    SWOT.variant(
        "flat array (wrong)", overrides={"array.angles_by_beta": [{"from_beta_deg": 0, "deg": 0}]}
    ),
    SWOT.variant("forward (wrong)", overrides={"attitude.direction": "forward"}),
    SWOT.variant(
        "array on the Sun (wrong)", overrides={"array.pointing": "sun", "array.angles_by_beta": []}
    ),
)
ESTIMATES = (("drag",), ("drag", "srp"), ("drag", "1cpr"))


def read(path: Path) -> od.Orbit:
    if path.suffix != ".txt":
        return od.read_orbit(path)
    columns = ["mjd", "x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s"]
    table = pd.read_csv(path, sep=r"\s+", names=columns, usecols=range(7))
    days = pd.to_timedelta(table["mjd"] - 40587, "D").dt.round("s")
    return od.read_orbit(table.assign(time_tai=pd.Timestamp("1970-01-01") + days))


def with_stock_forces(name: str, arc: Arc, **settings: Any) -> Any:
    import stock  # in the worker, as it starts a JVM
    from orekit_dynamics import solve_in_orekit

    return solve_in_orekit(arc, partial(getattr(stock, name), **settings))[0]


def variants(case: Case, files: Files) -> dict[str, Arc]:
    satellite = od.satellite(case.name, use_downloads=False, **case.settings)
    orbit = orbit_for(satellite._model, read(files[case.pattern]), Span(case.start, 24))
    (arc,) = cut(satellite._model, orbit, Settings())
    solvers = {"ours": fit_arc}
    if case.with_stock:
        nominal = satellite.evaluate(orbit, earth_radiation=False)
        steers = nominal["regime"].mode()[0] == "steering"
        yaw = None if steers else radians(90 * round(nominal["yaw_deg"].median() / 90))
        solvers["stock box"] = partial(with_stock_forces, "box_forces", yaw=yaw)
        solvers["cannonball"] = partial(with_stock_forces, "cannonball_forces")
    return {k: replace(arc, solve=solve) for k, solve in solvers.items()}


def models(files: Files) -> None:
    rows = [(case, *item) for case in CASES for item in variants(case, files).items()]
    work = [
        replace(arc, settings=replace(arc.settings, estimate=terms))
        for _, _, arc in rows
        for terms in ESTIMATES
    ]
    fits = fit(work, Runner(progress=True)).arcs
    heading(
        "Satellite",
        "Start (UTC)",
        "Beta",
        "Model",
        "3D, drag only",
        "Scale",
        "3D",
        "Radial",
        "Along",
    )
    for k, (case, model, _) in enumerate(rows):
        plain, scaled, free = three = [fits.iloc[3 * k + j] for j in range(3)]
        where = case.label, case.start.replace("T", " "), f"{free.beta_deg:.0f}"
        if not case.with_stock or model != "ours":
            where, model = ("", "", ""), model if case.with_stock else f"ours, {case.label}"
        flags = "".join(f" ({status})" for status in {each.status for each in three} - {"ok"})
        sizes = 100 * free.rms_3d_m, 100 * free.rms_radial_m, free.along_1cpr_nm_s2
        first = f"{100 * plain.rms_3d_m:.1f}", f"{scaled.srp_scale:.3f}"
        row(*where, model + flags, *first, *(f"{size:.1f}" for size in sizes))


def gravity(files: Files) -> None:
    heading("Arc", "EIGEN-6S", "Monthly field")
    for case in (JASON_1, ENVISAT, SPOT_4, SPOT_5, SENTINEL_3, JASON, SENTINEL_6, JASON_2024):
        satellite = od.satellite(case.name, use_downloads=False, **case.settings)
        span = {"start": case.start, "hours": 24, "progress": False}
        arcs = (
            satellite.fit(files[case.pattern], gravity=g, **span).arcs.iloc[0]
            for g in (None, files.monthly_fields)
        )
        sizes = (f"{100 * arc.rms_3d_m:.2f} ({100 * arc.rms_radial_m:.2f})" for arc in arcs)
        row(f"{case.label.split(',')[0]}, {case.start[:10]}", *sizes)


def burns(files: Files) -> None:
    heading("Satellite", "Day", "3D RMS with the IDS file", "Without")
    for code, pattern, day in (
        ("ja3", "ssaja320.b19330*", "2019-12-03"),
        ("sp5", "ssasp501*", "2010-06-28"),
    ):
        listed, unlisted = (
            od.satellite(code, manoeuvre_file=file, use_downloads=False)
            .fit(files[pattern], start=day, hours=24, progress=False)
            .arcs.iloc[0]
            for file in (files[f"{code}man.txt"], None)
        )
        without = f"{100 * unlisted.rms_3d_m:.1f} cm, {unlisted.status}: {unlisted.message}"
        row(listed.satellite, day, f"{100 * listed.rms_3d_m:.1f} cm", without)


def prediction(files: Files) -> None:
    """A CPF is itself a propagated orbit, so a wrong frame or time scale would not fit."""
    orbit = od.read_orbit(files["41240_cpf*"])
    arcs = od.satellite(orbit.satellite, use_downloads=False).fit(orbit, progress=False).arcs
    heading("Orbit", "Epochs", "Arcs ok", "Radial", "Along", "Cross")
    sizes = (f"{arcs[f'rms_{a}_m'].mean():.2f} m" for a in ("radial", "along", "cross"))
    row("Jason-3's CPF", len(orbit), f"{(arcs.status == 'ok').sum()} of {len(arcs)}", *sizes)


def main(files: Files) -> None:
    prediction(files)
    gravity(files)
    burns(files)
    models(files)
