"""Many arcs: in this process, on all cores, or on any executor, with each result saved."""

import sys
from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, Executor, as_completed
from contextlib import closing
from dataclasses import replace

from ..base.errors import InputError, OrekitDorisError, warn
from ..base.files import PathLike
from ..jvm import session
from ..jvm.data_sources import DataSource
from .arc_fit import failed, fit_arc
from .arcs import Arc
from .checkpoints import Checkpoints
from .results import ArcFit, Fit
from .workers import cores, process_pool

Finished = Generator[tuple[int, ArcFit], None, None]

_WORKER_DIED = "the worker died; run again to retry this arc"


def run(
    arcs: Sequence[Arc],
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = False,
) -> Fit:
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs must be a whole number of at least 1, not {jobs!r}")
    data = session.data_source()
    store = Checkpoints(checkpoint, data)
    results = {k: result for k, arc in enumerate(arcs) if (result := store.load(arc))}
    pending = {k: arc for k, arc in enumerate(arcs) if k not in results}
    if progress and (results or sys.stderr.isatty()):
        _tell(f"{len(pending)} arc(s) to fit, {len(results)} saved by an earlier run")
    with closing(_execute(pending, data, jobs, executor)) as finished:
        for k, result in finished:
            results[k] = result
            if result.status != "failed":
                store.save(arcs[k], result)
                if progress:
                    rms = 100 * result.figures["rms_3d_m"]
                    _tell(f"[{len(results)}/{len(arcs)}] {result.title()}: {rms:.1f} cm")

    fitted = [results[k] for k in range(len(arcs))]
    if all(result.status == "failed" for result in fitted):
        raise OrekitDorisError(fitted[0].message)
    if not any(result.status == "failed" for result in fitted):
        store.finish(arcs)
    for note in dict.fromkeys(note for result in fitted for note in result.notes):
        warn(note)
    for result in fitted:
        if result.status != "ok":
            warn(f"{result.title()} is flagged ({result.status}): {result.message}")
    return Fit(fitted)


def _tell(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _execute(
    pending: dict[int, Arc], data: DataSource, jobs: int | None, executor: Executor | None
) -> Finished:
    if executor is not None:
        return _on_executor(executor, pending, data)
    count = min(jobs or cores(), len(pending))
    if count > 1 and not data.paths:
        warn("other processes cannot load this session's Orekit data, so the arcs run one by one")
    elif count > 1:
        return _on_own_pool(count, pending, data)
    return ((k, _work(arc, data)) for k, arc in pending.items())


def _work(arc: Arc, data: DataSource) -> ArcFit:
    """Runs wherever the arc is sent."""
    if data.paths and all(path.exists() for path in data.paths):
        session.start_with(data)
    try:
        result = fit_arc(arc)
        session.collect_garbage()
    except Exception as error:  # whatever it is, the other arcs go on
        return failed(arc, _one_line(error))
    if (used := session.data_source()).paths != data.paths:
        return replace(
            result, notes=(*result.notes, f"a worker used other data: {used.description}")
        )
    return result


def _one_line(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())


def _on_executor(
    executor: Executor, pending: dict[int, Arc], data: DataSource, cancel: bool = True
) -> Finished:
    """If the run stops early, `cancel` withdraws the arcs that are left."""
    futures = {}
    try:
        for k, arc in pending.items():
            try:
                futures[executor.submit(_work, arc, data)] = k
            except BrokenExecutor:
                yield k, failed(arc, _WORKER_DIED)
        for future in as_completed(futures):
            k = futures.pop(future)
            if (error := future.exception()) is None:
                yield k, future.result()
            else:
                died = isinstance(error, BrokenExecutor)
                yield k, failed(pending[k], _WORKER_DIED if died else _one_line(error))
    finally:
        for future in futures if cancel else ():
            future.cancel()


def _on_own_pool(jobs: int, pending: dict[int, Arc], data: DataSource) -> Finished:
    """A death breaks the whole pool. The first arc left then runs alone, as a suspect."""
    pending, alone = dict(pending), False
    while pending:
        batch = dict(list(pending.items())[: 1 if alone else None])
        with process_pool(min(jobs, len(batch))) as pool:
            for k, result in _on_executor(pool, batch, data, cancel=False):
                if alone or result.message != _WORKER_DIED:
                    del pending[k]
                    yield k, result
        alone = not alone
