"""Orekit's range and range rate, moved from the centre of gravity to an antenna or a reflector."""

from math import radians
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..catalog.facts import Vector
from ..jvm.dates import epoch
from ..jvm.method_handles import reader
from ..jvm.proxies import Implementation
from ..jvm.session import java, java_list
from ..jvm.states import motion
from ..model.tables import Model
from ..physics.antenna import antenna_motion, range_change, range_rate_change
from ..physics.geometry import POSITION, VELOCITY
from ..physics.vectors import quat, rotate, scale, separation, sub, vec

_TIME, _BODY, _SPIN, _POSITION = 0, 1, 5, 8
"""The columns that are read of a state."""


class PhaseCenterModifier(Implementation):
    """Uses the attitude and spin of the measurement's state, as Orekit's own modifiers do."""

    INTERFACES = (".estimation.measurements.EstimationModifier",)

    def __init__(self, model: Model, name: str, center: Vector, correction: float = 0.0) -> None:
        self._model, self._name, self._center, self._correction = model, name, center, correction
        self._read_state = reader(
            [java(".propagation.SpacecraftState")],
            lambda state: [
                state.getDate().durationFrom(epoch()),
                state.getAttitude().getRotation(),
                state.getAttitude().getSpin(),
                state.getPosition(),
            ],
        ).invokeWithArguments

    def getParametersDrivers(self) -> Any:
        return java_list([])

    def dependsOnParticipantsStates(self) -> bool:
        """From version 14 on, Orekit gives the participants only to a modifier that says so."""
        return True

    def getEffectName(self) -> str:
        return self._name

    def modifyWithoutDerivatives(self, estimated: Any) -> None:
        kind = str(estimated.getObservedMeasurement().getMeasurementType())
        if kind not in ("Range", "RangeRate"):
            raise InputError(f"the phase-centre modifier is for Range and RangeRate, not {kind}")
        state = np.array(self._read_state(estimated.getStates()[0]))
        body, lever_arm = quat(state, _BODY), sub(self._center, self._model.center(state[_TIME]))
        self._mind_pointing(rotate(body, self._model.mission.antenna.axis), vec(state, _POSITION))
        shift, shift_rate = antenna_motion(body, vec(state, _SPIN), lever_arm)

        # One way, the signal meets the satellite and the station; two ways, the station first.
        stations = [motion(pv) for pv in estimated.getParticipants()]
        satellite = stations.pop(-2)
        legs = [satellite - station for station in stations]
        changes = [
            range_change(vec(leg, POSITION), shift) - self._correction
            if kind == "Range"
            else range_rate_change(vec(leg, POSITION), vec(leg, VELOCITY), shift, shift_rate)
            for leg in legs
        ]
        estimated.modifyEstimatedValue(
            self.itself, estimated.getEstimatedValue()[0] + np.mean(changes)
        )

    def _mind_pointing(self, axis: Any, position: Any) -> None:
        if separation(axis, scale(-1.0, position)) > radians(30):
            self._model.warn_once(
                "the antenna of a measurement's state points far from the Earth; "
                "does the propagator have sat.attitude_provider()?"
            )


def phase_center_modifier(model: Model, band: str) -> Any:
    return PhaseCenterModifier(
        model, f"DORIS {band} phase centre", model.phase_center(band)
    ).as_java()


def reflector_modifier(model: Model) -> Any:
    reflector = model.reflector()
    return PhaseCenterModifier(
        model, "laser reflector", reflector.position, reflector.correction
    ).as_java()
