"""The ILRS's Consolidated Laser Ranging Data format, 1 and 2: normal points and single shots."""

import re
from collections.abc import Iterator
from math import nan

from ..base.files import Text
from ..base.timescales import day_number, second_of_day
from .laser_records import POOR, RawPass
from .records import cospar_of, number, whole

_TWO_WAY, _MIXED, _NOISE = 2, 4, "1"
_OTHERS = re.compile(r"H5|H9|C[1-7]|00|12|21|30|4[012]|[56]0|9\d")


def is_crd(text: Text) -> bool:
    return bool(re.search(r"(?im)^\s*H1\s+CRD\b", text.content[:20_000]))


def read_crd(text: Text) -> Iterator[RawPass]:
    head, current, n = _Head(), None, 0
    for n, line in text.lines():
        kind, words = line[:2].upper(), line[2:].split()
        try:
            if kind in ("10", "11", "20"):
                if current is None:
                    raise ValueError("this record is in no pass: an H4 must come before it")
                head.take_data(current, kind, words)
            elif kind in ("H1", "H4", "H8"):
                if current and current.points:
                    yield current
                head = _Head(words) if kind == "H1" else head
                current = head.opened(words) if kind == "H4" else None
            elif kind in ("H2", "H3", "C0"):
                head.take(kind, words)
            elif not _OTHERS.fullmatch(kind) and line[0] not in "#*":
                raise ValueError(f"{line[:20]!r} is no record of CRD")
        except (ValueError, IndexError) as error:
            cause = "a field is missing" if isinstance(error, IndexError) else error
            raise text.error(n, f"truncated or malformed: {cause}") from None
    if current or not head.has_opened:
        raise text.error(n, "truncated: the last pass has no H8")


class _Head:
    """What holds from one H1 to the next."""

    def __init__(self, words: list[str] | None = None) -> None:
        if words is not None and whole(words[1]) > 2:
            raise ValueError(f"this is version {words[1]} of CRD, where 1 and 2 are known")
        self.has_opened, self._station = False, ""
        self._satellite: tuple[str, ...] = ()
        self._wavelengths: dict[str, float] = {}

    def take(self, kind: str, words: list[str]) -> None:
        if kind == "C0":
            self._wavelengths[words[2].lower()] = number(words[1])
        elif kind == "H3":
            self._satellite = cospar_of(words[1]), words[0]
        else:  # version 1 has fixed columns, in which the name may be blank or hold blanks
            self._station = next((w for w in words if re.fullmatch(r"\d{4}", w)), "")
            if not self._station:
                raise ValueError("this H2 has no number of a station")

    def opened(self, words: list[str]) -> RawPass:
        if not (self._station and self._satellite):
            raise ValueError("a pass needs an H2 and an H3 before its H4")
        year, month, day, hour, minute, second = map(whole, words[1:7])
        release, troposphere, center, _, calibration, _, way = (
            int(number(words[k])) for k in range(13, 20)
        )
        flag = (
            "not two-way"
            if way not in (_TWO_WAY, _MIXED)
            else "not calibrated" * (calibration == 0)
        )
        quality = whole(words[20]) if len(words) > 20 and words[20].isdigit() else 0
        flag = flag or "poor quality" * (quality >= POOR)
        self.has_opened, start = (
            True,
            (day_number(year, month, day), second_of_day(hour, minute, second)),
        )
        return RawPass(
            self._satellite,
            self._station,
            *start,
            release,
            troposphere == 1,
            center == 1,
            flag,
            quality,
        )

    def take_data(self, current: RawPass, kind: str, words: list[str]) -> None:
        if kind == "20":
            time, pressure, temperature, humidity = (_number_or_none(words[k]) for k in range(4))
            current.weather += [(time, pressure, temperature, humidity)] * (time >= 0)
            return
        if (wavelength := self._wavelengths.get(words[2].lower())) is None:
            if len(known := set(self._wavelengths.values())) != 1:
                raise ValueError(f"no C0 gives the wavelength of {words[2][:20]!r}")
            (wavelength,) = known
        flag = "noise" if words[4] == _NOISE and kind == "10" else ""
        time_of_flight = _number_or_none(words[1]) if current.flag else number(words[1])
        current.add(
            number(words[0]), time_of_flight, whole(words[3]), wavelength, kind == "10", flag
        )


def _number_or_none(word: str) -> float:
    return nan if word.lower().lstrip("-") == "na" else number(word)
