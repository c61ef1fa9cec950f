"""The ways to read measured quaternions and wing angles, and which of them an orbit bears out."""

from collections.abc import Mapping, Sequence
from math import degrees, pi, radians
from statistics import median
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.jit import Array
from ..physics.attitude import attitude
from ..physics.geometry import Geometry, earth_fixed_geometry, geometry
from ..physics.series import TIME, between
from ..physics.sky import sky_at
from ..physics.surfaces import wing_angle
from ..physics.vectors import (
    Vec,
    azimuth,
    from_turn,
    inverse,
    norm,
    product,
    quat,
    rotate,
    separation,
    turn_between,
    wrapped,
)
from .tables import Model, table

_CONJUGATE, _LAST_TO_FIRST = np.diag([1.0, -1, -1, -1]), np.roll(np.eye(4), 1, axis=0)
QUATERNIONS = {
    "scalar-first": np.eye(4),
    "scalar-last": _LAST_TO_FIRST,
    "scalar-first-inverse": _CONJUGATE,
    "scalar-last-inverse": _CONJUGATE @ _LAST_TO_FIRST,
}
"""The matrix that takes four numbers to the scalar-first quaternion of the body in space."""

WINGS = {"mirrored": (pi, (-1.0, 1.0)), "direct": (0.0, (1.0, 1.0))}
"""The array angle of a wing is the first number plus that wing's sign times its record."""

_MAS = radians(1 / 3.6e6)
_J2000 = from_turn((6.8192 * _MAS, -16.617 * _MAS, -14.6 * _MAS))  # IERS 2010 frame bias
_AGREEMENT = radians(10)
_PROBES = 60
_SLOT = 600.0


def _chosen(options: Mapping[str, Any], name: str, argument: str) -> Any:
    if name not in options:
        raise InputError(f"{argument} must be one of {', '.join(options)}, not {name!r}")
    return options[name]


def body_quaternions(records: Array, convention: str, from_j2000: bool) -> Array:
    """The body in GCRF, a row a record."""
    q = _chosen(QUATERNIONS, convention, "quaternion_convention") @ records.T
    return np.column_stack(product(_J2000, tuple(q))) if from_j2000 else q.T


def array_angles(records: Array, convention: str) -> Array:
    zero, signs = _chosen(WINGS, convention, "wing_convention")
    return zero + records * signs


def verify(model: Model, samples: Sequence[Geometry]) -> None:
    """An error if another convention suits these places of an orbit; a warning if none does."""
    guidance, surfaces = model.guidance, model.surfaces
    if covered := [g for g in samples if between(guidance.measured, g.t, guidance.max_gap)[0] >= 0]:
        _verify_quaternions(model, covered)
    if covered := [g for g in samples if between(surfaces.wings, g.t, surfaces.max_gap)[0] >= 0]:
        _verify_wings(model, covered)


def check_records(model: Model, seconds: Array, states: Array, sky: Array) -> dict[str, float]:
    """Holds measured attitude and wing angles against an orbit; gives the part that each covers."""
    coverage, probes = {}, []
    for what in ("attitude", "array"):
        records, max_gap = model.records(what)
        if not len(records):
            continue
        rows = np.flatnonzero(_covered(records[:, TIME], seconds, max_gap))
        coverage[f"{what}_coverage"] = len(rows) / len(seconds)
        if len(rows) < len(seconds):
            warn_of_gaps(model, what)
        probes += [*rows[:: len(rows) // _PROBES + 1]]
    places = [earth_fixed_geometry(seconds[k], states[k], sky)[0] for k in sorted(set(probes))]
    verify(model, places)
    return coverage


def _covered(records: Array, seconds: Array, max_gap: float) -> np.ndarray:
    bridged = np.concatenate([[False], np.diff(records) <= max_gap, [False]])
    return (
        bridged[np.searchsorted(records, seconds, "left")]
        | bridged[np.searchsorted(records, seconds, "right")]
    )


def warn_of_gaps(model: Model, what: str) -> None:
    model.warn_once(f"the measured {what} leaves gaps in the orbit; the nominal law is used there")


class Watch:
    """Holds a model's records against a propagation, at one state in every ten minutes.

    One state is too little for more than a warning.
    """

    def __init__(self, model: Model, what: str) -> None:
        self._model, self._what, self._seen = model, what, set[float]()
        self._records, self._max_gap = model.records(what)
        self._verified = False

    def __call__(self, t: float, state: tuple[Vec, Vec], sky: Array) -> None:
        if (slot := t // _SLOT) in self._seen:
            return
        self._seen.add(slot)
        if between(self._records, t, self._max_gap)[0] < 0:
            warn_of_gaps(self._model, self._what)
        elif not self._verified:
            self._verified = True
            try:
                verify(self._model, [geometry(t, *state, sky_at(sky, t))])
            except InputError as error:
                self._model.warn_once(str(error))


def slot_of(t: float) -> tuple[float, float]:
    """The span around a time in which no warning asks for a second state of a propagation."""
    start = t // _SLOT * _SLOT
    return start, start + _SLOT


def watch(model: Model, what: str) -> Watch | None:
    return Watch(model, what) if len(model.records(what)[0]) else None


def _verify_quaternions(model: Model, samples: Sequence[Geometry]) -> None:
    law, used = model.mission.law, model.quaternion_convention
    unmeasured = model.guidance._replace(measured=table([], 5))
    pairs = [(attitude(g, model.guidance)[0], attitude(g, unmeasured)[0]) for g in samples]
    # A real yaw can be far from the nominal one; a real nadir axis cannot.
    errors = {
        name: median(
            separation(
                rotate(quat(matrix @ QUATERNIONS[used].T @ np.array(measured), 0), law.nadir),
                rotate(nominal, law.nadir),
            )
            for measured, nominal in pairs
        )
        for name, matrix in QUATERNIONS.items()
    }
    if errors[used] > _AGREEMENT:
        symptom = f"the measured attitude points {degrees(errors[used]):.0f} deg off nadir"
        best = min(errors, key=errors.__getitem__)
        faults = (
            ("in another order", ("last" in best) != ("last" in used)),
            ("transposed", ("inverse" in best) != ("inverse" in used)),
        )
        cause = f"the quaternions seem {' and '.join(text for text, holds in faults if holds)}"
        _report(model, symptom, cause, "quaternion", errors)
    elif law.source.standing != "assumed":
        yaw = median(norm(turn_between(*pair)) for pair in pairs)
        if yaw > pi / 4:
            model.warn_once(
                "the measured yaw is over 45 deg from the nominal one; it is used as given, which "
                "is right for a commanded regime and wrong if the file has other body axes"
            )


def _verify_wings(model: Model, samples: Sequence[Geometry]) -> None:
    surfaces, used = model.surfaces, model.wing_convention
    suns = [rotate(inverse(attitude(g, model.guidance)[0]), g.to_sun) for g in samples]
    best = np.array([[azimuth(sun, surfaces.axis, surfaces.zero)] for sun in suns])
    zero, signs = WINGS[used]
    places = zip(samples, suns, strict=True)
    angles = np.array([[wing_angle(surfaces, w, g.t, sun) for w in (0, 1)] for g, sun in places])
    misses = {name: array_angles((angles - zero) * signs, name) - best for name in WINGS}
    errors = {
        name: float(np.median(np.abs(np.vectorize(wrapped)(miss)), axis=0).max())
        for name, miss in misses.items()
    }
    if errors[used] > (2 * _AGREEMENT if min(errors.values()) < _AGREEMENT else pi / 3):
        symptom = f"a measured wing faces {degrees(errors[used]):.0f} deg away from the Sun"
        _report(model, symptom, "its angles seem to have other signs", "wing", errors)


def _report(model: Model, symptom: str, cause: str, kind: str, errors: dict[str, float]) -> None:
    best = min(errors, key=errors.__getitem__)
    if errors[best] < _AGREEMENT:
        raise InputError(
            f'{symptom}: {cause}; set {kind}_convention="{best}" (--{kind}-convention {best})'
        )
    model.warn_once(
        f"{symptom}, and no {kind}_convention (--{kind}-convention) corrects that; "
        "check the files' satellite, time scale and frame"
    )
