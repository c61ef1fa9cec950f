"""The decorators through which Numba sees the physics."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Array = NDArray[np.float64]
F = TypeVar("F", bound=Callable[..., Any])

_LAST_EDIT = max(source.stat().st_mtime for source in Path(__file__).parent.glob("*.py"))

# Inlining spares the counting of references to arrays, which would be half of the work.
_INNER = {"error_model": "numpy", "forceinline": True, "no_cfunc_wrapper": True}


def formula(function: F) -> F:
    """A plain Python function that a kernel may call too."""
    return cast(F, register_jitable(**_INNER)(function))


def summation(function: F) -> F:
    """A formula whose sums may be reordered, so that the processor adds several terms at once."""
    return cast(F, register_jitable(**_INNER | {"forceinline": False}, fastmath=True)(function))


def kernel(function: F) -> F:
    """A loop over rows, compiled on first use and kept on disk where a folder can be written."""
    compiled = numba.njit(error_model="numpy", nogil=True, no_cfunc_wrapper=True)(function)
    with suppress(RuntimeError, OSError):
        compiled.enable_caching()
        # Numba watches only the kernel's own file, not those of the formulas that it calls.
        for index in Path(compiled.stats.cache_path).glob(f"*.{function.__name__}-*.nbi"):
            if index.stat().st_mtime < _LAST_EDIT:
                index.unlink()
    return cast(F, compiled)
