"""The cores that this process has."""

import os
from contextlib import suppress
from math import ceil
from pathlib import Path

WORKER = "OREKIT_DORIS_WORKER"
"""Set in the environment of a worker, whose fellows keep the other cores busy."""
BUSY = "OREKIT_DORIS_BUSY"
"""Set while Java starts beside Python's own work."""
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
