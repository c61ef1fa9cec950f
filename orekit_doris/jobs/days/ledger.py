"""The folder of a long run: its files, and the record of what each day was made from."""

import json
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...base.cache import digest
from ...base.errors import InputError, warn
from ...base.files import write_lines
from ...formats.dataframes import write_csv
from ...inputs.spans import A_DAY
from ...results.arcs import ArcResult, arc_records, finding_records, lost_spans
from ...results.files import read_arcs, write_arcs
from ...results.folder import STATE, TABLE, day_file
from ...results.solution import Solution
from ..determine.joins import joined
from ..running.checkpoints import FORMAT

NOT_DONE = "not done"
_VERSION = 1
_ONE = np.timedelta64(1, "D")


class Ledger:
    """A day is solved, and kept as it came. It is written out once its neighbours are solved too,
    since the orbit is blended with theirs. A day that fails keeps what an earlier run gave it.
    """

    def __init__(self, folder: Path, step: float | None) -> None:
        self.folder, self._step, self._state = folder, step, folder / STATE
        try:
            self._state.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be made ({error.strerror})") from None
        for scratch in (*folder.glob(".*.part"), *self._state.glob(".*.part")):  # left by a kill
            scratch.unlink(missing_ok=True)
        self._index: dict[str, Any] = {"version": _VERSION, "days": {}, "extents": {}}
        with suppress(OSError, ValueError, KeyError, TypeError):
            kept = json.loads((self._state / "index.json").read_text("utf-8"))
            self._index = kept if kept["version"] == _VERSION else self._index
        self._days: dict[str, dict[str, Any]] = self._index["days"]
        self.extents: dict[str, list[str]] = self._index["extents"]
        self.failures: dict[str, str] = {}
        """By day, what went wrong in this run."""
        self._pending, self._next_save = set[np.datetime64](), 0.0

    def begin(self, satellite: str, days: Sequence[np.datetime64]) -> None:
        if (owner := self._index.setdefault("satellite", satellite)) != satellite:
            raise InputError(
                f"{self.folder} holds a run of {owner}; give {satellite} another folder"
            )
        self._satellite, self._pending = satellite, set(days)
        for day in days:
            self._days.setdefault(str(day), self._without_result(day, NOT_DONE, "run it again"))
        self.save()

    def _without_result(self, day: np.datetime64, status: str, message: str) -> dict[str, Any]:
        start = day.astype("M8[ns]")
        return _summary(
            Solution([ArcResult(self._satellite, start, start + A_DAY, status, message)])
        )

    def _raw(self, day: np.datetime64, key: str) -> Path:
        return self._state / f"{day}-{key}.json"

    def _key(self, day: np.datetime64) -> str | None:
        key = self._days.get(str(day), {}).get("key")
        return key if key and self._raw(day, key).exists() else None

    def is_current(self, day: np.datetime64, stamps: str) -> bool:
        """Whether it was solved from files with these stamps, which then need not be read."""
        return bool(self._key(day)) and self._days[str(day)].get("stamps") == stamps

    def has(self, day: np.datetime64, key: str) -> bool:
        return self._raw(day, key).exists()

    def keep(self, day: np.datetime64, key: str, arcs: Sequence[ArcResult]) -> None:
        write_arcs(self._raw(day, key), FORMAT, arcs)

    def adopt(self, day: np.datetime64, key: str, stamps: str, files: dict[str, list[str]]) -> None:
        self._days[str(day)] |= {"key": key, "stamps": stamps, "files": files}
        for other in set(self._state.glob(f"{day}-*.json")) - {self._raw(day, key)}:
            other.unlink(missing_ok=True)

    def fail(self, day: np.datetime64, cause: str) -> None:
        self.failures[str(day)], record = cause, self._days[str(day)]
        if "written" in record and day_file(self.folder, self._satellite, day, "json").exists():
            warn(f"{day}: {cause}; it keeps the result of an earlier run")
        else:
            warn(f"{day} has no orbit: {cause}")
            record |= self._without_result(day, "failed", cause)

    def settle(self, day: np.datetime64) -> None:
        """Nothing more will happen to this day, so those that waited for it are written."""
        self._pending.discard(day)
        for near in (day - _ONE, day, day + _ONE):
            if self._key(near) and self._pending.isdisjoint((near - _ONE, near, near + _ONE)):
                try:
                    self._write(near)
                except InputError as error:
                    self.fail(near, str(error))
        if time.monotonic() > self._next_save:
            self.save()

    def _load(self, day: np.datetime64) -> list[ArcResult]:
        if not (key := self._key(day)):
            return []
        try:
            return read_arcs(self._raw(day, key), FORMAT)
        except InputError:
            self._raw(day, key).unlink()  # so that the next run solves it again
            raise

    def _write(self, day: np.datetime64) -> None:
        record, around = self._days[str(day)], (day - _ONE, day, day + _ONE)
        paths = [day_file(self.folder, self._satellite, day, ending) for ending in ("json", "sp3")]
        wanted, is_good = digest(([*map(self._key, around)], self._step)), record["is_good"]
        if record.get("written") == wanted and all(path.exists() for path in paths[: 1 + is_good]):
            return
        before, own, after = map(self._load, around)
        arcs = joined([*before, *own, *after])[len(before) :][: len(own)]
        summary = _summary(solution := Solution(arcs, record["files"]), day)
        if summary["is_good"]:
            orbit = solution.orbit
            (orbit.resample(self._step) if self._step else orbit).save(paths[1])
        else:
            paths[1].unlink(missing_ok=True)
        solution.save(paths[0])
        record |= summary | {"written": wanted}

    def records(self, days: Sequence[np.datetime64] | None = None) -> Iterator[dict[str, Any]]:
        """With their `arcs`, `findings` and `lost` spans. By default of all days of the folder."""
        names = sorted(self._days) if days is None else map(str, days)
        return (self._days[name] | {"day": name} for name in names)

    def table(self, days: Sequence[np.datetime64] | None = None) -> pd.DataFrame:
        rows = [
            {"day": record["day"], **arc, "findings": ", ".join(_titles(record, k))}
            for record in self.records(days)
            for k, arc in enumerate(record["arcs"])
        ]
        table = pd.DataFrame(rows).astype(dict.fromkeys(("start", "end"), "M8[ns]"))
        last = ["findings", "message"]
        return table[[*table.columns.drop(last), *last]]

    def save(self) -> None:
        """It takes at most a twentieth of the time, however many days there are."""
        start = time.monotonic()
        try:
            write_lines(self._state / "index.json", [json.dumps(self._index)])
            write_csv(self.table(), self.folder / TABLE)
            self.failures.pop(TABLE, None)
        except InputError as error:
            self.failures[TABLE] = str(error)
        self._next_save = start + 20 * (time.monotonic() - start)


def _summary(solution: Solution, day: np.datetime64 | None = None) -> dict[str, Any]:
    arcs = arc_records(solution)
    span = () if day is None else (day.astype("M8[ns]"), day.astype("M8[ns]") + A_DAY)
    return {
        "arcs": arcs,
        "findings": finding_records(solution),
        "lost": lost_spans(solution, *span),
        "is_good": any(arc["status"] == "ok" for arc in arcs),
    }


def _titles(record: dict[str, Any], k: int) -> Iterator[str]:
    for finding in (each for each in record["findings"] if each["arc"] == k):
        yield " ".join(filter(None, (finding[name] for name in ("kind", "subject", "action"))))
