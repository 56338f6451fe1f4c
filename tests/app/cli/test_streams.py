import errno
import io
import sys

import pytest

from bergeron.app.cli import main, streams


@pytest.mark.parametrize(("named", "expected"), [("", "ρV² × é".encode()), ("ascii", b"rhoV2 x e")])
def test_redirected_output_has_no_escapes(monkeypatch, named, expected):
    monkeypatch.setenv("PYTHONIOENCODING", named)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), named or "cp1252"))
    streams.prepare()
    print("ρV² × é", end="", flush=True)
    assert sys.stdout.buffer.getvalue() == expected


def test_it_works_without_a_console(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert (main(["example"]), main(["run", "missing.toml"])) == (0, 2)


def test_windows_has_its_own_word_for_a_closed_pipe(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert streams.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not streams.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.csv"))
