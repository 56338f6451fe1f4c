"""Figures, notes, tables and the report, from the window."""

import numpy as np
import pytest
from driver import LEFT, Key
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit
from shell import bergeron

from bergeron.solver import load


def label(user, name):
    mark, placed = next(
        pair for pair in user.plane.sheet.labels if name in (pair[0].name, pair[0].text)
    )
    frame = user.plane.frame
    return mark.anchors[placed.anchor], frame.to_data(placed.middle)


def write(text):
    def answer(dialog):
        QTest.keyClicks(dialog.findChild(QLineEdit), text)
        QTest.keyClick(dialog, Key.Key_Return)

    return answer


def test_a_dragged_label_follows_its_point_and_solves_nothing_again(user):
    run = user.result.moc
    point, middle = label(user, "B3")
    user.drag(middle, point + np.array((-0.5, -5)))
    assert user.result.moc is run
    assert user.document.history.count() == 1
    user.type("suction_head", "4")
    user.wait()
    moved, middle = label(user, "B3")
    assert moved[1] > point[1] + 1
    assert middle - moved == pytest.approx((-0.5, -5), rel=0.15)


def test_the_command_gives_the_very_figure_that_the_dialog_saved(user, tmp_path, qtbot):
    with user.answering(write("worst case")):
        user.pick_from(user.right_click((-0.5, 90)), "Add a note here")
    user.set_units("US")
    assert label(user, "worst case")[0] == pytest.approx(np.array((-0.5, 90)) / 0.3048, rel=0.02)

    def export(dialog):
        qtbot.waitUntil(lambda: not dialog.preview.pixmap().isNull(), timeout=30_000)
        before = dialog.preview.pixmap().size()
        QTest.keyClicks(dialog.options.size_name, "Column")
        QTest.keyClicks(dialog.options.colour, "Black")
        qtbot.waitUntil(lambda: dialog.preview.pixmap().size() != before, timeout=30_000)
        QTest.mouseClick(dialog.buttons["copy"], LEFT)
        with user.answering(tmp_path / "dialog.svg", over=dialog):
            QTest.mouseClick(dialog.buttons["svg"], LEFT)
        dialog.reject()

    user.wait()
    with user.answering(export):
        user.press("Ctrl+E")
    assert QGuiApplication.clipboard().image().width() == pytest.approx(85 / 25.4 * 300, abs=1)
    QGuiApplication.clipboard().clear()
    with user.answering(tmp_path / "case.toml"):
        user.press("Ctrl+S")
    assert load(tmp_path / "case.toml").figure.system == "US"
    bergeron("export", tmp_path / "case.toml", "-o", tmp_path / "command.svg")
    assert (tmp_path / "command.svg").read_bytes() == (tmp_path / "dialog.svg").read_bytes()
    assert "worst case" in (tmp_path / "command.svg").read_text(encoding="utf-8")


def test_the_report_is_written_in_the_background(user, tmp_path, qtbot):
    with user.answering(lambda dialog: dialog.save.click(), tmp_path / "report"):
        user.press("Ctrl+R")
    qtbot.waitUntil(lambda: not user.window.outputs.worker.is_busy, timeout=60_000)
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


def test_a_result_that_is_out_of_date_cannot_be_exported(user):
    user.type("suction_head", "two")
    user.press("Ctrl+E")
    assert QApplication.activeModalWidget() is None


def test_a_table_copies_and_saves_with_no_formula_in_it(user, tmp_path):
    user.inspect("Node: B")
    user.type("name", "=1+1")
    user.open_page("Points of the épure")
    user.wait()
    table = user.window.points.table
    table.setFocus()
    user.press("Ctrl+C")
    rows = [row.split("\t") for row in QGuiApplication.clipboard().text().splitlines()]
    assert rows[0] == ["Point", "Time (s)", "Head (m)", "Velocity (m/s)"]
    assert rows[3][:2] == ["'=1+1 3", "3"]
    with user.answering(tmp_path / "points.csv"):
        user.pick_from(user.context_menu(table.viewport(), table.rect().center()), "Save as CSV")
    assert (tmp_path / "points.csv").read_text(encoding="utf-8-sig").splitlines() == [
        ",".join(row) for row in rows
    ]


def test_a_measured_trace_is_overlaid_and_kept(user, tmp_path):
    (tmp_path / "gauge.csv").write_text("t (s),Head (m)\n0,49\n3,100\n6,60\n")
    accept = lambda dialog: QTest.keyClick(dialog, Key.Key_Return)  # noqa: E731
    with user.answering(tmp_path / "gauge.csv", accept, accept):
        user.menu("Analyse", "Overlay a measured trace")
    user.wait()
    assert any(
        "measured at B: RMS gap" in text and "peak +3." in text
        for text, _ in user.window.history.canvas.figure.legend
    )
