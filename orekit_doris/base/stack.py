"""Room on the stack for native code.

A JVM cuts the main thread's stack to its own `-Xss`, 1 MB unless told otherwise, and native code
that needs more then ends the process. Other threads keep theirs.
"""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


has_room = threading.Event()
"""Set once the JVM is known to leave enough."""


def on_full_stack(function: Callable[P, R]) -> Callable[P, R]:
    """Runs a function that calls no Java in a thread of its own."""

    @wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> R:
        if has_room.is_set() or threading.current_thread() is not threading.main_thread():
            return function(*arguments, **keywords)
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(function, *arguments, **keywords).result()

    return call
