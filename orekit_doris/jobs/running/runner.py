"""Many arcs of any job: in this process, on all cores, or on any executor, with each one saved."""

import os
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass, replace
from itertools import chain, islice

from ...base.cores import BRIEF, BUSY, cores
from ...base.errors import InputError, printable, warn
from ...base.files import PathLike
from ...jvm import session
from ...results.arcs import ArcResult
from .arcs import Arc
from .checkpoints import Checkpoints
from .dispatch import Key, get_ready, on_executor, work
from .workers import ProcessPool

_AHEAD_ON_A_CLUSTER = 200
"""Arcs that are sent before any has come back. Each takes a few megabytes."""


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
            self.tell(f"{len(pending)} arc(s) to fit, {len(results)} saved by an earlier run")
        with closing(self.finished(iter(pending.items()))) as finished:
            for k, result in finished:
                results[k] = result
                if result.status != "failed":
                    if len(arcs) > 1 or self.checkpoint is not None:
                        store.save(arcs[k], result)
                    self.tell(f"[{len(results)}/{len(arcs)}] {result.title()}: {headline(result)}")

        done = together([results[k] for k in range(len(arcs))])
        if all(result.status == "failed" for result in done):
            raise done[0].error(done[0].message)
        if not any(result.status == "failed" for result in done):
            store.finish(arcs)
        warn_of(done)
        return done

    @contextmanager
    def standing(self) -> Iterator["Runner"]:
        """One whose worker processes serve several runs."""
        with ProcessPool(max((self.jobs or cores()) - _helps(), 1)) as pool:
            yield replace(self, _pool=pool)

    def tell(self, line: str) -> None:
        if self.progress:
            print(
                printable(f"{self.stage}: {line}" if self.stage else line),
                file=sys.stderr,
                flush=True,
            )

    def finished(
        self, arcs: Iterator[tuple[Key, Arc]]
    ) -> Generator[tuple[Key, ArcResult], None, None]:
        """As they end. The arcs are asked for only a little before their turn."""
        first = [*islice(arcs, self.jobs or cores())]
        count, data = len(first), session.data_source()
        code = (each for _, arc in first for each in arc.settings.models.user_code)
        if local := next((each.argument for each in code if each.local), None):
            cause = f"{local} holds Java objects that were made outside a function"
            if self.executor is not None:
                raise InputError(f"{cause}, so it cannot be sent to an executor")
            if count > 1:
                warn(f"{cause}, so the arcs run one by one")
        elif count > 1 and not data.paths and self.executor is None:
            warn("other processes cannot load this Orekit data, so the arcs run one by one")
        arcs = chain(first, arcs)
        if self.executor is not None:
            yield from on_executor(self.executor, arcs, data, _AHEAD_ON_A_CLUSTER, False)
        elif count > 1 and data.paths and not local:
            with nullcontext(self._pool) if self._pool else ProcessPool(count - _helps()) as pool:
                for _ in range((count - 1) * _helps()):
                    pool.submit(get_ready, data)
                yield from on_executor(pool, arcs, data, 2 * count + 1, _helps())
        else:
            yield from ((key, work(arc, data)) for key, arc in arcs)


def _helps() -> bool:
    """A brief command has started Java already, which would take a worker a third of its time.

    Any other process solves no arc beside its workers, so that it outlives one that crashes.
    """
    return BRIEF in os.environ and BUSY in os.environ


def warn_of(done: Sequence[ArcResult]) -> None:
    for note in dict.fromkeys(note for result in done for note in result.notes):
        warn(note)
    for result in done:
        if result.status != "ok":
            warn(f"{result.title()} is flagged ({result.status}): {result.message}")
        for finding in result.findings if result.status == "ok" else ():
            warn(f"{result.title()}: {finding.message}")
