"""How many kernels fit in this machine's memory, or in its container's."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil  # type: ignore[import-untyped, unused-ignore]

KERNEL = 350e6  # bytes: what the heaviest page takes
RESERVE = 200e6  # for the server itself
SHARE = 0.8  # the rest is left to the system, and to readers' own data


def kernels_that_fit(root: Path = Path("/")) -> int:
    memory = min([psutil.virtual_memory().total, *_cgroup_limits(root)])
    return max(1, int((SHARE * memory - RESERVE) // KERNEL))


def _cgroup_limits(root: Path) -> Iterator[int]:
    """Linux's limits on this process's control group and on each group above it."""
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controllers, name = membership.split(":", 2)
        if not controllers:  # version 2
            mount, file = "sys/fs/cgroup", "memory.max"
        elif "memory" in controllers.split(","):
            mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
        else:
            continue
        group = Path(name.lstrip("/"))
        for each in (group, *group.parents):
            with suppress(OSError, ValueError):  # a group with no limit says "max"
                yield int((root / mount / each / file).read_text())
