import errno
import os
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest
from lines import example
from said import refused

from bergeron.solver import load, save
from bergeron.solver.base.files import write_atomically


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "case.toml"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with refused("file.unwritable") as caught:
        save(example("two-pipes"), path)
    assert caught.value.message["reason"] == "No space left on device"
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_case_is_read_as_windows_editors_save_it(tmp_path, encoding):
    text = example("two-pipes").draft.text.replace("Two pipes", "Épure")
    (tmp_path / "case.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert load(tmp_path / "case.toml").title.startswith("Épure")


def test_a_missing_file_is_named(tmp_path):
    with refused("file.unreadable") as caught:
        load(tmp_path / "absent.toml")
    assert caught.value.message["path"] == str(tmp_path / "absent.toml")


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
        with refused("file.unwritable") as caught:
            save(case, path)
    assert caught.value.message["reason"] == "Read-only file system"
    assert path.read_text() == "old"


@pytest.mark.skipif(sys.platform != "linux", reason="it sets attributes as Linux does")
def test_saving_keeps_the_group_and_the_extended_attributes(tmp_path):
    path = tmp_path / "case.toml"
    path.write_text("old")
    group = 1234 if os.geteuid() == 0 else os.getgroups()[-1]
    os.chown(path, -1, group)
    try:
        os.setxattr(path, "user.tag", b"red")
    except OSError:
        pytest.skip("this file system has no extended attributes")
    write_atomically(path, b"new")
    assert (path.stat().st_gid, os.getxattr(path, "user.tag")) == (group, b"red")


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_is_held_open_is_tried_again(tmp_path, monkeypatch, refusals):
    path, replace, left = tmp_path / "a.csv", os.replace, [refusals]
    path.write_text("old")

    def held(*paths):
        left[0] -= 1
        if left[0] >= 0:
            raise PermissionError(13, "Access is denied")
        replace(*paths)

    monkeypatch.setattr(os, "replace", held)
    monkeypatch.setattr("time.sleep", lambda _: None)
    with refused("file.in_use") if refusals > 5 else nullcontext():
        write_atomically(path, b"new")
    assert [own.read_text() for own in tmp_path.iterdir()] == ["old" if refusals > 5 else "new"]
