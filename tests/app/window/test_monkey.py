"""Random edits, drags, undos and saves leave the window working and lose nothing.

Set BERGERON_SEED to any word to build at random on every example, and not on one of each kind.
"""

import os
import random
import re
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox

from bergeron import resources
from bergeron.app.exporting.dialog import ExportDialog
from bergeron.solver import load

NONSENSE = ["", "-3", "0", "1e99", "nan", "3 kg", "<b>", "2 in", "55,5"]
KEYS = ["PgDown", "PgUp", "E", "Z", "Ctrl+0", "Ctrl+G", "D", "G", "Del"]
SEED, MOVES = os.environ.get("BERGERON_SEED", ""), 30


PASTES = [
    "Flow (L/s)\tHead (m)\n0\t60\n40\t52\n80\t30",
    "Chainage (m);Level (m)\n0;0\n300;7,5\n650;3",
    "Flow (L/s)\tHead (m)\n0\t60\nx\t52",
    "no table",
]


class Monkey:
    def __init__(self, user, path, chance, builds=False):
        """One that `builds` also adds and removes parts, makes scenarios, and pastes tables."""
        self.user, self.path, self.chance, self.builds = user, path, chance, builds

    def move(self):
        usual = [self.drag, self.drag, self.retype, self.undo_or_redo, self.key]
        bold = [self.build, self.build, self.branch_off, self.paste, self.reshape] * self.builds
        with self.brushing_off():
            self.chance.choice([*usual, *usual, *bold, self.save, self.look, self.user.wait])()

    def drag(self):
        panel = self.chance.choice([self.user.window.plane, self.user.window.timeline])
        if panel.isVisible() and (grips := panel.select_tool.handles.grips):
            point = np.array(self.chance.choice(grips).point)
            target = point * (self.chance.uniform(0.9, 1.1), self.chance.uniform(0.9, 1.1))
            self.user.drag(point, target, canvas=panel.canvas)

    def retype(self):
        inspector = self.user.window.inspector
        self.user.inspect(inspector.parts.itemText(self.chance.randrange(inspector.parts.count())))
        QApplication.processEvents()
        fields = [f for f in inspector.findChildren(QLineEdit) if f.isVisible() and f.isEnabled()]
        field = self.chance.choice(fields)
        digit = re.sub("[1-9]", self.chance.choice("12345"), field.text(), count=1)
        typed = digit if digit.isascii() and self.chance.random() < 0.7 else None
        self.user.type(field, typed or self.chance.choice(NONSENSE))
        while self.user.document.error and self.chance.random() < 0.8:
            self.press("Ctrl+Z")

    def build(self):
        section, name, _ = self.chance.choice(self.user.window.schematic.schematic.regions)
        self.pick_any(self.user.click_schematic(section, name, menu=True))

    def branch_off(self):
        edit = next(a.menu() for a in self.user.window.menuBar().actions() if a.text() == "&Edit")
        edit.popup(QPoint(50, 50))
        self.pick_any(edit, "scenario", "copy")

    def paste(self):
        QApplication.clipboard().setText(self.chance.choice(PASTES))
        self.press("Ctrl+V")

    def reshape(self):
        """Drag the ground, or drop a device on it."""
        if self.user.space.case.medium.is_liquid:
            self.user.open_workspace("Protect")
            self.user.open_page("Profile")
        editor = self.user.window.profile.editor
        if editor.isVisible() and editor.canvas.figure:
            point = np.array([self.chance.uniform(*side) for side in editor.canvas.limits])
            if self.chance.random() < 0.5 and (strands := editor.select_tool.handles.curves):
                self.user.drag(self.chance.choice(strands[0].points), point, canvas=editor.canvas)
            else:
                self.pick_any(self.user.right_click(point, editor.canvas))
        self.user.open_workspace("Sketch")

    def pick_any(self, menu, word="", *further):
        """By the keyboard, among the entries that have a word."""
        actions = menu.actions() if menu else []
        offers = [a for a in actions if a.isEnabled() and a.text() and word in a.text()]
        if offers:
            menu.setActiveAction(action := self.chance.choice(offers))
            if below := action.menu():
                self.pick_any(below, *further)
            else:
                QTest.keyClick(menu, Qt.Key.Key_Return)

    @contextmanager
    def brushing_off(self):
        """Press Enter in whatever dialog opens, unless it is about a file, and then close it."""

        def close():
            if dialog := QApplication.activeModalWidget():
                QTimer.singleShot(50, dialog, dialog.reject)
                if not isinstance(dialog, QFileDialog | ExportDialog):
                    QTest.keyClick(dialog, Qt.Key.Key_Return)

        timer = QTimer(interval=100, timeout=close)
        timer.start()
        yield
        while popup := QApplication.activePopupWidget():
            popup.close()
        if complaint := QApplication.activeModalWidget():
            assert isinstance(complaint, QMessageBox)
            assert "did not expect" not in complaint.text()
            complaint.reject()
        self.user.focus_window()
        timer.stop()

    def undo_or_redo(self):
        self.press(self.chance.choice(["Ctrl+Z", "Ctrl+Shift+Z"]))

    def key(self):
        self.press(self.chance.choice(KEYS))

    def look(self):
        bench = self.user.window.bench
        offered = [page.title for pane in bench.panes.values() for page in pane.offered]
        for title in (self.chance.choice(offered), "Inspector"):
            self.user.open_page(title)
        self.user.open_workspace("Sketch")

    def save(self):
        if not (self.user.document.error or QApplication.activeModalWidget()):
            self.press("Ctrl+S")
            written = self.user.document.whole.draft.data.items()
            assert load(self.path).draft.data == {key: own for key, own in written if own != []}

    def press(self, keys):
        self.user.window.setFocus()
        self.user.press(keys)


@pytest.mark.parametrize(
    ("example", "moves"),
    [("pump-and-nozzle", 300), ("two-pipes", 150), ("air-vessel", 150), ("elastic-bar", 400)],
)
def test_random_use_gives_finite_results_and_loses_no_edit(start, tmp_path, example, moves):
    path = tmp_path / "case.toml"
    path.write_bytes(resources.examples()[example].read_bytes())
    user = start(path)
    user.try_ranges()
    first, monkey, solved = user.space.case, Monkey(user, path, random.Random(1)), set()
    for count in range(3 * moves):  # a bar has no handles, so few of its moves change the result
        if count >= moves and len(solved) > 10:
            break
        monkey.move()
        if user.space.live.is_current:
            extremes = user.space.live.result.construction.extremes
            assert np.isfinite(extremes).all()
            solved.add(extremes.tobytes())
    assert len(solved) > 10
    while user.document.history.canUndo():
        monkey.press("Ctrl+Z")
    assert user.space.case == first


RELEASED = Path(__file__).parents[2] / "released" / "format-1-networks"
FILES = resources.examples() | {name: RELEASED / f"{name}.toml" for name in ("town", "damped-main")}
ONE_OF_EACH_KIND = (
    "rising-main",
    "humped-pump",
    "surge-tank",
    "hydro-plant",
    "electric-line",
    "town",
)


@pytest.mark.parametrize("name", FILES if SEED else ONE_OF_EACH_KIND)
def test_building_at_random_on_any_example_can_all_be_undone(start, tmp_path, name):
    path = tmp_path / "case.toml"
    path.write_bytes(FILES[name].read_bytes())
    user = start(path)
    first, chance = user.document.whole.draft, random.Random(f"{name}{SEED}")
    monkey = Monkey(user, path, chance, builds=True)
    for _ in range(MOVES):
        monkey.move()
        if user.space.live.is_current:
            assert np.isfinite(user.space.live.result.construction.extremes).all()
    assert user.document.history.count()
    for _ in range(user.document.history.index()):
        monkey.press("Ctrl+Z")
    assert user.document.whole.draft == first
