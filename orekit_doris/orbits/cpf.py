"""An orbit in the Consolidated Prediction Format of the ILRS, version 2, by Orekit's writer."""

import datetime as dt
import re

import numpy as np

from ..base.jit import Array
from ..base.timescales import Times
from ..catalog.facts import Identifiers
from ..catalog.lookup import identify
from ..formats.records import ilrs_number
from ..jvm import earth
from ..jvm.dates import absolute_of
from ..jvm.session import java
from ..jvm.states import coordinates

_NO_CODE = 9999
"""The ILRS's mark for a satellite with no identification code (SIC)."""
_PASSIVE_REFLECTOR = _EARTH_ORBIT = 1


def cpf_lines(times: Times, states: Array, satellite: str | None) -> list[str]:
    """Of the centre of gravity in ITRF, with dates in UTC."""
    mission, now = identify(satellite), dt.datetime.now(dt.UTC)
    known = mission.identifiers if mission else Identifiers()
    steps = np.unique(np.diff(times) / np.timedelta64(1, "s"))
    header = java(".files.ilrs.CPFHeader")()
    header.setVersion(2)
    header.setSource("ORD")
    header.setProductionEpoch(java(".time.DateComponents")(now.year, now.month, now.day))
    header.setProductionHour(now.hour)
    header.setSequenceNumber(now.timetuple().tm_yday)
    header.setSubDailySequenceNumber(1)
    header.setName(re.sub(r"[^a-z0-9]", "", (satellite or "").lower())[:10] or "unknown")
    header.setIlrsSatelliteId(ilrs_number(known.cospar))
    header.setSic(str(known.sic or _NO_CODE))
    header.setNoradId(str(known.norad or 0))
    header.setStartEpoch(absolute_of(times[0]))
    header.setEndEpoch(absolute_of(times[-1]))
    header.setStep(int(steps[0]) if len(steps) == 1 and steps[0].is_integer() else 0)
    header.setIsCompatibleWithTIVs(True)
    header.setTargetClass(_PASSIVE_REFLECTOR)
    header.setTargetLocation(_EARTH_ORBIT)

    text, utc = java("java.lang.StringBuilder")(), java(".time.TimeScalesFactory").getUTC()
    writer = java(".files.ilrs.StreamingCpfWriter")(text, utc, header)
    writer.writeHeader()
    segment, dated = writer.newSegment(earth.itrf()), java(".utils.TimeStampedPVCoordinates")
    for time, state in zip(times, states, strict=True):
        segment.writeEphemerisLine(dated(absolute_of(time), coordinates(state)))
    writer.writeEndOfFile()
    return [line.rstrip() for line in str(text).splitlines()]
