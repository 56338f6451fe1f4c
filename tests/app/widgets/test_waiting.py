"""Slow files are read and written off the window's thread, and giving up changes nothing."""

import threading

import pytest
from driver import LEFT, Key
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QMessageBox, QProgressDialog, QPushButton

from bergeron import resources
from bergeron.app.widgets import waiting
from bergeron.app.widgets.worker import Worker
from bergeron.solver import load

Button = QMessageBox.StandardButton
OTHER = resources.examples()["two-pipes"]


@pytest.fixture
def let_go(monkeypatch):
    """Holds all awaited work until it is called, as an answer to the progress dialog."""
    gate = threading.Event()

    class HeldWorker(Worker):
        def start(self, work, deliver, patience):
            super().start(lambda progress: gate.wait(60) and work(progress), deliver)

    monkeypatch.setattr(waiting, "Worker", HeldWorker)
    yield lambda _: gate.set()
    gate.set()


@pytest.fixture
def edited(start, tmp_path):
    path = tmp_path / "case.toml"
    path.write_bytes(resources.examples()["pump-and-nozzle"].read_bytes())
    user = start(path)
    user.type("suction_head", "3")
    user.wait()
    return user


def cancel(dialog):
    assert isinstance(dialog, QProgressDialog)
    QTest.mouseClick(dialog.findChild(QPushButton), LEFT)


def escape(dialog):
    QTest.keyClick(dialog, Key.Key_Escape)


def test_a_slow_case_opens_when_it_has_been_read(user, let_go):
    with user.answering(OTHER, let_go):
        user.press("Ctrl+O")
    assert user.result.case == load(OTHER)


def test_a_slow_bad_file_is_refused_with_its_cause(user, let_go, tmp_path):
    (tmp_path / "bad.toml").write_text("format = 1\n[run\n")
    with user.answering(tmp_path / "bad.toml", let_go, Button.Ok):
        user.press("Ctrl+O")
    assert "bad.toml: line 2" in user.last_message


@pytest.mark.parametrize("give_up", [cancel, escape])
def test_a_cancelled_opening_keeps_the_case(user, let_go, give_up):
    case = user.space.case
    with user.answering(OTHER, give_up):
        user.press("Ctrl+O")
    assert user.space.case is case


def test_a_slow_save_is_written(edited, let_go):
    with edited.answering(let_go):
        edited.press("Ctrl+S")
    assert load(edited.document.path) == edited.space.case
    assert not edited.window.isWindowModified()


def test_cancelling_the_save_on_closing_keeps_the_window_the_edit_and_the_file(edited, let_go):
    old = edited.document.path.read_bytes()
    with edited.answering(Button.Save, cancel):
        edited.window.close()
    assert edited.window.isVisible()
    assert edited.window.isWindowModified()
    assert edited.document.path.read_bytes() == old


def test_opening_the_present_file_shows_the_changes_just_saved_to_it(edited):
    case = edited.space.case
    with edited.answering(edited.document.path, Button.Save):
        edited.press("Ctrl+O")
    assert edited.space.case == case


def test_cancelled_histories_leave_no_file(user, let_go, tmp_path):
    with user.answering(tmp_path / "histories.csv", cancel):
        user.menu("File", "Save the histories as CSV")
    assert not (tmp_path / "histories.csv").exists()


def test_a_cancelled_import_opens_no_preview(user, let_go, tmp_path):
    (tmp_path / "gauge.csv").write_text("t (s),Head (m)\n0,49\n3,100\n6,60\n")
    with user.answering(tmp_path / "gauge.csv", cancel):
        user.menu("Analyse", "Overlay a measured trace")
    assert not user.document.history.canUndo()


def test_a_cancelled_choice_in_the_preview_is_taken_back(user, request, tmp_path):
    def sort_and_give_up(preview):
        request.getfixturevalue("let_go")
        order, reading = preview.findChild(QComboBox, "order"), preview.reading
        with user.answering(escape, over=preview):
            QTest.keyClick(order, Key.Key_Down)
        seen.append((preview.isVisible(), order.currentText(), preview.reading is reading))
        preview.reject()

    seen = []
    (tmp_path / "pump.csv").write_text("Q (L/s),H (m)\n0,60\n90,30\n50,50\n")
    with user.answering(tmp_path / "pump.csv", sort_and_give_up):
        user.press("Ctrl+I")
    assert seen == [(True, "As in the file", True)]
