"""Timing two things side by side."""

import gc
import time
from collections.abc import Callable
from statistics import median


def side_by_side(*works: Callable[[], object], repeats: int = 5, warm_ups: int = 1) -> list[float]:
    """The median seconds of each. They take turns, so that a drift of the machine hits all."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(warm_ups + repeats):
        gc.freeze()  # JPype runs Python's collector with Java's; that is no cost of either side
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [median(taken[warm_ups:]) for taken in times]


def report(work: str, ours: float, beside: float, faster: bool = False) -> None:
    ratio = f"{beside / ours:.0f}x faster" if faster else f"{ours / beside:.2f}x"
    print(f"| {work} | {ours:.2f} s | {beside:.2f} s | {ratio} |", flush=True)
