"""Files of site coordinates that are given together must be of one reference frame."""

from collections.abc import Mapping

from ..base.errors import warn
from ..formats.network import POSITION, Network


def in_one_frame(parts: Mapping[str, Network], frames: Mapping[str, str]) -> dict[str, Network]:
    """`frames` has the SINEX files. The first cumulative one sets the frame.

    A weekly solution, or a user's table, is given on purpose and stays.
    """
    parts = dict(parts)
    cumulative = [name for name in frames if parts[name].solutions["is_linear"].any()]
    if not cumulative:
        return parts
    first, frame = cumulative[0], frames[cumulative[0]]
    own, of_first = parts[first].solutions, f"{first} ({frame or 'which names no frame'})"
    for name in cumulative[1:]:
        other = parts[name].solutions
        is_shared = other["code"].isin(own["code"])
        parts[name] = parts[name]._replace(solutions=other[~is_shared])
        if (
            len(other.merge(own, on=["code", *POSITION]).drop_duplicates("line_x"))
            < is_shared.sum()
        ):
            count = other["code"][is_shared].nunique()
            warn(
                f"{name} has other coordinates than {of_first} for {count} sites; "
                "those of the first are used"
            )
        if not is_shared.all() and not (frame and frames[name] == frame):
            warn(f"{name} adds sites to {of_first}, and may be of another frame, centimetres away")
    for name in (name for name in frames if name != first and len(parts[name].quakes)):
        if frame and frames[name] not in ("", frame):
            warn(
                f"the post-seismic terms of {name} ({frames[name]}) do not go with "
                f"{of_first}, and are not applied"
            )
            parts[name] = parts[name]._replace(quakes=parts[name].quakes[:0])
        elif frames[name] != frame:
            warn(
                f"the post-seismic terms of {name} are applied to {of_first}; "
                "that is wrong unless they are of one frame"
            )
    return parts
