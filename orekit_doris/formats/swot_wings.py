"""The measured angles of SWOT's two wings, ``swoqsolp*.xml``. The layout is second-hand."""

import re

import numpy as np

from ..base.files import Text
from ..base.timescales import parse, to_seconds
from .records import number
from .telemetry import Records

_ZEROS = {"OBSSD_AM_ZESTSMPOSPX": 0.2, "OBSSD_AM_ZESTSMPOSMX": -0.2}
"""In degrees, for the wing on +X and that on -X."""
_STEPS_A_DEGREE = 120
_FIELD = re.compile(r"(?<![/\w])(MNEMO|ONBOARD_DATE|ENG_VALUE)\s*(?:>|=\s*[\"'])([^<\"']*)")


def is_swot_wings(text: Text) -> bool:
    return text.content.lstrip()[:1] == "<" and any(name in text.content for name in _ZEROS)


def read_swot_wings(text: Text) -> Records:
    """At the epochs of the wing on +X. The other is interpolated, since its epochs differ."""
    root = re.search(r"<([A-Za-z_][\w:.-]*)", re.sub(r"(?s)<!--.*?-->", "", text.content[:10_000]))
    if not root or not re.search(rf"</{re.escape(root[1])}\s*>\s*$", text.content[-500:]):
        raise text.error(text.content.count("\n") + 1, "truncated: the document does not end")
    rows: dict[str, list[tuple[np.datetime64, float, int]]] = {name: [] for name in _ZEROS}
    line = 1
    for element in re.split(r"(?=<PARAM\b)", text.content):
        fields = {name: value.strip() for name, value in _FIELD.findall(element)}
        if (name := fields.get("MNEMO", "")) in _ZEROS:
            try:
                angle = number(fields["ENG_VALUE"]) / _STEPS_A_DEGREE + _ZEROS[name]
                rows[name].append((parse(fields["ONBOARD_DATE"]), np.radians(angle), line))
            except KeyError as error:
                raise text.error(line, f"this PARAM has no {error.args[0]}") from None
            except ValueError as error:
                raise text.error(line, str(error)) from None
        line += element.count("\n")
    for name in (name for name, each in rows.items() if not each):
        raise text.error(None, f"holds no record of {name}")
    (times, angles, lines), (other_times, others, _) = (
        [*map(np.array, zip(*sorted(each), strict=True))] for each in rows.values()
    )
    others = np.interp(to_seconds(times), to_seconds(other_times), np.unwrap(others))
    return Records(times, np.column_stack([angles, others]), lines)
