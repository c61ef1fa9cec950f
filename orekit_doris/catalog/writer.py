"""A mission back to a TOML file, with a macromodel that has been changed."""

from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import tomli_w

from ..base.files import PathLike, write_lines
from .facts import Macromodel, Mission


def write_mission(path: PathLike, mission: Mission, default: str, **added: Any) -> None:
    """`added` holds tables of macromodels by their names."""
    document = _plain(mission.document) | {"default_macromodel": default}
    document["macromodels"] |= added
    write_lines(path, [tomli_w.dumps(document).rstrip()])


def fitted_table(mission: Mission, old: Macromodel, new: Macromodel, remark: str) -> dict[str, Any]:
    """The table of `old` with the values of `new`, each changed one marked as fitted."""
    table, changed = _plain(mission.document["macromodels"][old.name]), []
    for key, before, after in zip(_KEYS, _numbers(old), _numbers(new), strict=True):
        if before != after:
            table[key] = after
            changed.append(key)
    rows = {f"plates[{n}]": row for n, row in enumerate(table["plates"], 1)}
    rows |= {side: table[side] for side in ("array_front", "array_back") if side in table}
    plates = zip(
        rows.items(), old.plates + old.array_sides, new.plates + new.array_sides, strict=True
    )
    for (key, row), was, now in plates:
        if was.visible != now.visible:
            row["visible"] = [*now.visible]
            changed.append(f"{key}.visible")
    table["exceptions"] = table.get("exceptions", {}) | dict.fromkeys(changed, "fitted")
    return table | {"remark": f"{table.get('remark', '')} {remark}".strip()}


_KEYS = ("scale", "thermal_push_nm_s2", "constant_acceleration_nm_s2")


def _numbers(model: Macromodel) -> tuple[Any, ...]:
    constant = [round(1e9 * part, 9) for part in model.constant_acceleration]
    return model.scale, round(1e9 * model.thermal_push, 9), constant


def _plain(value: Any) -> Any:
    """A copy in TOML's own types, as an override may be of NumPy's."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [*map(_plain, value)]
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    return value
