"""What the jobs that estimate are asked to do with each arc."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from numbers import Integral

from ..base.errors import InputError
from ..estimation.dynamics.slow import ForceMaker
from ..inputs.gravity import Fields
from ..inputs.spans import duration

ESTIMABLE = ("drag", "srp", "1cpr")


@dataclass(frozen=True)
class Options:
    estimate: tuple[str, ...] = ("drag", "1cpr")
    arc_hours: float = 24.0
    drag_hours: float = 6.0
    gravity: Fields = Fields()  # noqa: RUF009 (it is frozen)
    degree: int | None = None
    burns: str = "model"
    slow_forces: ForceMaker | None = None
    """With these, every arc ends by the slow way."""

    def __post_init__(self) -> None:
        if self.burns not in ("model", "cut"):
            raise InputError(f"burns must be 'model' or 'cut', not {self.burns!r}")
        check_degree(self.degree)
        duration(self.arc_hours, "arc_hours")
        check_interval(self.drag_hours, "drag_hours")


def check_degree(degree: int | None) -> None:
    if degree is not None and (not isinstance(degree, Integral) or degree < 2):
        raise InputError(f"degree must be a whole number of at least 2, not {degree!r}")


def check_interval(hours: float, name: str) -> None:
    if not 0.25 <= hours < inf:
        raise InputError(f"{name} must be at least 0.25, not {hours}")


def chosen(given: str | Iterable[str], known: Iterable[str], verb: str) -> tuple[str, ...]:
    """Of words in a list or between commas, in the order of the known ones."""
    words = given.split(",") if isinstance(given, str) else given
    asked = {word.strip().lower() for word in words} - {"", "none", "state"}
    if unknown := sorted(asked - set(known)):
        raise InputError(f"cannot {verb} {unknown[0]!r}; choose among {', '.join(known)}")
    return tuple(word for word in known if word in asked)
