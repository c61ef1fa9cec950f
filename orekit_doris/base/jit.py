"""The decorators through which Numba sees the physics."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Array = NDArray[np.float64]
F = TypeVar("F", bound=Callable[..., Any])

_FORMULAS = (
    Path(__file__),
    Path(__file__).with_name("constants.py"),
    *sorted(Path(__file__).parents[1].glob("physics/*.py")),
)

# Inlining spares the counting of references to arrays, which would be half of the work.
_INNER = {"error_model": "numpy", "forceinline": True, "no_cfunc_wrapper": True}


def formula(function: F) -> F:
    """A plain Python function that a kernel may call too."""
    return cast(F, register_jitable(**_INNER)(function))


def subroutine(function: F) -> F:
    """A formula that is compiled once, and not into each place that calls it."""
    return cast(F, register_jitable(**_INNER | {"forceinline": False})(function))


def summation(function: F) -> F:
    """A formula whose sums may be reordered, so that the processor adds several terms at once."""
    return cast(F, register_jitable(**_INNER | {"forceinline": False}, fastmath=True)(function))


def kernel(function: F) -> F:
    """A loop over rows, compiled on first use and kept on disk where a folder can be written."""
    # Numba goes by the time of the kernel's own file, and watches none of the formulas that it
    # calls. It names what it keeps after the function, so the name gets a digest of the sources.
    name, digest = function.__name__, _digest(function.__code__.co_filename)
    function.__qualname__ = f"{name}@{digest}"
    compiled = numba.njit(error_model="numpy", nogil=True, no_cfunc_wrapper=True)(function)
    with suppress(RuntimeError, OSError):
        compiled.enable_caching()
        for kept in Path(compiled.stats.cache_path).glob(f"*.{name}@*.nb[ic]"):
            if digest not in kept.name:
                kept.unlink()
    return cast(F, compiled)


@cache
def _digest(own_file: str) -> str:
    sources = (path.read_bytes() for path in (Path(own_file), *_FORMULAS))
    return hashlib.sha256(b"\0".join(sources)).hexdigest()[:16]
