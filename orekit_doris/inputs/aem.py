"""CCSDS attitude ephemeris messages, which Orekit parses."""

import jpype
import numpy as np

from ..base.errors import InputError
from ..base.files import Text
from ..base.jit import Array
from ..base.timescales import Times
from ..jvm.dates import tai_of
from ..jvm.earth import gcrf
from ..jvm.session import java, orekit_errors


def is_aem(text: Text) -> bool:
    return "CCSDS_AEM_VERS" in text.content[:4096]


def read_aem(text: Text) -> tuple[Times, Array]:
    """The records' times, and the quaternion of the body in GCRF at each."""
    content = text.content.strip().replace("\t", " ")
    if not content.endswith(("DATA_STOP", ">")):
        raise text.error(text.content.rstrip().count("\n") + 1, "truncated: there is no DATA_STOP")
    # Blank lines stay, so that Orekit's messages give the lines of the file.
    content = content if content.startswith("<") else text.content.replace("\t", " ")
    opener = jpype.JProxy(
        java(".data.DataSource$ReaderOpener"),
        dict={"openOnce": lambda: java("java.io.StringReader")(content)},
    )
    times, quaternions = [], []
    with orekit_errors(text.name, InputError):
        parser = java(".files.ccsds.ndm.ParserBuilder")().buildAemParser()
        message = parser.parseMessage(java(".data.DataSource")(text.name, opener))
        for segment in message.getSegments():
            endpoints = segment.getMetadata().getEndpoints()
            if endpoints.getExternalFrame().asOrbitRelativeFrame() is not None:
                raise text.error(None, "an attitude in an orbital frame is not supported")
            for record in segment.getAngularCoordinates():
                r = endpoints.build(gcrf(), None, record).withReferenceFrame(gcrf()).getRotation()
                times.append(tai_of(record.getDate()))
                quaternions.append((r.getQ0(), r.getQ1(), r.getQ2(), r.getQ3()))
    if not times:
        raise text.error(None, "holds no attitude record")
    return np.array(times), np.array(quaternions)
