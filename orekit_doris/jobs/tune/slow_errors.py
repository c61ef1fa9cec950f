"""Values with priors, fitted to what many arcs leave, whose errors last for weeks.

An error of gravity or of the tides changes slowly, so neighbouring days tell little more than one.
"""

from typing import NamedTuple

import numpy as np

from ...base.jit import Array
from ...base.stack import on_full_stack


class Errors(NamedTuple):
    """Of each of an arc's numbers."""

    own: Array
    """The part that an arc has by itself."""
    lasting: Array
    memory: float
    """The time over which that part fades by a factor of e."""


class Answer(NamedTuple):
    changes: Array
    sigmas: Array
    evidence: float
    """The logarithm of how much likelier the numbers are with these values free than with none."""


class SlowErrorFit:
    """`numbers` is by arc and number, and `slopes` by arc, number and value."""

    @on_full_stack
    def __init__(self, times: Array, numbers: Array, slopes: Array, errors: Errors) -> None:
        shared = np.exp(-np.abs(times[:, None] - times) / errors.memory)
        both = np.dstack([slopes, numbers])
        products = np.zeros((both.shape[2], both.shape[2]))
        for k, (own, lasting) in enumerate(zip(errors.own, errors.lasting, strict=True)):
            covariance = own**2 * np.eye(len(times)) + lasting**2 * shared
            products += both[:, k].T @ np.linalg.solve(covariance, both[:, k])
        self._normal, self._right_side = products[:-1, :-1], products[:-1, -1]

    def solve(self, a_priori_sigmas: Array) -> Answer:
        """A value with an a priori sigma of zero is fixed."""
        normal = (
            np.eye(len(a_priori_sigmas)) + a_priori_sigmas[:, None] * self._normal * a_priori_sigmas
        )
        inverse, right_side = np.linalg.inv(normal), a_priori_sigmas * self._right_side
        evidence = (right_side @ inverse @ right_side - np.linalg.slogdet(normal)[1]) / 2
        return Answer(
            a_priori_sigmas * (inverse @ right_side),
            a_priori_sigmas * np.sqrt(inverse.diagonal()),
            evidence,
        )
