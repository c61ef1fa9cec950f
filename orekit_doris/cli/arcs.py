"""What the commands that work arc by arc share."""

import json
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from ..base.errors import InputError, printable
from ..base.timescales import duration
from ..jvm.dates import tai_of
from ..jvm.session import data_source
from ..results.arcs import Results, arc_records, finding_records, lost_spans
from . import LostSpan

ARC_OPTIONS = (
    *("start", "hours", "arc_hours", "drag_hours", "gravity", "degree", "jobs", "checkpoint"),
    *("atmosphere", "forces", "dealiasing", "ocean_tides"),
)


def print_arcs(results: Results, options: Namespace, **further: Any) -> None:
    if options.json:
        print(
            json.dumps(
                {"arcs": arc_records(results), "findings": finding_records(results), **further},
                indent=1,
            )
        )
    else:
        print(printable(f"{results}\nOrekit data: {data_source().description}"))


def fail_if_incomplete(results: Results, options: Namespace) -> None:
    if options.strict and (lost := lost_spans(results, *_asked(options))):
        raise LostSpan(f"there is no good result {'; '.join(lost)} (--strict)")


def _asked(options: Namespace) -> tuple[Any, Any]:
    start = tai_of(options.start) if options.start else None
    return start, start + duration(options.hours) if start and options.hours else None


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs the dask extra: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
