"""Whether forces go by the mass of a state, or by the satellite's own."""

from math import inf

DEFAULT_MASS = 1000.0
"""What Orekit gives a state whose mass was not set."""

_FUEL = 0.1
"""The part of its mass that one of these satellites can burn in its life."""
_SAME = 0.01


class MassRule:
    """Tells a mass that was set from Orekit's default, and from what burns have left of that."""

    def __init__(self) -> None:
        self._unset, self._reach = DEFAULT_MASS, 0.0
        self._is_decided = False

    def begin(self, mass: float) -> None:
        """A propagation starts, and its first mass decides for all of it."""
        self._reach, self._is_decided = (0.0 if self.is_set_at_start(mass) else inf), True

    def is_set_at_start(self, mass: float) -> bool:
        """A propagation may go on from where the one before it ended."""
        return mass != DEFAULT_MASS and not self._near(mass, min(self._reach, _SAME))

    def is_set(self, mass: float) -> bool:
        """Orekit's own forces tell a spacecraft of no start; the masses alone then show a burn."""
        if mass != DEFAULT_MASS and not self._near(mass, self._reach):
            return True
        if not self._is_decided:
            self._reach = _FUEL
        self._unset = mass
        return False

    def _near(self, mass: float, reach: float) -> bool:
        return abs(mass / self._unset - 1) < reach
