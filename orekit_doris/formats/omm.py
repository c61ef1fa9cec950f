"""Two-line elements as CCSDS orbit mean-elements messages: in JSON, CSV, KVN or XML."""

import json
import re
from collections.abc import Iterator
from math import pi, radians
from typing import Any, NamedTuple

import numpy as np

from ..base.files import Text
from ..base.timescales import DAY, parse
from .dataframes import header_of, read_csv
from .records import day_of_year, number, whole
from .written_dates import iso_date

_ANGLES = ("INCLINATION", "ARG_OF_PERICENTER", "RA_OF_ASC_NODE", "MEAN_ANOMALY")
_PAIR = re.compile(
    r"<(?:\w+:)?([A-Z_]+)\b[^>/]*>([^<]*)</|^\s*([A-Z_]+)\s*=([^[\n]*)", re.MULTILINE
)
_ONLY = {"REF_FRAME": "TEME", "CENTER_NAME": "EARTH", "MEAN_ELEMENT_THEORY": "SGP4"}


class MeanElements(NamedTuple):
    """In SI units."""

    norad: int
    epoch: np.datetime64
    motion: float
    eccentricity: float
    angles: tuple[float, ...]
    """Inclination, argument of perigee, node and mean anomaly."""
    drag: float


def is_omm(text: Text) -> bool:
    return bool(re.search(r"(?i)MEAN[_ ]MOTION", text.content[:8000]))


def read_omm(text: Text) -> list[MeanElements]:
    found = []
    for line, record in _records(text):
        try:
            found.append(_elements({str(k).upper(): str(v).strip() for k, v in record.items()}))
        except KeyError as error:
            raise text.error(line, f"truncated, or the elements have no {error.args[0]}") from None
        except ValueError as error:
            raise text.error(line, str(error)) from None
    if not found:
        raise text.error(None, "holds no elements")
    return found


def _records(text: Text) -> Iterator[tuple[int | None, dict[Any, Any]]]:
    content = text.content.strip()
    if content[:1] in ("[", "{"):
        try:
            listed = json.loads(text.content)
        except (json.JSONDecodeError, RecursionError) as error:
            raise text.error(getattr(error, "lineno", None), "truncated, or not JSON") from None
        yield from (
            (None, each)
            for each in ([listed] if content[0] == "{" else listed)
            if isinstance(each, dict)
        )
    elif header_of(text, ["mean_motion", "epoch"]):
        yield from read_csv(text, ["mean_motion"]).to_dict("index").items()
    else:
        if content[:1] == "<" and not re.search(r"</(\w+:)?(omm|ndm)>$", content):
            raise text.error(content.count("\n") + 1, "truncated: the message does not end")
        line = 1
        for message in re.split(r"(?=CCSDS_OMM_VERS)", text.content):
            if record := {a or c: b or d for a, b, c, d in _PAIR.findall(message)}:
                yield from [(line, record)] * ("CCSDS_OMM_VERS" in message or "EPOCH" in record)
            line += message.count("\n")


def _elements(record: dict[str, str]) -> MeanElements:
    for key, only in _ONLY.items():
        if record.get(key, only).upper().removeprefix("SGP/") != only:
            raise ValueError(f"its {key} is {record[key][:20]!r}; only {only} is read")
    epoch = iso_date(record["EPOCH"])
    if ordinal := re.fullmatch(r"(\d{4})-(\d{3})(T.*)", epoch):
        epoch = f"{np.datetime64(day_of_year(int(ordinal[1]), int(ordinal[2])), 'D')}{ordinal[3]}"

    def value(key: str) -> float:
        try:
            return number(record[key])
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from None

    laps, eccentricity = value("MEAN_MOTION"), value("ECCENTRICITY")
    if not (0 < laps < 18 and 0 <= eccentricity < 1):
        raise ValueError(
            f"no orbit has {laps:g} revolutions a day and an eccentricity of {eccentricity:g}"
        )
    return MeanElements(
        whole(record["NORAD_CAT_ID"].removesuffix(".0")),
        parse(epoch if epoch.endswith("Z") else f"{epoch} {record.get('TIME_SYSTEM', 'UTC')}"),
        2 * pi * laps / DAY,
        eccentricity,
        tuple(radians(value(key)) for key in _ANGLES),
        value("BSTAR"),
    )
