"""A container's quota, from made-up files in the forms that Linux documents."""

import math

import pytest

from g03._kernel.quota import cpu_quota

V2 = "30 25 0:26 {} /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = (
    "33 32 0:29 {0} /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
    "34 32 0:30 {0} /sys/fs/cgroup/cpu,cpuacct rw master:2 - cgroup cgroup rw,cpu,cpuacct\n"
)
HYBRID = V1 + "35 32 0:31 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"


def v1(folder, quota, controller="cpu,cpuacct"):
    place = f"{controller}/{folder}/cpu.cfs"
    return {f"{place}_quota_us": f"{quota}\n", f"{place}_period_us": "50000\n"}


def quota_with(root, groups, mounts, files):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return cpu_quota(root)


@pytest.mark.parametrize(
    ("group", "shown", "limits", "cores"),
    [
        ("/", "/", {"": 150}, 1.5),
        ("/a/b", "/", {"a/b": 200, "a": None}, 2),
        ("/a/b", "/", {"a/b": None, "a": 50}, 0.5),
        ("/a/b/c", "/", {"a/b/c": 800, "a/b": 300, "a": 400, "a/sibling": 100}, 3),
        ("/a/b", "/", {"a/b": None, "a/b/child": 100}, math.inf),
        ("/docker/1f", "/docker/1f", {"": 200}, 2),
        ("/docker/1f/job", "/docker/1f", {"": 400, "job": 100}, 1),
        ("/my job:1/a", "/my\\040job:1", {"a": 100}, 1),
        ("/elsewhere", "/docker/1f", {"": 100}, math.inf),
        ("/../elsewhere", "/", {"": 100}, math.inf),
    ],
)
@pytest.mark.parametrize("mounts", [V2, V1, HYBRID], ids=["v2", "v1", "hybrid"])
def test_the_least_quota_on_the_way_up_holds(tmp_path, mounts, group, shown, limits, cores):
    files = {}
    for folder, percent in limits.items():
        if mounts is V2:
            files[f"{folder}/cpu.max"] = f"{percent * 1000 if percent else 'max'} 100000\n"
        else:
            files |= v1(folder, percent * 500 if percent else -1) | v1(folder, 1, "cpuset")
    groups = f"0::{group}\n" if mounts is V2 else f"4:cpu,cpuacct:{group}\n3:cpuset:/other\n0::/\n"
    assert quota_with(tmp_path, groups, mounts.format(shown), files) == cores


@pytest.mark.parametrize("text", ["", "max", "100000", "100000 0", "0 100000", "a b", "1 2 3"])
def test_a_file_that_makes_no_sense_sets_no_quota(tmp_path, text):
    assert quota_with(tmp_path, "0::/\n", V2.format("/"), {"cpu.max": text}) == math.inf


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cpu_quota(tmp_path) == math.inf
    assert quota_with(tmp_path, "rubbish\n", "more - rubbish\n", {"cpu.max": "1 1"}) == math.inf
