"""``fit``."""

import json
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from ..base.errors import InputError
from ..formats.dataframes import write_csv
from ..jobs.fit import Fit
from ..jvm.session import data_source
from .subjects import check_outputs, given, subjects

_PASSED_ON = (
    *("start", "hours", "estimate", "arc_hours", "drag_hours", "gravity", "degree", "burns"),
    *("jobs", "checkpoint"),
)


def fit(options: Namespace) -> None:
    check_outputs(options)
    pairs = subjects(options)
    with _cluster(options.scheduler) as executor:
        fits = [s.fit(orbit, executor=executor, **given(options, _PASSED_ON)) for s, orbit in pairs]
    result = Fit([arc for part in fits for arc in part._fitted])
    if options.output and options.output.lower().endswith((".csv", ".csv.gz")):
        write_csv(result.arcs, options.output)
    elif options.output:
        result.save(options.output)
    if options.residuals:
        write_csv(result.residuals, options.residuals)
    if options.plot:
        from .pictures import draw_fit

        draw_fit(result, options.plot)
    if options.json:
        print(json.dumps({"arcs": result._records()}, indent=1))
    else:
        print(f"{result}\nOrekit data: {data_source().description}")


@contextmanager
def _cluster(address: str | None) -> Iterator[Executor | None]:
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
