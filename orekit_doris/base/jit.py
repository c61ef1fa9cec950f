"""The decorators through which Numba sees the physics."""

import gc
import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event, types
from numba.core.typing.templates import infer_global
from numba.extending import models, register_model
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
F = TypeVar("F", bound=Callable[..., Any])

_FORMULAS = (
    Path(__file__),
    *(Path(__file__).with_name(name) for name in ("constants.py", "native.py")),
    *sorted(Path(__file__).parents[1].glob("physics/*.py")),
)

# Inlining spares the counting of references to arrays, which would be half of the work.
_INNER = {"forceinline": True, "fastmath": False, "no_cpython_wrapper": True}
_EVERY = {"error_model": "numpy", "no_cfunc_wrapper": True}
_COMPILED: list[Any] = []
"""Numba's types refer to these only weakly."""


class _FirstRun(event.Listener):
    """Says why a first run waits, and spares the compiler Python's collections of garbage."""

    def __init__(self) -> None:
        self.kernels: list[Any] = []
        self._has_told = self._was_collecting = False

    def on_start(self, start: Any) -> None:
        if start.data["dispatcher"] in self.kernels:
            if not self._has_told:
                print(_WHY, file=sys.stderr, flush=True)
            self._has_told, self._was_collecting = True, gc.isenabled()
            gc.disable()

    def on_end(self, end: Any) -> None:
        if end.data["dispatcher"] in self.kernels and self._was_collecting:
            gc.enable()


_WHY = "orekit-doris: compiling the models, some seconds; later runs find them on disk"
event.register("numba:compile", _FIRST_RUN := _FirstRun())


class _Formula(types.Dispatcher):
    """The type of a formula: compiled once, whoever calls it and with whichever constants.

    With Numba's own `register_jitable` a first run takes a third longer.
    """

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        return super().get_call_type(context, [*map(types.unliteral, arguments)], keywords)


register_model(_Formula)(models.OpaqueModel)


def _callable_in_kernels(function: F, **options: Any) -> F:
    _COMPILED.append(compiled := numba.njit(**_EVERY | _INNER | options)(function))
    infer_global(function, _Formula(compiled))
    return function


def formula(function: F) -> F:
    """A plain Python function that a kernel may call too."""
    return _callable_in_kernels(function)


def subroutine(function: F) -> F:
    """A formula that is compiled once, and not into each place that calls it."""
    return _callable_in_kernels(function, forceinline=False)


def summation(function: F) -> F:
    """A formula whose sums may be reordered, so that the processor adds several terms at once."""
    return _callable_in_kernels(function, forceinline=False, fastmath=True)


def kernel(function: F) -> F:
    """A loop over rows, compiled on first use and kept on disk where a folder can be written."""
    name, digest = function.__name__, name_by_sources(function)
    compiled = numba.njit(**_EVERY, nogil=True)(function)
    _FIRST_RUN.kernels.append(compiled)
    with suppress(RuntimeError, OSError):
        compiled.enable_caching()
        for kept in Path(compiled.stats.cache_path).glob(f"*.{name}@*.nb[ic]"):
            if digest not in kept.name:
                kept.unlink()
    return cast(F, compiled)


def name_by_sources(function: Callable[..., Any]) -> str:
    """Puts a digest of the sources into the name under which Numba keeps a function, and gives it.

    Numba goes by the time of the function's own file, and watches none of the formulas it calls.
    """
    digest = formulas_digest(function.__code__.co_filename)
    function.__qualname__ = f"{function.__name__}@{digest}"
    return digest


@cache
def formulas_digest(own_file: str) -> str:
    sources = (path.read_bytes() for path in (Path(own_file), *_FORMULAS))
    return hashlib.sha256(b"\0".join(sources)).hexdigest()[:16]
