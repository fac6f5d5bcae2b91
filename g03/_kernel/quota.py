"""A container's quota of CPU time, from Linux's control groups of either version."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""


def _unescaped(field: str) -> str:
    """The table of mounts has a space as \\040."""
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), field)


def _groups(root: Path) -> dict[str, PurePosixPath]:
    """This process's group, by the type of the file system that shows it."""
    groups = {}
    for controllers, group in re.findall(
        r"(?m)^\d+:([^:]*):(.*)", _text(root / "proc/self/cgroup")
    ):
        if not controllers:
            groups["cgroup2"] = PurePosixPath(group)
        elif "cpu" in controllers.split(","):
            groups["cgroup"] = PurePosixPath(group)
    return groups


def _folders(root: Path) -> Iterator[Path]:
    """Those of this process's group and of each above it, since all their quotas hold."""
    groups, mounts = _groups(root), _text(root / "proc/self/mountinfo")
    for shown, place, kind, options in re.findall(
        r"(?m)^\S+ \S+ \S+ (\S+) /(\S*) .* - (cgroup2?) \S+ (\S+)", mounts
    ):
        if kind not in groups or (kind == "cgroup" and "cpu" not in options.split(",")):
            continue
        # A container's mount may show only its own part of the tree.
        group, top = groups[kind], _unescaped(shown)
        if group.is_relative_to(top) and ".." not in group.parts:
            below = group.relative_to(top)
            yield from (root / _unescaped(place) / level for level in (below, *below.parents))


def _quota_of(folder: Path) -> float:
    """No limit is written as "max" in version 2, and as -1 in version 1."""
    words = _text(folder / "cpu.max").split()
    if not words:
        words = [_text(folder / name) for name in ("cpu.cfs_quota_us", "cpu.cfs_period_us")]
    try:
        time, period = map(int, words)
    except ValueError:
        return math.inf
    return time / period if time > 0 and period > 0 else math.inf


def cpu_quota(root: Path) -> float:
    """In cores, for the system whose files are under `root`. Infinite if there is none."""
    return min(map(_quota_of, _folders(root)), default=math.inf)
