"""``evaluate``."""

import os
import re
from argparse import Namespace

import numpy as np
import pandas as pd

from ..base.display import text_table
from ..base.errors import InputError
from ..base.files import ending_of, write_lines
from ..base.timescales import label
from ..catalog.lookup import identify
from ..formats.dataframes import write_csv
from ..jobs.evaluate import is_sparse
from ..jvm.session import data_source, is_running
from ..jvm.table_cache import enable_table_cache
from ..model.holder import model_of
from ..orbits.attitude_files import as_aem, as_orbex
from ..satellite_api import Satellite
from .subjects import check_outputs, given, one_subject, satellite_of


def evaluate(options: Namespace) -> None:
    check_outputs(options)
    if not is_running():
        enable_table_cache()
    if len(options.files) == 1 and _names_a_satellite(options.files[0]):
        if options.satellite:
            raise InputError("--satellite goes with an orbit file, not with another satellite")
        satellite, orbit = satellite_of(options.files[0], options), None
    else:
        satellite, orbit = one_subject(options)
    table = satellite.evaluate(orbit, **given(options, ("start", "hours", "step")))
    if options.output:
        _write(table, satellite, options.output)
    if options.plot:
        from .pictures import draw_evaluation

        draw_evaluation(table, options.plot)
    real = "" if orbit else " (no file was given, so this is not where it really was)"
    print(f"{satellite.name} on {table.attrs['orbit']}{real}")
    print(text_table(_summary(satellite, table)))
    if options.output:
        print(f"wrote {len(table)} rows to {options.output}")


def _write(table: pd.DataFrame, satellite: Satellite, path: str) -> None:
    if lines_of := {"aem": as_aem, "obx": as_orbex}.get(ending_of(path)):
        times, quaternions = table["time_tai"].to_numpy(), table.filter(regex=r"^q\d").to_numpy()
        write_lines(path, lines_of(times, quaternions, model_of(satellite).mission))
    else:
        write_csv(table, path)


def _names_a_satellite(word: str) -> bool:
    if word.lower().endswith(".toml"):
        return True
    return not os.path.isfile(word) and bool(identify(word) or not re.search(r"[./\\*]", word))  # noqa: PTH113


def _summary(satellite: Satellite, table: pd.DataFrame) -> list[tuple[str, str]]:
    def extent(values: pd.Series, unit: str) -> str:
        ends = dict.fromkeys(f"{value:.1f}" for value in (values.min(), values.max()))
        return f"{' to '.join(ends)} {unit}"

    def size(*forces: str) -> pd.Series:
        axes = ("radial", "along", "cross")
        return np.sqrt(sum(sum(table[f"{f}_{a}_nm_s2"] for f in forces) ** 2 for a in axes))

    times, shares = table["time_tai"].to_numpy(), table["regime"].value_counts(normalize=True)
    rows = [
        ("span", f"{label(times[0])} to {label(times[-1])}, {len(table)} epochs"),
        ("macromodel", satellite.macromodel.name),
        ("mass", extent(table["mass_kg"], "kg")),
        ("beta", extent(table["beta_deg"], "deg")),
        ("attitude", ", ".join(f"{name} {100 * share:.1f} %" for name, share in shares.items())),
        ("in shadow", f"{100 * (1 - table['lighting'].mean()):.1f} % of the time"),
        ("solar radiation", extent(size("srp"), "nm/s2")),
        ("Earth radiation", extent(size("albedo", "infrared"), "nm/s2")),
        ("area to the flow", extent(table["drag_area_m2"], "m2")),
    ]
    if is_sparse(times):
        rows[4:] = [
            ("the rest", "is not summed up, as the epochs are too far apart to stand for the orbit")
        ]
    rows += [
        (f"measured {what}", f"covers {100 * table.attrs[f'{what}_coverage']:.1f} % of the epochs")
        for what in ("attitude", "array")
        if f"{what}_coverage" in table.attrs
    ]
    rows.append(("Orekit data", data_source().description))
    return [("  " + name, value) for name, value in rows]
