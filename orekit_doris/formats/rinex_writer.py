"""Counts of ten seconds as the phases of RINEX DORIS 3."""

import datetime as dt
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..base.constants import DISPERSION, FREQUENCIES, LIGHT_SPEED
from ..base.errors import InputError
from ..catalog.facts import Mission
from .counts import IONO_FREE
from .rinex import COUNT_SECONDS

_KINDS = ("L1", "L2", "C1", "C2", "W1", "W2", "F", "P", "T", "H")
_FIRST_PHASE = 1000.0
"""Any will do but zero, which is a missing one."""
_MOST_BEACONS = 99


def rinex_lines(
    counts: pd.DataFrame, satellite: str, mission: Mission | None, remark: str
) -> Iterator[str]:
    """The counts that have no flag. Of each pair of epochs only the first is written."""
    counts = counts[counts["flag"] == ""]
    if counts.empty or (counts["band"] != IONO_FREE).any():
        raise InputError("only counts from RINEX or from a simulation can be saved as RINEX")
    numbers = {code: f"D{k:02}" for k, code in enumerate(counts["beacon"].unique(), 1)}
    if len(numbers) > _MOST_BEACONS:
        raise InputError(f"a RINEX file holds {_MOST_BEACONS} beacons at most, not {len(numbers)}")
    records = _phases(counts.sort_values("beacon", kind="stable"))
    records["order"] = (records["clock"] + pd.to_timedelta(records["offset"], "s")).dt.round("1s")
    records = records.sort_values(["order", "clock"], kind="stable", ignore_index=True)
    records["epoch"] = (records["clock"] != records["clock"].shift()).cumsum()
    first = records["clock"].iloc[0] + pd.Timedelta(seconds=records["offset"].iloc[0])

    antenna = mission.antenna.phase_center_2ghz if mission else (0, 0, 0)
    center = mission.mass.center_of_gravity if mission else (0, 0, 0)
    domes = counts.groupby("beacon", observed=True)["domes"].last()
    minute = f"{first:  %Y    %m    %d    %H    %M}"
    header = [
        (f"{'3.00':>9}{'O':>12}{'D':>20}", "RINEX VERSION / TYPE"),
        (f"{'orekit-doris':<40}{dt.datetime.now(dt.UTC):%Y%m%d %H%M%S} UTC", "PGM / RUN BY / DATE"),
        (remark, "COMMENT"),
        (satellite.upper(), "SATELLITE NAME"),
        ((mission and mission.identifiers.cospar) or "", "COSPAR NUMBER"),
        (f"{'orekit-doris':<20}unknown", "OBSERVER / AGENCY"),
        (f"{'unknown':<20}" * 3, "REC # / TYPE / VERS"),
        (f"{'DORIS':<20}STAREC", "ANT # / TYPE"),
        ("{:14.4f}{:14.4f}{:14.4f}".format(*antenna), "APPROX POSITION XYZ"),
        ("{:14.4f}{:14.4f}{:14.4f}".format(*center), "CENTER OF MASS: XYZ"),
        (f"D{len(_KINDS):5}" + "".join(f"{kind:>4}" for kind in _KINDS), "SYS / # / OBS TYPES"),
        (f"{minute}{_seconds(first):13.7f}     DOR", "TIME OF FIRST OBS"),
        ("D  100   2  C1  C2", "SYS / SCALE FACTOR"),
        (f"D  {0:14.3f}", "L2 / L1 DATE OFFSET"),
        (f"{len(numbers):6}", "# OF STATIONS"),
        *(
            (f"{n}  {code:<35}{domes[code]:<11}3   0", "STATION REFERENCE")
            for code, n in numbers.items()
        ),
        (f"{0:6}", "# TIME REF STATIONS"),
        (f"{minute}{0:13.7f}", "TIME REF STAT DATE"),
        ("", "END OF HEADER"),
    ]
    yield from (
        f"{''.join(c if ' ' <= c <= '~' else '?' for c in text):<60.60}{label}"
        for text, label in header
    )
    rows = records.assign(
        clock=np.datetime_as_string(records["clock"].to_numpy(), "ns"),
        size=records.groupby("epoch")["beacon"].transform("size"),
        pressure=records["pressure"].fillna(0.0),
    )
    previous = None
    for row in rows.itertuples():
        if (t := row.clock) != previous:
            stamp = f"{t[:4]} {t[5:7]} {t[8:10]} {t[11:13]} {t[14:16]}{int(t[17:19]):3}{t[19:]}"
            yield f"> {stamp}  0{row.size:3}{row.offset:19.9f} {row.extrapolated:d}"
        flag, previous = int(row.is_new), t
        yield f"{numbers[row.beacon]}{row.high:14.3f} {flag}{row.low:14.3f} {flag}"
        yield f"{'':19}{1e11 * row.rate:14.3f}  {row.pressure:14.3f} 0"


def _seconds(time: pd.Timestamp) -> float:
    return time.second + time.microsecond / 1e6 + time.nanosecond / 1e9


def _phases(counts: pd.DataFrame) -> pd.DataFrame:
    """Of counts in order of beacon: a row for the start of each, and for the end of each run."""
    clock = counts["time_tai"] - pd.to_timedelta(np.rint(1e9 * counts["clock_offset_s"]), "ns")
    step, rate = pd.Timedelta(seconds=COUNT_SECONDS), counts["clock_rate"]
    is_new = (clock.diff() != step) | (counts["beacon"] != counts["beacon"].shift())
    is_last, run = is_new.shift(-1, fill_value=True), is_new.cumsum()
    path = counts["range_rate_m_s"] * counts["duration_s"] + LIGHT_SPEED * rate * COUNT_SECONDS
    delay = counts["ionosphere_m_s"] * COUNT_SECONDS
    high, low = (
        (path - factor * delay) * frequency / LIGHT_SPEED
        for factor, frequency in zip((1, DISPERSION), FREQUENCIES, strict=True)
    )
    ends = pd.DataFrame(
        {
            "clock": clock + step,
            "offset": counts["clock_offset_s"] - rate * COUNT_SECONDS,
            "beacon": counts["beacon"].astype(str),
            "high": _FIRST_PHASE + high.groupby(run).cumsum(),
            "low": _FIRST_PHASE + low.groupby(run).cumsum(),
            "is_new": False,
            "rate": rate,
            "extrapolated": counts["clock_extrapolated"],
            "pressure": counts["pressure_hpa"],
        }
    )
    phases = {name: ends[name].shift().mask(is_new, _FIRST_PHASE) for name in ("high", "low")}
    starts = ends.assign(clock=clock, offset=counts["clock_offset_s"], is_new=is_new, **phases)
    return pd.concat([starts, ends[is_last]])
