"""Java's way to a kernel that leaves Python out, which Java has from version 22 on.

A call to Python costs more than the kernel that it runs. So Python answers the first calls of
a scope, such as ten minutes of a propagation, with the warnings that are due, and lends Java the
tables for the rest.
"""

import tracemalloc
from collections.abc import Callable
from typing import Any

import jpype
import numpy as np

from ..base.jit import Array
from ..base.native import Entry, address_of, packed
from .method_handles import Term, apply, bound, choice, handle_of, instance_of, static
from .proxies import FUNCTION, MEMORY, PAIR, java_function
from .session import java, jvm_cache

_PATIENCE = 1000
"""Calls through Python, which take about as long as loading the other way."""
_FOREIGN, _TEST = "java.lang.foreign.", "java.util.function.BiPredicate"


class Bypass:
    """`entry` overwrites a row with its result, or declines one that is beyond what was lent."""

    def __init__(self, entry: Entry) -> None:
        self._entry, self._lent = entry, java(MEMORY)(_nothing())
        self._scope: tuple[float, ...] = ()
        self._repeats = 0
        self._known: dict[tuple[int, ...], tuple[int, Any]] = {}
        """The entry's address and the tables, which are kept as another thread may read them."""

    def function(self, in_python: Callable[[Array], Array]) -> Any:
        """A Java function of a row; `in_python` gets those that the entry declines, as a table."""
        array = jpype.JDouble[:]
        slow = java_function(lambda row: array(in_python(np.array(row, ndmin=2))[0]))
        return instance_of(java(FUNCTION), bound(_either(), self._lent, slow))

    def lend(self, scope: tuple[float, ...], *tables: Any) -> None:
        """Gives the entry its tables for rows of this scope, if such rows keep coming."""
        is_repeat, self._scope = scope == self._scope, scope
        self._repeats += is_repeat
        if tracemalloc.is_tracing():
            # A kernel's allocation would then wait for Python's lock, in a call that halts Java's
            # collector, for which the thread with that lock may be waiting.
            return self.withdraw()
        if is_repeat and self._repeats > _PATIENCE and (call := _native_call()):
            if (key := tuple(map(id, tables))) not in self._known:
                self._known[key] = address_of(self._entry, (scope, tables)), tables
            words = packed(self._known[key][0], (scope, tables))
            self._lent.set(java(PAIR)(call, jpype.JLong[:](words)))

    def withdraw(self) -> None:
        self._lent.set(_nothing())


@jvm_cache
def _nothing() -> Any:
    signature = java("java.lang.invoke.MethodType").genericMethodType(2)
    never = java("java.lang.invoke.MethodHandles").empty(signature.changeReturnType(jpype.JBoolean))
    return java(PAIR)(instance_of(java(_TEST), never), None)


@jvm_cache
def _either() -> Any:
    """Of the memory of what is lent, the function in Python, and a row: the result."""

    def result(lent: Term, slow: Term, row: Term) -> list[Term]:
        is_served = lent.getKey().cast(java(_TEST)).test(row, lent.getValue())
        return [choice(is_served, row, slow.apply(row))]

    classes = [*map(java, (MEMORY, FUNCTION, "java.lang.Object"))]
    return handle_of(classes, lambda memory, *rest: [memory.get().cast(java(PAIR)), *rest], result)


@jvm_cache
def _native_call() -> Any:
    """Of a row and packed words: the call of their entry. None if this Java has no such calls."""
    if jpype.getJVMVersion()[0] < 22:
        return None
    layout, segment = java(_FOREIGN + "ValueLayout"), java(_FOREIGN + "MemorySegment")
    signature = java(_FOREIGN + "FunctionDescriptor").of(layout.JAVA_BOOLEAN, *[layout.ADDRESS] * 2)
    on_the_heap = java(_FOREIGN + "Linker$Option").critical(True)
    linker = java(_FOREIGN + "Linker")  # through the interface, as the class behind it is closed
    downcall = linker.downcallHandle(linker.nativeLinker(), signature, on_the_heap)

    def call(row: Term, words: Term) -> list[Term]:
        arrays = (static(segment, "ofArray", array) for array in (row, words))
        return [apply(downcall, [static(segment, "ofAddress", words[0]), *arrays])]

    return instance_of(java(_TEST), handle_of([jpype.JDouble[:], jpype.JLong[:]], call))
