"""How many cores this process may use. In a container that is its CPU quota, and not the host's count."""

import math
import os
from contextlib import suppress
from pathlib import Path


def usable_cores(root: Path = Path("/")) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *(math.ceil(quota) for group in _groups(root) if (quota := _quota(group)))])


def _groups(root: Path) -> list[Path]:
    """Return this process's control groups and their ancestors. A container sees its own as the topmost."""
    mount, groups = root / "sys/fs/cgroup", []
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = Path(path.lstrip("/"))
                groups += [mount / ("cpu" if controllers else "") / each for each in (own, *own.parents)]
    return groups


def _quota(group: Path) -> float | None:
    """Return a control group's CPU quota in cores, or None. Version 2 writes no limit as `max`, and 1 as -1."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = (int(word) for name in names for word in (group / name).read_text().split())
            return quota / period if quota > 0 else None
    return None
