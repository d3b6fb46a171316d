"""A numba cache that cannot be used costs a compilation, and nothing else."""

import errno
import importlib.util
import sys
from pathlib import Path

import numba
import pytest
from numba.core import caching

import geostat_widgets as gw

SOURCE = """
from geostat_widgets.compute.compiling import cached_kernel

@cached_kernel()
def scaled(x):
    return FACTOR * x

FACTOR = {factor}
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports a kernel afresh, as a new process would. Gives its result, and if it was compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def run(factor=3):
        path, source = tmp_path / "sample_kernel.py", SOURCE.format(factor=factor)
        if not path.exists() or path.read_text() != source:
            path.write_text(source)
        spec = importlib.util.spec_from_file_location(path.stem, path)
        monkeypatch.setitem(sys.modules, path.stem, module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module.scaled(2.0), bool(module.scaled.stats.cache_misses)

    return run


def full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_kernel_is_compiled_once(start):
    assert [start(), start(), start(40)] == [(6, True), (6, False), (80, True)]


def test_no_folder_can_be_written_to(start, tmp_path, monkeypatch):
    for name in ("cache", "__pycache__", "home"):
        (tmp_path / name).touch()  # a file in the way stops even the superuser
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    assert [start(), start()] == [(6, True), (6, True)]


@pytest.mark.parametrize("write", ["_save_index", "_save_data"])
def test_a_write_fails_and_leaves_no_older_kernel_in_use(start, monkeypatch, write):
    start()
    with monkeypatch.context() as patch:
        patch.setattr(caching.IndexDataCacheFile, write, full)
        assert [start(40), start(40)] == [(80, True), (80, True)]
    assert [start(40), start(40)] == [(80, True), (80, False)]


DAMAGE = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "garbage": lambda content: b"not a pickle" * 50,
    "a hole": lambda content: content[:100] + bytes(60) + content[160:],
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_replaced(start, tmp_path, suffix, damage):
    start()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [start(), start()] == [(6, True), (6, False)]


def test_a_damaged_index_on_a_full_disk(start, tmp_path, monkeypatch):
    start()
    next(tmp_path.rglob("*.nbi")).write_bytes(b"torn")
    monkeypatch.setattr(caching.IndexDataCacheFile, "_save_index", full)
    assert start() == (6, True)


def test_every_kernel_is_cached_in_this_way():
    files = Path(gw.__file__).parent.rglob("*.py")
    assert [f.name for f in files if "njit" in f.read_text(encoding="utf-8")] == ["compiling.py"]
