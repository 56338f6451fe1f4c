import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from lines import example

from bergeron.solver import CaseError, load, save


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "case.toml"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(CaseError, match="No space left"):
        save(example("two-pipes"), path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_case_is_read_as_windows_editors_save_it(tmp_path, encoding):
    text = example("two-pipes").draft.text.replace("Two pipes", "Épure")
    (tmp_path / "case.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert load(tmp_path / "case.toml").title.startswith("Épure")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CaseError, match=r"absent\.toml: cannot be read"):
        load(tmp_path / "absent.toml")


def test_a_kill_during_saving_leaves_the_old_file_whole(tmp_path):
    path = tmp_path / "case.toml"
    path.write_text("old")
    dying = f"""
import os, sys
from bergeron.solver import loads, save
os.fsync = lambda _: os._exit(9)
save(loads({example("two-pipes").draft.text!r}), sys.argv[1])
"""
    assert subprocess.call([sys.executable, "-c", dying, path]) == 9
    assert path.read_text() == "old"


def test_a_folder_that_takes_no_new_file_leaves_the_old_one_whole(tmp_path, monkeypatch):
    def read_only(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    path, case = tmp_path / "case.toml", example("two-pipes")
    path.write_text("old")
    with monkeypatch.context() as patch:  # permissions would not stop a run as root
        patch.setattr(Path, "open", read_only)
        with pytest.raises(CaseError, match=r"Read-only.*choose another place"):
            save(case, path)
    assert path.read_text() == "old"
