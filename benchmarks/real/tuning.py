"""What `tune` makes of four satellites."""

import tempfile

from matplotlib.figure import Figure

import orekit_doris as od

from .files import DOCS, Files, heading, row

CASES = {
    "spot-5": "ssasp501*",
    "jason-3": "ssaja320*",
    "sentinel-3a": "ssas3a20*",
    "sentinel-6a": "ssas6a30*",
}


def other_season(files: Files, tuning: od.Tuning) -> None:
    with tempfile.TemporaryDirectory() as folder:
        tuning.save(path := f"{folder}/tuned.toml")
        for name in ("spot-5", path):
            satellite = od.satellite(name, mass_file=files["SP5_COM*"], use_downloads=False)
            inputs = files["DORDATA_030114.SP5"], files["assembled.snx"]
            arcs = satellite.determine(*inputs, gravity=files.monthly_fields, progress=False).arcs
            along = arcs["along_1cpr_nm_s2"][0]
            print(f"SPOT-5 in January 2003, {satellite.macromodel.name}: {along:.2f} nm/s2")


def main(files: Files) -> None:
    figure, tunings = Figure((10, 6), layout="constrained"), {}
    heading(
        "Satellite", "Terms", "Days fitted (beta)", "Along", "Days held out (beta)", "Along", "Gain"
    )
    for name, pattern in CASES.items():
        satellite = od.satellite(name, mass=3011 if name == "spot-5" else None, use_downloads=False)
        found = tunings[name] = satellite.tune(
            files.all(pattern), gravity=files.monthly_fields, progress=False
        )
        cells = [
            cell
            for r in found._rows()[1:]
            for cell in (f"{r[1]} ({r[3]})", r[4].replace("->", "→"))
        ]
        row(
            name,
            ", ".join(found.parameters["term"].unique()),
            *cells,
            "yes" if found.has_gain else "no",
        )
    for ax, name in zip(figure.subplots(2), tunings, strict=False):
        od.plots.tuned_amplitudes(tunings[name], ax)
    figure.savefig(DOCS / "tuning.png", dpi=80)
    print("", tunings["spot-5"], sep="\n")
    other_season(files, tunings["spot-5"])
