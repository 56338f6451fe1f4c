import inspect
import runpy

import pytest

from bergeron.solver.base.compiled import Kernel


def double(number):
    return 2 * number


def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert Kernel(double)(2) == 4


def test_a_kernel_is_kept_for_the_next_start(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    first = Kernel(double)
    assert not first.is_ready
    first(2)
    assert Kernel(double).is_ready


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_is_noticed_and_rebuilt(tmp_path, monkeypatch, files):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    Kernel(double)(2)
    (file,) = tmp_path.rglob(files)
    content = bytearray(file.read_bytes())
    content[len(content) // 2 : len(content) // 2 + 64] = bytes(64)
    file.write_bytes(content)
    kernel = Kernel(double)
    assert (kernel.is_ready, kernel(2), Kernel(double).is_ready) == (False, 4, True)


def test_another_installation_knows_that_it_must_compile(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    ready = []
    for home in (tmp_path / "one" / "engine", tmp_path / "other" / "engine"):
        home.mkdir(parents=True)
        (home / "loop.py").write_text(inspect.getsource(double))
        kernel = Kernel(runpy.run_path(str(home / "loop.py"), run_name="__main__")["double"])
        ready.append(kernel.is_ready)
        kernel(2)
    assert ready == [False, False]
