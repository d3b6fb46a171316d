from types import SimpleNamespace

import pytest

from geostat_widgets.server import capacity

V1, V2 = "sys/fs/cgroup/memory", "sys/fs/cgroup"


@pytest.mark.parametrize(
    ("membership", "limits", "expected"),
    [
        (None, {}, 36),  # macOS or Windows
        ("0::/", {f"{V2}/memory.max": "max"}, 36),
        ("0::/", {f"{V2}/memory.max": 2 * 10**9}, 4),
        ("0::/a/b", {f"{V2}/a/b/memory.max": "max", f"{V2}/a/memory.max": 4 * 10**9}, 8),
        ("0::/a", {f"{V2}/a/memory.max": 64 * 10**9}, 36),
        ("3:cpu:/\n2:memory:/docker/c", {f"{V1}/memory.limit_in_bytes": 2 * 10**9}, 4),
        ("2:memory:/", {f"{V1}/memory.limit_in_bytes": 2**63 - 4096}, 36),
        ("0::/", {f"{V2}/memory.max": 300 * 10**6}, 1),
    ],
)
def test_the_cap_follows_the_least_memory(tmp_path, monkeypatch, membership, limits, expected):
    monkeypatch.setattr(capacity.psutil, "virtual_memory", lambda: SimpleNamespace(total=16e9))
    files = limits | ({"proc/self/cgroup": membership} if membership else {})
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    assert capacity.kernels_that_fit(tmp_path) == expected
