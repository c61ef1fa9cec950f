"""The user's own Orekit force models. Their selected drivers are the unknowns."""

from collections.abc import Iterable
from typing import Any

import jpype
import numpy as np

from ...base.errors import InputError
from ...base.jit import Array
from ...jvm.dates import absolute_of
from ...jvm.session import java, orekit_errors
from ...jvm.user_code import UserCode, as_instance, class_name
from ..dynamics.partials import VariationalEquations
from ..dynamics.reference import Reference
from ..dynamics.response import Response
from ..dynamics.sampling import sampled
from ..dynamics.terms import ForceTerms, Perturbation
from .kinds import OrbitParameter, Unknown

_STEP = 1e-3
"""Of a driver's scale, for a difference quotient."""
_LINEAR = 1e-12
"""In m/s2. It moves an orbit by less than 0.1 mm in a day."""


def forces_of(code: UserCode) -> list[Any]:
    """Those whose acceleration depends on nothing but the state and the drivers."""
    made = code()
    listed = made if isinstance(made, Iterable) else [made]
    forces = [
        as_instance(each, ".forces.ForceModel", "forces must give Orekit ForceModels")
        for each in listed
    ]
    for force in forces:
        has_events = force.getEventDetectors().count() and not isinstance(
            force,
            java(".forces.radiation.AbstractRadiationForceModel"),  # its eclipses are smooth
        )
        if has_events or any(d.getNbOfValues() > 1 for d in force.getParametersDrivers()):
            raise InputError(
                f"{class_name(force)} is switched by events or by time spans, which forces cannot "
                "follow; give a burn in the manoeuvre file (--manoeuvre-file)"
            )
        if force.dependsOnAttitudeRate():
            raise InputError(f"{class_name(force)} needs the attitude's rate, which is not given")
    return forces


class UserForces(OrbitParameter):
    """Drivers of one name are one unknown, as in Orekit. The drivers themselves never change."""

    IS_CURVED = True

    def __init__(self, code: UserCode, span: float, origin: np.datetime64) -> None:
        """`origin` is the initial date that the forces are told."""
        self._forces, self._origin = forces_of(code), origin
        drivers = [[*force.getParametersDrivers()] for force in self._forces]
        selected = {str(d.getName()): d for each in drivers for d in each if d.isSelected()}
        self.unknowns = [
            Unknown(name, "", d.getValue(), 0.0, span, limits=(d.getMinValue(), d.getMaxValue()))
            for name, d in selected.items()
        ]
        self._scales = np.array([d.getScale() for d in selected.values()])
        self._given = [[(str(d.getName()), d.getValue()) for d in each] for each in drivers]
        self._along: Reference | None = None

    def _accelerations(self, values: Array, states: list[Any]) -> Array:
        chosen = {u.name: value for u, value in zip(self.unknowns, values.tolist(), strict=True)}
        total = np.zeros((len(states), 3))
        for force, given in zip(self._forces, self._given, strict=True):
            parameters = jpype.JDouble[:]([chosen.get(name, value) for name, value in given])
            with orekit_errors(f"the force {class_name(force)} failed", InputError):
                each = [force.acceleration(state, parameters).toArray() for state in states]
            total += np.array([*map(np.frombuffer, each)])
            if not np.isfinite(total).all():
                raise InputError(f"the acceleration of {class_name(force)} is not a number")
        return total

    def _follow(self, along: Reference) -> None:
        if along is not self._along:
            first, last = along.node_states[0], along.node_states[-1]
            start = first.shiftedBy(absolute_of(self._origin).durationFrom(first.getDate()))
            for force in self._forces:
                force.init(start, last.getDate())
            self._along = along

    def sampled(self, values: Array, along: Reference) -> Array:
        self._follow(along)
        return sampled(lambda states: self._accelerations(values, states), along)

    def apply(self, values: Array, terms: ForceTerms, along: Reference) -> None:
        terms.perturbations.append(Perturbation(self.sampled(values, along)))

    def partials(self, values: Array, along: Reference) -> list[Array]:
        """Of the acceleration, by each unknown."""

        def by(change: Array) -> Array:
            def difference(states: list[Any]) -> Array:
                more, same = (self._accelerations(v, states) for v in (values + change, values))
                return more - same

            return sampled(difference, along) / change.sum()

        self._follow(along)
        return [*map(by, np.diag(_STEP * self._scales))]

    def response(
        self, values: Array, variational: VariationalEquations, along: Reference
    ) -> Response:
        if not self.unknowns:
            return Response.joined([], len(along.trajectory.states))
        perturbations = map(Perturbation, self.partials(values, along))
        return Response(variational.to_perturbations(perturbations, along))

    def is_linear(self, before: Array, after: Array) -> bool:
        assert self._along
        first, middle, last = (
            self._accelerations(values, self._along.node_states[::7])
            for values in (before, (before + after) / 2, after)
        )
        return bool(np.abs(first - 2 * middle + last).max() < _LINEAR)
