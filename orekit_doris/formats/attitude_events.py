"""The attitude event files of Jason and TOPEX, as the rows of a timeline.

Jason-2's events are known from a real file, and the others are second-hand.
"""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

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
    r".*\bto\s+Sinus": "ramp-up",
    r".*\bto\s+Fixed": "ramp-down",
    r"Yaw\s+Flip": "flip",
    r"Man(eu|oeu)v(er|re)\s+Burn|Normal": "ignored",
    r"Sinusoidal\s+Yaw\s+Steering": "steering",
    r"Fixed\b": "fixed",
    r"Solar\s+Array\s+Ramp\s+to\s+Bias\s+Position|Set\s+Solar\s+Array": "offset",
    r"Solar\s+(Array|Panel)\s+(at\s+0|Ramp\s+to\s+(Zero|Null))": "no offset",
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


class _Event(NamedTuple):
    line: int
    is_start: bool
    kind: str
    name: str
    time: np.datetime64


def is_event_file(text: Text) -> bool:
    return bool(
        re.search(
            r"(?im)Attitude Event Information|^\W*(Start|Stop)\s+(Yaw|Solar)", text.content[:5000]
        )
    )


def satellite_name_of(text: Text) -> str | None:
    named = re.search(r"(?i)SATATT_(\w+)\.TXT", text.content[:2000])
    return named[1] if named else None


def read_events(text: Text) -> tuple[list[Row], Times]:
    """With the first and last time that they cover. Burns are left to the manoeuvre file."""
    events = _events(text)
    slews, offsets = _slews(text, events), _offsets(text, events)
    if not slews and not offsets:
        raise text.error(None, "holds no yaw ramp, no flip and no offset of the array")
    if not slews:
        return offsets, np.array([offsets[0][1] - HOLD, offsets[-1][1] + HOLD])
    _find_sides(slews)
    rows = [*offsets]

    def command(slew: _Slew, time: np.datetime64, **cells: Any) -> None:
        rows.append((f"{text.name}, line {slew.line}", time, cells))

    first, last = slews[0], slews[-1]
    before = _SIDES[-first.side if first.kind == "flip" else first.side]
    regime = "steering" if first.kind == "ramp-down" else "fixed"
    command(first, first.start - HOLD, regime=regime, direction=before)
    for slew, following in zip(slews, [*slews[1:], None], strict=True):
        span = (slew.end - slew.start) / np.timedelta64(1, "s")
        if slew.kind != "flip" and span:
            command(slew, slew.start, regime=slew.kind, transition_s=span)
        elif slew.kind == "flip" and slew.side:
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


def _events(text: Text) -> list[_Event]:
    """Those that are known. The others are counted in a warning."""
    events, unknown, in_heading = [], [], True
    for n, line in text.lines():
        is_event = bool(re.match(r"(?i)([PU]\s+)?(Start|Stop)\s", line))
        if in_heading := in_heading and not is_event:
            continue
        match = _LINE.fullmatch(line)
        name = match[2] if match else re.sub(r"(?i)^([PU]\s+)?(Start|Stop)\s+", "", line)
        kind = next(
            (k for form, k in _KINDS.items() if is_event and re.match(form, name, re.I)), ""
        )
        try:
            if not kind and (match or n <= text.content.count("\n")):
                unknown.append((n, name))
                continue
            if not match or not re.fullmatch(r"[\d:]{8}(\.\d*)?", match[5]):
                raise ValueError("truncated, or not an event with a time as in 2008-299T16:33:18")
            time = to_tai([day_of_year(int(match[3]), int(match[4]))], [clock(match[5])], "UTC")[0]
        except ValueError as error:
            raise text.error(n, str(error)) from None
        events.append(_Event(n, match[1].lower() == "start", kind, name, time))
    if unknown:
        warn(
            f"{text.name}, line {unknown[0][0]}: {len(unknown)} line(s) such as "
            f"{unknown[0][1][:40]!r} are unknown events, which the attitude does not follow"
        )
    return events


def _offsets(text: Text, events: list[_Event]) -> list[Row]:
    """TOPEX's array has its new offset when the event stops."""
    rows: list[Row] = []
    for event in (e for e in events if e.kind.endswith("offset") and not e.is_start):
        degrees = re.search(r"(?i)([-+]?\d+\.?\d*)\s*(deg\w*)?\W*$", event.name)
        if event.kind == "offset" and not degrees:
            raise text.error(event.line, "this offset of the array has no value in degrees")
        offset = degrees[1] if degrees and event.kind == "offset" else "0"
        rows.append((f"{text.name}, line {event.line}", event.time, {"array_offset_deg": offset}))
    return rows


def _slews(text: Text, events: list[_Event]) -> list[_Slew]:
    slews: list[_Slew] = []
    begun = None
    for n, is_start, kind, name, time in events:
        if (kind, is_start) in (("steering", True), ("fixed", False)):  # with no ramp of its own
            if not begun and not (slews and slews[-1].kind == "ramp-up"):
                slews.append(_Slew("ramp-up", n, time, time, 0))
        elif kind not in ("ramp-up", "ramp-down", "flip"):
            continue
        elif is_start:
            if begun:
                raise text.error(n, f"the event of line {begun.line} has not stopped")
            if slews and time <= slews[-1].end:
                raise text.error(n, "it starts before the event above has stopped")
            beta = re.search(r"(?i)P\s*=\s*(-?)", name)
            begun = _Slew(kind, n, time, time, 0 if beta is None else -1 if beta[1] else 1)
        elif not begun or begun.kind != kind or time <= begun.start:
            raise text.error(n, "this stops no event that has started")
        else:
            begun.end = time
            slews, begun = [*slews, begun], None
    if begun:
        raise text.error(begun.line, "truncated: this event does not stop")
    return slews
