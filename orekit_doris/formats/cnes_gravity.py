"""CNES's gravity fields, rewritten as ICGEM: its monthly ones, and its mean ones (GRGS layout)."""

import re
from collections.abc import Iterator

from ..base.files import Text
from ..base.timescales import day_number
from .records import number, whole

_SUMATRA = day_number(2004, 12, 24)
"""The terms SUM are added before this day."""
_PERIODIC = {"C1A": "acos 1", "S1A": "asin 1", "C2A": "acos 0.5", "S2A": "asin 0.5"}


def is_cnes_field(text: Text) -> bool:
    return bool(re.match(r"\s*(FIRST\s.*\n\s*EARTH\s|FIELD\s*-.*\n\s*AE\s)", text.content[:1000]))


def as_icgem(text: Text, day: float | None = None) -> Text:
    """For a day since 1970; with none, only the header. Each row keeps the number of its line."""
    lines, is_mean = text.content.split("\n"), text.content.lstrip().startswith("FIELD")
    try:
        keys, first = (_mean_header if is_mean else _monthly_header)(lines)
    except (ValueError, IndexError, TypeError):
        raise text.error(
            None, "truncated, or the header lacks its GM, radius, degree or date"
        ) from None
    tides = re.search(r"(?i)tide.?free|zero.?tide", " ".join(lines[:first]))
    system = re.sub(r"\W", "_", tides[0]) if tides else "unknown"
    epoch, header = keys.pop("epoch", ""), keys | {"tide_system": system}
    head = " \r".join(f"{key} {value}" for key, value in header.items())
    rows = [] if day is None else lines[first:]
    if is_mean and day is not None:
        rows = [*_mean_rows(rows, epoch, day)]
    return Text(
        text.name, "\n".join([head, *[""] * (first - 2), "end_of_head", *rows, *[""] * (not rows)])
    )


def _monthly_header(lines: list[str]) -> tuple[dict[str, str], int]:
    first = [line.lstrip()[:5].upper() for line in lines[:200]].index("GRCOF")
    words = {line.split()[0]: line.split()[1:] for line in lines[:first] if line.strip()}
    dates = (each[:8] for each in lines[first].split()[7:9])
    keys = {"earth_gravity_constant": words.get("EARTH", [])[0], "radius": words["EARTH"][1]}
    return keys | {"max_degree": words.get("SHM", [])[0], "modelname": "-".join(dates)}, first


def _mean_header(lines: list[str]) -> tuple[dict[str, str], int]:
    radius, _, mu, _ = (lines[2][k : k + 20] for k in range(0, 80, 20))
    year, degree = (re.findall(r":\s*([\d.]+)", line)[0] for line in lines[3:5])
    if number(year) % 1:
        raise ValueError("the reference date is not the start of a year")
    keys = {"earth_gravity_constant": mu, "radius": radius, "max_degree": str(whole(degree))}
    return keys | {"epoch": f"{year[:4]}0101.0000"}, 6


def _mean_rows(lines: list[str], epoch: str, day: float) -> Iterator[str]:
    for line in lines:
        kind, start = line[6:9].strip(), f"{line[:3]} {line[3:6]} {line[9:30]} {line[30:51]}"
        if not line.strip() or (kind == "SUM" and day >= _SUMATRA):
            yield ""
        elif len(line.rstrip()) < 77:
            yield f"cut {line[:3]} {line[3:6]}"
        elif kind in _PERIODIC:
            key, period = _PERIODIC[kind].split()
            yield f"{key} {start} {period}"
        else:
            key = {"": "gfct", "DOT": "trnd", "SUM": "gfc"}.get(kind, kind)
            yield f"{key} {start} {epoch}"
