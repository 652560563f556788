"""The memory and cores of this machine, as far as this process may use them."""

import os
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import psutil

from rqga_backends.errors import TooLargeError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def free_memory() -> int:
    free: int = psutil.virtual_memory().available
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # no such file, or "max"
            free = min(free, int(Path(path).read_text()))
    return free


def require_memory(needed: int, work: str, cure: str) -> None:
    if needed > 1 << 24 and needed > (free := free_memory()):
        raise TooLargeError(
            f"{work} needs about {_gibibytes(needed)} of memory, and {_gibibytes(free)} is free. "
            f"{cure}"
        )


def _gibibytes(size: int) -> str:
    return f"{Decimal(size) / (1 << 30):.3g} GiB"  # a float overflows past a thousand wires
