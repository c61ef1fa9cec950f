"""Files of two-line elements, as lines or as OMM, which Orekit parses and propagates."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.errors import InputError, warn
from ..base.files import Text
from ..base.timescales import Times, label
from ..catalog.lookup import identify, name_of
from ..formats.omm import is_omm, read_omm
from ..jvm.dates import absolute_of, tai_of
from ..jvm.session import java, orekit_errors
from ..jvm.states import sample
from ..orbits.orbit import Orbit

_LINE = re.compile(r"[12] [ \dA-Z][ \d]{3}\d[A-Z ]")
"""A number over 99999 starts with a letter."""
_STALE = np.timedelta64(7, "D")
"""Elements of a low orbit lose a kilometre or more a day."""


@dataclass(frozen=True)
class Elements:
    """Those of one satellite, in order of time."""

    epochs: Times
    sets: Sequence[Any]
    satellite: str | None
    source: str

    def at(self, times: Times) -> Orbit:
        """Each state comes from the nearest set."""
        nearest = np.searchsorted(self.epochs[:-1] + np.diff(self.epochs) / 2, times)
        if (ages := abs(times - self.epochs[nearest])).max() > _STALE:
            days, date = ages.max() / np.timedelta64(1, "D"), label(times[ages.argmax()])
            warn(f"{self.source}: the elements nearest to {date} are {days:.0f} days from it")
        select = java(".propagation.analytical.tle.TLEPropagator").selectExtrapolator
        parts = [sample(select(self.sets[k]), times[nearest == k]) for k in np.unique(nearest)]
        return Orbit(times, np.vstack(parts), self.satellite, self.source)


def is_tle(text: Text) -> bool:
    return bool(re.search(r"(?m)^\s*1 [ \dA-Z][ \d]{3}\d[A-Z] ", text.content[:400])) or is_omm(
        text
    )


def read_elements(texts: Sequence[Text], wanted: Callable[[str], bool] | None) -> Elements:
    """`wanted` picks a satellite by its NORAD number, where there are several."""
    sets = [found for text in texts for found in _sets(text)]
    numbers = sorted({str(found.getSatelliteNumber()) for found in sets})
    chosen = numbers if len(numbers) == 1 else [*filter(wanted or identify, numbers)]
    if len(chosen) != 1:
        advice = "none is the satellite asked for" if wanted else "choose one with --satellite"
        raise texts[0].error(None, f"holds the elements of {len(numbers)} satellites; {advice}")
    dated = {tai_of(s.getDate()): s for s in sets if str(s.getSatelliteNumber()) == chosen[0]}
    epochs = sorted(dated)
    return Elements(np.array(epochs), [dated[t] for t in epochs], name_of(*chosen), texts[0].name)


def _sets(text: Text) -> list[Any]:
    kind, sets = java(".propagation.analytical.tle.TLE"), []
    if is_omm(text):
        return [
            kind(
                e.norad,
                "U",
                0,
                0,
                "A",
                0,
                0,
                absolute_of(e.epoch),
                e.motion,
                0.0,
                0.0,
                e.eccentricity,
                *e.angles,
                0,
                e.drag,
            )
            for e in read_omm(text)
        ]
    lines = [(n, line) for n, line in text.lines() if _LINE.match(line)]
    for k in range(0, len(lines), 2):
        (n, first), (_, second) = lines[k], lines[min(k + 1, len(lines) - 1)]
        with orekit_errors(f"{text.name}, line {n}", InputError):
            if (first[0], second[0]) != ("1", "2") or not kind.isFormatOK(first, second):
                raise text.error(n, "truncated, or not two lines of elements")
            sets.append(kind(first, second))
    return sets
