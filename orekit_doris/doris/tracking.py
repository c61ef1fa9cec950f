"""The counts of one satellite, gathered into passes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ..base.constants import LIGHT_SPEED
from ..base.errors import InputError
from ..base.files import PathLike, named_together, write_lines
from ..base.jit import Array
from ..base.timescales import label
from ..catalog.lookup import identify, name_of
from ..formats.counts import COLUMNS, RawCounts
from ..formats.rinex_writer import rinex_lines
from ..ground.passes import numbered
from . import clock

_WORDS = dict.fromkeys(("beacon", "band", "flag", "domes"), "category")


@dataclass(frozen=True, eq=False, repr=False)
class Tracking:
    """The DORIS Doppler counts of one satellite, from `read_tracking` or `Satellite.simulate`.

    Attributes
    ----------
    satellite : str or None
        Its name in the catalogue, or else what the files call it.
    source : str
        Where they came from, for messages.
    """

    _counts: pd.DataFrame
    satellite: str | None
    source: str

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        times, passes = self._counts["time_tai"].to_numpy(), self._counts["pass"].nunique()
        span = f"{label(times[0])} to {label(times[-1])}"
        return f"<Tracking of {self.satellite}: {len(self)} counts in {passes} passes, {span}>"

    def to_frame(self) -> pd.DataFrame:
        """Return the counts as a table.

        Returns
        -------
        DataFrame
            One row for each count: `time_tai` (its start), `duration_s`, `beacon`, `domes`, `pass`,
            `range_rate_m_s` (corrected for the ionosphere), `band` (whose phase centres it joins),
            `ionosphere_m_s`, `antenna_m_s` (CNES's lever arm correction, in DORIS 2.2),
            `pressure_hpa`, `clock_offset_s`, `clock_rate`, `clock_extrapolated`, and `flag`, which
            says why a count cannot be used.
        """
        frame = self._counts.astype(dict.fromkeys(_WORDS, str))
        frame.attrs["satellite"] = self.satellite
        return frame

    def save(self, path: PathLike) -> None:
        """Write the counts as RINEX DORIS 3.

        Parameters
        ----------
        path : path
            The file to write. It appears complete or not at all.

        Raises
        ------
        InputError
            If they came from DORIS 2.2, or the file cannot be written.
        """
        write_lines(
            path,
            rinex_lines(self._counts, self.satellite or "", identify(self.satellite), self.source),
        )


def of_each_satellite(parts: Sequence[RawCounts]) -> list[Tracking]:
    return [
        gather([part for part in parts if _owner(part) == name])
        for name in sorted({*map(_owner, parts)})
    ]


def _owner(part: RawCounts) -> str:
    return name_of(*part.satellite) or " ".join(part.satellite[:1])


def gather(parts: Sequence[RawCounts]) -> Tracking:
    """Where files overlap, a count is taken once."""
    owners = {_owner(part): part.source for part in parts}
    if len(owners) > 1:
        listed = "; ".join(f"{source} is of {name}" for name, source in owners.items())
        raise InputError(f"these counts are of different satellites: {listed}")
    source = named_together([*dict.fromkeys(part.source for part in parts)])
    if not (tables := [part.table for part in parts if len(part.table)]):
        raise InputError(f"{source}: holds no count")
    tables.sort(key=lambda table: table["time_tai"].min())
    every = pd.concat([table.assign(file=k) for k, table in enumerate(tables)], ignore_index=True)
    counts = in_passes(_of_one_file(every) if len(tables) > 1 else every)
    rate = clock.rates(counts)
    counts["range_rate_m_s"] = (counts["range_rate_m_s"] - LIGHT_SPEED * rate) / (1 - rate)
    counts["duration_s"] *= 1 - rate
    return Tracking(counts.assign(clock_rate=rate), next(iter(owners)) or None, source)


def _twins(counts: pd.DataFrame) -> pd.Series:
    """A number that the counts of a beacon share when they mostly cover each other."""
    ordered = counts.sort_values(["beacon", "time_tai"], kind="stable")
    is_apart = ordered["time_tai"].diff().dt.total_seconds() > ordered["duration_s"].shift() / 2
    return (is_apart | (ordered["beacon"] != ordered["beacon"].shift())).cumsum()[counts.index]


def _of_one_file(counts: pd.DataFrame) -> pd.DataFrame:
    """Each count from the first file that has it with no flag and a sure clock, as far as any
    does."""
    ranks = counts["file"] + len(counts) * (
        2 * (counts["flag"] != "") + counts["clock_extrapolated"]
    )
    return counts[ranks == ranks.groupby(_twins(counts)).transform("min")]


def repeats(counts: pd.DataFrame) -> Array:
    """How often each count stands in its file. Real ones hold up to a fifth of theirs twice."""
    twins = _twins(counts)
    return twins.groupby(twins).transform("size").to_numpy(float)


def in_passes(counts: pd.DataFrame) -> pd.DataFrame:
    return numbered(counts[list(COLUMNS)].astype(_WORDS), ["beacon", "band"])


def counts_of(tracking: Tracking) -> pd.DataFrame:
    """The table itself, with its categories. It must not be changed."""
    return tracking._counts
