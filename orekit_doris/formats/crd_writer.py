"""Laser ranges as CRD 2."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..base.constants import LIGHT_SPEED
from ..base.errors import InputError, printable
from ..base.timescales import to_tai, to_utc
from ..catalog.lookup import identify
from .laser_records import FIRE, WEATHER
from .records import ilrs_number

_APPLIED = ["has_troposphere", "has_center_of_mass"]


def crd_lines(ranges: pd.DataFrame, remark: str) -> Iterator[str]:
    """Those with a flag are left out, as the format has no place for most flags."""
    yield f"00 {' '.join(printable(remark).split())}"[:80]
    for _, rows in ranges[ranges["flag"] == ""].groupby(["pass", "is_shot", "quality", *_APPLIED]):
        yield from _pass(rows)
    yield "H9"


def _pass(rows: pd.DataFrame) -> Iterator[str]:
    first, propagations = rows.iloc[0], 2 * rows["range_m"].to_numpy() / LIGHT_SPEED
    if not re.fullmatch(r"\d{4}", first["station"]):
        raise InputError(f"CRD knows a station by four digits, which {first['station']!r} is not")
    fires = rows["time_tai"].to_numpy() - np.rint(5e8 * propagations).astype("m8[ns]")
    start, end = pd.DatetimeIndex(to_utc(fires[[0, -1]]))
    seconds = (fires - to_tai(np.datetime64(start, "D").astype(int), 0, "UTC")) / np.timedelta64(
        1, "s"
    )
    span = " ".join(f"{time:%Y %m %d %H %M %S}" for time in (start, end))
    yield f"H1 CRD 2 {end:%Y %m %d %H}"
    yield f"H2 na {first['station']} 0 0 7 na"
    yield f"H3 {_target(first['satellite'])} 0 1 1"
    yield (
        f"H4 {int(not first['is_shot'])} {span} 0 {' '.join(str(int(first[k])) for k in _APPLIED)} "
        f"0 1 0 2 {first['quality']}"
    )
    colours, wavelengths = pd.factorize(rows["wavelength_nm"])
    yield from (f"C0 0 {wavelength:.3f} c{k}" for k, wavelength in enumerate(wavelengths))
    kind, rest = ("10", "2 0 0 na na") if first["is_shot"] else ("11", "15.0 1 na na na na na 0 na")
    for time, time_of_flight, colour, weather in zip(
        np.where(seconds < 86400, seconds, seconds - 86400),
        propagations,
        colours,
        rows[list(WEATHER)].to_numpy(),
        strict=True,
    ):
        if not np.isnan(weather).any():
            yield "20 {:.3f} {:.2f} {:.2f} {:.1f} 0".format(time, *weather)
        yield f"{kind} {time:.9f} {time_of_flight:.12f} c{colour} {FIRE} {rest}"
    yield "H8"


def _target(name: str) -> str:
    """Its name, and its numbers with the ILRS, in the ILRS's list, and with NORAD."""
    known = mission.identifiers if (mission := identify(name)) else None
    code = ilrs_number(known.cospar) if known and known.cospar else "0"
    word, norad = re.sub("[^a-z0-9]", "", name.lower()), known and known.norad
    return f"{word or 'na'} {code} na {norad or 'na'}"
