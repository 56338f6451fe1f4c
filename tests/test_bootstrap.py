"""The set-up script makes its environment anew whenever it must, and only then."""

import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest


@pytest.fixture
def script(tmp_path):
    """With pip and venv left out, and a list of the environments that it makes."""
    names = runpy.run_path(str(Path(__file__).parents[1] / "bootstrap.py"))["install"].__globals__
    made = []

    def create(folder, **_):
        made.append(folder)
        for file in folder.iterdir():
            file.unlink()

    processes = SimpleNamespace(run=names["subprocess"].run)
    processes.call = processes.check_call = lambda *_, **__: 0
    names.update(ENVIRONMENT=tmp_path, PYTHON=sys.executable, subprocess=processes)
    names.update(venv=SimpleNamespace(create=create), MODULES="bergeron.app numpy")
    names["install"]("")
    made.clear()
    return names, made


@pytest.mark.parametrize(
    ("change", "count"),
    [
        ({}, 0),
        ({"PYTHON": "gone"}, 1),
        ({"MODULES": "numpy deleted"}, 1),
        ({"sys": SimpleNamespace(version="3.99", base_prefix="/", stderr=sys.stderr)}, 1),
    ],
)
def test_a_changed_or_broken_environment_is_made_anew(script, change, count):
    names, made = script
    names.update(change)
    names["install"]("")
    assert len(made) == count
