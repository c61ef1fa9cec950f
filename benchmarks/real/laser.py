"""Orbits from real laser ranges, and from wrong models of them."""

import orekit_doris as od
from orekit_doris.cli.pictures import draw_validation

from .files import DOCS, Files, heading, row

SENTINEL = "sentinel-3a", "sentinel3a_202201*", 1130
JASON = "jason-2", "cryosat2_20090910*", 500


def main(files: Files) -> None:
    stations = od.read_stations([files["SLRF2020*"], files["ecc_xyz*"]])
    loading = {"ocean_loading": files["ilrsStations.blq"]}

    def determine(
        case: tuple, start: str | None, hours: float | None, field: bool = True, **settings: object
    ) -> od.Solution:
        name, pattern, mass = case
        guess = next(
            path for path in files.all(f"{name}.tle") if path.parent == files[pattern].parent
        )
        options = {
            "start": start,
            "hours": hours,
            "gravity": files.monthly_fields if field else None,
        }
        satellite = od.satellite(name, mass=mass, use_downloads=False, **settings)
        return satellite.determine(
            files[pattern], stations=stations, orbit=guess, progress=False, **loading, **options
        )

    center = list(od.satellite("sentinel-3a").center_of_gravity())
    first = SENTINEL, "2022-01-03 TAI", 72
    heading("Arc", "Ranges used", "RMS", "Left out in turn", "Formal 3D", "Found")
    for label, found in (
        ("Sentinel-3A, 2022-01-03, 72 h", determine(*first)),
        ("with EIGEN-6S", determine(*first, field=False)),
        ("with no correction (wrong)", determine(*first, overrides={"reflector.correction_mm": 0})),
        ("with no arm (wrong)", determine(*first, overrides={"reflector.position_m": center})),
        ("Sentinel-3A, 2022-01-10, 72 h", determine(SENTINEL, "2022-01-10 TAI", 72)),
        ("Jason-2, 2009-09-09, 36 h", jason := determine(JASON, "2009-09-09 TAI", 36)),
    ):
        arc, said = (
            found.arcs.iloc[0],
            found.findings[["kind", "subject", "action"]].drop_duplicates(),
        )
        sizes = (
            f"{arc.range_rms_mm:.1f}",
            f"{arc.left_out_rms_mm:.0f}",
            f"{1e3 * arc.formal_3d_m:.0f}",
        )
        row(
            label,
            f"{arc.ranges_used} of {arc.ranges}",
            *sizes,
            ", ".join([arc.status, *map(" ".join, said.to_numpy())]),
        )
    checked = od.satellite("jason-2", mass=500).validate(
        jason, files[JASON[1]], stations, **loading
    )
    draw_validation(checked, str(DOCS / "jason-2-ranges.png"))
    month = determine(SENTINEL, None, None, manoeuvre_file=files["s3aman.txt"])
    print("", *month._remarks(), f"written: {len(month.orbit) / (31 * 14.4):.1f} %", sep="\n")
    print(month.parameters.query("parameter.str.startswith('burn')").to_string())
