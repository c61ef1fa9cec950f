"""The models and versions that made a result, as names with plain texts."""

import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version

import numpy as np

from ..base.timescales import to_seconds
from ..base.version import __version__
from ..jvm.session import data_source
from ..model.tables import Model

_installed = cache(version)


def of_software() -> Iterator[tuple[str, str]]:
    yield "orekit-doris", __version__
    yield "orekit-jpype", _installed("orekit-jpype")
    yield "Orekit data", data_source().description


def of_satellite(model: Model, time: np.datetime64) -> Iterator[tuple[str, str]]:
    yield "satellite", model.mission.name
    document = repr(model.mission.document).encode()
    yield "satellite file", f"SHA-256 {hashlib.sha256(document).hexdigest()[:12]}"
    yield "macromodel", model.macromodel.name
    yield "drag coefficient", f"{model.surfaces.drag_coefficient:.10g}"
    yield "mass in kg", f"{model.mass(to_seconds(time)):.10g}"
    changes = {
        "a timeline": model.has_timeline,
        "measured attitude": len(model.guidance.measured),
        "measured array angles": len(model.surfaces.wings),
    }
    given = (name for name, is_given in changes.items() if is_given)
    yield "attitude", " and ".join([f"the {model.mission.law.name} law", *given])
    yield "manoeuvres", "of a file" if model.has_manoeuvre_file else "no file"
