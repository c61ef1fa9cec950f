"""The ``orekit-doris`` command. A subcommand's module loads only when it runs."""

import gc
import io
import os
import signal
import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from math import inf
from pathlib import Path
from typing import Any, NoReturn

from ..base.cores import BRIEF, ONE_THREAD, OWN_PROCESS, keep_freed_memory
from ..base.errors import OrekitDorisError, printable
from .parser import build_parser

_BRIEF_HOURS = 240
"""A file of DORIS 2.2, or of CNES's orbit, has up to ten days."""
_LOST, _INTERRUPTED, _PIPE_CLOSED = 3, 130, 141


class LostSpan(OrekitDorisError):
    """With ``--strict`` or a folder of days, after all outputs are written."""


def run() -> NoReturn:
    """The entry point: `main` in a process of its own."""
    _stop_on_interrupt()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a user's text may be more than it can encode
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.showwarning = _show_warning
    keep_freed_memory()
    os.environ.update(ONE_THREAD | {k: v for k, v in os.environ.items() if k in ONE_THREAD})
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    try:
        status = main(is_own_process=True)
        sys.stdout.flush()
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        status = _INTERRUPTED
    except BrokenPipeError:
        os._exit(_PIPE_CLOSED)
    gc.freeze()  # which spares the exit a last collection
    sys.exit(status)


def main(arguments: Sequence[str] | None = None, is_own_process: bool = False) -> int:
    options = build_parser().parse_args(arguments)
    if getattr(options, "data", None):
        os.environ["OREKIT_DATA"] = options.data
    try:
        with _head_start(options) if is_own_process else nullcontext():
            dispatch(options)
    except LostSpan as error:
        print("orekit-doris: error:", error, file=sys.stderr)
        return _LOST
    except BrokenPipeError:
        raise
    except Exception as error:
        if os.environ.get("OREKIT_DORIS_DEBUG"):
            raise
        message = str(error)
        if not isinstance(error, OrekitDorisError):
            message = f"{type(error).__name__}: {message} (OREKIT_DORIS_DEBUG=1 shows where)"
        print("orekit-doris: error:", *printable(message).split("\n"), file=sys.stderr)
        return 1
    return 0


def _head_start(options: Namespace) -> AbstractContextManager[None]:
    """For a command that is likely to need Java in this very process."""
    from ..jvm.head_start import head_start

    command, given = options.handler[0], vars(options)
    os.environ[OWN_PROCESS] = "1"
    is_brief = (given.get("hours") or inf) <= _BRIEF_HOURS or _is_one_file(given.get("files"))
    if command == "demo" or is_brief:
        os.environ[BRIEF] = "1"
    is_local = command in ("determine", "fit", "locate") and not options.scheduler
    is_here = is_local and (is_brief or options.jobs == 1)
    # A command that fetches may get newer Orekit data, which must be there before Java starts.
    fetches = not given.get("ranges" if command == "validate" else "files")
    is_needed = command == "demo" or ((is_here or command == "validate") and not fetches)
    return head_start() if is_needed else nullcontext()


def _is_one_file(files: Sequence[str] | None) -> bool:
    return bool(files and len(files) == 1 and Path(files[0]).is_file())


def dispatch(options: Namespace) -> None:
    module, function = options.handler
    getattr(import_module(f".{module}", __name__), function)(options)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(printable(f"warning: {message}"), file=sys.stderr)


def _stop_on_interrupt() -> None:
    """Python hears Ctrl-C only once a Java call returns, so a thread listens too."""
    import socket
    import time

    listener, speaker = socket.socketpair()
    speaker.setblocking(False)
    signal.set_wakeup_fd(speaker.fileno(), warn_on_full_buffer=False)

    def listen() -> None:
        with speaker:
            while listener.recv(1)[0] != signal.SIGINT:
                pass
            os.write(2, b"orekit-doris: interrupted\n")
            time.sleep(1.0)  # for the main thread to stop its workers and remove scratch files
            os._exit(_INTERRUPTED)

    threading.Thread(target=listen, daemon=True).start()
