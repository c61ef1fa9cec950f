"""The files of measurements."""

from collections.abc import Iterator

from ..base.files import Text, named_together
from ..doris.tracking import Tracking, gather
from ..formats.counts import RawCounts
from ..formats.doris22 import is_doris22, read_doris22
from ..formats.rinex import is_rinex, read_rinex
from ..laser import ranges
from .laser_files import RANGE_FORMATS, holds_ranges, passes_in
from .paths import Files, texts_of

COUNT_FORMATS = "RINEX DORIS or DORIS 2.2"


def read_tracking(files: Files) -> Tracking:
    """Read the Doppler counts of one satellite from RINEX DORIS 3 or DORIS 2.2 files.

    Parameters
    ----------
    files : path or list of paths
        Files, patterns or folders. They may be compressed, and may overlap.

    Returns
    -------
    Tracking
        The counts as range-rates. One that is in several files is taken once.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    return gather(
        [part for text in texts_of(files, holds_counts, COUNT_FORMATS) for part in counts_in(text)]
    )


def read_either(files: Files) -> tuple[list[RawCounts], ranges.Ranges | None]:
    """The counts and the ranges of files of both kinds."""
    counts, passes, kinds = list[RawCounts](), {}, f"{COUNT_FORMATS}, nor {RANGE_FORMATS}"
    for text in texts_of(files, lambda text: holds_counts(text) or holds_ranges(text), kinds):
        if holds_counts(text):
            counts += counts_in(text)
        else:
            passes[text.name] = [*passes_in(text)]
    every = [raw for each in passes.values() for raw in each]
    return counts, ranges.gather(every, named_together([*passes])) if passes else None


def holds_counts(text: Text) -> bool:
    return is_rinex(text) or is_doris22(text)


def counts_in(text: Text) -> Iterator[RawCounts]:
    """One for each file, where several were joined."""
    return read_rinex(text) if is_rinex(text) else read_doris22(text)
