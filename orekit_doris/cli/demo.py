"""``demo``: a simulated day, and the ordinary commands on its files."""

import shlex
from argparse import Namespace
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..estimation.force_models import models_given
from ..formats.dataframes import write_csv
from ..formats.network import POSITION
from ..ground.places import on_ellipsoid
from ..inputs.orbit_sources import orbit_for
from ..inputs.spans import Span
from ..jobs.simulate import propagate_nominal
from ..model.holder import model_of
from ..satellite_api import satellite
from . import dispatch
from .parser import build_parser

_BEACONS = 55
"""As many as the real network has."""
_LAST_START = np.datetime64("2025-06-01")
"""Of the days that the packaged Orekit data have observed."""


def demo(options: Namespace) -> None:
    model = model_of(satellite(options.satellite, use_downloads=False))
    name, folder = model.mission.name, _folder(options, model.mission.name)
    truth, beacons, counts, ours = (
        str(folder / file) for file in ("truth.sp3", "beacons.csv", "counts.rnx", "ours.sp3")
    )
    print(
        f"These data are SIMULATED: a day of {name} propagated with its own model, and tracked by "
        f"{_BEACONS} made-up beacons.",
        flush=True,
    )
    nominal = orbit_for(model, None)
    if nominal.times[0] > _LAST_START:
        nominal = orbit_for(model, None, Span(f"{_LAST_START} TAI"))
    orbit, network = propagate_nominal(model, nominal, models_given(None, None, False)), _network()
    tracking = satellite(options.satellite, use_downloads=False).simulate(orbit, network)
    _make(folder)
    orbit.save(truth)
    write_csv(network, beacons)
    tracking.save(counts)
    print(f"wrote {truth}, {beacons} and {counts}")

    own = [
        "--satellite",
        options.satellite,
        "--mass",
        f"{model.mission.mass.initial:g}",
        "--no-downloads",
    ]
    outputs = [
        "-o",
        ours,
        "-o",
        str(folder / "solution.json"),
        "--plot",
        str(folder / "residuals.png"),
    ]
    for command in (
        ["determine", counts, "--beacons", beacons, *own, *outputs],
        ["compare", ours, truth, "--plot", str(folder / "difference.png")],
    ):
        print(f"\n$ orekit-doris {shlex.join(command)}", flush=True)
        dispatch(build_parser().parse_args(command))
    print(
        "\nThe attitude and forces of that day:\n$ orekit-doris "
        f"{shlex.join(['evaluate', ours, *own])}"
    )
    print(
        "A constant --mass is exact for these simulated data. With real data give --mass-file,\n"
        f"and expect larger errors, as no model is exact. The pictures are in {folder}"
    )


def _folder(options: Namespace, name: str) -> Path:
    if options.output is None:
        stem = f"demo-{Path(name).name}"
        names = (Path(f"{stem}-{k}" if k > 1 else stem) for k in count(1))
        return next(path for path in names if options.force or not path.exists())
    folder = Path(options.output)
    if folder.exists() and not (folder.is_dir() and (options.force or not any(folder.iterdir()))):
        raise InputError(f"{folder} is there already; name another folder, or give --force")
    return folder.absolute() if options.output.startswith("-") else folder


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made ({error.strerror})") from None


def _network() -> pd.DataFrame:
    """Evenly over the globe, on a spiral that turns by the golden angle."""
    k = np.arange(_BEACONS)
    places = on_ellipsoid(np.arcsin((2 * k + 1) / _BEACONS - 1), k * np.pi * (3 - np.sqrt(5)))
    return pd.DataFrame(places.round(3), [f"S{n:02}B" for n in k], list(POSITION)).reset_index(
        names="code"
    )
