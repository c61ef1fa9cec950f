"""Jason's attitude event file (``spa_satatt_*.txt``), as the rows of a timeline."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.errors import warn
from ..base.files import Text
from ..base.timescales import Times, to_tai
from .records import clock, day_of_year

Row = tuple[str, np.datetime64, dict[str, Any]]

HOLD = np.timedelta64(2, "D")
"""How long before its first event and after its last a file is believed. A real switch is within
a day of the nominal one, and beta takes over four days from one kind of switch to the next."""

_LINE = re.compile(r"(?:[PU]\s+)?(Start|Stop)\s+(.*?)\s*(\d{4})-(\d{3})T([\d:.]+)(.*)", re.I)
_KINDS = {
    r"Yaw\s+Ramp\s*\(\s*Fixed\s+to\s+Sinus": "ramp-up",
    r"Yaw\s+Ramp\s*\(\s*Sinus\w*\s+to\s+Fixed": "ramp-down",
    r"Yaw\s+Flip": "flip",
    r"Man(eu|oeu)v(er|re)\s+Burn": "burn",
}
_SIDES = {1: "forward", -1: "backward", 0: "nominal"}


@dataclass
class _Slew:
    kind: str
    line: int
    start: np.datetime64
    end: np.datetime64
    side: int
    """The sign of beta after it; 0 if that is not known."""


def is_event_file(text: Text) -> bool:
    return bool(re.search(r"(?im)Attitude Event Information|^\W*Start\s+Yaw", text.content[:5000]))


def satellite_name_of(text: Text) -> str | None:
    named = re.search(r"(?i)SATATT_(\w+)\.TXT", text.content[:2000])
    return named[1] if named else None


def read_events(text: Text) -> tuple[list[Row], Times]:
    """With the first and last time that they cover. Burns are left to the manoeuvre file."""
    slews, rows = _slews(text), []
    _find_sides(slews)

    def command(slew: _Slew, time: np.datetime64, **cells: Any) -> None:
        rows.append((f"{text.name}, line {slew.line}", time, cells))

    first, last = slews[0], slews[-1]
    before = _SIDES[-first.side if first.kind == "flip" else first.side]
    regime = "steering" if first.kind == "ramp-down" else "fixed"
    command(first, first.start - HOLD, regime=regime, direction=before)
    for slew, following in zip(slews, [*slews[1:], None], strict=True):
        span = (slew.end - slew.start) / np.timedelta64(1, "s")
        if slew.kind != "flip":
            command(slew, slew.start, regime=slew.kind, transition_s=span)
        elif slew.side:
            command(
                slew, slew.start, regime="fixed", direction=_SIDES[slew.side], transition_s=span
            )
        if following and not _leads_to(slew, following):
            warn(
                f"{text.name}, line {following.line}: an event is missing before this one; "
                f"the nominal law is used from line {slew.line} to there"
            )
            command(slew, slew.end, regime="nominal", direction="nominal")
        elif slew.kind != "flip":
            regime = "steering" if slew.kind == "ramp-up" else "fixed"
            command(slew, slew.end, regime=regime, direction=_SIDES[slew.side])
    command(last, last.end + HOLD, regime="nominal", direction="nominal")
    return rows, np.array([first.start - HOLD, last.end + HOLD])


def _leads_to(slew: _Slew, following: _Slew) -> bool:
    if (slew.kind == "ramp-up") != (following.kind == "ramp-down"):
        return False
    return slew.side * following.side * (-1 if following.kind == "flip" else 1) >= 0


def _find_sides(slews: list[_Slew]) -> None:
    """Only a ramp tells beta; each flip takes its side from a neighbour."""
    pairs = list(zip(slews, slews[1:], strict=False))  # noqa: RUF007
    for slew, following in pairs:
        if following.kind == "flip" and slew.kind != "ramp-up":
            following.side = -slew.side
    for slew, following in reversed(pairs):
        if slew.kind == "flip" and not slew.side and following.kind != "ramp-down":
            slew.side = -following.side if following.kind == "flip" else following.side


def _slews(text: Text) -> list[_Slew]:
    slews: list[_Slew] = []
    begun, in_heading = None, True
    for n, line in text.lines():
        if in_heading and not re.match(r"(?i)([PU]\s+)?(Start|Stop)\s", line):
            continue
        in_heading = False
        try:
            is_start, kind, time, side = _event(line)
            if kind == "burn":
                continue
            if is_start:
                if begun:
                    raise ValueError(f"the event of line {begun.line} has not stopped")
                if slews and time <= slews[-1].end:
                    raise ValueError("it starts before the event above has stopped")
                begun = _Slew(kind, n, time, time, side)
            elif not begun or begun.kind != kind or time <= begun.start:
                raise ValueError("this stops no event that has started")
            else:
                begun.end = time
                slews, begun = [*slews, begun], None
        except ValueError as error:
            raise text.error(n, str(error)) from None
    if begun:
        raise text.error(begun.line, "truncated: this event does not stop")
    if not slews:
        raise text.error(None, "holds no yaw ramp and no flip")
    return slews


def _event(line: str) -> tuple[bool, str, np.datetime64, int]:
    if not (match := _LINE.fullmatch(line)) or not re.fullmatch(r"[\d:]{8}(\.\d*)?", match[5]):
        raise ValueError("truncated, or not an event with a time as in 2008-299T16:33:18")
    edge, name, year, day, time, _ = match.groups()
    if not (kind := next((k for form, k in _KINDS.items() if re.match(form, name, re.I)), None)):
        raise ValueError(f"unknown event {name[:40]!r}")
    beta = re.search(r"(?i)BETAP\s*=\s*(-?)", name)
    side = 0 if beta is None else -1 if beta[1] else 1
    tai = to_tai([day_of_year(int(year), int(day))], [clock(time)], "UTC")[0]
    return edge.lower() == "start", kind, tai, side
