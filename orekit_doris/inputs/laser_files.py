"""The files of laser ranges."""

from collections.abc import Iterable, Iterator

import pandas as pd

from ..base.files import Text, named_together
from ..formats.crd import is_crd, read_crd
from ..formats.cstg import is_cstg, read_cstg
from ..formats.laser_records import RawPass
from ..laser.ranges import Ranges, gather
from .paths import Files, texts_of

RANGE_FORMATS = "CRD or CSTG"


def read_ranges(files: Files) -> Ranges:
    """Read laser ranges, as normal points or single shots, from CRD or CSTG files.

    Parameters
    ----------
    files : path or list of paths
        Files, patterns or folders. They may be compressed, and may overlap.

    Returns
    -------
    Ranges
        They may be of several satellites. Each job selects its own.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    return ranges_of(texts_of(files, holds_ranges, RANGE_FORMATS))


def holds_ranges(text: Text) -> bool:
    return is_crd(text) or is_cstg(text)


def passes_in(text: Text) -> Iterator[RawPass]:
    return read_crd(text) if is_crd(text) else read_cstg(text)


def ranges_of(texts: Iterable[Text]) -> Ranges:
    each = {text.name: [*passes_in(text)] for text in texts}
    return gather([raw for passes in each.values() for raw in passes], named_together([*each]))


def ranges_in(text: Text) -> pd.DataFrame:
    if not holds_ranges(text):
        raise text.error(None, f"not {RANGE_FORMATS}")
    return ranges_of([text]).to_frame()
