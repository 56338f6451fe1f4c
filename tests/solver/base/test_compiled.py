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


def test_a_damaged_cache_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    Kernel(double)(2)
    for file in tmp_path.rglob("*.nb[ic]"):
        file.write_bytes(file.read_bytes()[:20])
    assert Kernel(double)(2) == 4
