"""Java and its data, made ready in the background while a command reads its files."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..base.cores import BUSY


@contextmanager
def head_start() -> Iterator[None]:
    """Whatever fails here fails again where it is needed, and is told there."""
    is_over, os.environ[BUSY] = threading.Event(), "1"

    def load() -> None:
        with suppress(Exception):
            from . import session

            session.start()
            from . import earth

            for step in (earth.ellipsoid, earth.itrf, earth.space_weather):
                if not is_over.is_set():
                    step()

    thread = threading.Thread(target=load, daemon=True)
    thread.start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()  # a process must not end while its JVM starts
