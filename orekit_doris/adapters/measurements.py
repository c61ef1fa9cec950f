"""DORIS counts as measurements for Orekit's own estimators."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import jpype
import numpy as np

from ..base.jit import Array
from ..doris.count_model import Links, model_counts
from ..jvm.dates import epoch
from ..jvm.earth import gcrf
from ..jvm.proxies import Implementation
from ..jvm.session import java, java_list
from ..jvm.sky_samples import samples_of_day
from ..jvm.states import motion
from ..model.tables import Model
from ..physics.coasting import coasted
from ..physics.sky import STEP
from ..physics.vectors import rotate
from . import kernels

_PACKAGE = ".estimation.measurements."


class PassDrivers(NamedTuple):
    bias: Any
    wet_delay: Any


def pass_drivers(name: str, bias: float, wet_delay: float) -> PassDrivers:
    """Both selected, with scales that are about what one pass tells of them."""
    driver = java(".utils.ParameterDriver")
    drivers = (
        driver(f"{name} bias", bias, 2.0**-10, -inf, inf),
        driver(f"{name} wet delay", wet_delay, 2.0**-6, -inf, inf),
    )
    for each in drivers:
        each.setSelected(True)
    return PassDrivers(*drivers)


class _Measurement(Implementation):
    """One number. A subclass gives its value and derivatives."""

    INTERFACES = (_PACKAGE + "ObservedMeasurement",)
    _TYPE: str

    def __init__(self, date: Any, value: float, sigma: float, drivers: Sequence[Any]) -> None:
        self._date, self._value, self._sigma, self._drivers = date, value, sigma, list(drivers)
        self._modifiers: list[Any] = []
        self._is_enabled = True

    def _model(self, state: Any) -> tuple[float, Array, Sequence[float]]:
        """The value, and its derivatives by the state's coordinates and by each driver."""
        raise NotImplementedError

    def estimate(self, iteration: int, count: int, states: Any) -> Any:
        value, by_state, by_driver = self._model(states[0])
        estimated = self._estimated("EstimatedMeasurement", iteration, count, states, value)
        estimated.setStateDerivatives(0, jpype.JDouble[:](by_state))
        for driver, slope in zip(self._drivers, by_driver, strict=True):
            estimated.setParameterDerivatives(driver, self._date, float(slope))
        for modifier in self._modifiers:
            modifier.modify(estimated)
        return estimated

    def estimateWithoutDerivatives(self, *arguments: Any) -> Any:
        *counters, states = arguments
        value = self._model(states[0])[0]
        iteration, count = counters or (0, 0)
        estimated = self._estimated("EstimatedMeasurementBase", iteration, count, states, value)
        for modifier in self._modifiers:
            modifier.modifyWithoutDerivatives(estimated)
        return estimated

    def _estimated(self, kind: str, iteration: int, count: int, states: Any, value: float) -> Any:
        made = java(_PACKAGE + kind)(
            self.itself, iteration, count, states, [states[0].getPVCoordinates()]
        )
        made.setEstimatedValue(float(value))
        return made

    def getParametersDrivers(self) -> Any:
        return java_list(
            [*self._drivers, *(d for m in self._modifiers for d in m.getParametersDrivers())]
        )

    def getDate(self) -> Any:
        return self._date

    def getDimension(self) -> int:
        return 1

    def getMeasurementType(self) -> str:
        return self._TYPE

    def getObservedValue(self) -> Any:
        return jpype.JDouble[:]([self._value])

    def setObservedValue(self, values: Any) -> None:
        self._value = values[0]

    def getTheoreticalStandardDeviation(self) -> Any:
        return jpype.JDouble[:]([self._sigma])

    def getBaseWeight(self) -> Any:
        return jpype.JDouble[:]([1.0])

    def getSatellites(self) -> Any:
        return java_list([java(_PACKAGE + "ObservableSatellite")(0)])

    def addModifier(self, modifier: Any) -> None:
        self._modifiers.append(modifier)

    def getModifiers(self) -> Any:
        return java_list(self._modifiers)

    def isEnabled(self) -> bool:
        return self._is_enabled

    def setEnabled(self, is_enabled: bool) -> None:
        self._is_enabled = bool(is_enabled)


class Prior(_Measurement):
    """What is known of a driver, since Orekit's least squares has no constraints."""

    _TYPE = "DorisPrior"

    def _model(self, state: Any) -> tuple[float, Array, Sequence[float]]:
        return self._drivers[0].getValue(), np.zeros(6), (1.0,)


class Count(_Measurement):
    """Dated at its middle. It takes the satellite's own attitude, whatever the state has."""

    _TYPE = "DorisCount"

    def attach(self, model: Model, link: Links, lever_arm: Array, to_earth: Array) -> "Count":
        """`to_earth` holds the rotations from GCRF at both ends."""
        self._satellite, self._link, self._lever_arm, self._to_earth = (
            model,
            link,
            lever_arm,
            to_earth,
        )
        return self

    def _model(self, state: Any) -> tuple[float, Array, Sequence[float]]:
        date, duration = state.getDate(), self._link.duration[0]
        shifts = self._date.durationFrom(date) + duration * np.array([-0.5, 0.5])
        ends = coasted(
            np.tile(motion(state.getPVCoordinates(gcrf())), (2, 1)), shifts, self._to_earth[0, 2]
        )
        rows = kernels.rows_of(date.durationFrom(epoch()) + shifts, ends, kernels.ACCELERATION + 3)
        sky = samples_of_day(rows.item(kernels.TIME) // STEP)
        body = kernels.attitudes(rows, sky, self._satellite.guidance, False)
        antenna = ends[:, :3] + np.array([rotate(q, tuple(self._lever_arm)) for q in body.tolist()])
        fixed = (self._to_earth @ antenna[..., None]).reshape(2, 1, 3)
        modelled = model_counts(
            self._link, fixed, np.linalg.norm(ends[:, 3:], axis=1, keepdims=True)
        )

        by_driver = modelled.per_bias[0], modelled.per_wet_delay[0]
        value = modelled.rate[0] + np.dot(
            by_driver, [driver.getValue() for driver in self._drivers]
        )
        sights = (modelled.sight @ self._to_earth)[:, 0] * [[-1 / duration], [1 / duration]]
        to_own = np.array(
            gcrf().getStaticTransformTo(state.getFrame(), date).getRotation().getMatrix()
        )
        return (
            value,
            np.concatenate([to_own @ sights.sum(axis=0), to_own @ (shifts @ sights)]),
            by_driver,
        )
