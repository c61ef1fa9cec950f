"""The cores that this process has."""

import ctypes
import os
from contextlib import suppress
from math import ceil
from pathlib import Path

WORKER = "OREKIT_DORIS_WORKER"
"""Set in the environment of a worker, whose fellows keep the other cores busy."""
OWN_PROCESS = "OREKIT_DORIS_OWN_PROCESS"
"""Set in a command and in a worker, where no user's code has set Orekit up."""
BUSY = "OREKIT_DORIS_BUSY"
"""Set while Java starts beside Python's own work."""
BRIEF = "OREKIT_DORIS_BRIEF"
"""Set in a command that ends before Java's optimizing compiler would pay for itself."""
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
"""The matrices of an arc are too small to gain from more, and other cores have other arcs."""
_QUOTAS = (("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"))


def cores() -> int:
    """Those that this process may use, within a container's quota."""
    count = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    for names in _QUOTAS:
        with suppress(OSError, ValueError):
            words = " ".join(Path("/sys/fs/cgroup", name).read_text() for name in names).split()
            quota, period = map(int, words)
            count = min(count, ceil(quota / period)) if quota > 0 else count
    return count


def has_a_core_to_spare() -> bool:
    return cores() > 1 + (BUSY in os.environ) and WORKER not in os.environ


def keep_freed_memory() -> None:
    """For a process of our own. By default glibc returns each large array to the system, and the
    next one then pays for its pages again, which is a tenth of an arc's time."""
    trim_threshold, mmap_threshold = -1, -3
    with suppress(OSError, AttributeError, TypeError):
        tune = ctypes.CDLL(None).mallopt
        tune(trim_threshold, 256 << 20)
        tune(mmap_threshold, 32 << 20)
