"""Our antenna correction beside that of CNES, which DORIS 2.2 files carry."""

import numpy as np

from ..base.jit import Array
from .count_model import Links


def antenna_check(
    links: Links, sight: Array, to_body: Array, lever_arm: Array, theirs: Array
) -> dict[str, float]:
    """The RMS of the difference, and what must be added to our lever arm to explain it.

    `to_body` takes the Earth's axes to the body's at both ends, and `lever_arm` is in those.
    """
    in_body = (to_body @ sight[..., None])[..., 0]
    projection = np.sum(in_body * lever_arm, axis=-1) - links.center_height * np.sum(
        sight * links.up, axis=-1
    )
    difference = theirs + links.rate(projection)
    columns = -links.rate(in_body)
    offset = np.linalg.lstsq(columns, difference)[0]
    return {
        "antenna_rms_um_s": 1e6 * float(np.sqrt(np.mean(difference**2))),
        **{f"arm_offset_{axis}_m": float(value) for axis, value in zip("xyz", offset, strict=True)},
        "antenna_left_um_s": 1e6 * float(np.sqrt(np.mean((difference - columns @ offset) ** 2))),
    }
