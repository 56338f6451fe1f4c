"""The window, for a bar and for a line."""

import re

import pytest
from lines import HYDRAULIC
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QLabel,
    QPlainTextEdit,
    QTabBar,
    QTextBrowser,
    QWidget,
)

from bergeron import resources
from bergeron.graphics.drawing.figure import Label
from bergeron.graphics.screen.canvas import Canvas
from bergeron.solver import load


def words_on_show(window):
    for widget in filter(QWidget.isVisible, window.findChildren(QWidget)):
        yield widget.toolTip()
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QPlainTextEdit | QTextBrowser):
            yield widget.toPlainText()
        elif isinstance(widget, QComboBox):
            yield from map(widget.itemText, range(widget.count()))
        elif isinstance(widget, QTabBar):
            yield from (widget.tabText(i) for i in range(widget.count()) if widget.isTabVisible(i))
        elif isinstance(widget, Canvas) and widget.figure:
            yield from (widget.figure.x.title, widget.figure.y.title)
            yield from (mark.text for mark in widget.figure.marks if isinstance(mark, Label))
    yield from (
        action.text()
        for action in window.findChildren(QAction)
        if action.toolTip() != action.text() and action.isVisible()
    )


@pytest.mark.parametrize("name", ["elastic-bar", "electric-line"])
def test_no_hydraulic_word_shows_anywhere(start, name):
    user, seen = start(name), set()
    for part in [
        user.window.inspector.parts.itemText(i) for i in range(user.window.inspector.parts.count())
    ]:
        user.inspect(part)
        seen |= set(words_on_show(user.window))
    for tab in (
        "Points of the épure",
        "Device histories",
        "Operating points and modes",
        "Stability map",
    ):
        user.open_page(tab)
        seen |= set(words_on_show(user.window))
    for workspace in ("Protect", "Report"):
        user.open_workspace(workspace)
        seen |= set(words_on_show(user.window))
    seen -= set(map(resources.title_of, resources.examples().values()))
    assert not [text for text in seen if HYDRAULIC.search(text)]


def test_a_clamp_is_dragged_and_stepped_at_milliamperes_and_nanoseconds(start, tmp_path):
    user = start("electric-line")
    assert (user.plane.figure.x.title, user.window.history.canvas.figure.x.title) == (
        "Current (mA)",
        "Time (ns)",
    )
    peak = user.peak
    user.drag((40, 4.3), (40, 4.7))
    assert user.peak > peak + 0.1
    user.press("PgDown")
    assert re.search(r" ns: .* V, .* mA", user.window.playback.narration.text())
    with user.answering(tmp_path / "line.toml"):
        user.press("Ctrl+S")
    assert load(tmp_path / "line.toml") == user.space.case


@pytest.mark.parametrize(
    ("medium", "first", "others"),
    [
        ("Elastic bar", "Mass", ("Fixed", "Free", "Dashpot", "Free curve", "Velocity")),
        ("Electric line", "Source", ("Resistor", "Open", "Short", "Capacitor", "Free curve")),
    ],
)
def test_every_end_can_be_built_from_a_new_case(user, medium, first, others):
    user.new(medium)
    for device in user.space.case.devices:
        user.pick_from(user.click_schematic("device", device.name, menu=True), "Remove")
    user.pick_from(user.click_schematic("vacancy", "A"), first)
    for kind in others:
        user.pick_from(user.click_schematic("vacancy", "B"), kind)
        assert user.result.cross_check.agrees
        assert user.result.moc.surge > 0
        user.press("Ctrl+Z")
    user.click_schematic("node", "B")
    user.plane.setFocus()
    user.press("P")
    (left, right), (low, high) = user.plane.limits
    user.click((0.9 * left, 0.9 * low))
    user.double_click((0.8 * right, 0.8 * high))
    assert user.device("curve").at == "B"
    user.pick_from(user.click_schematic("pipe", user.space.case.pipes[0].name, menu=True), "Split")
    assert user.result.cross_check.agrees
