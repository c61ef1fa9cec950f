"""The way of an arc to the process that solves it, and of its result back."""

import os
import traceback
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import replace
from importlib import import_module
from itertools import islice
from typing import TypeVar

from ...base.errors import OrekitDorisError, collecting, warn
from ...jvm import earth, session
from ...jvm.data_sources import DataSource
from ...results.arcs import ArcResult
from .arcs import Arc

Key = TypeVar("Key")
_WORKER_DIED = "the worker died; run again to retry this arc"


def work(arc: Arc, data: DataSource) -> ArcResult:
    """Runs wherever the arc is sent. Whatever goes wrong, the other arcs go on."""
    with collecting() as notes:
        try:
            if data.paths and all(path.exists() for path in data.paths):
                session.start_with(data)
            with session.collector_at_rest():
                result = arc.solve(arc)
                session.collect_garbage()
            if (used := session.data_source()).paths != data.paths:
                warn(f"a worker used other data: {used.description}")
        except Exception as error:
            if os.environ.get("OREKIT_DORIS_DEBUG"):
                traceback.print_exc()
            kind = type(error) if isinstance(error, OrekitDorisError) else OrekitDorisError
            result = arc.result("failed", _one_line(error), error=kind)
    return replace(result, notes=tuple(notes))


def get_ready(data: DataSource) -> None:
    """A worker's first task, so that no arc waits for it to start."""
    import_module("..determine.arc", __package__)
    session.start_with(data)
    earth.itrf()


def _one_line(error: BaseException) -> str:
    kind = "" if isinstance(error, OrekitDorisError) else f"{type(error).__name__}: "
    return " ".join(f"{kind}{error}".split())


def on_executor(
    executor: Executor, arcs: Iterator[tuple[Key, Arc]], data: DataSource, ahead: int, helps: bool
) -> Generator[tuple[Key, ArcResult], None, None]:
    """At most `ahead` arcs are under way. If it `helps`, this process takes those that wait."""
    futures: dict[Future[ArcResult], tuple[Key, Arc]] = {}
    try:
        while True:
            for key, arc in islice(arcs, ahead - len(futures)):
                try:
                    future = executor.submit(work, arc, data)
                except BrokenExecutor as error:
                    (future := Future()).set_exception(error)
                futures[future] = key, arc
            if not futures:
                return
            if helps and (taken := next((each for each in futures if each.cancel()), None)):
                key, arc = futures.pop(taken)
                yield key, work(arc, data)
            for future in wait(futures, 0 if helps and taken else None, FIRST_COMPLETED).done:
                key, arc = futures.pop(future)
                if (fault := future.exception()) is None:
                    yield key, future.result()
                else:
                    died = isinstance(fault, BrokenExecutor)
                    yield key, arc.result("failed", _WORKER_DIED if died else _one_line(fault))
    finally:
        for future in futures:
            future.cancel()
