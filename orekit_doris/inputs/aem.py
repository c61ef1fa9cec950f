"""CCSDS attitude ephemeris messages, which Orekit parses."""

import numpy as np

from ..base.errors import InputError
from ..base.files import Text
from ..base.jit import Array
from ..base.timescales import Times
from ..jvm.dates import tai_of
from ..jvm.earth import gcrf
from ..jvm.parsers import messages_in, source_of
from ..jvm.session import java, orekit_errors


def is_aem(text: Text) -> bool:
    return "CCSDS_AEM_VERS" in text.content[:4096]


def read_aem(text: Text) -> tuple[Times, Array]:
    """The records' times, and the quaternion of the body in GCRF at each."""
    if not text.content.rstrip().endswith(("DATA_STOP", ">")):
        raise text.error(text.content.rstrip().count("\n") + 1, "truncated: there is no DATA_STOP")
    times, quaternions = [], []
    with orekit_errors(text.name, InputError):
        parser = java(".files.ccsds.ndm.ParserBuilder")().buildAemParser()
        messages = (parser.parseMessage(source_of(each)) for each in messages_in(text, "aem"))
        for segment in (segment for message in messages for segment in message.getSegments()):
            endpoints = segment.getMetadata().getEndpoints()
            local = endpoints.getExternalFrame().asOrbitRelativeFrame()
            if local.isPresent() if hasattr(local, "isPresent") else local is not None:  # 14, or 13
                raise text.error(None, "an attitude in an orbital frame is not supported")
            for record in segment.getAngularCoordinates():
                r = endpoints.build(gcrf(), None, record).withReferenceFrame(gcrf()).getRotation()
                times.append(tai_of(record.getDate()))
                quaternions.append((r.getQ0(), r.getQ1(), r.getQ2(), r.getQ3()))
    if not times:
        raise text.error(None, "holds no attitude record")
    return np.array(times), np.array(quaternions)
