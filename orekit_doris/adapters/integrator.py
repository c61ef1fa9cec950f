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

    `pushes` are accelerations, which it adds to those of the propagator's forces. `known` is a part
    of the states that is not integrated. Both are given at each node, with the rule's margins.
    """

    INTERFACES = ("org.hipparchus.ode.ODEIntegrator",)

    def __init__(self, pushes: Array, known: Array) -> None:
        self._steps, self._evaluations = len(pushes) - 1 - 2 * multistep.MARGIN, 0
        self._pushes, self._known = pushes, known
        self.states = np.empty((0, 6))

    def integrate(self, equations: Any, initial: Any, end: float) -> Any:
        equations.init(initial, end)
        start, whole = initial.getTime(), np.array(initial.getPrimaryState())
        h, derivatives = (end - start) / self._steps, equations.computeDerivatives
        given = jpype.JDouble[:](whole)

        def pull(node: int, state: Array) -> Array:
            given[:6] = state + self._known[node + multistep.MARGIN]
            self._evaluations += 1
            rates = np.frombuffer(derivatives(start + node * h, given))
            return rates[3:6] + self._pushes[node + multistep.MARGIN]

        known = self._known[multistep.MARGIN : -multistep.MARGIN]
        self.states = multistep.integrate(pull, whole[:6] - known[0], h, self._steps) + known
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
