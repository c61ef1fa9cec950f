"""The Gauss-Jackson rule as the integrator of an Orekit `NumericalPropagator`."""

from typing import Any

import jpype
import numpy as np

from ..base.jit import Array
from ..jvm.proxies import Implementation
from ..jvm.session import java, java_list
from ..physics import multistep


class GaussJackson(Implementation):
    """For Cartesian states and a constant mass. It has no events, and keeps its own `states`.

    `pushes` are accelerations at each node, which it adds to those of the propagator's forces.
    """

    INTERFACES = ("org.hipparchus.ode.ODEIntegrator",)

    def __init__(self, pushes: Array) -> None:
        self._steps, self._evaluations = len(pushes) - 1, 0
        margins = (multistep.MARGIN, multistep.MARGIN), (0, 0)
        self._pushes = np.pad(pushes, margins, "reflect", reflect_type="odd")
        self.states = np.empty((0, 6))

    def integrate(self, equations: Any, initial: Any, end: float) -> Any:
        equations.init(initial, end)
        start, whole = initial.getTime(), np.array(initial.getPrimaryState())
        h, derivatives = (end - start) / self._steps, equations.computeDerivatives
        given = jpype.JDouble[:](whole)

        def pull(node: int, state: Array) -> Array:
            given[:6] = state
            self._evaluations += 1
            rates = np.frombuffer(derivatives(start + node * h, given))
            return rates[3:6] + self._pushes[node + multistep.MARGIN]

        self.states = multistep.integrate(pull, whole[:6], h, self._steps)
        given[:6] = self.states[-1]
        return java("org.hipparchus.ode.ODEStateAndDerivative")(end, given, derivatives(end, given))

    def getEvaluations(self) -> int:
        return self._evaluations

    def _none(self) -> Any:
        return java_list([])

    def _nothing(self, *arguments: Any) -> None:
        """The propagator registers its handlers, of which it has none."""

    addStepHandler = clearStepHandlers = clearEventDetectors = _nothing
    getStepHandlers = getEventDetectors = _none
