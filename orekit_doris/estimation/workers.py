"""A pool of worker processes. This module stays light, as each worker imports it first."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def cores() -> int:
    import loky

    return int(loky.cpu_count())


@contextmanager
def process_pool(jobs: int) -> Iterator[Executor]:
    """Fresh interpreters, since a JVM does not survive a fork; scripts need no main guard."""
    import loky

    pool = loky.ProcessPoolExecutor(
        jobs, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD
    )
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _serve(parent: int) -> None:
    """Leaves Ctrl-C to the parent, and never outlives it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.getppid() == parent:  # not so behind the launcher of a Windows environment
        threading.Thread(target=watch, daemon=True).start()
