"""Drives the window with mouse and key events."""

import gc
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QCursor, QGuiApplication, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QWidget,
)

from bergeron import resources
from bergeron.app.inspector.fold import Fold
from bergeron.app.window.main_window import Window
from bergeron.app.window.tasks import TASKS
from bergeron.graphics.drawing.figure import Label
from bergeron.solver import load

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
Key = Qt.Key


def texts(canvas):
    return [mark.text for mark in canvas.figure.marks if isinstance(mark, Label)]


def _click_words(text, words):
    found = text.document().find(words, 0, QTextDocument.FindFlag.FindCaseSensitively)
    if not found.isNull():
        found.setPosition(found.selectionStart() + 2)
        text.setTextCursor(found)
        QTest.mouseClick(text.viewport(), LEFT, PLAIN, text.cursorRect(found).center())
    return not found.isNull()


@cache
def _freeze_libraries(count):
    """Exempt them from garbage collection, which they slow, whenever more have been loaded."""
    gc.freeze()


class User:
    def __init__(self, qtbot, case):
        self.qtbot = qtbot
        QCursor.setPos(0, 0)  # a menu ignores a click where an earlier test left the pointer
        path = case if isinstance(case, Path) else None
        self.window = Window(load(path or resources.examples()[case]), path)
        self.space, self.document = self.window.workspace, self.window.document
        self.plane = self.window.plane.canvas
        self.timeline = self.window.timeline.canvas
        self.tries_ranges = False  # to spare the work, until a test asks for them
        ranges, ask = self.space.ranges, self.space.ranges.ask
        ranges.ask = lambda request, may_start=True: ask(request, may_start and self.tries_ranges)
        self.window.resize(1366, 730)
        self.window.show()
        self.focus_window()
        self.wait()

    def leave(self):
        self.document.cancel()
        self.document.history.setClean()
        assert self.window.close()
        assert not self.space.live.is_busy
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
        _freeze_libraries(len(sys.modules))

    def focus_window(self):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def wait(self):
        """Wait until both engines have answered. The first time, they may have to be compiled."""
        solvers = self.space.live, self.space.scenarios, self.space.pinned_run
        self.qtbot.waitUntil(
            lambda: not any(own.is_busy for own in solvers),
            timeout=180_000,
        )
        QApplication.processEvents()

    def try_ranges(self):
        """From now on, let the ranges follow each edit, as they do for a user."""
        if not self.tries_ranges:
            self.tries_ranges = True
            self.space.ranges.restart()

    def wait_for_ranges(self):
        """Wait for the verdict within the ranges, which `wait` does not."""
        self.try_ranges()
        self.wait()
        self.qtbot.waitUntil(lambda: not self.space.ranges.is_busy, timeout=180_000)
        QApplication.processEvents()
        return self.space.whole_study

    def wait_for(self, panel):
        """Wait until the study of a panel has ended."""
        self.qtbot.waitUntil(lambda: not panel.study.is_busy, timeout=120_000)

    @property
    def result(self):
        self.wait()
        assert self.space.live.is_current, self.space.live.problem
        return self.space.live.result

    @property
    def peak(self):
        return max(node.max_head for node in self.result.construction.nodes.values())

    def device(self, name):
        return next(device for device in self.space.case.devices if device.name == name)

    def at(self, point, canvas=None):
        """The position on the screen of a point that is in the units of the axes."""
        return (canvas or self.plane).position_of(np.array(point, dtype=float)).toPoint()

    def state(self, flow, head):
        """A flow and a head in SI units, in the units of the axes."""
        return self.space.plane.points(flow, head)[0]

    def click(self, point, canvas=None, modifier=PLAIN):
        QTest.mouseClick((canvas or self.plane).viewport(), LEFT, modifier, self.at(point, canvas))

    def double_click(self, point, canvas=None):
        self.click(point, canvas)
        QTest.mouseDClick((canvas or self.plane).viewport(), LEFT, PLAIN, self.at(point, canvas))

    def hover(self, point, canvas=None):
        for position in (self.at(point, canvas) + QPoint(1, 1), self.at(point, canvas)):
            QTest.mouseMove((canvas or self.plane).viewport(), position)
        QApplication.processEvents()

    def drag(self, *points, canvas=None, release=True):
        viewport = (canvas or self.plane).viewport()
        first, *others = (self.at(point, canvas) for point in points)
        QTest.mousePress(viewport, LEFT, PLAIN, first)
        for position in ((first + others[0]) / 2, *others):
            QTest.mouseMove(viewport, position)
        if release:
            QTest.mouseRelease(viewport, LEFT, PLAIN, others[-1])

    def grip(self, label, panel=None):
        """The position of the handle with that label."""
        self.wait()
        grips = (panel or self.window.plane).select_tool.handles.grips
        return next(grip.point for grip in grips if grip.label == label)

    def click_schematic(self, section, name, menu=False):
        """Click or right-click a part, and return the menu that opens, if one does."""
        schematic = self.window.schematic
        position = schematic.centre_of(section, name)
        if menu:
            return self.context_menu(schematic, position)
        QTest.mouseClick(schematic, LEFT, PLAIN, position)
        return QApplication.activePopupWidget()

    def context_menu(self, widget, position):
        reason = QContextMenuEvent.Reason.Mouse
        QApplication.sendEvent(
            widget, QContextMenuEvent(reason, position, widget.mapToGlobal(position))
        )
        return QApplication.activePopupWidget()

    def right_click(self, point, canvas=None):
        return self.context_menu((canvas or self.plane).viewport(), self.at(point, canvas))

    def press(self, keys):
        QTest.keySequence(QApplication.focusWidget() or self.window, keys)

    def paste(self, text):
        """Paste a table and accept its preview, whose message is returned."""
        said = []

        def accept(dialog):
            said.append(dialog.message.text())
            QTest.mouseClick(dialog.ok, LEFT)

        QGuiApplication.clipboard().setText(text)
        with self.answering(accept):
            self.press("Ctrl+V")
        return said[0]

    @property
    def findings(self):
        """The text of the verdict's drawer, which is opened to read it."""
        self.wait()
        with self.opening_verdict():
            return self.window.drawer.findings.toPlainText()

    @property
    def remarks(self):
        """The remarks on the last edit, and the findings."""
        findings = self.findings
        return f"{self.window.notices.text.toPlainText()}\n{findings}"

    @contextmanager
    def opening_verdict(self):
        drawer, badge = self.window.drawer, self.window.verdict.badge
        QTest.mouseClick(badge, LEFT)
        QApplication.processEvents()
        yield drawer
        if drawer.isVisible():
            QTest.mouseClick(badge, LEFT)

    def reads(self, record, shown):
        """Whether a text or a widget has that finding, error or message, in the units on show."""
        if not isinstance(shown, str):
            shown = shown.text() if isinstance(shown, QLabel) else shown.toPlainText()
        return bool(record) and self.space.scales.say(record).lower() in shown.lower()

    def finding(self, code):
        return next((finding for finding in self.result.findings if finding.code == code), None)

    def field(self, name):
        """A widget of the inspector. If it is folded away, More is clicked first."""
        QApplication.processEvents()
        found = self.window.inspector.findChildren(QWidget, name)
        for fold in self.window.inspector.findChildren(Fold):
            if fold.isVisible() and any(
                row.isHidden() and any(map(row.isAncestorOf, found)) for row in fold.folded
            ):
                QTest.mouseClick(fold.switch, LEFT)
                QApplication.processEvents()
        return next(widget for widget in found if widget.isVisible())

    def type(self, field, text):
        editor = self.field(field) if isinstance(field, str) else field
        QTest.mouseClick(editor, LEFT)
        editor.setFocus()
        QTest.keySequence(editor, "Ctrl+A")
        QTest.keyClick(editor, Key.Key_Backspace)
        QTest.keyClicks(editor, text)
        QTest.keyClick(editor, Key.Key_Return)

    def choose(self, combo, text):
        """Open a drop-down list and click an entry."""
        QTest.mouseClick(combo, LEFT)
        view, row = combo.view(), combo.findText(text)
        assert row >= 0, f"{text} is not on offer"
        QTest.keyClick(view, Key.Key_Home)
        for _ in range(row):
            QTest.keyClick(view, Key.Key_Down)
        QTest.keyClick(view, Key.Key_Return)
        self.focus_window()

    def open_workspace(self, title):
        QTest.mouseClick(self.window.toolbar.findChild(QWidget, title), LEFT)
        QApplication.processEvents()

    def open_page(self, title):
        """Choose a page from a pane's heading. The workspace changes only if it lacks that page."""
        bench = self.window.bench
        task, pane = next(
            (task, pane)
            for task in (bench.task, *TASKS)
            for pane in bench.panes_of(task)
            if any(page.title == title for page in pane.offered)
        )
        self.open_workspace(task.title)
        if pane.heading.isVisible():
            name = pane.heading.names[title]
            QTest.mouseClick(name if name.isVisible() else pane.heading.more, LEFT)
        if menu := QApplication.activePopupWidget():
            self.pick_from(menu, title)
        QApplication.processEvents()
        assert pane.page.title == title
        return pane.page.panel

    def set_units(self, system):
        """Choose "SI", "US" or, with None, the units of the case."""
        self.choose(self.window.toolbar.units, f"{system} units" if system else "Units of the case")

    def follow(self, words):
        """Click a link of a remark, or else of the verdict."""
        self.wait()
        if not _click_words(self.window.notices.text, words):
            with self.opening_verdict() as drawer:
                assert _click_words(drawer.findings, words), f"nothing says {words}"

    def inspect(self, part):
        self.choose(self.window.inspector.parts, part)

    def pick_from(self, menu, *titles):
        """Click through a menu that is open."""
        for title in titles:
            action = next(
                a for a in menu.actions() if a.text().replace("&", "").rstrip("…") == title
            )
            assert action.isEnabled(), f"{title} is disabled"
            below = action.menu()
            QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
            if menu := below:
                self.qtbot.waitUntil(menu.isVisible)
        if not QApplication.activeModalWidget():
            self.focus_window()

    def new(self, title):
        """Choose a starting point."""
        with self.answering(
            lambda gallery: QTest.mouseClick(gallery.findChild(QWidget, title), LEFT)
        ):
            self.menu("File", "New")

    def menu(self, *titles):
        self.pick_from(self.window.menuBar(), *titles)

    @contextmanager
    def answering(self, *answers, over=None):
        """Answer the coming dialogs in turn: with a file's name, a button, or a function."""
        waiting, seen = list(answers), [over]

        def answer():
            dialog = QApplication.activeModalWidget()
            if not waiting or dialog is None or dialog in seen:
                return
            seen.append(dialog)
            reply = waiting.pop(0)
            if isinstance(dialog, QFileDialog):
                name = dialog.findChild(QLineEdit, "fileNameEdit")
                name.setText(str(reply))
                QTest.keyClick(name, Key.Key_Return)
            elif isinstance(dialog, QMessageBox):
                self.last_message = dialog.text()
                QTest.mouseClick(dialog.button(reply), LEFT)
            else:
                try:
                    reply(dialog)
                except BaseException:
                    dialog.reject()
                    raise

        timer = QTimer(interval=10, timeout=answer)
        timer.start()
        try:
            yield
            self.qtbot.waitUntil(lambda: not waiting and QApplication.activeModalWidget() is over)
        finally:
            timer.stop()
        if self.window.isVisible() and not over:
            self.focus_window()
