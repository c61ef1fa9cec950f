"""Kernels as C functions, with their tables as plain words of memory that the caller keeps."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.core import cgutils, types
from numba.extending import intrinsic

from .jit import kernel, name_by_sources

Entry = Callable[[Any, Any], bool]
"""Takes pointers to a row and to what `packed` gave, and says whether it could serve."""


def address_of(entry: Entry, given: tuple[Any, ...]) -> int:
    """Of the entry as it is compiled for tuples of this type."""
    return int(_compiled(entry, numba.typeof(given)).address)


@kernel
def packed(address: int, given: tuple[Any, ...]) -> Any:
    """Both as 64-bit words. Of an array they hold the address alone, so it must outlive them."""
    whole = address, given
    words = np.zeros(_count(whole), np.int64)
    _write(words.ctypes.data, whole)
    return words


@intrinsic
def unpacked(_: Any, pointer: Any) -> Any:
    """In an entry, the address and the tuple that were packed."""
    kind = pointer.dtype

    def read(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return context.unpack_value(builder, kind, values[0])

    return kind(pointer), read


@cache
def _compiled(entry: Entry, kind: Any) -> Any:
    whole = types.Tuple([types.int64, kind])
    # A bare bit would leave the rest of its register undefined on some processors.
    signature = types.uint8(types.CPointer(types.float64), types.CPointer(whole))
    name_by_sources(entry)
    try:
        return numba.cfunc(signature, cache=True, error_model="numpy")(entry)
    except (RuntimeError, OSError):  # no folder can be written
        return numba.cfunc(signature, error_model="numpy")(entry)


@intrinsic
def _count(_: Any, kind: Any) -> Any:
    def count(context: Any, *_: Any) -> Any:
        size = context.get_abi_sizeof(context.get_data_type(kind))
        return context.get_constant(types.intp, -(-size // 8))

    return types.intp(kind), count


@intrinsic
def _write(_: Any, address: Any, kind: Any) -> Any:
    def write(context: Any, builder: Any, _: Any, values: Any) -> None:
        place = builder.inttoptr(values[0], context.get_data_type(kind).as_pointer())
        context.pack_value(builder, kind, _unowned(context, builder, kind, values[1]), place)

    return types.none(address, kind), write


def _unowned(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """With no owner behind its arrays: Numba's record of one ends with the call that packs."""
    if isinstance(kind, types.BaseTuple):
        parts = zip(kind, cgutils.unpack_tuple(builder, value), strict=True)
        return context.make_tuple(builder, kind, [_unowned(context, builder, *p) for p in parts])
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo, array.parent = array.meminfo.type(None), array.parent.type(None)
        return array._getvalue()
    return value
