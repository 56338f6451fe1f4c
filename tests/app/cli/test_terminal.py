import itertools
import sys
from types import SimpleNamespace

import pytest

from bergeron.app.cli import terminal


@pytest.mark.parametrize("is_terminal", [True, False])
def test_slow_work_shows_its_progress_on_a_terminal_alone(is_terminal, monkeypatch, capsys):
    monkeypatch.setattr(terminal, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with terminal.progress_line() as progress:
        progress("MOC", 0.25)
    line = "MOC: 25% (Ctrl+C cancels)"
    assert capsys.readouterr() == ("", f"\r{line}\r{' ' * len(line)}\r" if is_terminal else "")
