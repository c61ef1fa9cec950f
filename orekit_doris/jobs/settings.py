"""The settings of the jobs that estimate. One object goes from the public call to each arc."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from ..base.errors import InputError
from ..base.timescales import duration
from ..estimation.force_models import ForceModels
from ..inputs.spans import MARGIN_HOURS
from ..quality.findings import KINDS, Edit

FORCE_PARAMETERS = ("drag", "srp", "1cpr")
MEASUREMENT_PARAMETERS = ("dating", "biases")


_SHORTEST_ARC = 0.025
"""Hours: ten epochs or counts, ten seconds apart."""


class Exclusion(NamedTuple):
    code: str
    start: float
    end: float
    """In seconds of TAI from the year 2000."""


@dataclass(frozen=True)
class Settings:
    """Each is described in `Satellite.determine`. None stands for the default of the data type."""

    estimate: tuple[str, ...] = ("drag", "1cpr")
    arc_hours: float | None = None
    drag_hours: float | None = None
    models: ForceModels = ForceModels()  # noqa: RUF009 (it is frozen)
    burns: str = "model"
    overlap_hours: float = 0.0
    cpr_hours: float | None = None
    cpr_sigma: float | None = None
    hold_orbit: bool = False
    dynamics: str = "reduced"
    cutoff: float = 10.0
    exclude: tuple[Exclusion, ...] = ()
    checks: tuple[str, ...] = KINDS
    edits: tuple[Edit, ...] = ()

    def __post_init__(self) -> None:
        if self.burns not in ("model", "cut"):
            raise InputError(f"burns must be 'model' or 'cut', not {self.burns!r}")
        if self.dynamics not in ("reduced", "dynamic"):
            raise InputError(f"dynamics must be 'reduced' or 'dynamic', not {self.dynamics!r}")
        if not 0 < self.cutoff < 90:
            raise InputError(f"cutoff must be above 0 and below 90 degrees, not {self.cutoff}")
        if self.hold_orbit and (self.edits or self.checks not in (KINDS, ())):
            raise InputError(
                "a fixed orbit (hold_orbit) is not checked, so it takes no checks and no edits"
            )
        if self.arc_hours is not None:
            duration(self.arc_hours, "arc_hours")
            if self.arc_hours < _SHORTEST_ARC:
                raise InputError(
                    f"arc_hours must be at least {_SHORTEST_ARC}, not {self.arc_hours}"
                )
        for name, hours in (("drag_hours", self.drag_hours), ("cpr_hours", self.cpr_hours)):
            if hours is not None and not 0.25 <= hours < inf:
                raise InputError(f"{name} must be at least 0.25, not {hours}")
        if self.cpr_sigma is not None and not 0 < self.cpr_sigma <= inf:
            raise InputError(f"cpr_sigma must be a positive number of nm/s2, not {self.cpr_sigma}")


@dataclass(frozen=True)
class Defaults:
    """The settings that suit one type of data."""

    arc_hours: float = 24.0
    drag_hours: float = 6.0
    cpr_sigma: float = 10.0
    longest_cpr_hours: float = inf
    noise_hours: float = 2.0
    """For so long each process of a reduced-dynamic orbit is constant."""
    margin_hours: float = MARGIN_HOURS["tracking"]


USUAL = Defaults()
RANGES_ALONE = Defaults(
    arc_hours=72.0,
    drag_hours=8.0,
    cpr_sigma=3.0,
    longest_cpr_hours=24.0,
    noise_hours=6.0,
    margin_hours=MARGIN_HOURS["ranges"],
)
"""A day has only about ten passes of laser ranges."""


def chosen(given: str | Iterable[str], known: Iterable[str], verb: str) -> tuple[str, ...]:
    """The words of a list or of a text with commas, in the order of the known ones."""
    words = given.split(",") if isinstance(given, str) else given
    asked = {word.strip().lower() for word in words} - {"", "none", "state"}
    if unknown := sorted(asked - set(known)):
        raise InputError(f"cannot {verb} {unknown[0]!r}; choose among {', '.join(known)}")
    return tuple(word for word in known if word in asked)


def estimated(given: str | Iterable[str]) -> tuple[str, ...]:
    """The parameters that a determination is asked for."""
    known = chosen(given, (*FORCE_PARAMETERS, *MEASUREMENT_PARAMETERS, "time_bias"), "estimate")
    return tuple(dict.fromkeys("dating" if word == "time_bias" else word for word in known))
