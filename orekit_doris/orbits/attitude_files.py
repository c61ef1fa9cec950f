"""The attitude along an orbit, as CCSDS AEM by Orekit's writer, and as ORBEX."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..base.jit import Array
from ..base.timescales import Times
from ..catalog.facts import Mission
from ..formats.orbex import orbex_lines
from ..formats.orbit_writers import NO_CODE, plain_name
from ..jvm import earth
from ..jvm.dates import absolute_of
from ..jvm.earth_rotation import earth_quaternions
from ..jvm.session import ROTATION, VECTOR, java, java_list
from ..physics.vectors import inverse, product
from .interpolation import gaps_in, segment_rows

_ADM, _DEFINITIONS = ".files.ccsds.ndm.adm.", ".files.ccsds.definitions."


def as_orbex(times: Times, quaternions: Array, mission: Mission) -> Iterator[str]:
    """`quaternions` take the body's coordinates to GCRF."""
    in_earth = product(tuple(earth_quaternions(times).T), tuple(quaternions.T))
    code = next(iter(mission.identifiers.sp3), NO_CODE)
    turns = _continuous(np.column_stack(inverse(in_earth)))
    return orbex_lines(times, turns, plain_name(code), plain_name(mission.name))


def _continuous(quaternions: Array) -> Array:
    """Each has the sign that is nearest to the one before, for readers that interpolate parts."""
    flips = np.where(np.sum(quaternions[1:] * quaternions[:-1], axis=1) < 0, -1, 1)
    return quaternions * np.cumprod([1, *flips])[:, None]


def as_aem(times: Times, quaternions: Array, mission: Mission) -> list[str]:
    """Version 1.0, from GCRF to the body and in TAI. A gap starts a new segment."""
    turns = _continuous(quaternions)
    segments = [
        _segment(times[first : last + 1], turns[first : last + 1], mission)
        for first, last in segment_rows(times, gaps_in(times))
    ]
    header, context = java(_ADM + "AdmHeader")(), java(".data.DataContext").getDefault()
    header.setFormatVersion(1.0)
    header.setOriginator("orekit-doris")
    message = java(_ADM + "aem.Aem")(header, java_list(segments), earth.conventions(), context)
    text, writer = java("java.lang.StringBuilder")(), java(_ADM + "aem.AemWriter")
    generator = java(".files.ccsds.utils.generation.KvnGenerator")(
        text, writer.KVN_PADDING_WIDTH, "AEM", 86400.0, 0
    )
    writer(earth.conventions(), context, None).writeMessage(generator, message)
    return str(text).splitlines()


def _segment(times: Times, quaternions: Array, mission: Mission) -> Any:
    about, facade = java(_ADM + "aem.AemMetadata")(1), java(_DEFINITIONS + "FrameFacade")
    about.setObjectName(plain_name(mission.name).upper())
    about.setObjectID(plain_name(mission.identifiers.cospar).upper())
    about.setTimeSystem(java(_DEFINITIONS + "TimeSystem").TAI)
    about.setStartTime(absolute_of(times[0]))
    about.setStopTime(absolute_of(times[-1]))
    about.setAttitudeType(java(_ADM + "AttitudeType").QUATERNION)
    about.setIsFirst(True)
    about.setInterpolationMethod("LINEAR")
    body = java(_DEFINITIONS + "SpacecraftBodyFrame").parse("SC_BODY_1")
    about.getEndpoints().setFrameA(facade.map(earth.gcrf()))
    about.getEndpoints().setFrameB(facade(None, None, None, body, "SC_BODY_1"))
    about.getEndpoints().setA2b(True)
    data, dated = java(_ADM + "aem.AemData")(), java(".utils.TimeStampedAngularCoordinates")
    still = java(VECTOR).ZERO
    for time, turn in zip(times, quaternions.tolist(), strict=True):
        data.addData(dated(absolute_of(time), java(ROTATION)(*turn, False), still, still))
    return java(_ADM + "aem.AemSegment")(about, data)
