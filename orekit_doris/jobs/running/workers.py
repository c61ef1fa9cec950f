"""Worker processes. This module stays light, as each worker imports it first.

They are fresh interpreters, since a JVM does not survive a fork, and import no script of the
user's, which so needs no main guard. Each has a pipe of its own, so that a death costs one task.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

import cloudpickle

from ...base.cores import ONE_THREAD, OWN_PROCESS, WORKER, keep_freed_memory


class ProcessPool(ThreadPoolExecutor):
    """Each of its threads hands tasks to a process. Shutting it down kills those."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._lock, self._closed = threading.Lock(), False

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        return super().submit(self._run, (task, arguments, keywords))

    def _run(self, call: Any) -> Any:
        message = cloudpickle.dumps(call)
        try:
            worker = self._idle.get_nowait()
        except Empty:
            worker = self._spawn()
        assert worker.stdin and worker.stdout
        try:
            pickle.dump(message, worker.stdin)
            worker.stdin.flush()
            answer, error = pickle.load(worker.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            raise BrokenExecutor from None
        self._idle.put(worker)
        if error:
            raise RuntimeError(error)
        return answer

    def _spawn(self) -> "subprocess.Popen[bytes]":
        script = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
        with self._lock:
            if self._closed:
                raise BrokenExecutor
            worker = subprocess.Popen(
                [sys.executable, "-c", script, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | ONE_THREAD | {WORKER: "1", OWN_PROCESS: "1"},
                start_new_session=os.name == "posix",  # Ctrl-C is the parent's to hear
            )
            self._processes.append(worker)
        return worker

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        with self._lock:
            self._closed = True
        for worker in self._processes:
            worker.kill()
        super().shutdown(wait, cancel_futures=cancel_futures)
        for worker in self._processes:
            with suppress(OSError), worker:  # which closes its pipes, and waits for it
                pass


def serve() -> None:
    """A worker's life, which ends with its parent's."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever else is printed stays out of the pipe
    tasks: SimpleQueue[bytes] = SimpleQueue()
    keep_freed_memory()
    gc.set_threshold(100_000)  # imports make many objects and no garbage

    def listen() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                tasks.put(pickle.load(sys.stdin.buffer))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            task, arguments, keywords = pickle.loads(tasks.get())
            reply = cloudpickle.dumps((task(*arguments, **keywords), None))
        except Exception as error:
            reply = pickle.dumps((None, f"{type(error).__name__}: {error}"))
        answers.write(reply)
        answers.flush()
