"""What a kind of observation is."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from ...base.jit import Array
from ..dynamics.trajectory import Trajectory


@dataclass(frozen=True, eq=False)
class Comparison:
    residuals: Array
    """Observed less modelled, with every `ObservationParameter` at zero."""


class Observations(ABC):
    @abstractmethod
    def compare(self, path: Trajectory) -> Comparison:
        """With the model along an orbit."""

    @abstractmethod
    def project(self, response: Array, path: Trajectory, comparison: Any) -> Array:
        """From changes of the states at the nodes to those of the model: a row an observation."""

    @abstractmethod
    def weights(self, residuals: Array, comparison: Any) -> Array:
        """One over the error of each; zero for one that is not to be used."""
