"""The page of the specification, as a user copies and saves it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest


def test_a_closing_law_is_plotted_copied_and_saved(start, tmp_path):
    user = start("valve-closure")
    user.open_page("Specification")
    page = user.window.specification
    user.qtbot.waitUntil(lambda: page.copy.isEnabled() and page.chart.isVisible(), timeout=60_000)
    QTest.mouseClick(page.copy, Qt.MouseButton.LeftButton)
    copied = [row.split("\t") for row in QGuiApplication.clipboard().text().splitlines()]
    assert next(row[2] for row in copied if row[3] == "%") == "100"
    with user.answering(tmp_path / "order.csv"):
        QTest.mouseClick(page.save, Qt.MouseButton.LeftButton)
    assert len((tmp_path / "order.csv").read_text("utf-8-sig").splitlines()) == len(copied)
