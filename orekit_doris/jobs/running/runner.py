"""Many arcs of any job: in this process, on all cores, or on any executor, with each one saved."""

import os
import sys
import traceback
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, as_completed
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass, replace

from ...base.cores import cores
from ...base.errors import InputError, OrekitDorisError, collecting, printable, warn
from ...base.files import PathLike
from ...jvm import session
from ...jvm.data_sources import DataSource
from ...results.arcs import ArcResult
from .arcs import Arc
from .checkpoints import Checkpoints
from .workers import ProcessPool

Finished = Generator[tuple[int, ArcResult], None, None]

_WORKER_DIED = "the worker died; run again to retry this arc"


@dataclass(frozen=True)
class Runner:
    jobs: int | None = None
    executor: Executor | None = None
    checkpoint: PathLike | None = None
    progress: bool = False
    stage: str = ""
    """Which pass over the arcs it is, where a job makes several."""
    _pool: ProcessPool | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and (not isinstance(self.jobs, int) or self.jobs < 1):
            raise InputError(f"jobs must be a whole number of at least 1, not {self.jobs!r}")

    def run(
        self,
        arcs: Sequence[Arc],
        headline: Callable[[ArcResult], str],
        together: Callable[[list[ArcResult]], list[ArcResult]] = list,
    ) -> list[ArcResult]:
        """`headline` tells of a finished arc in a few words, and `together` has the last word on
        all.

        Only if all fail is it an error.
        """
        data = session.data_source()
        store = Checkpoints(self.checkpoint, data)
        results = {k: result for k, arc in enumerate(arcs) if (result := store.load(arc))}
        pending = {k: arc for k, arc in enumerate(arcs) if k not in results}
        if results or sys.stderr.isatty():
            self._tell(f"{len(pending)} arc(s) to fit, {len(results)} saved by an earlier run")
        with closing(self._execute(pending, data)) as finished:
            for k, result in finished:
                results[k] = result
                if result.status != "failed":
                    if len(arcs) > 1 or self.checkpoint is not None:
                        store.save(arcs[k], result)
                    self._tell(f"[{len(results)}/{len(arcs)}] {result.title()}: {headline(result)}")

        done = together([results[k] for k in range(len(arcs))])
        if all(result.status == "failed" for result in done):
            raise done[0].error(done[0].message)
        if not any(result.status == "failed" for result in done):
            store.finish(arcs)
        for note in dict.fromkeys(note for result in done for note in result.notes):
            warn(note)
        for result in done:
            if result.status != "ok":
                warn(f"{result.title()} is flagged ({result.status}): {result.message}")
            for finding in result.findings if result.status == "ok" else ():
                warn(f"{result.title()}: {finding.message}")
        return done

    @contextmanager
    def standing(self) -> Iterator["Runner"]:
        """One whose worker processes serve several runs."""
        with ProcessPool(self.jobs or cores()) as pool:
            yield replace(self, _pool=pool)

    def _tell(self, line: str) -> None:
        if self.progress:
            print(
                printable(f"{self.stage}: {line}" if self.stage else line),
                file=sys.stderr,
                flush=True,
            )

    def _execute(self, pending: dict[int, Arc], data: DataSource) -> Finished:
        count = min(self.jobs or cores(), len(pending))
        code = (each for arc in pending.values() for each in arc.settings.models.user_code)
        if local := next((each.argument for each in code if each.local), None):
            cause = f"{local} holds Java objects that were made outside a function"
            if self.executor is not None:
                raise InputError(f"{cause}, so it cannot be sent to an executor")
            if count > 1:
                warn(f"{cause}, so the arcs run one by one")
            count = 1
        if self.executor is not None:
            yield from _on_executor(self.executor, pending, data)
        elif count > 1 and data.paths:
            with nullcontext(self._pool) if self._pool else ProcessPool(count) as pool:
                yield from _on_executor(pool, pending, data)
        else:
            if count > 1:
                warn("other processes cannot load this Orekit data, so the arcs run one by one")
            yield from ((k, _work(arc, data)) for k, arc in pending.items())


def _work(arc: Arc, data: DataSource) -> ArcResult:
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


def _one_line(error: BaseException) -> str:
    kind = "" if isinstance(error, OrekitDorisError) else f"{type(error).__name__}: "
    return " ".join(f"{kind}{error}".split())


def _on_executor(executor: Executor, pending: dict[int, Arc], data: DataSource) -> Finished:
    futures = {}
    try:
        for k, arc in pending.items():
            try:
                futures[executor.submit(_work, arc, data)] = k
            except BrokenExecutor:
                yield k, arc.result("failed", _WORKER_DIED)
        for future in as_completed(futures):
            k = futures.pop(future)
            if (error := future.exception()) is None:
                yield k, future.result()
            else:
                died = isinstance(error, BrokenExecutor)
                yield k, pending[k].result("failed", _WORKER_DIED if died else _one_line(error))
    finally:
        for future in futures:
            future.cancel()
