import inspect
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pytest

from bergeron.solver.base.compiled import Kernel, as_table, column, sparse_table, table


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


@dataclass
class Weir:
    crest: float
    widths: Annotated[np.ndarray, 2]
    rating: Callable = np.sqrt


@dataclass
class Gate:
    height: float
    width: float


@dataclass
class Works:
    is_open: bool
    weir: Weir
    gate: Gate


def test_a_table_holds_records_and_arrays_within_its_rows_and_leaves_functions_out():
    (row,) = table(Works, [Works(True, Weir(1.5, np.array([2, 3])), Gate(4, 5))])
    assert row["weir"].dtype.names == ("crest", "widths")
    assert (row["is_open"], row["weir"]["crest"], *row["weir"]["widths"]) == (True, 1.5, 2, 3)
    assert row["gate"].item() == (4, 5)


def test_a_sparse_table_puts_each_part_in_the_field_of_its_type():
    rows = sparse_table(Works, [(None,), (Gate(4, 5), Weir(1.5, np.ones(2))), (Gate(6, 7),)])
    assert column(rows, "gate").tolist() == [(0, 0), (4, 5), (6, 7)]
    assert column(rows, "weir")["crest"].tolist() == [0, 1.5, 0]


def test_the_columns_of_an_array_get_the_names_of_the_fields():
    assert column(as_table(Gate, np.array([[1, 2], [3, 4]]).T), "width").tolist() == [3, 4]
