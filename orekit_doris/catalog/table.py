"""Typed access to a TOML table, with errors that name the file and the key."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from numbers import Real
from typing import Any

from ..base.errors import InputError
from .facts import AXES, Vector

REQUIRED: Any = object()
_KINDS = {
    str: "text",
    int: "a whole number",
    Real: "a number",
    list: "a list",
    dict: "a table",
    dt.date: "a date such as 2017-07-01, without quotes",
    dt.time: "a time such as 22:30:00, without quotes",
}


class Table:
    def __init__(self, values: Mapping[str, Any], file: str, prefix: str = "") -> None:
        self._values, self._file, self._prefix = values, file, prefix
        self._asked: set[str] = set()
        self._children: list[Table] = []

    def __contains__(self, key: str) -> bool:
        self._asked.add(key)
        return key in self._values

    def names(self) -> list[str]:
        return list(self._values)

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self._file}: {self._prefix}{key}: {cause}")

    def get(self, key: str, kind: Any, default: Any = REQUIRED) -> Any:
        if key not in self:
            if default is not REQUIRED:
                return default
            near = get_close_matches(key, set(self._values) - self._asked, 1, 0.7)
            raise self.error(key, "missing" + (f" (is {near[0]!r} meant for it?)" if near else ""))
        return self._checked(key, self._values[key], kind)

    def _checked(self, key: str, value: Any, kind: Any) -> Any:
        if kind is list and isinstance(value, Iterable) and not isinstance(value, str | dict):
            value = list(value)
        if not isinstance(value, kind) or isinstance(value, bool):
            raise self.error(key, f"must be {_KINDS[kind]}, not {value!r}")
        if kind is Real and not math.isfinite(value):
            raise self.error(key, f"must be finite, not {value!r}")
        return value

    def choice(self, key: str, options: Collection[str], default: Any = REQUIRED) -> str:
        if (value := self.get(key, str, default)) not in options:
            raise self.error(key, f"must be one of {', '.join(options)}, not {value!r}")
        return value

    def texts(self, key: str) -> tuple[str, ...]:
        return tuple(self._checked(key, item, str) for item in self.get(key, list, []))

    def positive(self, key: str, default: Any = REQUIRED) -> float:
        if (value := self.get(key, Real, default)) <= 0:
            raise self.error(key, f"must be positive, not {value!r}")
        return float(value)

    def angle(self, key: str, low: float, high: float, default: Any = REQUIRED) -> float:
        """Radians, of a value in degrees between `low` and `high`."""
        if not low <= (value := self.get(key, Real, default)) <= high:
            raise self.error(key, f"must be from {low:g} to {high:g} degrees, not {value!r}")
        return math.radians(value)

    def vector(self, key: str, default: Any = REQUIRED) -> Vector:
        if len(values := self.get(key, list, default)) != 3:
            raise self.error(key, f"must be three numbers, not {values!r}")
        x, y, z = (float(self._checked(key, value, Real)) for value in values)
        return x, y, z

    def direction(self, key: str, default: Any = REQUIRED) -> Vector:
        """An axis such as "-Y", or a unit vector as a table would print it."""
        if isinstance(self._values.get(key, default), str):
            return AXES[self.choice(key, AXES, default)]
        vector = self.vector(key, default)
        if abs((length := math.hypot(*vector)) - 1) > 0.005:
            raise self.error(key, f"must be a unit vector, but has length {length:.4f}")
        return vector

    def across(self, key: str, axis: Vector, axis_key: str, default: Any = REQUIRED) -> Vector:
        """A direction at right angles to `axis`."""
        vector = self.direction(key, default)
        if abs(sum(a * b for a, b in zip(vector, axis, strict=True))) > 1e-3:
            raise self.error(key, f"must be at right angles to {axis_key}")
        return vector

    def table(self, key: str, default: Any = REQUIRED) -> Table:
        return self._child(self.get(key, dict, default), key)

    def tables(self, key: str, default: Any = REQUIRED) -> list[Table]:
        items = enumerate(self.get(key, list, default), 1)
        return [self._child(self._checked(key, item, dict), f"{key}[{n}]") for n, item in items]

    def _child(self, values: Mapping[str, Any], name: str) -> Table:
        self._children.append(Table(values, self._file, f"{self._prefix}{name}."))
        return self._children[-1]

    def refuse_unknown_keys(self) -> None:
        for key in self._values:
            if key not in self._asked:
                near = get_close_matches(key, self._asked, 1)
                hint = f"did you mean {near[0]}?" if near else ", ".join(sorted(self._asked))
                raise self.error(key, f"unknown key ({'' if near else 'known: '}{hint})")
        for child in self._children:
            child.refuse_unknown_keys()
