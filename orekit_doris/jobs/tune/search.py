"""Tuning a macromodel on some arcs, and testing the result on the others."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from math import log

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.timescales import DAY, to_seconds
from ...model.tables import Model, with_optics
from ...model.tunables import TERMS, Tunable, tunables, with_values
from ...orbits.orbit import Orbit
from ...results.arcs import ArcResult
from ...results.tuning import FITTED, HELD_OUT, Tuning
from ..fit import cut, fit_arc
from ..running.arcs import Arc
from ..running.runner import Runner
from ..settings import Settings, chosen
from .arc import tune_arc
from .slow_errors import Answer, Errors, SlowErrorFit

_ERRORS = Errors(np.array([0.2, 0.2, 1.0, 1.0]), np.array([0.3, 0.3, 2.5, 2.5]), 20 * DAY)
"""In nm/s2, along and across track: about what real fits leave where the plates are right."""
_BEST_REAL_FIT = 0.014
_AS_LIKELY = log(3)


def terms_of(model: Model, given: str | Iterable[str] | None) -> tuple[str, ...] | None:
    if given is None:
        return None
    known = {tunable.term for tunable in tunables(model.macromodel)}
    if not (terms := chosen(given, [term for term in TERMS if term in known], "tune")):
        raise InputError("terms is empty, which leaves nothing to tune")
    return terms


def tune(
    model: Model, orbit: Orbit, terms: tuple[str, ...] | None, settings: Settings, runner: Runner
) -> Tuning:
    every = [replace(arc, solve=tune_arc) for arc in cut(model, orbit, settings)]
    arcs = [arc for arc in every if not len(arc.model.burns)]
    _require_arcs(len(arcs), orbit)
    before = dict(
        zip(
            map(id, arcs),
            replace(runner, stage="pass 1 of 2, as given").run(arcs, _headline),
            strict=True,
        )
    )
    results = [before.get(id(arc)) or arc.result("burn", "") for arc in every]
    roles = [_fault(result) for result in results]
    usable = [k for k, role in enumerate(roles) if not role]
    _require_arcs(len(usable), orbit)
    split = _split([results[k] for k in usable])
    for place, k in enumerate(usable):
        roles[k] = FITTED if place < split else HELD_OUT

    parameters = _fitted_values(model, [results[k] for k in usable[:split]], terms)
    macromodel = with_values(model.macromodel, parameters.set_index("parameter")["tuned"].to_dict())
    after = dict(enumerate(results))
    if len(parameters):
        trials = [_trial(every[k], with_optics(every[k].model, macromodel)) for k in usable]
        after |= zip(
            usable,
            replace(runner, stage="pass 2 of 2, as tuned").run(trials, _headline),
            strict=True,
        )
    return Tuning(model, macromodel, orbit.source, parameters, roles, results, [*after.values()])


def _headline(result: ArcResult) -> str:
    return f"{result.figures['along_1cpr_nm_s2']:.2f} nm/s2 along track"


def _trial(arc: Arc[Orbit], model: Model) -> Arc[Orbit]:
    return replace(arc, model=model, solve=fit_arc)


def _require_arcs(count: int, orbit: Orbit) -> None:
    if count < 2:
        raise InputError(
            f"{orbit.source}: {count} arc(s) with no burn and no doubt of the yaw; "
            "tuning needs one to fit and one to test the result on, and is better with weeks"
        )


def _fault(result: ArcResult) -> str:
    if result.status != "ok":
        return {"manoeuvre": "burn"}.get(result.status, result.status)
    if result.findings:
        return "burn"
    return "yaw switch" if result.figures["may_switch"] else ""


def _split(results: Sequence[ArcResult]) -> int:
    """How many to fit: the first two thirds; or from a half to three quarters, if a gap follows."""
    count = len(results)

    def merit(k: int) -> tuple[int, float]:
        gap = (results[k].start - results[k - 1].end) // np.timedelta64(10, "D")
        return int(gap), -abs(k - 2 * count / 3)

    return max(range((count + 1) // 2, max(3 * count // 4, (count + 1) // 2) + 1), key=merit)


def _fitted_values(
    model: Model, results: Sequence[ArcResult], terms: tuple[str, ...] | None
) -> pd.DataFrame:
    each, tables = tunables(model.macromodel), [result.tables["slopes"] for result in results]
    # What spoils the accelerations spoils the positions too, so a better fit has more weight.
    part = np.clip(np.median([r.figures["rms_3d_m"] for r in results]) / _BEST_REAL_FIT, 0.1, 1)
    fit = SlowErrorFit(
        np.array([to_seconds(result.start) for result in results]),
        np.array([table["value"] for table in tables]),
        np.array([table[[t.name for t in each]] for table in tables]),
        _ERRORS._replace(own=part * _ERRORS.own, lasting=part * _ERRORS.lasting),
    )

    def answer(terms: Sequence[str]) -> Answer:
        return fit.solve(np.array([t.a_priori_sigma * (t.term in terms) for t in each]))

    if terms is None:
        known = [*dict.fromkeys(t.term for t in each)]
        sets = [some for size in range(len(known) + 1) for some in combinations(known, size)]
        terms = _smallest({some: answer(some).evidence for some in sets}, each)
    changes, sigmas, _ = answer(terms)
    # The scale multiplies the coefficients, so its change takes up a part of theirs.
    if (factor := 1 + changes[0] / each[0].value) <= 0:
        raise InputError("these orbits ask for a negative scale; are they of this satellite?")
    table = pd.DataFrame(each).set_axis(["parameter", "term", "unit", "before", "prior"], axis=1)
    changes = np.where(table["term"].isin(("array", "plates")), changes / factor, changes)
    table = table.assign(tuned=table["before"] + changes, sigma=sigmas)
    columns = ["parameter", "term", "before", "tuned", "sigma", "prior", "unit"]
    return table.loc[table["term"].isin(terms), columns].reset_index(drop=True)


def _smallest(evidence: dict[tuple[str, ...], float], each: Sequence[Tunable]) -> tuple[str, ...]:
    """Of the sets of terms that are about as likely as the best, that with the fewest values."""
    likely = [terms for terms in evidence if evidence[terms] > max(evidence.values()) - _AS_LIKELY]
    return min(likely, key=lambda terms: (sum(t.term in terms for t in each), -evidence[terms]))
