"""The orbit that follows the last good arc of a solution."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.errors import InputError, warn
from ..base.timescales import from_seconds, label, to_seconds
from ..catalog.lookup import identify
from ..estimation.dynamics.trajectory import covered_timeframe
from ..estimation.force_models import OWN_TIDES, ForceModels, models_given
from ..estimation.parameters.burns import burns_of
from ..estimation.prediction import predicted
from ..inputs.history import with_mass
from ..model.tables import Model, nominal_model
from ..orbits.interpolation import KnownBurn
from ..orbits.orbit import Orbit
from ..quality.findings import IN_DOUBT
from .arcs import ArcResult
from .provenance import of_satellite

_LONGEST = 240.0
"""Hours. The predictions of the ILRS are for five days."""
_STEP = 60.0


class Makers(NamedTuple):
    """The models that made a solution in this process."""

    model: Model
    models: ForceModels


def check_hours(hours: float) -> None:
    if not 0.25 <= hours <= _LONGEST:
        raise InputError(f"a prediction must last from 0.25 to {_LONGEST:g} hours, not {hours}")


def prediction(arc: ArcResult, hours: float, makers: Makers | None, model: Model | None) -> Orbit:
    check_hours(hours)
    if (final := arc.tables.get("final")) is None:
        raise InputError(
            "this solution cannot be carried on: its orbit was fixed, "
            "or an earlier release saved it"
        )
    recorded = dict(arc.tables["models"].to_numpy().tolist())
    if model and (differences := _differences(model, arc, recorded)):
        warn(f"the satellite differs from that of the solution in its {differences}")
    models = makers.models if makers else _models_as(recorded)
    model = model or (makers.model if makers else _satellite_as(recorded, arc))
    start = final["time_tai"].to_numpy()[0]
    for finding in (f for f in arc.findings if f.action == IN_DOUBT and f.end >= start):
        warn(f"the prediction starts from a state that is in doubt: {finding.message}")

    seconds = np.arange(0, _clear_seconds(model, start, hours) + _STEP / 2, _STEP)
    end = from_seconds(to_seconds(start) + seconds[-1])
    model = model.during(to_seconds(start), to_seconds(end))
    frame = covered_timeframe(model, start, end)
    # The parameters were estimated with the arc's own field.
    models = models.of_date(arc.start + (arc.end - arc.start) / 2)
    models = replace(models, dealiasing=replace(models.dealiasing, has_days=False))  # not warned of
    states, roots = predicted(final, models, models.dynamics(model, frame), seconds)
    burns = (
        KnownBurn(frame.times(b.start), frame.times(b.end), tuple(b.delta_v.tolist()))
        for b in burns_of(model, start)
    )
    return Orbit(
        frame.times(seconds),
        states,
        arc.satellite,
        "the predicted orbit",
        np.linalg.norm(roots[:, :3], axis=2),
        roots @ roots.mT,
        burns=tuple(burns),
        predicted_from=start,
    )


def _clear_seconds(model: Model, start: np.datetime64, hours: float) -> float:
    """Whole steps that cover the hours, unless a burn of unknown size comes first."""
    asked, origin = float(np.ceil(round(3600 * hours / _STEP, 6)) * _STEP), to_seconds(start)
    burns = model.during(origin, origin + asked).burns
    if not len(unknown := burns[np.isnan(burns).any(axis=1), 0]):
        return asked
    cause = f"the manoeuvre of {label(from_seconds(unknown[0]))} has no known delta-V"
    if (clear := (unknown[0] - origin) // _STEP * _STEP) < 900:
        raise InputError(f"nothing can be predicted, since {cause}")
    warn(f"the prediction ends early, since {cause}")
    return float(clear)


def _differences(model: Model, arc: ArcResult, recorded: dict[str, str]) -> str:
    return ", ".join(k for k, value in of_satellite(model, arc.end) if value != recorded[k])


def _satellite_as(recorded: dict[str, str], arc: ArcResult) -> Model:
    """That of the catalogue, if it is the one that made a saved solution."""
    cause = "name"
    if mission := identify(arc.satellite):
        macromodel = mission.macromodel(recorded["macromodel"])
        model = nominal_model(mission, macromodel, float(recorded["drag coefficient"]))
        model = with_mass(model, float(recorded["mass in kg"]))
        if not (cause := _differences(model, arc, recorded)):
            return model
    raise InputError(
        f"the satellite of this solution differs from the catalogue's in its {cause}; "
        "give it as satellite"
    )


def _models_as(recorded: dict[str, str]) -> ForceModels:
    if recorded["forces"] or recorded["atmosphere"].startswith("the user's"):
        raise InputError(
            "this solution was made with your own forces or atmosphere, which no file can hold; "
            "predict it in the process that determines it"
        )
    gravity, degree = recorded["gravity file"] or recorded["gravity"], int(recorded["degree"])
    tides, waves = recorded["ocean tides"], recorded.get("atmospheric tides", "").splitlines()
    return models_given(
        gravity,
        degree,
        False,
        recorded["atmosphere"],
        None,
        waves or None,
        None if tides == OWN_TIDES else tides,
    )
