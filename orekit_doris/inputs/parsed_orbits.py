"""The orbit files that Orekit parses: CCSDS OEM and ILRS CPF."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.files import Text
from ..base.timescales import label
from ..catalog.lookup import name_of
from ..formats.orbit import RawOrbit
from ..formats.records import refuse_cut_number
from ..jvm.dates import tai_of
from ..jvm.parsers import messages_in, source_of
from ..jvm.session import java, orekit_errors
from ..jvm.states import motion


def is_oem(text: Text) -> bool:
    return "CCSDS_OEM_VERS" in text.content[:4096]


def is_cpf(text: Text) -> bool:
    return bool(re.match(r"(?i)\s*H1\s+CPF", text.content[:2000]))


def read_oem(text: Text) -> list[RawOrbit]:
    """One for each segment."""
    refuse_cut_number(text, [(n, line.split()[-1]) for n, line in text.lines()][-4:])
    raws = []
    with orekit_errors(text.name, InputError):
        parser = java(".files.ccsds.ndm.ParserBuilder")().buildOemParser()
        messages = (parser.parseMessage(source_of(each)) for each in messages_in(text, "oem"))
        for segment in (segment for message in messages for segment in message.getSegments()):
            about = segment.getMetadata()
            if (center := str(about.getCenter().getName())).upper() != "EARTH":
                raise text.error(None, f"its centre is {center}, not the Earth")
            owner = name_of(about.getObjectID(), about.getObjectName())
            raw = _raw(text, segment.getCoordinates(), about.getFrame(), owner)
            stop = tai_of(about.getStopTime())
            if stop - raw.times[-1] > max([*np.diff(raw.times), np.timedelta64(1, "s")]) / 2:
                raise text.error(None, f"truncated: the states end before {label(stop)}")
            raws.append(_useable(raw, about, text))
    if not raws:
        raise text.error(None, "truncated: it holds no segment")
    return raws


def _useable(raw: RawOrbit, about: Any, text: Text) -> RawOrbit:
    """A segment may have further states at its ends, which are not the orbit."""
    ends = about.getUseableStartTime(), about.getUseableStopTime()
    first, last = (
        raw.times[k] if end is None else tai_of(end) for k, end in zip((0, -1), ends, strict=True)
    )
    if not (rows := (raw.times >= first) & (raw.times <= last)).any():
        raise text.error(None, f"a segment has no state from {label(first)} to {label(last)}")
    return replace(raw, times=raw.times[rows], states=raw.states[rows])


def read_cpf(text: Text) -> RawOrbit:
    if not re.search(r"^\s*99\s*$", text.content[-200:], re.MULTILINE):
        raise text.error(text.content.rstrip().count("\n") + 1, "truncated: there is no line 99")
    paired = [n for n, line in text.lines() if re.match(r"[12]0\s+[12]\s", line)]
    if paired and not re.search(r"(?m)^\s*10\s+0\s", text.content):
        cause = "its vectors are light paths (direction flags 1 and 2), and not positions (flag 0)"
        raise text.error(paired[0], cause)
    skipped = set(paired)
    trimmed = Text(text.name, "\n".join(line for n, line in text.lines() if n not in skipped))
    with orekit_errors(text.name, InputError):
        parsed = java(".files.ilrs.CPFParser")().parse(source_of(trimmed))
        header = parsed.getHeader()
        owner = name_of(str(header.getNoradId()).lstrip("0"), header.getName())
        states = [pv for part in parsed.getSatellites().values() for pv in part.getCoordinates()]
        return _raw(text, states, header.getRefFrame(), owner)


def _raw(text: Text, coordinates: Iterable[Any], frame: Any, owner: str | None) -> RawOrbit:
    if not (listed := list(coordinates)):
        raise text.error(None, "truncated: it holds no state")
    times = np.array([tai_of(pv.getDate()) for pv in listed])
    states = np.array([*map(motion, listed)])
    states[~states[:, 3:].any(axis=1), 3:] = np.nan
    # Each realisation of ITRF is taken as it is, as in the formats that do not name theirs.
    named = "ITRF" if "ITRF" in str(frame.getName()) else frame
    return RawOrbit(times, states, owner, text.name, frame=named)
